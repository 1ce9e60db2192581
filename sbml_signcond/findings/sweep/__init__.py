"""The steady states as one value moves."""

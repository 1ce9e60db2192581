"""The species that have one value at all positive steady states."""

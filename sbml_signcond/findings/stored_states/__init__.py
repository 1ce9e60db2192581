"""The steady states at the file's own constants."""

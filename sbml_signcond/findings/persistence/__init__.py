"""Whether no species can die out."""

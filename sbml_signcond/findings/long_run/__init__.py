"""What a simulation from the stored start does."""

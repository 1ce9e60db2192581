"""Constants with two steady states in one class."""

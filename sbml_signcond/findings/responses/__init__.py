"""What rises and what falls with each parameter, whatever the constants."""

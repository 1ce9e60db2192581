"""What a verdict on a normal form covers: its parameters, its states, and the notes on both."""

"""For which kinetic orders the paper's results hold."""

"""The last resort for a small model: a solver on its equations, in its own parameters."""

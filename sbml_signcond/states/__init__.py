"""The numerics of steady states, in floating point. They propose, and `evidence` decides."""

"""The searches for steady states at stored values and along a parameter, built on `numerics`."""

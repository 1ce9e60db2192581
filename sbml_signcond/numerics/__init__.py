"""Steady states in floating point. Everything here only proposes, and `evidence` decides.

The problem is a system with one of its compatibility classes:

- `rates` evaluates the system and its derivatives, at many points at once.
- `equations` writes the steady states as a square system in logarithms, for Newton's method.
- `dynamics` writes the differential equations in the variables themselves, dense or sparse.

The methods take plain functions or small protocols, so they serve other problems too:

- `newton` is Newton's method, and `least_squares` its damped form for more unknowns than equations.
- `integration` is the linearly implicit Euler method, and `resting` a step control for it.
- `simulation` gives true time courses, and tells where they lead.
- `continuation` follows a curve of solutions.
- `stability` gives the eigenvalues of a steady state within its class.

What is undefined or overflows becomes NaN or infinite, which the methods take for a failed step.
So call them within `np.errstate(all="ignore")`.
"""

"""The ODE as a file writes it, in its own parameters. It knows no SBML."""

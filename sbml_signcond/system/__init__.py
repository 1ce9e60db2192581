"""The ODE as a file writes it, in its own parameters. It knows no SBML."""

from sbml_signcond.system.model import Flow, Parameter, System, Variable

__all__ = ["Flow", "Parameter", "System", "Variable"]

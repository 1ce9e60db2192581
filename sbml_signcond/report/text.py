"""Has moved to `presentation.text`."""

from sbml_signcond.presentation.text import one_line

__all__ = ["one_line"]

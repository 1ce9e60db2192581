"""Has moved to `presentation.wording`."""

from sbml_signcond.presentation.wording import counted

__all__ = ["counted"]

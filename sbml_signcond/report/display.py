"""Has moved to `pages`."""

from sbml_signcond.report.pages import model_page

__all__ = ["model_page"]

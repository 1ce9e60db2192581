"""From files, folders and archives to the bytes of models, and from those to text."""

from sbml_signcond.inputs.discovery import Inventory, discover
from sbml_signcond.inputs.entry import ModelEntry
from sbml_signcond.inputs.loading import load, reopen
from sbml_signcond.inputs.references import resolve_reference
from sbml_signcond.inputs.text import sbml_text

__all__ = [
    "Inventory",
    "ModelEntry",
    "discover",
    "load",
    "reopen",
    "resolve_reference",
    "sbml_text",
]

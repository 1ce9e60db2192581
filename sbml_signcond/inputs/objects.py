"""Models that Python holds: text, libsbml's objects, and a simulator's."""

import os
from dataclasses import replace
from typing import Any

from sbml_signcond.base.source import Source
from sbml_signcond.errors import UsageError
from sbml_signcond.inputs import antimony, kinds, parts
from sbml_signcond.inputs.entry import ModelEntry


def in_memory(model: object) -> Source | None:
    """The source of a model that is given as text or as an object.

    Give None for what may be a path or an id. The object is not changed, and not kept.
    """
    if isinstance(model, os.PathLike) or (isinstance(model, str) and os.path.lexists(model)):
        return None
    if isinstance(model, str):
        if model.lstrip("\ufeff \t\r\n").startswith("<"):
            return _sbml(model)
        return antimony_source(model) if antimony.resembles(_encoded(model)) else None
    if isinstance(model, bytes):
        return Source("model", "", model)
    # Tellurium brings its own copy of libsbml, so these go by their methods and not their class.
    if hasattr(model, "getCurrentSBML"):
        return _sbml(_current(model))
    if hasattr(model, "toSBML") and hasattr(model, "getElementName"):
        return _sbml(_written(model))
    raise _not_a_model(model)


def antimony_source(text: str) -> Source:
    if not isinstance(text, str):
        raise UsageError(f"Expected Antimony text, not {type(text).__name__}.")
    data = _encoded(text)
    if not text.strip():
        return Source("antimony", "", data, "model.ant")
    entry = ModelEntry("", "model.ant", lambda: data, model="antimony", kind=kinds.ANTIMONY)
    rows = parts.rows([entry])
    return replace((parts.default(rows) if len(rows) > 1 else entry).source(), path="")


def _encoded(text: str) -> bytes:
    # The mark says that these bytes are UTF-8, whatever the text declares.
    return text.lstrip("\ufeff").encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def _sbml(text: str) -> Source:
    return Source("model", "", _encoded(text))


def _current(simulator: Any) -> str:
    if not simulator.isModelLoaded():
        raise UsageError("The RoadRunner object has no model loaded.")
    return str(simulator.getCurrentSBML())


def _written(element: Any) -> str:
    if element.getElementName() == "sbml":
        return str(element.toSBML())
    if element.getElementName() not in ("model", "modelDefinition"):
        raise _not_a_model(element)
    import libsbml

    document = element.getSBMLDocument()
    if document is not None and element.getElementName() == "model":
        return str(document.toSBML())
    document = document.clone() if document else libsbml.SBMLDocument(element.getSBMLNamespaces())
    document.setModel(libsbml.Model(element))
    return str(document.toSBML())


def _not_a_model(model: object) -> UsageError:
    return UsageError(
        "Expected a path, a BioModels id, SBML text, a libsbml document or model, or a RoadRunner "
        f"object, not {type(model).__name__}."
    )

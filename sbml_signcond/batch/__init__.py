"""Running models in isolation, here or on Dask, and the folder of a report."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sbml_signcond.batch.collection import run_survey, survey
    from sbml_signcond.batch.jobs import Setup
    from sbml_signcond.batch.summary import Survey

__all__ = ["Setup", "Survey", "run_survey", "survey"]

# Every worker imports this package, and needs none of these.
_HOMES = {
    "Setup": "jobs",
    "Survey": "summary",
    "run_survey": "collection",
    "survey": "collection",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)

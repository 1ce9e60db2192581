"""A model by its path or its BioModels id."""

import os

from sbml_signcond.base.source import Source
from sbml_signcond.biomodels import BIOMODELS_ID
from sbml_signcond.inputs.loading import load


def locate(
    model: str | os.PathLike[str], base_url: str | None = None, condition: str | None = None
) -> Source:
    """Read a file, or else take a BioModels id from the cache, downloading it if need be.

    Raises a `SigncondError`.
    """
    if isinstance(model, str) and BIOMODELS_ID.fullmatch(model) and not os.path.isfile(model):
        from sbml_signcond.inputs.downloads import cached

        return cached(model.upper(), base_url, condition)
    return load(model, condition)

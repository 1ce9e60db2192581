"""The page of one model, and the page of a collection. Both open from disk, with no network."""

from collections.abc import Iterable
from typing import Any

from sbml_signcond.results.record import Record

__all__ = ["collection_page", "fragment", "model_page"]

# Each function imports its own module: a collection's page needs none of the numerical libraries.


def model_page(record: Record) -> str:
    """A self-contained page for one result."""
    from sbml_signcond.report.pages import model

    return model.page(record)


def fragment(record: Record) -> str:
    """A short piece of HTML for a notebook, with inline styles only."""
    from sbml_signcond.report.pages import model

    return model.fragment(record)


def collection_page(rows: Iterable[dict[str, Any]]) -> str:
    """A self-contained page for the rows of `models.csv`, each linked to `pages/<model>.html`."""
    from sbml_signcond.report.pages import collection

    return collection.page(rows)

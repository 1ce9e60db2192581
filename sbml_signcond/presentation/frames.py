"""Steady states as floats, for Python. This imports pandas."""

from collections.abc import Iterable, Mapping

import pandas

from sbml_signcond.presentation.numbers import rounded
from sbml_signcond.results.record import Record


def floats(values: Mapping[str, str] | None) -> dict[str, float]:
    """The nearest doubles to the exact numbers of a result."""
    return {key: float(rounded(value, 17)) for key, value in (values or {}).items()}


def states_frame(record: Record, states: Iterable[Mapping[str, str]]) -> pandas.DataFrame:
    """A row for each state, with a column for each variable."""
    ids = [item.id for item in record.network.species] if record.network else []
    rows = list(map(floats, states))
    index = pandas.RangeIndex(1, len(rows) + 1, name="state")
    return pandas.DataFrame([[row[key] for key in ids] for row in rows], index, ids, dtype=float)

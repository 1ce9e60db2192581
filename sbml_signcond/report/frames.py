"""A result's steady states as floats, for Python."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas

from sbml_signcond.errors import UsageError
from sbml_signcond.network.text import combination_text
from sbml_signcond.report.pictures.scales import rounded
from sbml_signcond.results.record import Record
from sbml_signcond.system.numbers import load_number


@dataclass(frozen=True, eq=False)
class Witness:
    """With the `parameters` set, and any `factors` on the rates, both `states` are steady.

    They share the conserved `totals`. `stability` is what is proven of each, or None.
    """

    parameters: dict[str, float]
    factors: dict[str, float]
    totals: dict[str, float]
    states: pandas.DataFrame
    stability: list[str | None]


def _floats(values: Mapping[str, str] | None) -> dict[str, float]:
    return {key: float(rounded(value, 17)) for key, value in (values or {}).items()}


def _frame(record: Record, states: Iterable[Mapping[str, str]]) -> pandas.DataFrame:
    """A row for each state, with a column for each variable."""
    ids = [item.id for item in record.network.species] if record.network else []
    rows = list(map(_floats, states))
    index = pandas.RangeIndex(1, len(rows) + 1, name="state")
    return pandas.DataFrame([[row[key] for key in ids] for row in rows], index, ids, dtype=float)


def stored(record: Record) -> pandas.DataFrame:
    if record.states is None:
        why = record.stored.missing if record.stored else "they were not sought"
        raise UsageError(f"This result has no states at the stored constants: {why}.", "no_states")
    return _frame(record, (state.values for state in record.states))


def witness_of(record: Record) -> Witness | None:
    if (entry := record.witness) is None:
        return None
    totals = {
        combination_text((key, load_number(y)) for key, y in item.weights.items()): float(
            load_number(item.witness)
        )
        for item in record.moieties()
    }
    states = _frame(record, (state.values for state in entry.states))
    words: list[str | None] = [state.stability for state in entry.states]
    return Witness(_floats(entry.parameters), _floats(entry.factors), totals, states, words)

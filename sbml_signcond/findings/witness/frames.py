"""A witness as floats, for Python."""

from dataclasses import dataclass

import pandas

from sbml_signcond.network.text import combination_text
from sbml_signcond.presentation.frames import floats, states_frame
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


def witness_of(record: Record) -> Witness | None:
    if (entry := record.witness) is None:
        return None
    totals = {
        combination_text((key, load_number(y)) for key, y in item.weights.items()): float(
            load_number(item.witness)
        )
        for item in record.moieties()
    }
    states = states_frame(record, (state.values for state in entry.states))
    words: list[str | None] = [state.stability for state in entry.states]
    return Witness(floats(entry.parameters), floats(entry.factors), totals, states, words)

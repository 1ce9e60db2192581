"""A witness as floats, for Python."""

from dataclasses import dataclass

import pandas

from sbml_signcond.findings.witness.bifurcation import BifurcationDiagram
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


def curve_frame(diagram: BifurcationDiagram) -> pandas.DataFrame:
    """A row for each point of the curve through a witness. The columns are the figure's axes."""
    groups = [(branch.stability, branch.points) for branch in diagram.branches]
    groups += [("fold", diagram.folds), ("witness", diagram.states)]
    keys = [(n, kind) for n, (kind, points) in enumerate(groups, 1) for _ in points]
    index = pandas.MultiIndex.from_tuples(keys, names=["part", "kind"])
    logarithms = [point for _, points in groups for point in points]
    return 10 ** pandas.DataFrame(logarithms, index, [diagram.x.label, diagram.y.label])

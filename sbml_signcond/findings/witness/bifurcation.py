"""The curve of steady states through a witness. No result stores it, so it is traced here."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from sbml_signcond.findings.sweep.evidence import Branch, Curve, Knob, Point
from sbml_signcond.findings.witness.pairs import pairs
from sbml_signcond.network import serial
from sbml_signcond.presentation.axes import Axis
from sbml_signcond.presentation.names import Names
from sbml_signcond.results.record import Record
from sbml_signcond.signs import sparse
from sbml_signcond.system import serial as systems
from sbml_signcond.verdicts.totals import point_with

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class BifurcationDiagram:
    """Points hold the logarithms, to base ten, of the varied quantity and of `variable`."""

    knob: Knob
    variable: str
    x: Axis
    y: Axis
    branches: list[Branch]
    folds: list[Point]
    states: list[Point]
    connected: bool


def curve(record: Record) -> Curve:
    """For a record whose verdict is `multiple`. Raises `UndecidedError` if no curve is found."""
    from sbml_signcond.findings.witness.curve import through

    assert record.network is not None
    assert record.witness is not None
    system = systems.load(record.system) if record.system else None
    network = replace(serial.load(record.network), derived_from=system)
    # The totals that may become an axis are those that the page lists.
    witness = record.witness.exact(network)
    point = point_with(witness.laws, witness.totals, len(network.variables))
    totals = [Fraction(sparse.dot(law, point)) for law in network.moieties]
    return through(network, replace(witness, laws=network.moieties, totals=totals))


def diagram(record: Record, curve: Curve) -> BifurcationDiagram:
    label = next(pair.label for pair in pairs(record) if pair.id == curve.variable)
    x, y = (
        Axis(*curve.x, _knob_label(curve.knob, Names(record))),
        Axis.around(*curve.y, 0.08, label),
    )
    marks = curve.branches, curve.folds, curve.states
    return BifurcationDiagram(curve.knob, curve.variable, x, y, *marks, curve.connected)


def frame(diagram: BifurcationDiagram) -> "pandas.DataFrame":
    """A row for each point of the curve through a witness. The columns are the figure's axes."""
    import pandas

    groups = [(branch.stability, branch.points) for branch in diagram.branches]
    groups += [("fold", diagram.folds), ("witness", diagram.states)]
    keys = [(n, kind) for n, (kind, points) in enumerate(groups, 1) for _ in points]
    index = pandas.MultiIndex.from_tuples(keys, names=["part", "kind"])
    logarithms = [point for _, points in groups for point in points]
    return 10 ** pandas.DataFrame(logarithms, index, [diagram.x.label, diagram.y.label])


def _knob_label(knob: Knob, names: Names) -> str:
    if knob.kind == "total":
        return f"total {names.sum(dict(knob.weights), 3)}"
    name = names.of(knob.name)
    if knob.kind == "factor":
        return f"factor on the rate of {name}"
    return f"-{name}" if knob.negative else name

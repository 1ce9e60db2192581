"""A curve of steady states, with its axes."""

from dataclasses import dataclass

from sbml_signcond.findings.sweep.evidence import Branch, Curve, Knob, Point
from sbml_signcond.report.names import Names
from sbml_signcond.report.pictures import states
from sbml_signcond.report.pictures.scales import Axis
from sbml_signcond.results.record import Record


@dataclass(frozen=True)
class Diagram:
    """Points hold the logarithms, to base ten, of the varied quantity and of `variable`."""

    knob: Knob
    variable: str
    x: Axis
    y: Axis
    branches: list[Branch]
    folds: list[Point]
    states: list[Point]
    connected: bool


def diagram(record: Record, curve: Curve) -> Diagram:
    label = next(pair.label for pair in states.pairs(record) if pair.id == curve.variable)
    x, y = (
        Axis(*curve.x, _knob_label(curve.knob, Names(record))),
        Axis.around(*curve.y, 0.08, label),
    )
    marks = curve.branches, curve.folds, curve.states
    return Diagram(curve.knob, curve.variable, x, y, *marks, curve.connected)


def _knob_label(knob: Knob, names: Names) -> str:
    if knob.kind == "total":
        return f"total {names.sum(dict(knob.weights), 3)}"
    name = names.of(knob.name)
    return f"factor on the rate of {name}" if knob.kind == "factor" else "-" * knob.negative + name

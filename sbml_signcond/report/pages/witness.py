"""The sections of a model's page that show its witness."""

from collections.abc import Iterator

from sbml_signcond.curves import Curve
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.network.serial import NetworkData
from sbml_signcond.record import Record
from sbml_signcond.report import witness, wording
from sbml_signcond.report.pages import findings
from sbml_signcond.report.pages.findings import Table, equation, table
from sbml_signcond.report.pictures import bifurcation, states
from sbml_signcond.report.pictures.complexes import direction

MOST_PAIRS = 8


def witness_section(
    record: Record, network: NetworkData, entry: TwoStates, curve: Curve | str | None
) -> dict[str, object]:
    pairs = states.pairs(record)
    rest = [(pair.id, pair.name, *pair.texts) for pair in pairs[MOST_PAIRS:]]
    columns = {"variable": "code", "name": "text", "state 1": "number", "state 2": "number"}
    caption = f"The other {wording.counted(len(rest), 'variable')}"
    shown = {
        "entry": entry,
        "stabilities": states.stabilities(entry),
        "pairs": pairs[:MOST_PAIRS],
        "axis": states.axis_of(pairs[:MOST_PAIRS]),
        "rest": findings.table(caption, columns, rest, len(rest)),
        "settings": list(settings(record, network, entry)),
    }
    if isinstance(curve, Curve):
        return shown | {"diagram": bifurcation.diagram(record, curve)}
    return shown | {"diagram": None, "failure": curve or "No curve was computed."}


def settings(record: Record, network: NetworkData, entry: TwoStates) -> Iterator[Table]:
    """What a modeller sets to reach the witness. These numbers are exact, so they stay whole."""
    if values := [(c.name, c.stored, c.value) for c in witness.parameters(record, entry)]:
        columns = {"parameter": "code", "stored": "number", "set to": "number"}
        yield table("Parameters to set", columns, values, len(values))
    if factors := entry.factors:
        edges = {direction(term): equation(term) for term in network.terms}
        columns = {"reaction": "code", "edge": "code", "factor": "number"}
        rows = ((name, edges[name], x) for name, x in factors.items())
        yield table("Rates to multiply", columns, rows, len(factors))
    if sums := witness.totals(record, entry):
        rows = ((c.name, c.stored, c.value if c.is_changed else "as stored") for c in sums)
        columns = {"conserved sum": "code", "stored": "number", "total": "number"}
        yield table("The class", columns, rows, len(sums))

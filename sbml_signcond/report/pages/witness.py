"""The sections of a model's page that show its witness."""

from collections.abc import Iterator

from sbml_signcond.findings.sweep.evidence import Curve
from sbml_signcond.network.serial import NetworkData
from sbml_signcond.report import totals, witness, wording
from sbml_signcond.report.names import Names
from sbml_signcond.report.pages import findings
from sbml_signcond.report.pages.findings import Table, equation, table
from sbml_signcond.report.pictures import bifurcation, states
from sbml_signcond.report.pictures.complexes import direction
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.witness.evidence import TwoStates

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
    names = Names(record)
    if changes := witness.parameters(record, entry):
        columns = {"parameter": "code", "stored": "number", "set to": "number"}
        values = ((names.both(c.id), c.stored, c.value) for c in changes)
        yield table("Parameters to set", columns, values, len(changes))
    if factors := entry.factors:
        edges = {direction(term): equation(term, names) for term in network.terms}
        columns = {"reaction": "code", "edge": "code", "factor": "number"}
        rows = ((names.of(key), edges[key], x) for key, x in factors.items())
        yield table("Rates to multiply", columns, rows, len(factors))
    if sums := totals.conserved(record):
        rows = ((c.text, c.stored, str(c.witness) if c.is_changed else "as stored") for c in sums)
        columns = {"conserved sum": "code", "stored": "number", "total": "number"}
        yield table("Totals to start with", columns, rows, len(sums))

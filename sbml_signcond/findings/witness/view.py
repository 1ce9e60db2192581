"""Shows a witness: what to set, the two steady states, and the curve through them."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from sbml_signcond.base.source import Source
from sbml_signcond.errors import UndecidedError
from sbml_signcond.findings.view import View
from sbml_signcond.findings.witness import bifurcation
from sbml_signcond.findings.witness.pairs import axis_of, pairs, stabilities
from sbml_signcond.presentation import totals, two_states
from sbml_signcond.presentation.blocks import (
    AnyBlock,
    DataTable,
    Paragraph,
    Section,
    TableGroup,
    Template,
    cut_variables,
    table,
)
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.equations import direction, equation
from sbml_signcond.presentation.index import IndexCell, IndexColumn, IndexFilter, ModelRow
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.wording import counted, no_figure
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.witness.evidence import TwoStates

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

_MOST_PAIRS = 8
_POSITION = 40
_BISTABLE = {"published": "as published", "witness": "at values found", "either": "either way"}


def _required(record: Record, kind: str) -> TwoStates:
    if record.witness is None:
        raise no_figure(kind, f"it needs the verdict 'multiple', not {record.verdict!r}")
    return record.witness


def _states_figure(record: Record) -> "Figure":
    from sbml_signcond.findings.witness import drawing

    witness = _required(record, "states")
    return drawing.states(pairs(record), stabilities(witness))


def _bifurcation_figure(record: Record) -> "Figure":
    from sbml_signcond.findings.witness import drawing

    _required(record, "bifurcation")
    return drawing.bifurcation(bifurcation.diagram(record, bifurcation.curve(record)))


def _bifurcation_frame(record: Record) -> "pandas.DataFrame":
    _required(record, "bifurcation")
    return bifurcation.frame(bifurcation.diagram(record, bifurcation.curve(record)))


def _ways_to_be_bistable(row: ModelRow) -> list[str]:
    """At the stored constants, at those of the witness, or both."""
    ways = {"published": (row["stable_states"] or 0) > 1, "witness": row["bistable"]}
    return [way for way, holds in ways.items() if holds]


def _index_cell(row: ModelRow) -> IndexCell | None:
    """Shares the column on switches, which a quick report leaves empty."""
    ways = _ways_to_be_bistable(row)
    if "published" in ways or (ways and not row["switch"]):
        return IndexCell(f"bistable {_BISTABLE[ways[0]]}", keywords="bistable")
    return None


def _index_choices(row: ModelRow) -> list[str]:
    ways = _ways_to_be_bistable(row)
    return [*ways, "either"] if ways else []


class WitnessView(View):
    notes: ClassVar = {
        "runs_backward": "an irreversible reaction runs backwards",
        "reverses_effect": "the witness reverses an effect",
    }
    frames: ClassVar = {"bifurcation": _bifurcation_frame}
    figures: ClassVar = {"states": _states_figure, "bifurcation": _bifurcation_figure}
    index_columns = (IndexColumn("switch", "Switch", _index_cell, 10),)
    index_filters = (IndexFilter("bistable", "Bistable", _index_choices, _BISTABLE, 10),)

    def advice(self, record: Record, detail: Detail) -> Iterator[str]:
        if record.sha256 and (witness := record.witness):
            yield "--witness DIR writes the model, started at each of two states, for a simulator."
            if witness.parameters:
                yield "--keep ID seeks two states again, and leaves a measured value as it is."

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        witness = record.witness
        if witness is None or (_is_shown_elsewhere(record, witness) and not detail.full):
            return
        blocks: list[AnyBlock] = [*map(Paragraph, _instructions(record, witness, detail))]
        if detail.rows:
            names, values = Names(record), {pair.id: pair.texts for pair in pairs(record)}
            keys, head = cut_variables(list(values), witness.states[0].values, detail.rows)
            blocks.append(_plain_table(head, [(names.of(k), *values[k]) for k in keys], witness))
        yield Section("witness", "To get two steady states", blocks, _POSITION)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if record.network and (witness := record.witness):
            yield _states_section(record, witness)
            yield _bifurcation_section(record)
            yield _settings_section(record, witness)

    def notebook_blocks(self, record: Record) -> Iterator[DataTable]:
        if witness := record.witness:
            rows = [(pair.label, *pair.texts) for pair in pairs(record)[:_MOST_PAIRS]]
            head = "variable" if len(rows) == record.species else "variables that differ most"
            yield _plain_table(head, rows, witness)

    def write_files(self, source: Source, record: Record, folder: Path) -> list[Path]:
        if record.witness is None or record.network is None:
            return []
        from sbml_signcond.findings.witness.export import write_two_states

        return write_two_states(source, record, folder)


def _is_shown_elsewhere(record: Record, witness: TwoStates) -> bool:
    """Whether the stored states, or the two stable ones of a switch, say at least as much."""
    pair = record.switching
    has_better_pair = pair is not None and not pair.is_stored and not witness.bistable
    return has_better_pair or two_states.is_stored(record, witness)


def _instructions(record: Record, witness: TwoStates, detail: Detail) -> list[str]:
    sentences = []
    for opening, items in two_states.settings(record, witness, detail.names + 1):
        if items:
            # Sums are long, so fewer of them are shown.
            most = max(1, detail.settings // 3) if " + " in items[0] else detail.settings
            rest = f", and {len(items) - most} more (see --html FILE)" if len(items) > most else ""
            sentences.append(f"{opening} {', '.join(items[:most])}{rest}.")
    return sentences or ["Keep all stored values."]


def _plain_table(head: str, rows: Sequence[Sequence[str]], witness: TwoStates) -> DataTable:
    columns = {head: "text", "state A": "number", "state B": "number"}
    return table("", columns, [*rows, ("stability", *stabilities(witness))], most=len(rows) + 1)


def _states_section(record: Record, witness: TwoStates) -> Section:
    everything = pairs(record)
    rest = [(pair.id, pair.name, *pair.texts) for pair in everything[_MOST_PAIRS:]]
    columns = {"variable": "code", "name": "text", "state A": "number", "state B": "number"}
    variables = {
        "witness": witness,
        "stabilities": stabilities(witness),
        "pairs": everything[:_MOST_PAIRS],
        "axis": axis_of(everything[:_MOST_PAIRS]),
        "rest": table(f"The other {counted(len(rest), 'variable')}", columns, rest),
    }
    blocks = [Template("witness/states.html", variables)]
    return Section("states", "The two steady states", blocks, _POSITION, half_width=True)


def _bifurcation_section(record: Record) -> Section:
    title, blocks = "Bifurcation diagram", [_diagram_or_why_not(record)]
    return Section("bifurcation", title, blocks, _POSITION, tag="numerical", half_width=True)


def _diagram_or_why_not(record: Record) -> AnyBlock:
    reassurance = "The proof of the two states does not depend on it."
    if record.options.quick:
        return Paragraph(f"A quick analysis draws no curve. {reassurance}")
    try:
        diagram = bifurcation.diagram(record, bifurcation.curve(record))
    except UndecidedError as error:
        return Paragraph(f"{error.message} {reassurance}")
    return Template("witness/bifurcation.html", {"diagram": diagram})


def _settings_section(record: Record, witness: TwoStates) -> Section:
    if witness.factors:
        text = (
            "The witness multiplies whole directions of reactions by factors, which are not "
            "parameters of the file. All else stays as stored."
        )
    elif witness.parameters:
        text = (
            "All other parameters keep their stored values, or follow these where the file "
            "computes them."
        )
    else:
        text = "The stored rate constants need no change."
    tables = TableGroup(list(tables_of_settings(record, witness)))
    return Section(
        "settings", "Settings that give both states", [Paragraph(text), tables], _POSITION
    )


def tables_of_settings(record: Record, witness: TwoStates) -> Iterator[DataTable]:
    """What a modeller sets to reach the witness. These numbers are exact, so they stay whole."""
    names = Names(record)
    if changes := two_states.parameters(record, witness):
        columns = {"parameter": "code", "stored": "number", "set to": "number"}
        values = ((names.both(c.id), c.stored, c.value) for c in changes)
        yield table("Parameters to set", columns, values, len(changes), most=len(changes))
    if (factors := witness.factors) and record.network:
        edges = {direction(term): equation(term, names) for term in record.network.terms}
        columns = {"reaction": "code", "edge": "code", "factor": "number"}
        rows = ((names.of(key), edges[key], x) for key, x in factors.items())
        yield table("Rates to multiply", columns, rows, len(factors), most=len(factors))
    if sums := totals.conserved(record):
        rows = ((c.text, c.stored, str(c.witness) if c.is_changed else "as stored") for c in sums)
        columns = {"conserved sum": "code", "stored": "number", "total": "number"}
        yield table("Totals to start with", columns, rows, len(sums))


VIEW = WitnessView()

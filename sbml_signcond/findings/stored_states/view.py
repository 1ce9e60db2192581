"""Shows the steady states at the stored constants."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar

from sbml_signcond.errors import UsageError
from sbml_signcond.findings.stored_states import wording
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.findings.view import View, views
from sbml_signcond.presentation.blocks import (
    AnyBlock,
    DataTable,
    Paragraph,
    Section,
    cut_variables,
    table,
)
from sbml_signcond.presentation.detail import FULL, Detail
from sbml_signcond.presentation.index import IndexCell, IndexColumn, IndexFilter, ModelRow
from sbml_signcond.presentation.names import Names, species_names
from sbml_signcond.presentation.wording import counted
from sbml_signcond.results.record import Record
from sbml_signcond.system import serial

if TYPE_CHECKING:
    import pandas

_TITLE = "Steady states at the stored constants"
# In characters: a number of six digits with its exponent, and the gap between columns.
_NUMBER_WIDTH, _GAP = 11, 2
_COUNTS = {"0": "no positive state", "1": "exactly 1", "many": "2 or more", "open": "count open"}


def _frame(record: Record) -> "pandas.DataFrame":
    from sbml_signcond.presentation.frames import states_frame

    if record.states is None:
        why = record.stored.missing if record.stored else "they were not sought"
        raise UsageError(f"This result has no states at the stored constants: {why}.", "no_states")
    return states_frame(record, (state.values for state in record.states))


def _short_count(count: int, is_complete: bool | None, notes: Sequence[str]) -> str:
    if not is_complete:
        return f"≥ {count} positive" if count else "not counted"
    return f"{count} positive in a region" if "restricted_count" in notes else f"{count} positive"


def _index_cell(row: ModelRow) -> IndexCell | None:
    count, stable = row["positive_states"], row["stable_states"]
    if count is None:
        return None
    text = _short_count(count, row["count_complete"], (row["notes"] or "").split(";"))
    small = f"{stable} stable, boundary included" if stable else ""
    tooltip = "Proven steady states at the stored values. On the boundary, some species are zero."
    return IndexCell(text, small, tooltip, sort_key=count, keywords="")


def _index_choices(row: ModelRow) -> Iterator[str]:
    count = row["positive_states"]
    if count is None:
        return
    if count > 1:
        yield "many"
    elif row["count_complete"]:
        yield str(count)
    if not row["count_complete"]:
        yield "open"


class StoredStatesView(View):
    notes: ClassVar = {"restricted_count": "the stored count needs further values to be positive"}
    frames: ClassVar = {"states": _frame}
    index_columns = (IndexColumn("positive_states", "As published", _index_cell, 20),)
    index_filters = (IndexFilter("count", "As published", _index_choices, _COUNTS, 20),)

    def statements(self, record: Record, detail: Detail) -> Iterator[str]:
        if (detail.full or wording.has_more_to_say(record)) and (text := wording.headline(record)):
            yield text

    def advice(self, record: Record, detail: Detail) -> Iterator[str]:
        if not (record.sha256 and record.verdict == "at_most_one" and record.positive_states == 0):
            return
        if record.system and (idle := serial.load(record.system).unread):
            yield (
                f"--drop-unread leaves out {Names(record).listed(idle)}, on which no rate depends. "
                "The rest may have a steady state at which one of these is negative."
            )
        yield "--set ID=VALUE tries other constants or totals, which may have the one state."

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if not detail.rows:
            return
        remarks = [Paragraph(text) for text in wording.remarks(record, detail)]
        if not record.states:
            yield Section("stored", "", remarks, 20)
            return
        states, shown = _terminal_table(record, record.states, detail)
        cut = f" ({shown} of {len(record.states)})" if shown < len(record.states) else ""
        yield Section("stored", _TITLE + cut, [states, *remarks], 20)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if record.states:
            remarks = Paragraph(" ".join(wording.remarks(record)), quiet=True)
            blocks: list[AnyBlock] = [page_table(record, record.states), remarks]
            size = counted(record.species or 0, "variable")
            yield Section("stored", _TITLE, blocks, 50 if record.witness else 20, subtitle=size)


def _rows_of_findings(record: Record, detail: Detail) -> list[tuple[str, ...]]:
    return [(row.label, *row.cells) for view in views() for row in view.state_rows(record, detail)]


def _terminal_table(
    record: Record, states: Sequence[State], detail: Detail
) -> tuple[DataTable, int]:
    """The table, and how many states it shows. A short one has those that fit side by side."""
    grid, names, further = wording.grid(states), Names(record), _rows_of_findings(record, detail)
    values = {key: cells for key, *cells in grid.rows}
    keys, head = cut_variables(list(values), states[0].values, detail.rows)
    rows = [*((names.of(key), *values[key]) for key in keys), *grid.foot, *further]
    shown = list(range(len(states)))
    if not detail.full:
        labels = max(len(head), *(len(row[0]) for row in rows))
        widest = max([_NUMBER_WIDTH, *(len(cell) for row in further for cell in row[1:])])
        fitting = max(2, (detail.width - _GAP - labels) // (widest + _GAP))
        shown = sorted(sorted(shown, key=lambda n: wording.prominence(states[n]))[:fitting])
    columns = [(head, "text"), *((grid.heads[n], "number") for n in shown)]
    cells = [(row[0], *(row[n + 1] for n in shown)) for row in rows]
    return table("", columns, cells, most=len(cells)), len(shown)


def page_table(record: Record, states: Sequence[State], caption: str = "") -> DataTable:
    """A column for each state. What is said of the states comes before their values."""
    grid, names = wording.grid(states), species_names(record)
    columns = {"variable": "code", "name": "text", **dict.fromkeys(grid.heads, "number")}
    rows = [(label, "", *cells) for label, *cells in (*grid.foot, *_rows_of_findings(record, FULL))]
    rows += [(key, names.get(key, ""), *cells) for key, *cells in grid.rows]
    return table(caption, columns, rows)


VIEW = StoredStatesView()

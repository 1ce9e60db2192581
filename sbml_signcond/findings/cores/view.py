"""Shows what runs out, and where a model without positive steady states can settle."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from sbml_signcond.base.source import Source
from sbml_signcond.findings.cores import wording
from sbml_signcond.findings.cores.evidence import Core, as_record
from sbml_signcond.findings.stored_states.view import page_table
from sbml_signcond.findings.view import View
from sbml_signcond.findings.witness.view import tables_of_settings
from sbml_signcond.presentation import coverage
from sbml_signcond.presentation.blocks import (
    AnyBlock,
    DataTable,
    Heading,
    Paragraph,
    Section,
    list_of_variables,
    table,
)
from sbml_signcond.presentation.detail import FULL, Detail
from sbml_signcond.presentation.evidence import reported_tests
from sbml_signcond.presentation.index import IndexCell, IndexColumn, IndexFilter, ModelRow
from sbml_signcond.presentation.names import Names, species_names
from sbml_signcond.presentation.numbers import rounded
from sbml_signcond.results.record import Record


def _index_cell(row: ModelRow) -> IndexCell | None:
    verdict = row["core_verdict"]
    return IndexCell(verdict, keywords=f"core:{verdict}") if verdict else None


class CoresView(View):
    notes: ClassVar = {
        "no_core": "no part that settles was found",
        "held_in_cores": "the cores hold what keeps rising",
        "other_zeros": "it may settle outside its cores",
    }
    index_columns = (IndexColumn("core_verdict", "Core", _index_cell, 30),)
    index_filters = (replace(IndexFilter.of("core_verdict", "Core", 30), id="core"),)

    def explanations(self, record: Record, detail: Detail) -> Iterator[str]:
        return wording.explanation(record, detail)

    def explanation_title(self, record: Record) -> str | None:
        return "Why, and what can settle instead" if record.cores else None

    def tried_options(self, record: Record, detail: Detail) -> Iterator[str]:
        if record.boundary and (supply := record.boundary.supply):
            # To hold at zero what the model makes is a knock-out, which answers another question.
            is_knock_out = not set(supply.zero) <= set(record.boundary.never_made)
            if detail.full or not is_knock_out:
                yield wording.supply(record, supply, detail)

    def advice(self, record: Record, detail: Detail) -> Iterator[str]:
        has_remedy = record.message or any(self.tried_options(record, detail))
        is_blocked = record.verdict == "none" and not record.may_be_steady
        if is_blocked and not has_remedy and record.core_verdict != "multiple":
            yield (
                "If the model should have a positive steady state, look at the reactions without "
                "flux: they lack a way back, a supply or a drain."
            )
        if record.sha256 and _with_two_states(record):
            yield "--witness DIR writes the first core that has two states, started at each."

    def page_sections(self, record: Record) -> Iterator[Section]:
        if blocks := list(_page_blocks(record)):
            yield Section("cores", "What runs out, and what can settle", blocks, 10)

    def write_files(self, source: Source, record: Record, folder: Path) -> list[Path]:
        if (core := _with_two_states(record)) is None:
            return []
        from sbml_signcond.findings.witness.export import write_two_states

        return write_two_states(source, as_record(record, core), folder, core.zero)


def _with_two_states(record: Record) -> Core | None:
    return next((core for core in record.cores or () if core.verdict == "multiple"), None)


def _page_blocks(record: Record) -> Iterator[AnyBlock]:
    boundary, names = record.boundary, species_names(record)
    if record.cores:
        yield Paragraph(wording.meaning(record), quiet=True)
    if boundary and (text := wording.never_made(record)):
        yield from (Heading("Never made"), Paragraph(text))
        yield from list_of_variables("All of them", boundary.never_made, names)
    if text := wording.growth(record):
        yield from (Heading("What keeps rising"), Paragraph(text))
        yield from list_of_variables("Held in the cores", wording.held(record), names)
    for number, core in enumerate(record.cores or (), 1):
        yield Heading(wording.title(record, number))
        yield from _core_blocks(record, core)
    if boundary and boundary.declined:
        said = Names(record)
        rows = [(said.listed(item.zero, 20), said.within(item.why)) for item in boundary.declined]
        yield Heading("Zeros that gave no core")
        yield table("The zeros, and why", {"zero": "code", "why": "text"}, rows, folded=True)
    if boundary and (supply := boundary.supply):
        yield from (Heading("What to hold"), Paragraph(wording.supply(record, supply, FULL)))
        yield from list_of_variables("To hold", supply.hold, names)


def _core_blocks(record: Record, core: Core) -> Iterator[AnyBlock]:
    remarks, tables = list(wording.limits(record, core)), [_fates(record, core)]
    if core.network:
        part = as_record(record, core)
        remarks.append(" ".join(x for x in coverage.limits(part) if x != coverage.ONLY_POSITIVE))
        if part.states:
            tables.append(page_table(part, part.states, "Steady states at the stored constants"))
        if part.witness:
            tables += tables_of_settings(part, part.witness)
        for test in reported_tests(part):
            if test.deciding:
                title = test.entry.title
                remarks.append(f"{title}. {test.summary}")
                tables += [replace(t, caption=f"{title}: {t.caption.lower()}") for t in test.tables]
    yield Paragraph(f"In this core, {wording.claim(record, core)}")
    yield from (Paragraph(text, quiet=True) for text in remarks if text)
    yield from (replace(item, folded=True) for item in tables)


def _fates(record: Record, core: Core) -> DataTable:
    """What becomes of each variable in this core."""
    fates = dict.fromkeys(core.zero, "never made")
    fates |= dict.fromkeys(wording.running_out(record, core), "runs out")
    fates |= dict.fromkeys(wording.held(record), "held at its initial value")
    fates |= dict.fromkeys(core.unread, "left out: no rate of the core depends on it")
    fates |= dict.fromkeys(core.growing, "piles up") | dict.fromkeys(core.falling, "keeps falling")
    witness = core.evidence.witness if core.verdict == "multiple" else None
    states = [state.values for state in witness.states] if witness else [{}, {}]
    rows = []
    for key, name in species_names(record).items():
        values = (rounded(state[key]) if key in state else "" for state in states)
        rows.append((key, name, fates.get(key, "in the core"), *values))
    columns = {"variable": "code", "name": "text", "fate": "text"}
    columns |= {"state A": "number", "state B": "number"}
    return table("Each variable and the two states" if witness else "Each variable", columns, rows)


VIEW = CoresView()

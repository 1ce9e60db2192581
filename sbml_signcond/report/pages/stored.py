"""The page's sections on the stored constants, and on moving one of them."""

from dataclasses import dataclass

from sbml_signcond.findings.sweep.evidence import Sweep
from sbml_signcond.report import stored, sweep
from sbml_signcond.report.names import Names
from sbml_signcond.report.pages import findings
from sbml_signcond.report.pictures.states import species_names
from sbml_signcond.results.record import Record


@dataclass(frozen=True)
class Section:
    table: findings.Table
    remarks: list[str]


def section(record: Record) -> Section | None:
    if not record.states:
        return None
    grid, names = stored.grid(record.states), species_names(record)
    columns = {"variable": "code", "name": "text", **dict.fromkeys(grid.heads, "number")}
    rows = [(label, "", *cells) for label, *cells in grid.foot]
    rows += [(name, names.get(name, ""), *cells) for name, *cells in grid.rows]
    table = findings.table("Steady states at the stored constants", columns, rows, len(rows))
    return Section(table, list(stored.remarks(record)))


@dataclass(frozen=True)
class SweepSection:
    name: str
    sentences: list[str]
    picture: sweep.Picture | None = None
    table: findings.Table | None = None


def sweep_section(record: Record, found: Sweep) -> SweepSection:
    found = sweep.named(found, Names(record))
    sentences = list(sweep.sentences(found))
    if not found.stretches:
        return SweepSection(found.id, sentences)
    heads, *rows = sweep.rows(found)
    table = findings.table("Some values", dict.fromkeys(heads, "number"), rows, len(rows))
    return SweepSection(found.id, sentences, sweep.picture(found), table)

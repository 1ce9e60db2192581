"""The page's section on cores, persistence and robust species."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sbml_signcond.findings.cores.evidence import Core, as_record
from sbml_signcond.report import beside, coverage
from sbml_signcond.report.names import Names
from sbml_signcond.report.pages import findings
from sbml_signcond.report.pages.findings import Table
from sbml_signcond.report.pages.stored import section
from sbml_signcond.report.pages.witness import settings
from sbml_signcond.report.pictures.scales import rounded
from sbml_signcond.report.pictures.states import species_names
from sbml_signcond.report.room import FULL, USUAL
from sbml_signcond.results.record import Record


@dataclass(frozen=True)
class Part:
    title: str
    paragraphs: list[str]
    tables: list[Table]


def parts(record: Record) -> Iterator[Part]:
    names = species_names(record)

    def listed(caption: str, keys: list[str]) -> list[Table]:
        rows = [(key, names.get(key, "")) for key in keys]
        whole = findings.table(caption, {"variable": "code", "name": "text"}, rows, len(rows))
        return [whole] * (len(keys) > USUAL.names)

    if record.boundary and (text := beside.never_made(record)):
        yield Part("Never made", [text], listed("All of them", record.boundary.never_made))
    if text := beside.growth(record):
        yield Part("What keeps rising", [text], listed("Held in the cores", beside.held(record)))
    for number, core in enumerate(record.cores or (), 1):
        yield _core(record, number, core)
    if record.boundary and (declined := record.boundary.declined):
        said = Names(record)
        rows = [(said.listed(item.zero, 20), said.within(item.why)) for item in declined]
        table = findings.table(
            "The zeros, and why", {"zero": "code", "why": "text"}, rows, len(rows)
        )
        yield Part("Zeros that gave no core", [], [table])
    if record.boundary and (found := record.boundary.supply):
        yield Part(
            "What to hold", [beside.supply(record, found, FULL)], listed("To hold", found.hold)
        )
    if record.persistent:
        yield Part("Persistence", [beside.persistence(record)], [])
    if record.robust:
        yield Part(
            "Robust species", [beside.robustness(record)], listed("All of them", record.robust)
        )


def unshown(record: Record) -> Iterator[str]:
    """The tests that ran and showed nothing."""
    if record.persistence and not record.persistent:
        yield beside.persistence(record)
    if record.robustness and not record.robust:
        yield beside.robustness(record)


def _core(record: Record, number: int, core: Core) -> Part:
    claim = beside.claim(record, core)
    paragraphs = [f"In this core, {claim}", *beside.limits(record, core)]
    tables = [_fates(record, core)]
    if core.network:
        view = as_record(record, core)
        paragraphs.append(" ".join(x for x in coverage.limits(view) if x != coverage.ONLY_POSITIVE))
        tables += [states.table] if (states := section(view)) else []
        tables += settings(view, core.network, view.witness) if view.witness else ()
        for found in (item for item in findings.findings(view) if item.deciding):
            title = found.entry.title
            paragraphs.append(f"{title}. {found.summary}")
            tables += [replace(t, caption=f"{title}: {t.caption.lower()}") for t in found.tables]
    return Part(beside.title(record, number), list(filter(None, paragraphs)), tables)


def _fates(record: Record, core: Core) -> Table:
    fates = dict.fromkeys(core.zero, "never made")
    fates |= dict.fromkeys(beside.running_out(record, core), "runs out")
    fates |= dict.fromkeys(beside.held(record), "held at its initial value")
    fates |= dict.fromkeys(core.unread, "left out: no rate of the core depends on it")
    fates |= dict.fromkeys(core.growing, "piles up") | dict.fromkeys(core.falling, "keeps falling")
    witness = core.evidence.witness if core.verdict == "multiple" else None
    states = [state.values for state in witness.states] if witness else [{}, {}]
    rows = [
        (
            key,
            name,
            fates.get(key, "in the core"),
            *(rounded(s[key]) if key in s else "" for s in states),
        )
        for key, name in species_names(record).items()
    ]
    columns = {"variable": "code", "name": "text", "fate": "text"}
    columns |= {"state 1": "number", "state 2": "number"}
    return findings.table(
        "Each variable" + " and the two states" * bool(witness), columns, rows, len(rows)
    )

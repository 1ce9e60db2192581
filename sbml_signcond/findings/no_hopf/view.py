"""Shows that there is no Hopf point, or that each positive steady state is stable, and why."""

from collections.abc import Iterator

from sbml_signcond.findings.no_hopf.evidence import BlockProof, NoHopf
from sbml_signcond.findings.view import View
from sbml_signcond.network.text import listing
from sbml_signcond.presentation.blocks import AnyBlock, Paragraph, Section, table
from sbml_signcond.presentation.detail import FULL, Detail
from sbml_signcond.presentation.index import IndexCell, IndexColumn, IndexFilter, ModelRow
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.two_states import comparisons
from sbml_signcond.presentation.wording import STRUCTURAL, proviso
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.scope import Scope

_TESTS = {
    "deficiency_zero": "weakly reversible mass action of deficiency zero",
    "monotone": "no negative feedback loop among the variables",
    "monotone_rates": "no negative feedback loop among the reactions' rates",
    "signs": "a Hurwitz determinant keeps its sign, whatever the slopes of the rates",
    "fluxes": "a Hurwitz determinant keeps its sign at all balanced fluxes",
}
_UNSTABLE = "an eigenvalue always has a positive real part"


def _shown(record: Record) -> NoHopf | None:
    return record.no_hopf if record.no_hopf and record.no_hopf.shown else None


def _coverage(record: Record, scope: Scope | None) -> str:
    """Where a claim with this scope holds, such as "for all rate constants"."""
    notes = {*record.notes, *(code for core in record.cores or () for code in core.caveats)}
    text = "for all rate constants"
    if scope and any(why != STRUCTURAL for why in scope.held.values()):
        text = "for all values of the parameters that are not held"
    if "domain" in notes:
        text = f"in the domain and {text}"
    if scope and scope.conditions:
        text += f", with the stored {comparisons(record, scope.conditions)}"
    if "tied_numbers" in notes:
        text += ", with the numbers in the laws as written"
    return text


def _reason(record: Record, blocks: list[BlockProof], detail: Detail) -> str:
    """Why there is no Hopf point, in words that are true of all blocks together."""
    tests = {block.test for block in blocks}
    if unstable := [block for block in blocks if block.unstable]:
        if unstable[0].core is None:
            return "no positive steady state is stable in the first place"
        return "each feedback loop either damps small oscillations or leaves no state stable"
    if tests & {"signs", "fluxes"}:
        keys = [key for b in blocks if b.test in ("signs", "fluxes") for key in b.variables]
        names = Names(record).listed(list(dict.fromkeys(keys)), min(detail.names, 4))
        return f"the feedback among {names} cannot sustain small oscillations"
    if tests == {"deficiency_zero"}:
        return f"it is {_TESTS['deficiency_zero']}"
    if tests <= {"monotone"}:
        return (
            "no negative feedback loop joins two independent variables"
            if tests
            else "no two independent variables feed back on each other"
        )
    if tests == {"monotone_rates"}:
        return f"there is {_TESTS['monotone_rates']}"
    return "no feedback loop can sustain small oscillations"


def _sentence(record: Record, found: NoHopf, detail: Detail) -> str:
    reason, stability = _reason(record, found.blocks, detail), found.stability
    if stability is None:
        where = ""
        if record.cores:
            where = " in the core" if len(record.cores) == 1 else " in any core"
        return (
            f"No Hopf point{where}{proviso(record)}, {_coverage(record, found.scope)}: {reason}. "
            "Oscillations that do not grow out of a stable positive state are not ruled out."
        )
    lead = f"Always stable{proviso(record)}, {_coverage(record, stability.scope)}"
    has_totals = record.species != record.rank
    if stability.converges:
        state = "the steady state with its totals" if has_totals else "the steady state"
        return f"{lead}: every positive start leads to {state}, as {reason} and persistent."
    which = "the" if record.verdict == "exactly_one" and not has_totals else "each"
    changes = "small disturbances that keep the totals" if has_totals else "small disturbances"
    return f"{lead}: {which} positive steady state recovers from {changes}; {reason}."


def _held(record: Record, found: NoHopf, detail: Detail) -> str | None:
    """The values that the claim holds and the verdict does not."""
    scope = found.stability.scope if found.stability else found.scope
    known, names = record.scope.held if record.scope else {}, Names(record)
    held = scope.held.items() if scope else ()
    more = [f"{names.of(key)} ({why})" for key, why in held if key not in known]
    claim = "Always stable" if found.stability else "No Hopf point"
    return f'Held for "{claim}": {listing(more, detail.names)}.' if more else None


def _proof(record: Record, found: NoHopf, detail: Detail) -> Iterator[AnyBlock]:
    yield Paragraph(
        "A Hopf point is a positive steady state at which a stable state can give way to "
        "oscillation: it has an imaginary pair of eigenvalues, and none with a positive real part. "
        "Only a group of variables that feed back on each other can have such a pair.",
        quiet=True,
    )
    if found.blocks:
        rows = [
            (
                str(block.core or ""),
                Names(record).listed(block.variables, detail.names),
                _UNSTABLE if block.unstable else _TESTS[block.test],
            )
            for block in found.blocks
        ]
        heads = {"core": "number", "group": "text", "why it has no Hopf point": "text"}
        yield table("", heads, rows, most=detail.rows)
    if record.cores:
        yield Paragraph("States in which more species are zero than in a core are not covered.")
    if found.stability and found.stability.member:
        yield Paragraph(
            "By the level test, no eigenvalue is zero either. So none can cross to the right as "
            "the values change, and at one choice of them all are proven to lie on the left."
        )


def _index_cell(row: ModelRow) -> IndexCell | None:
    return IndexCell("always stable") if row["always_stable"] else None


class NoHopfView(View):
    index_columns = (IndexColumn.also_shown(_index_cell),)
    index_filters = (IndexFilter.of("always_stable", "Always stable"),)

    def statements(self, record: Record, detail: Detail) -> Iterator[str]:
        if (found := _shown(record)) and self._is_worth_a_line(record, detail):
            yield _sentence(record, found, detail)

    def guarantees(self, record: Record, detail: Detail) -> Iterator[str]:
        if (found := _shown(record)) and self._is_worth_a_line(record, detail):
            yield from filter(None, [_held(record, found, detail)])

    @staticmethod
    def _is_worth_a_line(record: Record, detail: Detail) -> bool:
        """It says little where everything comes to rest, and the cores need the room."""
        is_running = any(core.network for core in record.cores or ())
        return not record.cores or detail.full or (is_running and detail.parts > 1)

    def inconclusive(self, record: Record) -> Iterator[str]:
        if record.no_hopf and record.no_hopf.why and record.hopf is None:
            yield f"A Hopf point is not ruled out: {Names(record).within(record.no_hopf.why)}."

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if (found := _shown(record)) and detail.full:
            yield Section(
                "no-hopf", "Why there is no Hopf point", [*_proof(record, found, detail)], 65
            )

    def page_sections(self, record: Record) -> Iterator[Section]:
        if found := _shown(record):
            held = [Paragraph(text) for text in filter(None, [_held(record, found, FULL)])]
            blocks = [*_proof(record, found, FULL), *held]
            yield Section("no-hopf", "Why there is no Hopf point", blocks, 65)


VIEW = NoHopfView()

"""The answer that `analyze` prints: what was found, what that covers, and what to try next."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from sbml_signcond.findings.glance import glance, headline
from sbml_signcond.findings.view import views
from sbml_signcond.presentation import coverage, wording
from sbml_signcond.presentation.blocks import Paragraph, Section
from sbml_signcond.presentation.detail import FULL, SHORT, WIDTH, Detail
from sbml_signcond.report import advice
from sbml_signcond.report.text_layout import glance_lines, section_lines, wrapped
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.checklist import Theorem
from sbml_signcond.verdicts.sign_conditions.evidence import SignCondition

LINES = 45


def answer(record: Record, full: bool = False, width: int = WIDTH) -> str:
    """The short form cuts lists and tables until it fits a screen, and never drops a caveat.

    What an option asked for does not count towards that.
    """
    top = wrapped(f"{record.verdict}: {headline(record)}", width)
    if table := glance(record):
        top += ["", *glance_lines(table, width), ""]
    attempts = [(FULL, 0)] if full else [*((d, 0) for d in SHORT), (SHORT[-1], 1), (SHORT[-1], 2)]
    for limits, cuts in attempts:
        detail = replace(limits, width=width)
        found = [section for view in views() for section in view.sections(record, detail)]
        found.sort(key=lambda section: section.position)
        why = _why(record, detail)
        steps = list(_next_steps(record, detail))
        lead = [f"WARNING: {caveat.message}" for caveat in coverage.warnings(record, detail)]
        # With many caveats, only --full has room for the explanation, and then for the details.
        if cuts:
            why = _section("Why", wording.reasons(record, detail))
            steps[1:-1] = []
        if cuts < 2:
            lead += [text for view in views() for text in view.statements(record, detail)]
        body = [
            _section("", lead),
            why,
            _covered(record, detail),
            _paper(record),
            *(section for section in found if not section.requested),
            _section("Other tests", _other_tests(record, detail) if full else ()),
        ]
        ending = _section("What to try next", steps)
        if len(_lines(top, [*body, ending], width)) <= LINES:
            break
    requested = [section for section in found if section.requested]
    return "\n".join(_lines(top, [*body, *requested, ending], width))


def _lines(top: list[str], sections: Iterable[Section], width: int) -> list[str]:
    """The sections, each after an empty line. The first may follow the `top` at once."""
    lines = list(top)
    for number, section in enumerate(sections):
        if part := section_lines(section, width):
            lines += ["", *part] if number and lines[-1] else part
    return lines if lines[-1] else lines[:-1]


def _section(title: str, paragraphs: Iterable[str]) -> Section:
    return Section("", title, [Paragraph(text) for text in paragraphs])


def _why(record: Record, detail: Detail) -> Section:
    title, items = "Why", list(wording.reasons(record, detail))
    for view in views():
        title = view.explanation_title(record) or title
        items += view.explanations(record, detail)
    return _section(title, items)


def _covered(record: Record, detail: Detail) -> Section:
    title = "What this covers"
    if record.kinetics:
        size = wording.structure(record) if detail.full else wording.size(record)
        title += f" ({record.model}: {size})"
    items = list(coverage.limits(record, detail))
    items += [f"Note: {caveat.message}" for caveat in coverage.notes(record, detail)]
    for view in views():
        items += view.guarantees(record, detail)
    return _section(title, items)


def _paper(record: Record) -> Section:
    """The paper's results, if they are about all positive steady states of this model."""
    items = []
    if wording.fits_paper(record):
        paper = {name: entry for name, entry in record.evidence.items() if entry.origin == "paper"}
        words = {True: "holds", False: "fails", None: "is undecided"}
        signs = [f"{n} {words[e.holds]}" for n, e in paper.items() if isinstance(e, SignCondition)]
        if signs:
            items.append(f"Sign conditions: {', '.join(signs)}.")
        for entry in paper.values():
            if isinstance(entry, Theorem):
                items.append(f"{entry.title}: {'Holds.' if entry.holds else entry.summary}")
    title = "Theorems of Aichmayr et al. (all positive steady states are complex-balanced)"
    return _section(title, items)


def _other_tests(record: Record, detail: Detail) -> Iterator[str]:
    shown = wording.deciding_tests(record)
    for name, entry in record.evidence.items():
        if name not in shown and not (entry.origin == "paper" and wording.fits_paper(record)):
            yield f"{entry.title}: {wording.summary(record, entry, detail)}"
    if record.deficiency and record.at_most_one_cbe is not None:
        yield wording.OTHER_STATES


def _next_steps(record: Record, detail: Detail) -> Iterator[str]:
    yield from advice.steps(record, detail)
    if record.kinetics and detail.full:
        yield "--json has every value and the evidence, and --html FILE draws them."
    elif record.kinetics:
        proof = "the tests"
        if record.verdict in ("exactly_one", "at_most_one"):
            titles = (entry.title for entry in wording.deciding_tests(record).values())
            proof = f"the proof ({'; '.join(titles)})"
        yield f"--full has all lists, tables and {proof}; --html FILE has pictures."

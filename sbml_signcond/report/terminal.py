"""The short answer that `analyze` prints."""

import textwrap
from collections.abc import Iterator
from itertools import islice

from sbml_signcond.curves import Sweep
from sbml_signcond.evidence.checklist import Theorem
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.evidence.orders import Margin, Symbolic
from sbml_signcond.evidence.sign_conditions import SignCondition
from sbml_signcond.record import Record
from sbml_signcond.report import beside, stored, witness, wording
from sbml_signcond.report.pictures import regions
from sbml_signcond.report.text import one_line

WIDTH = 100
MOST_ROWS = 8
MOST_VALUES = 24


def answer(record: Record) -> str:
    """The verdict, then why, then the caveats."""
    sections = [
        _verdict(record),
        _reasons(record),
        map(_wrapped, beside.sentences(record)),
        _witness(record, record.witness) if record.witness else (),
        _stored(record),
        _sweep(record.sweep) if record.sweep else (),
        _caveats(record),
        _model(record),
        _regions(record.symbolic) if record.symbolic else (),
        _margins(record.margins) if record.margins else (),
    ]
    return "\n\n".join(filter(None, ("\n".join(lines) for lines in sections)))


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        one_line(text),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=f"{indent}  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _verdict(record: Record) -> Iterator[str]:
    verdict = record.verdict
    yield _wrapped(f"{verdict}: {wording.claim(record)}")
    yield from (_wrapped(f"WARNING: {caveat.message}") for caveat in wording.warnings(record))
    yield from map(_wrapped, filter(None, [*wording.limits(record), stored.headline(record)]))


def _reasons(record: Record) -> Iterator[str]:
    for entry in wording.deciding_tests(record).values():
        yield _wrapped(f"{entry.title}: {entry.summary}")
    escape = record.evidence.escape_test
    if escape and not escape.holds:
        yield _wrapped(f"{escape.title}: {escape.summary}")
    if record.message:
        yield _wrapped(record.message + (f" [{record.reason}]" if record.reason else ""))


def _stored(record: Record) -> Iterator[str]:
    yield from stored.lines(record)
    yield from map(_wrapped, stored.remarks(record))


def _sweep(found: Sweep) -> Iterator[str]:
    from sbml_signcond.report import sweep

    first, *rest = sweep.sentences(found)
    yield from (_wrapped(first), *sweep.lines(found), *map(_wrapped, rest))


def _listed(lead: str, items: list[str]) -> Iterator[str]:
    rest = len(items) - MOST_VALUES
    more = f", and {rest} more (see --json)" if rest > 0 else ""
    if items:
        # No-break spaces keep each "id = value" on one line.
        kept = (item.replace(" ", "\xa0") if len(item) < 60 else item for item in items)
        joined = ", ".join(islice(kept, MOST_VALUES))
        yield _wrapped(f"{lead} {joined}{more}.").replace("\xa0", " ")


def _witness(record: Record, entry: TwoStates) -> Iterator[str]:
    for lead, items in witness.settings(record, entry):
        yield from _listed(lead, items)
    yield from witness.lines(record, entry)


def _caveats(record: Record) -> Iterator[str]:
    for caveat in record.caveats:
        if caveat not in wording.warnings(record):
            yield _wrapped(f"Note: {caveat.message}")


def _model(record: Record) -> Iterator[str]:
    if record.kinetics is None:
        return
    yield _wrapped(f"{record.model}: {wording.structure(record)}")
    paper = {name: entry for name, entry in record.evidence.items() if entry.origin == "paper"}
    words = {True: "holds", False: "fails", None: "is undecided"}
    signs = [f"{n} {words[e.holds]}" for n, e in paper.items() if isinstance(e, SignCondition)]
    if signs:
        yield f"Sign conditions: {', '.join(signs)}."
    theorems = [entry for entry in paper.values() if isinstance(entry, Theorem)]
    if theorems and record.robust_cbe is None and not signs:
        obstacle = theorems[0].hypotheses[0].detail
        yield _wrapped(f"The theorems on complex-balanced equilibria do not apply: {obstacle}.")
        return
    if record.deficiency and theorems:
        yield "At this deficiency, steady states need not be complex-balanced equilibria."
    for entry in theorems:
        yield _wrapped(f"{entry.title}: {'Holds.' if entry.holds else entry.summary}")


def _regions(symbolic: Symbolic) -> Iterator[str]:
    yield _wrapped(f"As the kinetic orders vary with {', '.join(symbolic.symbols)}:")
    for title, entry in regions.entries(symbolic):
        yield f"  {one_line(title)}:\n    {one_line(entry.summary)}"


def _margins(margins: list[Margin]) -> Iterator[str]:
    yield "Each kinetic order can move alone within these bounds before closure fails:"
    for entry in margins[:MOST_VALUES]:
        place = f"order of {entry.species} in reactions from {entry.complex}"
        yield one_line(f"  {place}, now {entry.order}: {wording.margin(entry)}")
    if len(margins) > MOST_VALUES:
        yield f"  and {len(margins) - MOST_VALUES} more (see --json)"

"""What verdicts and evidence say, in words that the terminal and the pages share."""

import re
from collections.abc import Iterator

from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.findings.orders.evidence import Margin
from sbml_signcond.report import witness
from sbml_signcond.report.names import Names
from sbml_signcond.report.room import USUAL, Room
from sbml_signcond.results.record import Record
from sbml_signcond.system.numbers import fraction, load_number
from sbml_signcond.verdicts.entry import Entry
from sbml_signcond.verdicts.monotone.evidence import MonotoneQuantity
from sbml_signcond.verdicts.verdict import grounds

CLAIMS = {
    "none": "There is no positive steady state, whatever the rate constants.",
    "exactly_one": "There is exactly one positive steady state for each set of conserved totals, "
    "whatever the rate constants.",
    "at_most_one": "There are never two positive steady states with the same conserved totals, "
    "whatever the rate constants.",
    "multiple": "Some rate constants give two positive steady states with the same conserved "
    "totals.",
    "degenerate": "Almost no choice of rate constants and conserved totals gives a positive "
    "steady state.",
    "unknown": "It was not decided how many positive steady states other constants can give.",
    "unsupported": "This model lies outside the theory.",
    "error": "This file could not be analysed.",
}
_TOTALS = re.compile(r" (for each set of|with the same|and) conserved totals")
_ALWAYS = ", whatever the rate constants."
STRUCTURAL = "stoichiometry"
OTHER_STATES = (
    "Complex-balanced equilibria are a special kind of steady state, and at this deficiency the "
    "model can have others. So the theorems about them do not count its steady states."
)


def claim(record: Record) -> str:
    """The verdict in one sentence, which promises no more than its scope and its domain."""
    text = witness.claim(record, record.witness) if record.witness else CLAIMS[record.verdict]
    if record.verdict not in DECIDED:
        return text
    if record.species == record.rank:
        text = _TOTALS.sub("", text)
    if "domain" in record.notes:
        text = text.replace(_ALWAYS, f" in the domain below{_ALWAYS}")
    is_tied = "tied_numbers" in record.notes and record.verdict != "multiple"
    if record.scope and any(why != STRUCTURAL for why in record.scope.held.values()):
        text = text.replace(_ALWAYS, ", for all values of the parameters that are not held below.")
    elif is_tied:
        has_parameters = record.scope is None or record.scope.free
        text = text.replace(
            _ALWAYS, ", for all values of the parameters." if has_parameters else "."
        )
    if record.scope and record.scope.conditions:
        kept = witness.comparisons(record, record.scope.conditions)
        text = f"{text.removesuffix('.')}, and with the stored {kept}."
    if is_tied:
        text = f"{text.removesuffix('.')}, as long as the numbers in the laws stay as written."
    if "held_input" in record.notes:
        return f"With its time-dependent inputs held: {text[0].lower()}{text[1:]}"
    return text


def deciding_tests(record: Record) -> dict[str, Entry]:
    """The evidence that the verdict rests on."""
    entries = dict(record.evidence.items())
    return {name: entries[name] for name in grounds(record, record.evidence, record.method)}


def summary(record: Record, entry: Entry, room: Room = USUAL) -> str:
    """What a test found, in the file's names."""
    names = Names(record)
    if not (isinstance(entry, MonotoneQuantity) and entry.y and record.network):
        return names.within(entry.summary)
    scales = {item.id: item.scale for item in record.network.species}
    y = {key: fraction(weight) for key, weight in entry.y.items()}
    unit, rises = load_number(scales[next(iter(y))]), max(y.values()) > 0
    keys = sorted(y, key=lambda key: (y[key] > 0) != rises)
    weights = {
        key: (y[key] if rises else -y[key]) * unit / load_number(scales[key]) for key in keys
    }
    return (
        f"{names.sum(weights, room.names + 2)} can only {'rise' if rises else 'fall'}. At a steady "
        f"state no flux can pass through {names.listed(entry.blocked_reactions, room.names)}."
    )


def reasons(record: Record, room: Room = USUAL) -> Iterator[str]:
    """Why the verdict is what it is. A short answer has this only where a modeller can use it."""
    for entry in deciding_tests(record).values():
        if room.full:
            yield f"{entry.title}: {summary(record, entry, room)}"
        elif record.verdict in ("none", "degenerate"):
            yield summary(record, entry, room)
    if room.full and (escape := record.evidence.escape_test) and not escape.holds:
        yield f"{escape.title}: {escape.summary}"
    if record.message and record.verdict not in DECIDED:
        yield f"{Names(record).within(record.message)} [{record.reason}]"


def fits_paper(record: Record) -> bool:
    """Whether the paper's results are about all positive steady states of this network."""
    if record.robust_cbe is None or not record.weakly_reversible or record.deficiency:
        return False
    return record.kinetic_deficiency == 0 or bool(record.at_most_one_cbe)


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def size(record: Record) -> str:
    return (
        f"{counted(record.species or 0, 'variable')}, {counted(record.reactions or 0, 'reaction')}"
    )


def structure(record: Record) -> str:
    """The network's size and kind, in one sentence."""
    parts = [
        size(record),
        f"{str(record.kinetics).replace('_', '-')} kinetics",
        f"deficiency {record.deficiency}",
        "weakly reversible" if record.weakly_reversible else "not weakly reversible",
    ]
    return ", ".join(parts) + "."


def margin(entry: Margin) -> str:
    """An entry of `margins` as an open interval."""
    return f"({entry.above or '-oo'}, {entry.below or 'oo'})"

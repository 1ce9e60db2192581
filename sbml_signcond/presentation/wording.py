"""What verdicts and evidence say, in words that the terminal and the pages share."""

from collections.abc import Iterator

from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.errors import UsageError
from sbml_signcond.presentation import two_states
from sbml_signcond.presentation.detail import USUAL, Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.results.record import Record
from sbml_signcond.system import graph
from sbml_signcond.system import serial as systems
from sbml_signcond.system.numbers import fraction, load_number
from sbml_signcond.verdicts.entry import Entry
from sbml_signcond.verdicts.monotone.evidence import MonotoneQuantity
from sbml_signcond.verdicts.verdict import grounds

_CLAIMS = {
    "none": "There is no positive steady state{scope}.",
    "exactly_one": "There is exactly one positive steady state{each}{scope}.",
    "at_most_one": "There are never two positive steady states{same}{scope}.",
    "multiple": "Some rate constants give two positive steady states{same}.",
    "degenerate": "Almost no choice of rate constants{also} gives a positive steady state.",
    "unknown": "It was not decided how many positive steady states other constants can give.",
    "unsupported": "This model lies outside the theory.",
    "error": "This file could not be analysed.",
}
_TOTALS = {
    "each": " for each set of conserved totals",
    "same": " with the same conserved totals",
    "also": " and conserved totals",
}
_ALWAYS = ", whatever the rate constants"
# What each verdict means in general.
CLAIMS = {verdict: text.format(scope=_ALWAYS, **_TOTALS) for verdict, text in _CLAIMS.items()}
# The reason for holding a value that is part of the network, and no rate constant.
STRUCTURAL = "stoichiometry"
OTHER_STATES = (
    "Complex-balanced equilibria are a special kind of steady state, and at this deficiency the "
    "model can have others. So the theorems about them do not count its steady states."
)


def claim(record: Record) -> str:
    """The verdict in one sentence, which promises no more than its scope and its domain."""
    if record.verdict not in DECIDED:
        return CLAIMS[record.verdict]
    is_tied = "tied_numbers" in record.notes and record.verdict != "multiple"
    if record.witness:
        text = two_states.claim(record, record.witness)
    else:
        totals = dict.fromkeys(_TOTALS, "") if record.species == record.rank else _TOTALS
        domain = " in the domain below" if "domain" in record.notes else ""
        scope = domain + _for_which_values(record, is_tied)
        text = _CLAIMS[record.verdict].format(scope=scope, **totals)
    if record.scope and record.scope.conditions:
        kept = two_states.comparisons(record, record.scope.conditions)
        text = f"{text.removesuffix('.')}, and with the stored {kept}."
    if is_tied:
        text = f"{text.removesuffix('.')}, as long as the numbers in the laws stay as written."
    if "held_input" in record.notes:
        return f"With its time-dependent inputs held: {text[0].lower()}{text[1:]}"
    return text


def _for_which_values(record: Record, is_tied: bool) -> str:
    if record.scope and any(why != STRUCTURAL for why in record.scope.held.values()):
        return ", for all values of the parameters that are not held below"
    if is_tied:
        has_parameters = record.scope is None or record.scope.free
        return ", for all values of the parameters" if has_parameters else ""
    return _ALWAYS


def deciding_tests(record: Record) -> dict[str, Entry]:
    """The evidence that the verdict rests on."""
    entries = dict(record.evidence.items())
    return {name: entries[name] for name in grounds(record, record.evidence, record.method)}


def summary(record: Record, entry: Entry, detail: Detail = USUAL) -> str:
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
    blocked = names.listed(entry.blocked_reactions, detail.names)
    drift = f"{names.sum(weights, detail.names + 2)} can only {'rise' if rises else 'fall'}"
    # Where something is zero, a condition such as G > 0 may choose another law.
    if record.system and graph.branches_on_state(systems.load(record.system).rates):
        return (
            f"While all variables are positive, {drift}. At a positive steady state no flux "
            f"could pass through {blocked}."
        )
    return f"{drift}. At a steady state no flux can pass through {blocked}."


def reasons(record: Record, detail: Detail = USUAL) -> Iterator[str]:
    """Why the verdict is what it is. A short answer has this only where a modeller can use it."""
    for entry in deciding_tests(record).values():
        if detail.full:
            yield f"{entry.title}: {summary(record, entry, detail)}"
        elif record.verdict in ("none", "degenerate"):
            yield summary(record, entry, detail)
    if detail.full and (escape := record.evidence.escape_test) and not escape.holds:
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
    """The network's size and kind."""
    parts = [
        size(record),
        f"{str(record.kinetics).replace('_', '-')} kinetics",
        f"deficiency {record.deficiency}",
        "weakly reversible" if record.weakly_reversible else "not weakly reversible",
    ]
    return ", ".join(parts)


def no_figure(kind: str, why: str) -> UsageError:
    """The error for a figure that this result cannot give."""
    return UsageError(f"This result has no {kind!r} figure: {why}.", "no_figure")


def proviso(record: Record) -> str:
    """For a claim about trajectories: what the analysis set aside, in brackets, if anything."""
    conditions = {"events": "between events", "held_input": "with the inputs held"}
    found = [text for code, text in conditions.items() if code in record.notes]
    return f" ({' and '.join(found)})" if found else ""


def for_all_constants(record: Record) -> str:
    """The scope of a test that reads no constant. The signs and exponents of terms rest on some."""
    held = record.scope.held.values() if record.scope else ["unknown"]
    numbers = ", with the numbers in the laws as written" if "tied_numbers" in record.notes else ""
    if all(why == STRUCTURAL for why in held):
        return f"for all rate constants{numbers}"
    return f"for all rate constants that keep the stored zeros, signs and exponents{numbers}"

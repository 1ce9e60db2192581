"""What verdicts and evidence say, in words that the terminal and the pages share."""

from sbml_signcond.columns import DECIDED
from sbml_signcond.evidence.entry import Entry
from sbml_signcond.evidence.orders import Margin
from sbml_signcond.evidence.verdict import grounds
from sbml_signcond.network.text import listing
from sbml_signcond.record import Caveat, Record
from sbml_signcond.report import witness
from sbml_signcond.system.numbers import load_number
from sbml_signcond.system.text import number_text

CLASS = "A class is a set of positive states with the same conserved totals."

CLAIMS = {
    "none": "There is no positive steady state, whatever the rate constants.",
    "exactly_one": "Each class has exactly one positive steady state, for all rate constants.",
    "at_most_one": "No class has two positive steady states, whatever the rate constants.",
    "multiple": "Some rate constants give two positive steady states in one class.",
    "degenerate": "Almost no choice of rate constants and class gives a positive steady state.",
    "unknown": "The tests did not decide this model.",
    "unsupported": "This model lies outside the theory.",
    "error": "This file could not be analysed.",
}

_COUNTS = {
    "none": "There is no positive steady state",
    "exactly_one": "Each class has exactly one positive steady state",
    "at_most_one": "No class has two positive steady states",
}
_STRUCTURAL = ("stoichiometry",)

LIMITS = {
    "none": "Steady states in which some species are zero may still exist.",
    "exactly_one": "The verdict does not promise stability: the model may still oscillate.",
    "at_most_one": "The verdict does not promise that a positive steady state exists or is stable.",
    "degenerate": "The special choices that do typically give a continuum. The stored values "
    "may be such a special case, as when rate constants were chosen to balance.",
}


# Caveats that change what the verdict is about, and so stand right below it.
WARNINGS = {"held_input", "domain", "negative_initial", "regulators_dropped"}
WARNINGS |= {"tied_numbers", "runs_backward"}
_MOST_HELD = 6


def warnings(record: Record) -> list[Caveat]:
    """For `none`, a variable that can turn negative may be where the model settles."""
    codes = WARNINGS | ({"may_turn_negative"} if record.verdict == "none" else set())
    return [caveat for caveat in record.caveats if caveat.code in codes]


def claim(record: Record) -> str:
    """The verdict in one sentence, which promises no more than its scope and its domain."""
    text = witness.claim(record, record.witness) if record.witness else CLAIMS[record.verdict]
    if record.verdict not in DECIDED:
        return text
    if record.verdict in _COUNTS:
        scope = record.scope
        holds = scope and any(scope.held[name] not in _STRUCTURAL for name in scope.held)
        where = " in the domain below" * ("domain" in record.notes)
        if holds or "tied_numbers" in record.notes:
            text = f"{_COUNTS[record.verdict]}{where}, for all values but those held below."
        elif where:
            text = f"{_COUNTS[record.verdict]}{where}, for all rate constants."
    if "held_input" in record.notes:
        return f"With its time-dependent inputs held: {text[0].lower()}{text[1:]}"
    return text


def scope(record: Record) -> str | None:
    """For example "For all positive values of 31 parameters; held: n = 4 (exponent)."."""
    if record.scope is None:
        return None
    free, held = record.scope.free, record.scope.held
    stored = record.system.parameters if record.system else {}
    # What is held for an unusual reason is the likeliest to surprise.
    names = sorted(held, key=lambda name: (held[name] in _STRUCTURAL, held[name] == "zero"))
    items = (
        f"{n} = {number_text(load_number(stored[n].value))} ({held[n]})"
        for n in names
        if n in stored
    )
    covered = f"For all positive values of {counted(len(free), 'parameter')}" if free else ""
    if not held:
        return f"{covered}; none is held." if free else None
    return (
        f"{covered}; held: {listing(items, _MOST_HELD)}."
        if free
        else f"Held: {listing(items, _MOST_HELD)}."
    )


def limits(record: Record) -> list[str]:
    """What a verdict covers and does not claim, and what its words mean for this model."""
    verdict = record.verdict
    found = [LIMITS[verdict]] if verdict in LIMITS else []
    found += [witness.limit(record.witness)] if record.witness else []
    if verdict == "exactly_one" and record.method == "deficiency_zero":
        found = ["It is not claimed that every trajectory ends at the steady state."]
    if found and verdict != "none":
        conserved = record.species != record.rank
        found.append(CLASS if conserved else "Nothing is conserved, so there is only one class.")
    is_unscoped = record.scope is None and verdict not in ("none", "multiple")
    if found and is_unscoped and record.kinetics != "mass_action":
        found.append("Exponents, and constants inside denominators, keep their stored values.")
    return [*filter(None, [scope(record)]), *found]


def deciding_tests(record: Record) -> dict[str, Entry]:
    """The evidence that the verdict rests on."""
    entries = dict(record.evidence.items())
    return {name: entries[name] for name in grounds(record, record.evidence, record.method)}


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number} {noun if number == 1 else plural or noun + 's'}"


def structure(record: Record) -> str:
    """The network's size and kind, in one sentence."""
    parts = [
        counted(record.species or 0, "variable"),
        counted(record.reactions or 0, "reaction"),
        f"{str(record.kinetics).replace('_', '-')} kinetics",
        f"deficiency {record.deficiency}",
        "weakly reversible" if record.weakly_reversible else "not weakly reversible",
    ]
    return ", ".join(parts) + "."


def margin(entry: Margin) -> str:
    """An entry of `margins` as an open interval."""
    return f"({entry.above or '-oo'}, {entry.below or 'oo'})"

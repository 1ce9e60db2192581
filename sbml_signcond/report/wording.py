"""What verdicts and evidence say, in words that the terminal and the pages share."""

from sbml_signcond.evidence.entry import Entry
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.evidence.orders import Margin
from sbml_signcond.evidence.verdict import grounds
from sbml_signcond.network import serial
from sbml_signcond.network.text import combination_text
from sbml_signcond.record import Record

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

LIMITS = {
    "none": "Steady states in which some species are zero may still exist.",
    "exactly_one": "The steady state need not be stable: the model may still oscillate.",
    "at_most_one": "It is not claimed that a positive steady state exists, or that it is stable.",
    "multiple": "This is a capacity. It says nothing about the stored values, and "
    "stability is only estimated.",
    "degenerate": "The special choices that do typically give a continuum. Each term's constant "
    "counts as free, so a file that ties constants together may be such a choice.",
}


def limits(record: Record) -> list[str]:
    """What a verdict does not claim, and what its words mean for this model."""
    verdict = record.verdict
    found = [LIMITS[verdict]] if verdict in LIMITS else []
    if found and verdict != "none":
        conserved = record.species != record.rank
        found.append(CLASS if conserved else "Nothing is conserved, so there is only one class.")
    if found and verdict not in ("none", "multiple") and record.kinetics != "mass_action":
        found.append("Exponents, and constants inside denominators, keep their stored values.")
    return found


def class_totals(network: serial.NetworkData, witness: TwoStates) -> list[tuple[str, str]]:
    """The conserved sums of a witness, in the variables' own units, each with its total."""
    scales = {item.id: item.scale for item in network.species}
    return [
        (
            combination_text(
                (name, serial.fraction(y) / serial.load_number(scales[name]))
                for name, y in law.weights.items()
            ),
            law.total,
        )
        for law in witness.totals
    ]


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

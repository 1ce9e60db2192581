"""What a witness says, for the terminal and the pages: its claim, its settings and its states."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from sbml_signcond.evidence.multiple import Total, TwoStates
from sbml_signcond.network import serial
from sbml_signcond.network.text import combination_text
from sbml_signcond.record import Record
from sbml_signcond.report.pictures import states
from sbml_signcond.report.pictures.scales import rounded
from sbml_signcond.report.text import one_line
from sbml_signcond.system import real
from sbml_signcond.system.text import number_text

_MOST_ROWS = 8


@dataclass(frozen=True)
class Change:
    """An exact `value` beside the `stored` one. A total may be as stored."""

    name: str
    value: str
    stored: str
    is_changed: bool = True

    def __str__(self) -> str:
        before = f"stored: {self.stored}" if self.is_changed else "as stored"
        return f"{self.name} = {self.value} ({before})"


def claim(record: Record, witness: TwoStates) -> str:
    """The headline of `multiple`, which says what it takes to reach the two states."""
    two = f"two {'stable ' * witness.bistable}positive steady states in one class"
    if witness.by == "tuned":
        how = "factors on the rates" if witness.factors else "constants"
        return (
            f"Exactly tuned {how} give {two}, typically on a whole line of them. "
            "No switch that survives a small change was found."
        )
    if witness.by == "factors":
        return (
            f"Factors on single reaction rates give {two}. They may break ties between the "
            "file's rates: no values of its own parameters were found that do so."
        )
    if witness.parameters:
        return f"Some values of the model's own parameters give {two}."
    moved = any(total.is_changed for total in totals(record, witness))
    return f"The stored parameter values give {two}{', at other totals' * moved}."


def limit(witness: TwoStates) -> str:
    """What the headline does not claim."""
    capacity = "The verdict is a capacity, and says nothing about the stored values. "
    lead = capacity * bool(witness.parameters or witness.factors)
    if witness.bistable:
        return f"{lead}Both states are proven stable against small changes."
    if any(state.stability == "unstable" for state in witness.states):
        return f"{lead}The two states are not both stable, so they show no switch."
    return f"{lead}It is not proven that both states are stable."


def _stored(number: real.Number) -> str:
    return "no value" if real.open_ids(number) else number_text(number)


def parameters(record: Record, witness: TwoStates) -> list[Change]:
    stored = dict(record.network.parameters) if record.network else {}
    stored |= {k: p.value for k, p in record.system.parameters.items()} if record.system else {}
    return [
        Change(name, value, _stored(serial.load_number(stored[name])))
        for name, value in (witness.parameters or {}).items()
    ]


def totals(record: Record, witness: TwoStates) -> list[Change]:
    """The conserved sums, in the variables' own units. Those that change come first."""
    species = {item.id: item for item in record.network.species} if record.network else {}

    def change(law: Total) -> Change:
        weights = {
            name: serial.fraction(y) / serial.load_number(species[name].scale)
            for name, y in law.weights.items()
        }
        stored: real.Number = Fraction(0)
        for name, weight in weights.items():
            start = species[name].initial
            stored += weight * (
                real.open_value(name) if start is None else serial.load_number(start)
            )
        value = serial.fraction(law.total)
        # An irrational total is rounded in the witness.
        is_near = not isinstance(stored, Fraction) and _stored(stored) == number_text(value)
        text = combination_text(weights.items())
        return Change(text, law.total, _stored(stored), stored != value and not is_near)

    return sorted(map(change, witness.totals), key=lambda total: not total.is_changed)


def settings(record: Record, witness: TwoStates) -> Iterator[tuple[str, list[str]]]:
    """The opening words of each instruction, with its items."""
    terms = record.network.terms if record.network else []
    edges = {term.id: f" ({term.rate})" for term in terms if term.from_rule}
    scaled = (witness.factors or {}).items()
    yield "Set", list(map(str, parameters(record, witness)))
    yield "Multiply the rate of", [f"{name}{edges.get(name, '')} by {x}" for name, x in scaled]
    sums = totals(record, witness)
    yield "Start with the totals", [str(total) for total in sums if total.is_changed]
    if same := [f"{total.name} = {rounded(total.value)}" for total in sums if not total.is_changed]:
        yield "Keep the stored totals", same


def lines(record: Record, witness: TwoStates) -> Iterator[str]:
    """The table of the terminal's answer."""
    pairs, order = states.pairs(record), list(witness.states[0].values)
    shown = sorted(pairs[:_MOST_ROWS], key=lambda pair: order.index(pair.id))
    rows = [("", "state 1", "state 2"), *((pair.id, *pair.texts) for pair in shown)]
    rows.append(("stability", *states.stabilities(witness)))
    width, cell = (max(12, *(len(one_line(row[i])) for row in rows)) for i in (0, 1))
    yield from (f"  {one_line(name):<{width}}  {a:>{cell}}  {b:>{cell}}" for name, a, b in rows)
    if len(pairs) > len(shown):
        yield f"These {len(shown)} of the {len(pairs)} variables differ most."
    yield "--witness DIR writes the model, started at each of the two states."

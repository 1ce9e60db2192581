"""The two steady states of a witness, variable by variable."""

from dataclasses import dataclass

from sbml_signcond.presentation.axes import Axis
from sbml_signcond.presentation.names import species_names
from sbml_signcond.presentation.numbers import clipped, log10, rounded
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.witness.evidence import TwoStates

_ESTIMATES = {word: f"{word} (numerical)" for word in ("stable", "unstable")}


@dataclass(frozen=True)
class Pair:
    """A variable's value in each state, as text and as a logarithm of its size, to base ten."""

    id: str
    name: str
    texts: tuple[str, ...]
    logs: tuple[float, ...]

    @property
    def gap(self) -> float:
        crosses = self.texts[0].startswith("-") != self.texts[1].startswith("-")
        return abs(self.logs[0] - self.logs[1]) + crosses

    @property
    def label(self) -> str:
        name = self.name.removesuffix(f" ({self.id})")
        return f"{clipped(name, 40)} ({self.id})" if name else self.id


def stabilities(witness: TwoStates) -> list[str]:
    """The stability of each state: what is proven, or else the estimate."""
    return [
        state.stability or _ESTIMATES.get(state.numerical_stability, "undecided")
        for state in witness.states
    ]


def pairs(record: Record) -> list[Pair]:
    """The variables of the witness, first those in which its states differ most."""
    states = [state.values for state in record.witness.states] if record.witness else []
    found = []
    for key, name in species_names(record).items():
        values = [state[key] for state in states]
        # A signed variable may be zero, and is then drawn a decade below its other value.
        logs = [log10(value) if value != "0" else None for value in values]
        floor = min((log for log in logs if log is not None), default=0.0) - 1
        sizes = tuple(floor if log is None else log for log in logs)
        found.append(Pair(key, name, tuple(map(rounded, values)), sizes))
    return sorted(found, key=lambda pair: -pair.gap)


def axis_of(shown: list[Pair]) -> Axis:
    logs = [log for pair in shown for log in pair.logs]
    signed = any(text.startswith("-") for pair in shown for text in pair.texts)
    label = "absolute value (logarithmic)" if signed else "value (logarithmic)"
    return Axis.around(min(logs), max(logs), 0.1, label)

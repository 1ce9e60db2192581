"""The two steady states of a witness, variable by variable."""

from dataclasses import dataclass

from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.record import Record
from sbml_signcond.report.pictures.scales import Axis, clipped, log10, rounded


@dataclass(frozen=True)
class Pair:
    """A variable's value in each state, as text and as a logarithm to base ten."""

    id: str
    name: str
    texts: tuple[str, ...]
    logs: tuple[float, ...]

    @property
    def gap(self) -> float:
        return abs(self.logs[0] - self.logs[1])

    @property
    def label(self) -> str:
        return f"{self.id} ({clipped(self.name, 40)})" if self.name else self.id


def stabilities(witness: TwoStates) -> list[str]:
    return [state.numerical_stability for state in witness.states]


def species_names(record: Record) -> dict[str, str]:
    """Each variable's name, or nothing where it only repeats the id."""
    species = record.network.species if record.network else ()
    return {item.id: "" if item.name == item.id else item.name for item in species}


def pairs(record: Record) -> list[Pair]:
    """The variables that differ most come first."""
    states = [state.values for state in record.witness.states] if record.witness else []
    found = []
    for key, name in species_names(record).items():
        values = [state[key] for state in states]
        found.append(Pair(key, name, tuple(map(rounded, values)), tuple(map(log10, values))))
    return sorted(found, key=lambda pair: -pair.gap)


def axis_of(shown: list[Pair]) -> Axis:
    logs = [log for pair in shown for log in pair.logs]
    return Axis.around(min(logs), max(logs), 0.1, "value (logarithmic)")

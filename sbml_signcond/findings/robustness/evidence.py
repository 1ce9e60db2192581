"""Robust species: those with one value at all positive steady states, in whichever class."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from msgspec import Struct

from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector
from sbml_signcond.proofs.claims import Claim, attempt, require
from sbml_signcond.proofs.faces import asserted
from sbml_signcond.proofs.labels import indices
from sbml_signcond.signs import smt
from sbml_signcond.system import System, graph
from sbml_signcond.verdicts.balances.evidence import Balances, Level
from sbml_signcond.verdicts.balances.formulas import LevelFormula

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record


class AcrossClasses(LevelFormula):
    """Satisfiable if one of the `chosen` variables can differ between two steady states."""

    def __init__(self, network: Network, chosen: Collection[int]) -> None:
        super().__init__(network)
        self._chosen = sorted(chosen)

    def start(self) -> str:
        rises = smt.any_of(f"(> {self.names[index]} 0.0)" for index in self._chosen)
        return self.part(range(len(self.names))) + asserted([], [rises])


def reads_totals(network: Network) -> bool:
    """Whether a rate reads a constant that moves with the conserved totals.

    It may follow them, as `N = S + I`, or set them, as in `S = N - 1`, or share an input with them.
    """
    system = network.system
    conserved = {network.species[index] for law in network.invariants for index in law}
    read = graph.leaves(system.rates, "parameter")
    # A volume only converts an initial amount, which can still change without it.
    volumes = {name for name, item in system.parameters.items() if item.kind == "compartment"}
    behind_totals = conserved | _inputs_short_of(system, conserved, volumes)
    return not behind_totals.isdisjoint({*read, *system.inputs(read)})


def _inputs_short_of(system: System, names: set[str], stops: set[str]) -> set[str]:
    values = {name: system.values[name] for name in stops}
    return system.with_values(values).inputs(names) - stops


class Robustness(Struct, frozen=True, omit_defaults=True):
    """The level test across classes. With these `vectors` of the row space of N, none of the
    `species` can differ. The search did not reach those that are `undecided`."""

    species: Sequence[str]
    vectors: Sequence[Vector] = ()
    undecided: Sequence[str] = ()

    def check(self, network: Network, refute: Callable[[str], None]) -> str:
        require(Level.applies(network), "it does not apply where a rate jumps or vanishes")
        require(not reads_totals(network), "a rate reads a constant that moves with the totals")
        formula = AcrossClasses(network, indices(network, self.species))
        balances = Balances(title="", holds=True, summary="", source="", vectors=self.vectors)
        refute(balances.rebuilt(formula))
        return "re-derived: cvc5 finds no two steady states that differ in these species"


def _applies(record: "Record") -> bool:
    """The polynomial test can rule out all steady states even where the fluxes can balance."""
    return record.may_be_steady and record.verdict != "none"


def _claims(record: "Record", context: CheckContext) -> Iterator[Claim]:
    def check(found: Robustness) -> str:
        require(_applies(record), "it needs a model that can have steady states")
        return found.check(context.network, partial(context.refute, "robust"))

    if record.robustness and record.robustness.species:
        yield attempt("robust", partial(check, record.robustness))


def _columns(record: "Record") -> dict[str, object]:
    return {"robust": list(record.robustness.species) if record.robustness else None}


ROBUSTNESS = FindingSpec("robustness", applies=_applies, check=_claims, columns=_columns)

"""One knock-out, with the proof of what it leaves possible."""

import copy
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from sbml_signcond.findings.persistence.evidence import Persistence
from sbml_signcond.findings.stored_states.evidence import State, Stored
from sbml_signcond.findings.switching import opening
from sbml_signcond.findings.switching.absence import NoSwitch, own_scope
from sbml_signcond.findings.switching.pairs import Switching
from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector
from sbml_signcond.network.zeros import fates
from sbml_signcond.proofs.claims import require
from sbml_signcond.proofs.labels import unlabelled
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.scope import Scope

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

Effect = Literal["possible", "impossible", "nothing_runs", "never_steady", "not_decided"]
UNTRIED = "the time limit passed first"


class NeverSteady(Struct, frozen=True, omit_defaults=True):
    """There is no steady state, for any values in the `scope`: the sum with these `weights` rises.

    It does so on the boundary too; or else, `by_persistence`, the boundary of a class with a
    positive point has no steady state.
    """

    weights: Vector
    scope: Scope
    by_persistence: bool = False

    def check(self, network: Network, keep: Callable[[str, str], None]) -> str:
        """Say how the claim was checked, or raise `FaultError`."""
        raising = raising_terms(network, unlabelled(network.species, self.weights))
        require(raising, "the sum is not one that can only rise")
        require(self.scope == own_scope(network), "its scope is not that of its proof")
        if self.by_persistence:
            Persistence(True).check(network, lambda formula: keep("siphons", formula))
            return "re-derived: a sum rises in positive states, and no siphon can empty"
        require(never_stops(network, raising), "the sum may be at rest on the boundary")
        return "proved exactly: a sum of the variables rises in every state"


def raising_terms(network: Network, weights: Sparse) -> set[int]:
    """The terms that raise a sum, if none lowers it and the terms hold up to the boundary."""
    rates = sparse.combination(weights, network.rows)
    if min(rates.values(), default=0) <= 0 or network.domain or opening.obstacle(network):
        return set()
    return set(rates)


def never_stops(network: Network, terms: Iterable[int]) -> bool:
    """Whether one of these terms runs even with all variables at zero."""
    limits = fates(network, range(len(network.variables)))
    return any(not any(limits[column]) for column in terms)


class KnockOut(Struct, frozen=True, omit_defaults=True):
    """The model without the reactions in `removed`, and with the parameters in it at zero.

    It has one of these: the proof `switching`, the proof `no_switch`, the proof `never_steady`,
    `is_empty` if no term is left, or the `reason` why it is not decided. The `states` and `stored`
    are those at the stored values, as for a whole model, where they were sought.
    """

    removed: list[str]
    switching: Switching | None = None
    no_switch: NoSwitch | None = None
    never_steady: NeverSteady | None = None
    is_empty: bool = False
    reason: str | None = None
    states: list[State] | None = None
    stored: Stored | None = None

    @property
    def effect(self) -> Effect:
        """What is proven of a switch. `impossible` is kept for a model in which something runs."""
        if self.switching:
            return "possible"
        if self.never_steady:
            return "never_steady"
        if self.is_empty or (self.no_switch and self.no_switch.level_test is None):
            return "nothing_runs"
        return "impossible" if self.no_switch else "not_decided"

    @property
    def is_ruled_out(self) -> bool:
        """Whether a switch is proven impossible, for whatever reason."""
        return self.effect not in ("possible", "not_decided")

    @property
    def scope(self) -> Scope | None:
        """The values for which a switch is ruled out."""
        proof = self.no_switch or self.never_steady
        return proof.scope if proof else None

    def as_record(self, whole: "Record") -> "Record":
        """A record with these states and no verdict, for the code that finds and checks states."""
        record = copy.copy(whole)
        record.verdict, record.states, record.stored = "unknown", self.states, self.stored
        record.sum_up_findings()
        return record

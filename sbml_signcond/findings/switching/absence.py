"""The proof that a model is no switch: no class has two stable states, the boundary included."""

from collections.abc import Callable, Sequence
from typing import Literal

from msgspec import Struct

from sbml_signcond.findings.persistence.evidence import Persistence
from sbml_signcond.findings.switching import opening
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import narrower_form
from sbml_signcond.network.serial import Vector
from sbml_signcond.proofs.claims import given, require
from sbml_signcond.proofs.labels import all_unlabelled, ids
from sbml_signcond.system import graph
from sbml_signcond.system.serial import Writer
from sbml_signcond.verdicts.balances.evidence import Level
from sbml_signcond.verdicts.entry import EntryContext
from sbml_signcond.verdicts.scope import Scope, scope_of_network


class NoSwitch(Struct, frozen=True, omit_defaults=True):
    """No class has two stable states, for any values in the `scope`.

    The claim is about the network in this `reading`, where the differences of its `domain` are
    not negative. By the method `open_network`, the `level_test` holds once each variable has an
    inflow and an outflow. The variables in `zero` are left out first: the sums in `falling` show
    in turn that they are zero at every steady state. By the method `persistence`, no state is on
    the boundary, and the positive one is unique by the `level_test`, or else by the verdict.
    """

    method: Literal["open_network", "persistence"]
    scope: Scope
    reading: list[str] = []
    domain: list[str] = []
    zero: list[str] = []
    falling: list[Vector] = []
    level_test: Level | None = None

    def check(
        self,
        network: Network,
        keep: Callable[[str, str], None] = lambda *_: None,
        unique_in: Scope | None = None,
    ) -> str:
        """Say how the claim was checked, or raise `FaultError`.

        Parameters
        ----------
        network
            The model, in this reading or a wider one.
        keep
            Is given a name and each formula that the solver gets.
        unique_in
            The scope of the verdict, if claims that are checked apart from this one show the
            network to be persistent, with at most one positive state in a class.
        """
        if list(network.reading) != self.reading:
            require(self.level_test, "the verdict is about another reading")
            network = given(narrower_form(network, self.reading), "the network of that reading")
            require(list(network.reading) == self.reading, "its reading is not the network's")
        require(self.domain == domain_of(network), "its domain is not the network's")
        if self.method == "persistence":
            require(not (self.zero or self.falling), "this method leaves out no variables")
            if self.level_test is None:
                scope = given(unique_in, "a unique verdict with persistence")
                require(self.scope == scope, "its scope is not the verdict's")
                return "it follows from persistence, and from the tests behind the verdict"
            siphons = EntryContext("no_switch.siphons", network, {}, set(), keep)
            Persistence(True).check(network, siphons.refute)
            tested = network
        else:
            why = opening.obstacle(network)
            require(why is None, f"the open network does not apply: {why}")
            zeros = zeros_of(network, self.falling)
            require(self.zero == ids(network, zeros), "the sums show other variables to be zero")
            face = given(opening.face_network(network, zeros), "the network without them")
            if not face.terms:
                require(self.scope == own_scope(network), "its scope is not that of its proof")
                return "proved exactly: no reaction runs at any steady state"
            tested = opening.open_network(face)
        level = given(self.level_test, "the level test")
        require(level.holds, "the level test does not hold")
        require(self.scope == own_scope(network, level, tested), "its scope is not its proof's")
        return level.check(EntryContext("no_switch", tested, {}, set(), keep))


def domain_of(network: Network) -> list[str]:
    """The differences that bound the states of a claim."""
    return [network.factor_texts[index] for index in network.domain]


def zeros_of(network: Network, falling: Sequence[Vector]) -> set[int]:
    """The variables that these sums show to be zero at every steady state, and that stay zero."""
    require(not (falling and network.domain), "nothing is left out of a model with a domain")
    zeros: set[int] = set()
    for weights in all_unlabelled(network.species, falling):
        zeros = opening.emptied(network, zeros, weights)
    return opening.staying_zero(network, zeros)


def own_scope(network: Network, level: Level | None = None, tested: Network | None = None) -> Scope:
    """What the normal form holds, what keeps the flow in its domain, and what a test compares."""
    system = network.system
    relied = level.relies_on(tested) if level and tested else {}
    for index in network.domain:
        difference = network.factors[index - len(network.variables)]
        members = [system.variables[i] for part in difference.parts for i, _ in part.powers]
        scales = [variable.scale for variable in members]
        # One volume for all cancels. Several weigh what leaves one variable against another's gain.
        differ = len(set(map(Writer().number, scales))) > 1
        names = [*difference.parameters, *(graph.leaves(scales, "parameter") if differ else ())]
        relied |= dict.fromkeys(sorted(names), "keeps the flow within the domain")
    return scope_of_network(network, relied)

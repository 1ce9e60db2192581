"""The paper's four sign conditions, as evidence about a network."""

from collections.abc import Iterator
from typing import ClassVar, Self

import msgspec

from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector
from sbml_signcond.proofs.claims import given, require
from sbml_signcond.proofs.sign_failures import PairFailure, check_failure, failure_formula
from sbml_signcond.verdicts.entry import Entry, EntryContext, Exhibit, Origin


class Failure(msgspec.Struct, frozen=True):
    """`u` is in S, and `z` is orthogonal to the kinetic-order subspace."""

    u: Vector
    z: Vector
    nonnegative: list[Vector]

    @classmethod
    def of(cls, failure: PairFailure) -> Self:
        return msgspec.convert(failure.to_dict(), cls)

    def exact(self) -> PairFailure:
        return PairFailure.from_dict(msgspec.to_builtins(self))


class SignCondition(Entry, frozen=True, kw_only=True):
    """A condition on S and the kinetic-order subspace, with the vectors of a `failure`."""

    failure: Failure | None = None

    origin: ClassVar[Origin] = "paper"
    words: ClassVar[tuple[str, str]] = ("holds", "fails")

    @classmethod
    def applies(cls, network: Network) -> bool:
        return network.kinetic_deficiency is not None

    def check(self, case: EntryContext) -> str:
        network = case.network
        network.require_kinetic_orders(every_vertex=True)
        if not self.holds:
            failure = given(self.failure, "failure").exact()
            fault = check_failure(case.name, network.S, network.S_tilde, failure)
            require(fault is None, fault or "")
            return "proved exactly: u and z show that it fails"
        if network.kinetics == "mass_action" or network.S_tilde == network.S:
            return "proved exactly: the two subspaces are equal"
        if "closure" in case.passed and case.holds["closure"]:
            return "it follows from closure"
        case.refute(failure_formula(case.name, network.S, network.S_tilde))
        return "re-derived: cvc5 finds no vectors that would show a failure"

    def exhibits(self) -> Iterator[Exhibit]:
        if failure := self.failure:
            heads = ["u", "z", *(f"nonnegative {n + 1}" for n in range(len(failure.nonnegative)))]
            vectors = [failure.u, failure.z, *failure.nonnegative]
            yield Exhibit("variables", "The vectors that show the failure", vectors, heads)

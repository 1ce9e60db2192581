"""A witness of two steady states, as a result states it."""

from collections.abc import Sequence
from typing import ClassVar, Self

from msgspec import Struct, field

from sbml_signcond.evidence.claims import given, require
from sbml_signcond.evidence.entry import Case, Entry, Fact, Shape
from sbml_signcond.evidence.labels import labelled, unlabelled
from sbml_signcond.evidence.witness import Witness, check_witness
from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector, fraction
from sbml_signcond.network.text import decimal_text
from sbml_signcond.signs import sparse

_TITLE = "Witness of two steady states"
_SOURCE = "Krawczyk's interval Newton test, in ball arithmetic"
_UNDETERMINED = (("undetermined", None),) * 2


class Total(Struct, frozen=True):
    """A conserved sum of weight * x / scale, and its value."""

    weights: Vector
    total: str


class WitnessState(Struct, frozen=True, omit_defaults=True):
    """The centre of a box that holds a steady state. The other two keys are estimates."""

    values: Vector
    numerical_stability: str
    growth_rate: float | None


class TwoStates(Entry, frozen=True, kw_only=True):
    """`parameters` to set and `factors` on directions, with which one `class` has two `states`.

    `radius` is that of their boxes in ln x, and 0 for exact states.
    """

    parameters: Vector | None = None
    factors: Vector | None = None
    totals: Sequence[Total] = field(default=(), name="class")
    states: Sequence[WitnessState] = ()
    radius: str | None = None

    claims_failure: ClassVar[bool] = False

    @classmethod
    def missing(cls, why: str) -> Self:
        return cls(title=_TITLE, holds=None, summary=why, source=_SOURCE)

    @classmethod
    def of(
        cls,
        witness: Witness,
        network: Network,
        estimates: Sequence[tuple[str, float | None]] = _UNDETERMINED,
    ) -> Self:
        """`estimates` has each state's numerical stability and growth rate."""
        species = network.species
        return cls(
            title=_TITLE,
            holds=True,
            summary=_summary(witness),
            source=_SOURCE if witness.radius else "Exact evaluation",
            parameters={name: decimal_text(x) for name, x in witness.parameters.items()},
            factors={name: decimal_text(x) for name, x in witness.factors.items()},
            totals=[
                Total(labelled(species, law), decimal_text(total))
                for law, total in zip(witness.laws, witness.totals, strict=True)
            ],
            states=[
                WitnessState(dict(zip(species, map(decimal_text, state), strict=True)), *estimate)
                for state, estimate in zip(witness.states, estimates, strict=True)
            ],
            radius=decimal_text(witness.radius),
        )

    def exact(self, network: Network) -> Witness:
        states = (unlabelled(network.species, state.values) for state in self.states)
        return Witness(
            {name: fraction(x) for name, x in given(self.parameters, "parameters").items()},
            {name: fraction(x) for name, x in given(self.factors, "factors").items()},
            [unlabelled(network.species, law.weights) for law in self.totals],
            [fraction(law.total) for law in self.totals],
            [sparse.dense(state, len(network.variables)) for state in states],
            fraction(given(self.radius, "radius")),
        )

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("multiple",)

    def check(self, case: Case) -> str:
        witness = self.exact(case.network)
        fault = check_witness(case.network, witness)
        require(fault is None, fault or "")
        if not witness.radius:
            return "proved exactly: two different positive states of one class are steady"
        return "proved by the interval step: two disjoint boxes each hold a steady state"


def _summary(witness: Witness) -> str:
    how = "new values for the model's own parameters"
    why = " The model's own parameters alone gave no witness." * bool(witness.factors)
    if witness.factors:
        factors = "one factor on each direction of a reaction"
        how = f"{how} and {factors}" if witness.parameters else factors
    elif not witness.parameters:
        how = "the stored rate constants"
    if not witness.radius:
        return (
            f"With {how}, two positive states of one class are exactly steady. "
            f"They may lie on a whole curve of steady states.{why}"
        )
    return f"With {how}, two positive steady states of one class are proven to exist.{why}"

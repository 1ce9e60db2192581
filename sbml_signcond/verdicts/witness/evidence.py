"""A witness of two steady states, as a result states it."""

from collections.abc import Sequence
from typing import ClassVar, Literal, Self

from msgspec import Struct, field

from sbml_signcond.network import Network
from sbml_signcond.network.notes import Note, make_note
from sbml_signcond.network.serial import Vector, fraction
from sbml_signcond.network.text import decimal_text, listing
from sbml_signcond.proofs.claims import given, require
from sbml_signcond.proofs.labels import labelled, unlabelled
from sbml_signcond.proofs.linear import LARGE
from sbml_signcond.signs import sparse
from sbml_signcond.verdicts.entry import Entry, EntryContext, Fact, Shape
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.proof import ExactWitness, WitnessProof, prove

_TITLE = "Witness of two steady states"
_SOURCE = "Krawczyk's interval Newton test, in ball arithmetic"
_UNDETERMINED = (("undetermined", None),) * 2


class Total(Struct, frozen=True):
    """A conserved sum of weight * x / scale, and its value."""

    weights: Vector
    total: str


class WitnessState(Struct, frozen=True, omit_defaults=True):
    """The centre of a box that holds a steady state.

    `stability` is proven. The other two keys are estimates.
    """

    values: Vector
    numerical_stability: str
    growth_rate: float | None
    stability: Literal["stable", "unstable"] | None = None


class TwoStates(Entry, frozen=True, kw_only=True):
    """`parameters` to set and `factors` on directions, with which one `class` has two `states`.

    `radius` is that of their boxes in ln x, and 0 for exact states. The reactions in `backward`
    are irreversible in the file, and run backwards in one of the states. `reverses` has the stored
    comparisons that the witness does not keep; results up to version 0.2.0 do not say.
    """

    parameters: Vector | None = None
    factors: Vector | None = None
    totals: Sequence[Total] = field(default=(), name="class")
    states: Sequence[WitnessState] = ()
    radius: str | None = None
    backward: list[str] = field(default_factory=list)
    reverses: list[str] | None = None

    claims_failure: ClassVar[bool] = False

    @classmethod
    def missing(cls, why: str) -> Self:
        return cls(title=_TITLE, holds=None, summary=why, source=_SOURCE)

    @classmethod
    def of(
        cls,
        witness: ExactWitness,
        network: Network,
        proof: WitnessProof,
        estimates: Sequence[tuple[str, float | None]] = _UNDETERMINED,
    ) -> Self:
        """`estimates` has each state's numerical stability and growth rate."""
        species = network.species
        # On a large network the proof is slow, so it is tried only where an estimate promises one.
        is_tried = len(species) <= LARGE or any(word != "undetermined" for word, _ in estimates)
        words = _stabilities(proof) if is_tried else [None] * len(proof.boxes)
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
                WitnessState(
                    dict(zip(species, map(decimal_text, state), strict=True)), *estimate, word
                )
                for state, estimate, word in zip(witness.states, estimates, words, strict=True)
            ],
            radius=decimal_text(witness.radius),
            backward=proof.backward,
            reverses=proof.reverses,
        )

    @property
    def by(self) -> Literal["parameters", "factors", "tuned"]:
        """The column `witness_by`."""
        is_exact = not fraction(given(self.radius, "radius"))
        return "tuned" if is_exact else "factors" if self.factors else "parameters"

    @property
    def bistable(self) -> bool:
        return [state.stability for state in self.states] == ["stable"] * 2

    @property
    def rank(self) -> tuple[bool, bool, bool, bool]:
        """Of two witnesses, the higher one is of more use."""
        return not self.reverses, not self.backward, not self.factors, self.bistable

    @property
    def notes(self) -> dict[str, Note]:
        """The notes that a result with this witness has, by their codes."""
        notes = [make_note("runs_backward", backward=self.backward)] if self.backward else []
        if self.backward or self.reverses:
            notes.append(
                make_note(
                    "reverses_effect",
                    backward=self.backward,
                    comparisons=self.reverses or (),
                    cases=["factors"] if self.factors else [],
                )
            )
        return {note.code: note for note in notes}

    def exact(self, network: Network) -> ExactWitness:
        states = (unlabelled(network.species, state.values) for state in self.states)
        return ExactWitness(
            {name: fraction(x) for name, x in given(self.parameters, "parameters").items()},
            {name: fraction(x) for name, x in given(self.factors, "factors").items()},
            [unlabelled(network.species, law.weights) for law in self.totals],
            [fraction(law.total) for law in self.totals],
            [sparse.dense(state, len(network.variables)) for state in states],
            fraction(given(self.radius, "radius")),
        )

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("multiple",)

    def check(self, case: EntryContext) -> str:
        witness = self.exact(case.network)
        proof = prove(Changes(case.network), witness, thorough=True)
        # Without a system, the result does not say which reactions are irreversible.
        same = proof.backward == self.backward or case.network.derived_from is None
        require(same, "other irreversible reactions run backwards than those listed")
        require(
            self.reverses in (None, proof.reverses), "it breaks other comparisons than it lists"
        )
        claimed = [state.stability for state in self.states]
        for number, word in enumerate(_stabilities(proof) if any(claimed) else ()):
            claim = claimed[number]
            require(claim in (None, word), f"state {number + 1} is not shown to be {claim}")
        also = "; stability by Lyapunov matrices" if any(claimed) else ""
        if self.reverses is None and proof.reverses:
            also += f"; but it is not shown to keep the stored {listing(proof.reverses, 4)}"
        if not witness.radius:
            return f"proved exactly: two different positive states of one class are steady{also}"
        return f"proved by the interval step: two disjoint boxes each hold a steady state{also}"


def _stabilities(proof: WitnessProof) -> list[Literal["stable", "unstable"] | None]:
    # Reading a result must not load NumPy.
    from sbml_signcond.proofs import stability

    proven = (stability.proven(proof.setting, box) for box in proof.boxes)
    return [found.word if found else None for found in proven]


def _summary(witness: ExactWitness) -> str:
    how = "new values for the model's own parameters"
    why = " The model's own parameters alone gave no witness." if witness.factors else ""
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

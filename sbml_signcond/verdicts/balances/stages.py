"""A level test or an escape test that is proved piece by piece.

Each stage takes some constraints of the whole formula, and shows which signs they leave to a few
variables at its border. Later stages use that in their place. No claim depends on how the network
was cut: a bad cut only fails to give a proof.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from msgspec import Struct

from sbml_signcond.network.pruning import reached
from sbml_signcond.network.serial import Vector
from sbml_signcond.network.terms import Product
from sbml_signcond.proofs.claims import require
from sbml_signcond.signs import smt
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real
from sbml_signcond.verdicts.balances.formulas import Formula

_RELATIONS = {"+": ">", "-": "<", "0": "="}


class Stage(Struct, frozen=True):
    """What its `vectors`, its `laws` and the earlier stages that it `uses` say of its `border`.

    A stage speaks for the variables that it `covers`, and for those of the stages that it uses. If
    one of them is nonzero, the border's signs are among those in `moving`, and otherwise among
    those in `resting`. So with nothing in `moving` all are zero, which every later stage assumes.
    """

    covers: list[str]
    uses: list[int]
    vectors: list[Vector]
    laws: list[Vector]
    border: list[str]
    moving: list[str]
    resting: list[str]


@dataclass
class IndexedStage:
    """A stage by numbers in place of names."""

    covers: list[int] = field(default_factory=list)
    uses: list[int] = field(default_factory=list)
    vectors: list[Sparse] = field(default_factory=list)
    laws: list[Sparse] = field(default_factory=list)
    border: list[int] = field(default_factory=list)
    moving: list[str] = field(default_factory=list)
    resting: list[str] = field(default_factory=list)


class StagedProof:
    """The stages so far, and the unknowns that they show to be `zero`."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula
        self.pieces: list[IndexedStage] = []
        self.zero: set[int] = set()
        self._settled: set[int] = set()

    def unknowns(self, piece: IndexedStage) -> list[int]:
        """The variables and factors that a stage's formula has."""
        network = self.formula.network
        named = {*piece.covers, *piece.border}.union(
            *piece.laws, *(self.pieces[number].border for number in piece.uses)
        )
        rates = (network.terms[j].rate for vector in piece.vectors for j in vector)
        return sorted(reached(network, [Product(real.ONE, tuple((i, 1) for i in named)), *rates]))

    def premises(self, piece: IndexedStage) -> str:
        """What holds in any solution of the whole formula. It defines `moves`."""
        require(all(0 <= n < len(self.pieces) for n in piece.uses), "a stage uses no earlier one")
        formula, unknowns = self.formula, self.unknowns(piece)
        names, flags = formula.names, {number: f"moves{number}" for number in piece.uses}
        nonzero = (f"({side} {names[i]} 0.0)" for i in piece.covers for side in "<>")
        claims = [f"(= {names[i]} 0.0)" for i in unknowns if i in self.zero]
        claims += [self.lemma(self.pieces[number], flag) for number, flag in flags.items()]
        claims.append(f"(= moves {smt.any_of([*nonzero, *flags.values()])})")
        return "".join(
            [
                formula.part(unknowns),
                *(f"(declare-fun {flag} () Bool)\n" for flag in ["moves", *flags.values()]),
                *(f"(assert {claim})\n" for claim in claims),
                *map(formula.balance, piece.vectors),
                *map(formula.law, piece.laws),
            ]
        )

    def lemma(self, piece: IndexedStage, flag: str = "moves") -> str:
        moving, resting = (self._among(piece.border, p) for p in (piece.moving, piece.resting))
        return f"(ite {flag} {moving} {resting})"

    def _among(self, border: Sequence[int], patterns: Iterable[str]) -> str:
        names = [self.formula.names[index] for index in border]
        return smt.any_of(
            smt.all_of(f"({_RELATIONS[s]} {x} 0.0)" for s, x in zip(signs, names, strict=True))
            for signs in patterns
        )

    def add(self, piece: IndexedStage) -> None:
        """Take a stage whose lemma follows from its premises."""
        waiting = [] if piece.moving else [len(self.pieces)]
        self.pieces.append(piece)
        while waiting:
            if (number := waiting.pop()) not in self._settled:
                self._settled.add(number)
                self.zero.update(self.pieces[number].covers)
                waiting += self.pieces[number].uses

    @property
    def is_complete(self) -> bool:
        return self.zero.issuperset(self.formula.leaving)


def obligations(formula: Formula, pieces: Iterable[IndexedStage]) -> list[str]:
    """Formulas that must all have no solution. The caller checks the vectors and the laws."""
    proof, found = StagedProof(formula), []
    for piece in pieces:
        found.append(f"{proof.premises(piece)}(assert (not {proof.lemma(piece)}))\n")
        proof.add(piece)
    require(proof.is_complete, "the stages leave a variable open")
    return found

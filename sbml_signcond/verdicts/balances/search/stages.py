"""The level test and the escape test on a large network, one piece after another."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import deepcopy
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.proofs.labels import labelled
from sbml_signcond.signs import sparse
from sbml_signcond.signs.cones import Cone, Pattern
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.balances.formulas import Formula
from sbml_signcond.verdicts.balances.search import cutting
from sbml_signcond.verdicts.balances.search.refinement import Session, violations
from sbml_signcond.verdicts.balances.stages import IndexedStage, Stage, StagedProof
from sbml_signcond.verdicts.work import FIRST_STEPS, Work

# With fewer variables, the whole formula is as fast.
FEWEST = 60

# From the values of a solution, the patterns of the vectors that would rule it out.
Patterns = Callable[[Sequence[Any]], Iterable[Pattern]]


def prove(work: Work, formula: Formula, fluxes: Patterns, laws: Patterns) -> list[Stage] | None:
    """Stages that leave the formula no solution. None says nothing."""
    proof, search = StagedProof(formula), None
    for piece in deepcopy(work.kept(_plan)):
        search = _Search(proof, piece, search)
        if not search.run(fluxes, laws):
            return None
        proof.add(piece)
    return [_named(work.network, piece) for piece in proof.pieces] if proof.is_complete else None


def _plan(network: Network, _: Cone) -> list[IndexedStage]:
    size = len(network.variables)
    pieces = cutting.pieces(network) if size >= FEWEST else []
    is_split = all(4 * len(piece.covers) <= 3 * size for piece in pieces)
    return pieces if is_split else []


def _named(network: Network, piece: IndexedStage) -> Stage:
    covers, border = ([network.factor_keys[i] for i in s] for s in (piece.covers, piece.border))
    vectors = [labelled(network.term_ids, vector) for vector in piece.vectors]
    laws = [labelled(network.factor_keys, law) for law in piece.laws]
    return Stage(covers, piece.uses, vectors, laws, border, piece.moving, piece.resting)


class _Span:
    """The row space of a few vectors, on the places that they have."""

    def __init__(self, vectors: Sequence[Sparse]) -> None:
        self.places = sorted(set().union(*vectors))
        numbers = {place: number for number, place in enumerate(self.places)}
        rows = [{numbers[place]: x for place, x in vector.items()} for vector in vectors]
        self._cone = Cone(rows, len(self.places))

    def against(self, patterns: Iterable[Pattern]) -> list[Sparse]:
        found = violations(self._cone, patterns)
        return [{self.places[number]: x for number, x in vector.items()} for vector in found]


class _Search(Session):
    """Lists the signs that a piece leaves to its border, and adds the vectors that this needs."""

    def __init__(self, proof: StagedProof, piece: IndexedStage, earlier: Session | None) -> None:
        self._proof, self._piece, formula = proof, piece, proof.formula
        self._fluxes, self._laws = _Span(piece.vectors), _Span(piece.laws)
        piece.vectors += [
            v for v in sparse.reduced(piece.vectors).values() if v not in piece.vectors
        ]
        self._numbers = proof.unknowns(piece)
        names = [formula.names[index] for index in self._numbers]
        super().__init__(proof.premises(piece), names, earlier)
        # That all is at rest is a solution of any formula.
        self._allow(piece.resting, "0" * len(piece.border))

    def run(self, fluxes: Patterns, laws: Patterns) -> bool:
        """False if the steps are used up, or if a piece without a border can move."""
        import z3

        piece, end = self._piece, self._spent + deadline.budget(FIRST_STEPS)
        moves = z3.Bool("moves", self._context)
        while self._spent < end and (answer := self._check(end - self._spent)) != "unknown":
            if answer == "unsat":
                return True
            values = dict(zip(self._numbers, self._values(), strict=True))
            if not self._refined(values, fluxes, laws):
                if not piece.border:
                    return False
                is_moving = z3.is_true(self._solver.model().eval(moves, True))
                signs = ("0+-"[(values[i] > 0) - (values[i] < 0)] for i in piece.border)
                self._allow(piece.moving if is_moving else piece.resting, "".join(signs))
        return False

    def _allow(self, patterns: list[str], signs: str) -> None:
        patterns.append(signs)
        self._pending.append(f"(assert (not {self._proof.lemma(self._piece)}))\n")

    def _refined(self, values: Mapping[int, int], fluxes: Patterns, laws: Patterns) -> bool:
        piece, formula = self._piece, self._proof.formula
        rates = (formula.network.terms[j].rate.powers for j in self._fluxes.places)
        vectors = self._fluxes.against(fluxes([sum(e * values[i] for i, e in p) for p in rates]))
        sums = self._laws.against(laws([values[index] for index in self._laws.places]))
        vectors = [vector for vector in vectors if vector not in piece.vectors]
        sums = [law for law in sums if law not in piece.laws]
        piece.vectors += vectors
        piece.laws += sums
        self._pending += [*map(formula.balance, vectors), *map(formula.law, sums)]
        return bool(self._pending)

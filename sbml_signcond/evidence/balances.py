"""Evidence of the level test and the escape test: balances that leave a formula no solution."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from sbml_signcond.evidence.claims import require
from sbml_signcond.evidence.entry import Case, Entry, Exhibit, Fact, Shape
from sbml_signcond.evidence.formulas import EscapeFormula, Formula, LevelFormula
from sbml_signcond.evidence.labels import unlabelled
from sbml_signcond.network.serial import Vector
from sbml_signcond.signs import sparse


class Balances(Entry, frozen=True, kw_only=True):
    """A test that is proved by `vectors` of the row space of N."""

    vectors: Sequence[Vector] = ()

    claims_failure: ClassVar[bool] = False

    def rebuilt(self, formula: Formula) -> str:
        """The formula's text with these balances, each of which is checked."""
        network, lines = formula.network, [formula.start()]
        for number, data in enumerate(self.vectors, 1):
            vector = unlabelled(network.term_ids, data)
            pivots = [pivot for pivot in vector if pivot in network.balances]
            rows = [network.balances[pivot] for pivot in pivots]
            weights = {i: vector[p] / rows[i][p] for i, p in enumerate(pivots)}
            inside = vector and sparse.combination(weights, rows) == vector
            require(inside, f"vector {number} is no nonzero vector of the row space of N")
            lines.append(formula.balance(vector))
        return "".join(lines)

    def exhibits(self) -> Iterator[Exhibit]:
        if self.vectors:
            yield Exhibit("balances", "Balances of fluxes that the proof uses", self.vectors)


class Level(Balances, frozen=True, kw_only=True):
    """The level test: `vectors` of the row space of N, or the surviving `candidate`."""

    candidate: Vector | None = None

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("at_most_one",)

    def check(self, case: Case) -> str:
        case.refute(self.rebuilt(LevelFormula(case.network)))
        return _rederived(len(self.vectors))

    def exhibits(self) -> Iterator[Exhibit]:
        yield from super().exhibits()
        if self.candidate:
            caption = "The pattern that was not ruled out, as the logarithm of a ratio of states"
            yield Exhibit("variables", caption, [self.candidate], ["pattern"])


class Escape(Balances, frozen=True, kw_only=True):
    """The escape test: `vectors` and conservation `laws`, or the surviving `direction`."""

    laws: Sequence[Vector] = ()
    direction: Vector | None = None

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("at_least_one",)

    def check(self, case: Case) -> str:
        network, formula = case.network, EscapeFormula(case.network)
        text = self.rebuilt(formula)
        for number, data in enumerate(self.laws, 1):
            law = unlabelled(network.species, data)
            conserved = law and not sparse.combination(law, network.rows)
            require(conserved, f"law {number} is no nonzero conservation law")
            text += formula.law(law)
        case.refute(text)
        return _rederived(len(self.vectors) + len(self.laws))

    def exhibits(self) -> Iterator[Exhibit]:
        yield from super().exhibits()
        if self.laws:
            yield Exhibit("sums", "Conserved sums that the proof uses", self.laws, extents=True)
        if self.direction:
            caption = "The direction that was not ruled out: positive to infinity, negative to zero"
            yield Exhibit("variables", caption, [self.direction], ["direction"])


def _rederived(count: int) -> str:
    return (
        f"re-derived: {count} vectors lie in their subspace, and cvc5 refutes the rebuilt formula"
    )

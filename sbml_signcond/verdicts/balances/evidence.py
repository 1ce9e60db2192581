"""Evidence of the level test and the escape test: balances that leave a formula no solution."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

from sbml_signcond.network import Network
from sbml_signcond.network.pruning import reached
from sbml_signcond.network.serial import Vector
from sbml_signcond.network.terms import Product
from sbml_signcond.proofs.claims import require
from sbml_signcond.proofs.labels import all_unlabelled, unlabelled
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real
from sbml_signcond.verdicts.balances.formulas import EscapeFormula, Formula, LevelFormula
from sbml_signcond.verdicts.balances.intermediates import merged
from sbml_signcond.verdicts.balances.stages import IndexedStage, Stage, obligations
from sbml_signcond.verdicts.entry import Entry, EntryContext, Exhibit, Fact, Shape


class Balances(Entry, frozen=True, kw_only=True):
    """A test that is proved by `vectors` of the row space of N, or else in `stages`.

    With `intermediates`, the proof is about the network in which these are merged.
    """

    vectors: Sequence[Vector] = ()
    stages: Sequence[Stage] = ()
    intermediates: Sequence[str] = ()

    claims_failure: ClassVar[bool] = False

    def subject(self, network: Network) -> Network:
        """The network that the formula is about."""
        if not self.intermediates:
            return network
        named = unlabelled(network.species, dict.fromkeys(self.intermediates, "1"))
        return merged(network, named.keys())

    @property
    def _where(self) -> str:
        return f" with {len(self.intermediates)} intermediates merged" if self.intermediates else ""

    def _rederived(self, count: int) -> str:
        return (
            f"re-derived{self._where}: {count} vectors lie in their subspace, and cvc5 refutes "
            "the rebuilt formula"
        )

    def rebuilt(self, formula: Formula) -> str:
        """The formula's text with these balances, each of which is checked."""
        vectors = _balances(formula.network, self.vectors)
        return formula.start() + "".join(map(formula.balance, vectors))

    def check_stages(self, formula: Formula, case: EntryContext) -> str:
        network, stages = formula.network, self.stages
        numbers = {key: index for index, key in enumerate(network.factor_keys)}
        vectors = iter(_balances(network, [v for stage in stages for v in stage.vectors]))
        laws = iter(_laws(network, [law for stage in stages for law in stage.laws]))
        pieces = [
            IndexedStage(
                [numbers[key] for key in stage.covers],
                stage.uses,
                [next(vectors) for _ in stage.vectors],
                [next(laws) for _ in stage.laws],
                [numbers[key] for key in stage.border],
                stage.moving,
                stage.resting,
            )
            for stage in stages
        ]
        case.refute(*obligations(formula, pieces))
        return (
            f"re-derived in {len(stages)} stages{self._where}: their vectors lie in their "
            "subspaces, cvc5 confirms each stage, and together they cover all variables"
        )

    def exhibits(self) -> Iterator[Exhibit]:
        vectors = [*self.vectors, *(v for stage in self.stages for v in stage.vectors)]
        if vectors and not self.intermediates:
            yield Exhibit("balances", "Balances of fluxes that the proof uses", vectors)


def _balances(network: Network, data: Sequence[Vector]) -> list[Sparse]:
    vectors = all_unlabelled(network.term_ids, data)
    for number, vector in enumerate(vectors, 1):
        pivots = [pivot for pivot in vector if pivot in network.balances]
        rows = [network.balances[pivot] for pivot in pivots]
        weights = {i: vector[p] / rows[i][p] for i, p in enumerate(pivots)}
        inside = vector and sparse.combination(weights, rows) == vector
        require(inside, f"vector {number} is no nonzero vector of the row space of N")
    return vectors


def _laws(network: Network, data: Sequence[Vector]) -> list[Sparse]:
    laws = all_unlabelled(network.species, data)
    for number, law in enumerate(laws, 1):
        conserved = law and not sparse.combination(law, network.rows)
        require(conserved, f"law {number} is no nonzero conservation law")
    return laws


class Level(Balances, frozen=True, kw_only=True):
    """The level test: `vectors` of the row space of N, or the surviving `candidate`.

    `relations` are the pairs of factors whose stored constants the proof compares; null is all.
    """

    candidate: Vector | None = None
    relations: Sequence[Sequence[str]] | None = None

    @classmethod
    def applies(cls, network: Network) -> bool:
        return not network.has_cells

    def _pairs(self, network: Network) -> list[tuple[int, int]]:
        if self.relations is None:
            return list(LevelFormula(network).relations)
        numbers = {key: index for index, key in enumerate(network.factor_keys)}
        return [(numbers[first], numbers[second]) for first, second in self.relations]

    def relies_on(self, network: Network) -> dict[str, str]:
        network = self.subject(network)
        names = (name for pair in self._pairs(network) for name in compared(network, pair))
        return dict.fromkeys(names, "the proof compares two saturations by their constants")

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("at_most_one",)

    def check(self, case: EntryContext) -> str:
        require(self.applies(case.network), "it does not apply where a rate jumps or vanishes")
        formula = LevelFormula(network := self.subject(case.network))
        if self.stages:
            return self.check_stages(formula, case)
        related = (f"(assert {formula.relations[pair]})\n" for pair in self._pairs(network))
        case.refute(self.rebuilt(formula) + "".join(related))
        return self._rederived(len(self.vectors))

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

    def check(self, case: EntryContext) -> str:
        formula = EscapeFormula(network := self.subject(case.network))
        for obstacle in map(formula.obstacle, dict.fromkeys([case.network, network])):
            require(obstacle is None, f"it does not apply: {obstacle}")
        if self.stages:
            return self.check_stages(formula, case)
        case.refute(self.rebuilt(formula) + "".join(map(formula.law, _laws(network, self.laws))))
        return self._rederived(len(self.vectors) + len(self.laws))

    def exhibits(self) -> Iterator[Exhibit]:
        yield from super().exhibits()
        laws = [*self.laws, *(law for stage in self.stages for law in stage.laws)]
        if laws and not self.intermediates:
            yield Exhibit("sums", "Conserved sums that the proof uses", laws, extents=True)
        if self.direction:
            caption = "The direction that was not ruled out: positive to infinity, negative to zero"
            yield Exhibit("variables", caption, [self.direction], ["direction"])


def compared(network: Network, pair: tuple[int, int]) -> list[str]:
    """The parameters inside two factors."""
    size = len(network.variables)
    inside = reached(network, (Product(real.ONE, ((index, 1),)) for index in pair))
    factors = (network.factors[index - size] for index in sorted(inside) if index >= size)
    return [name for factor in factors for name in factor.parameters]

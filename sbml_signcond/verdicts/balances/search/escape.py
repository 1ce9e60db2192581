"""At least one steady state in a class: none can run off to zero or infinity."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from sbml_signcond.network import Network
from sbml_signcond.network.text import listing
from sbml_signcond.proofs.labels import labelled
from sbml_signcond.signs import sparse
from sbml_signcond.signs.cones import Cone, Pattern
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.balances.evidence import Escape
from sbml_signcond.verdicts.balances.formulas import EscapeFormula
from sbml_signcond.verdicts.balances.search import stages
from sbml_signcond.verdicts.balances.search.intermediates import merged_first
from sbml_signcond.verdicts.balances.search.refinement import Refinement, violations
from sbml_signcond.verdicts.work import Work

_PROVED = (
    "Steady states cannot run off to zero or infinity while the rate constants and the class stay "
    "bounded, so each class has one."
)


def _lone_maxima(values: Sequence[Any], levels: Iterable[Any]) -> Iterator[Pattern]:
    """A vector that fits one of these has its largest value on one side only."""
    for level in sorted(levels):
        yield [0 if value > level else 1 if value == level else None for value in values]


def _unbalanced(terms: Sequence[Any]) -> Iterator[Pattern]:
    return _lone_maxima(terms, set(terms))


def _unbounded(variables: Sequence[Any]) -> Iterator[Pattern]:
    """A law that fits one of these has a total that vanishes or grows."""
    yield [1 if value < 0 else 0 for value in variables]
    yield from _lone_maxima(variables, {value for value in variables if value > 0})


class _EscapeTest(Refinement):
    def __init__(self, network: Network, cone: Cone) -> None:
        self._formula = EscapeFormula(network)
        super().__init__(self._formula, cone)
        self._conserved = Cone(network.invariants, len(network.variables))
        self.laws: list[Sparse] = []
        self._add_laws(network.invariants)

    def _add_laws(self, laws: Iterable[Sparse]) -> None:
        for law in laws:
            self.laws.append(law)
            self._pending.append(self._formula.law(law))

    def refine(self, variables: Sequence[int], terms: Sequence[Any]) -> None:
        self._add_laws(violations(self._conserved, _unbounded(variables)))
        self.add(violations(self.cone, _unbalanced(terms)))


def search(work: Work) -> Escape:
    entry = merged_first(work, _search)
    # Merging forgets which variables range over all reals.
    return _search(work) if entry.intermediates and EscapeFormula.obstacle(work.network) else entry


def _search(work: Work) -> Escape:
    network = work.network
    entry = partial(
        Escape, title="Escape test", source="A proper injective map of manifolds is onto"
    )
    if obstacle := EscapeFormula.obstacle(network):
        return entry(holds=None, summary=f"It does not apply: {obstacle}.")
    if proof := stages.prove(work, EscapeFormula(network), _unbalanced, _unbounded):
        return entry(holds=True, summary=_PROVED, stages=proof)
    test = _EscapeTest(network, work.cone)
    test.run(work.steps)
    if test.refuted:
        return entry(
            holds=True,
            summary=_PROVED,
            vectors=[labelled(network.term_ids, vector) for vector in test.vectors],
            laws=[labelled(network.species, law) for law in test.laws],
        )
    if test.refuted is None:
        return entry(holds=None, summary="The search used up its steps.")
    direction = labelled(network.species, sparse.of(test.solution))
    way = (
        f"run off to zero or infinity in {listing(direction, 4)}"
        if direction
        else "leave the domain"
    )
    return entry(
        holds=False,
        summary=f"Steady states might {way}, so some rate constants may give none.",
        direction=direction,
    )

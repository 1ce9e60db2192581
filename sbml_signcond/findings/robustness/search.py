"""Robust species, by the level test between steady states of any two classes."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random
from typing import Any

from flint import nmod_mat

from sbml_signcond import deadline
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.robustness.evidence import AcrossClasses, Robustness, reads_totals
from sbml_signcond.network import Network
from sbml_signcond.network.terms import Difference, Sum
from sbml_signcond.proofs.labels import ids, labelled
from sbml_signcond.signs import sparse
from sbml_signcond.signs.cones import Cone
from sbml_signcond.signs.fields import residue
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.balances.evidence import Level
from sbml_signcond.verdicts.balances.search.refinement import Refinement, violations
from sbml_signcond.verdicts.work import FIRST_STEPS

_PRIME = 2**62 - 57
_STEPS = FIRST_STEPS // 6
_MOST_ROUNDS = 16


class _AcrossTest(Refinement):
    def refine(self, variables: Sequence[int], terms: Sequence[Any]) -> None:
        patterns = ([(w > at) - (w < at) or None for w in terms] for at in sorted(set(terms)))
        self.add(violations(self.cone, patterns))


def search(context: SearchContext) -> None:
    if applies(context.network):
        with context.step("The search for robust species"):
            context.record.robustness = decide(context.network)


def applies(network: Network) -> bool:
    """With one class, a robust species says no more than the verdict."""
    has_classes = network.rank < len(network.variables)
    return Level.applies(network) and has_classes and not reads_totals(network)


def decide(network: Network) -> Robustness:
    """Each pattern that survives takes the species that differ in it out of the running."""
    left = set(range(len(network.variables))) - _moving(network)
    cone = Cone(network.rows, len(network.terms))
    vectors: Sequence[Sparse] = ()
    for _ in range(_MOST_ROUNDS):
        if not left:
            break
        test = _AcrossTest(AcrossClasses(network, left), cone)
        test.add(vectors)
        test.run(deadline.budget(_STEPS))
        vectors = test.vectors
        if test.refuted:
            return Robustness(ids(network, left), [labelled(network.term_ids, v) for v in vectors])
        if test.refuted is None:
            break
        left -= sparse.of(test.solution).keys()
    return Robustness([], undecided=ids(network, left))


def _moving(network: Network) -> set[int]:
    """The variables that change along the steady states, at random fluxes and saturations.

    A tangent to the steady states passes the level test, so this spares the solver most species.
    It is computed modulo a prime, and can only lose a claim.
    """
    random, size = Random(0), len(network.variables)
    slopes: list[Sparse] = [{index: 1} for index in range(size)]
    for factor in network.factors:
        shares = [random.randrange(_PRIME) for _ in factor.parts]
        if isinstance(factor, Sum | Difference) or getattr(factor, "kind", "") in ("min", "max"):
            shares[0] += 1 - sum(shares)
        parts = [_mixed(dict(part.powers), slopes) for part in factor.parts]
        slopes.append(_mixed(dict(enumerate(shares)), parts))
    flux = {j: random.randrange(_PRIME) for j in range(len(network.terms))}
    for pivot, row in network.balances.items():
        flux[pivot] = 0
        flux[pivot] = residue(Fraction(-sparse.dot(row, flux), row[pivot]), _PRIME)
    terms = [_mixed(dict(term.rate.powers), slopes) for term in network.terms]
    jacobian = nmod_mat(size, size, _PRIME)
    for index, row in enumerate(network.rows):
        for other, entry in _mixed({j: n * flux[j] for j, n in row.items()}, terms).items():
            jacobian[index, other] = entry
    kernel, count = jacobian.nullspace()
    return {i for i in range(size) if any(kernel[i, column] != 0 for column in range(count))}


def _mixed(weights: Sparse, rows: Sequence[Sparse]) -> Sparse:
    total = sparse.combination({i: residue(y, _PRIME) for i, y in weights.items()}, rows)
    return {index: entry % _PRIME for index, entry in total.items()}

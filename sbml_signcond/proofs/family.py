"""The connected family of Jacobians that holds those of all positive steady states.

At a positive steady state the Jacobian is similar to `N diag(v) E diag(h)`. Here `v` are the
fluxes, which are positive and balance, `h` is positive, and a row of `E` is the gradient of a
term's logarithm by those of the variables. Each factor's gradient is a weighted sum of those of its
parts. The family lets `v`, `h` and these weights vary freely, whatever the constants are.

Where a level test compares two factors, the family keeps their weights equal, or in the order of
their constants. These conditions are convex, so it stays connected, and the level test shows that
no member is singular within a class.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random

from flint import fmpq, fmpq_mat
from msgspec import Struct

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.serial import Vector
from sbml_signcond.network.terms import Difference, Factor, Function, Opaque, Sum
from sbml_signcond.proofs.claims import require
from sbml_signcond.proofs.labels import labelled, unlabelled
from sbml_signcond.signs import exact, sparse
from sbml_signcond.signs.sparse import Sparse

# The exact characteristic polynomial of a larger block takes seconds.
LARGEST_BLOCK = 80


class FamilyMember(Struct, frozen=True, omit_defaults=True):
    """One Jacobian of the family, in rational numbers.

    It has the balanced `flux`, and the `speeds` h, which are 1 where none is given. The parts of
    a sum are weighed by their stored constants, each by a further `tilt` more than the last,
    or less if it goes `backward`.
    """

    flux: Vector
    speeds: Vector = {}
    tilt: int = 1
    backward: bool = False

    def jacobian(self, network: Network) -> list[Sparse]:
        """Its rows. Raises `FaultError` if it is no member of this network's family."""
        flux = unlabelled(network.term_ids, self.flux)
        speeds = unlabelled(network.species, self.speeds)
        is_positive = len(flux) == len(network.terms) and min(flux.values()) > 0
        require(is_positive, "the fluxes of its Jacobian are not all positive")
        require(not sparse.combination(flux, network.columns), "its fluxes do not balance")
        require(min([self.tilt, *speeds.values()]) > 0, "its weights are not all positive")
        slopes = [
            {i: flux[j] * x * speeds.get(i, 1) for i, x in gradient.items()}
            for j, gradient in enumerate(self.gradients(network))
        ]
        return [sparse.combination(row, slopes) for row in network.rows]

    def gradients(self, network: Network) -> list[Sparse]:
        """The rows of E, one for each term."""
        known: list[Sparse] = [{index: 1} for index in range(len(network.variables))]
        for factor in network.factors:
            parts = [sparse.combination(dict(part.powers), known) for part in factor.parts]
            known.append(sparse.combination(dict(enumerate(self._weights(factor))), parts))
        return [sparse.combination(dict(term.rate.powers), known) for term in network.terms]

    def _weights(self, factor: Factor) -> Sequence[Fraction | int]:
        count = len(factor.parts)
        if isinstance(factor, Sum):
            ratios = (part.constant / factor.parts[-1].constant for part in factor.parts)
            tilt = Fraction(1, self.tilt) if self.backward else self.tilt
            sizes = [
                (ratio if isinstance(ratio, Fraction) else Fraction(1)) * tilt**place
                for place, ratio in enumerate(ratios)
            ]
            total = sum(sizes)
            return [size / total for size in sizes]
        if isinstance(factor, Difference):
            # As if the positive parts added up to 2, and the negative ones to 1.
            above, below = factor.sides
            return [
                Fraction(2, len(above)) if part in above else Fraction(-1, len(below))
                for part in factor.parts
            ]
        if isinstance(factor, Function):
            return FUNCTIONS[factor.kind].directions or [Fraction(1, count)] * count
        return [0] * count if isinstance(factor, Opaque) else [1]

    def is_stable(self, network: Network) -> bool:
        """Whether all eigenvalues within a class are shown to have negative real parts."""
        decaying = 0
        for block in _diagonal_blocks(self.jacobian(network)):
            deadline.check()
            if block.nrows() > LARGEST_BLOCK:
                return False
            coefficients = block.charpoly().coeffs()[::-1]
            while not coefficients[-1]:
                coefficients.pop()
            if not passes_routh_test(coefficients):
                return False
            decaying += len(coefficients) - 1
        # Each conservation law accounts for one zero, even if it spans several blocks.
        return decaying == network.rank


def stable_member(network: Network, flux: Sparse, tries: int = 1) -> FamilyMember | None:
    """A member that is proven stable, if one of a few seeded ones is.

    Parameters
    ----------
    network
        A network without algebraic rules or delays, whose Jacobian says nothing of stability.
    flux
        Positive fluxes that balance, by the numbers of the terms.
    tries
        How many members to try. The first has all speeds 1.
    """
    random, fluxes = Random(0), labelled(network.term_ids, flux)
    member = FamilyMember(fluxes)
    for _ in range(tries):
        if member.is_stable(network):
            return member
        speeds = {index: 4 ** random.randint(0, 5) for index in range(len(network.variables))}
        tilt, backward = 10 ** random.randint(0, 3), random.random() < 0.5
        member = FamilyMember(fluxes, labelled(network.species, speeds), tilt, backward)
    return None


def passes_routh_test(coefficients: Sequence[fmpq]) -> bool:
    """Whether all roots have negative real parts. The first coefficient leads, and is positive."""
    upper, lower = list(coefficients[::2]), list(coefficients[1::2])
    while lower:
        deadline.check()
        if lower[0] <= 0:
            return False
        ratio, padded = upper[0] / lower[0], [*lower, 0]
        upper, lower = lower, [upper[i] - ratio * padded[i] for i in range(1, len(upper))]
    return True


def strong_components(links: Sequence[Sparse]) -> list[list[int]]:
    """The index sets of the diagonal blocks of a matrix with these rows, in order."""
    import networkx as nx

    graph = nx.DiGraph({index: list(row) for index, row in enumerate(links)})
    return sorted(map(sorted, nx.strongly_connected_components(graph)))


def _diagonal_blocks(rows: Sequence[Sparse]) -> Iterator[fmpq_mat]:
    for members in strong_components(rows):
        entries = [[rows[i].get(j, 0) for j in members] for i in members]
        yield exact.rational_matrix(entries, len(members))

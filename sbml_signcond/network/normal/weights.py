"""Conservation laws whose weights are parameters.

`x' = F, y' = -b F` conserves `b x + y` for every `b`, but a network whose terms each have a
constant of their own cannot show that. This finds the parameters that such laws rest on. It only
proposes them: they are then held, and the network is built with their values in exact arithmetic.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from random import Random

from flint import nmod_mat

from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.polynomials import Polynomial
from sbml_signcond.network.terms import Powers
from sbml_signcond.signs.fields import residue
from sbml_signcond.signs.sparse import Sparse

_PRIME = 2**61 - 1

# One summand of a rate: its parameters, its value at the random point, and what it changes.
_Summand = tuple[Powers, int, dict[int, int]]


def law_weights(rates: Sequence[tuple[Polynomial, Sparse]], size: int) -> frozenset[int]:
    """The constants on which the linear conservation laws of the right-hand side depend.

    Each of the `rates` comes with its change of the `size` variables. A law `y` has `y . c = 0`
    for the coefficient `c` of each function of the state. It depends on a parameter if the
    derivative of some `y . c` by that parameter is not zero. Both are tested at one random point,
    modulo a prime.
    """
    groups = list(_by_function_of_state(rates))
    matrix = nmod_mat(len(groups), size, _PRIME)
    for row, summands in enumerate(groups):
        for _, value, change in summands:
            for index, count in change.items():
                matrix[row, index] += value * count % _PRIME
    basis, count = matrix.nullspace()
    # A random mixture of the laws depends on whatever one of them does.
    random = Random(1)
    mixture = [random.randrange(_PRIME) for _ in range(count)]
    law = [sum(int(basis[i, j]) * m for j, m in enumerate(mixture)) for i in range(size)]
    found: set[int] = set()
    for summands in groups:
        slopes: dict[int, int] = defaultdict(int)
        for parameters, value, change in summands:
            effect = value * sum(law[index] * count for index, count in change.items())
            for index, exponent in parameters:
                slopes[index] += effect * residue(exponent, _PRIME)
        found.update(index for index, slope in slopes.items() if slope % _PRIME)
    return frozenset(found)


def _by_function_of_state(rates: Sequence[tuple[Polynomial, Sparse]]) -> Iterable[list[_Summand]]:
    products = [poly.split(powers)[0] for terms, _ in rates for powers in terms]
    # The point is that of a root of each parameter, so that all exponents are whole.
    root = math.lcm(*(Fraction(e).denominator for product in products for _, e in product))
    random = Random(0)
    point: dict[int, int] = defaultdict(lambda: random.randrange(2, _PRIME))
    groups: dict[Powers, list[_Summand]] = {}
    for terms, change in rates:
        residues = {index: residue(count, _PRIME) for index, count in change.items()}
        for powers, scale in terms.items():
            parameters, factors = poly.split(powers)
            value = math.prod(pow(point[i], int(e * root), _PRIME) for i, e in parameters)
            groups.setdefault(factors, []).append(
                (parameters, value * residue(scale, _PRIME), residues)
            )
    return groups.values()

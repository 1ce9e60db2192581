"""The face condition and nondegeneracy, by extreme rays and exact linear programs."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from sbml_signcond.conditions.tableaux import Failure, Vectors
from sbml_signcond.signs import simplex
from sbml_signcond.signs.limits import LIMIT, require_small
from sbml_signcond.signs.rays import Ray, nonnegative_rays
from sbml_signcond.signs.ring import Row, bits, mask_of, shortened, support
from sbml_signcond.signs.tableau import Tableau


def face(a: Tableau, b: Tableau, limit: int = LIMIT) -> Failure | None:
    """Look for a vector of S that is positive on some nonnegative cocircuit of `b`."""
    # An infeasible program yields a nonnegative conservation law, which may serve again.
    laws: list[int] = []
    for z, mask in nonnegative_rays(b, limit):
        if all(law & ~mask for law in laws):
            outcome = simplex.with_signs(a, plus=mask)
            if outcome.feasible:
                return partial(Vectors, outcome.vector, z)
            laws.append(support(outcome.vector))
    return None


class _Demands(NamedTuple):
    """Equations and signs that z must satisfy."""

    equations: Tableau
    plus: int
    not_plus: int
    zero: int = 0


def nondegeneracy(a: Tableau, b: Tableau, limit: int = LIMIT) -> Failure | None:
    """Solve for z, and branch on the ways to mend whatever keeps it from being degenerate."""
    rays = nonnegative_rays(a.complement(), limit)
    possible = mask_of({e for _, mask in rays for e in bits(mask)})
    equations = b.complement()
    # One start for each choice of the first positive entry.
    stack = [_Demands(equations, 1 << e, ~possible | (1 << e) - 1) for e in bits(possible)]
    steps = 0
    while stack:
        steps += a.width**2
        require_small("steps in the search for a degenerate vector", steps, 100 * limit)
        demands = stack.pop()
        z = simplex.with_signs(demands.equations, demands.plus, 0, demands.not_plus, demands.zero)
        if not z.feasible:
            continue
        u = simplex.with_signs(a, plus=support(z.vector))
        if not u.feasible:
            stack += _with_a_zero(demands, support(u.vector))
        elif uncovered := _uncovered(z.vector, rays):
            stack += _covering(demands, next(bits(uncovered & demands.plus or uncovered)), rays)
        else:
            return partial(with_levels, u.vector, z.vector, rays)
    return None


def _with_a_zero(demands: _Demands, law: int) -> list[_Demands]:
    """A nonnegative conservation law avoids the rays of S, so z is not positive on it anyway."""
    return [demands._replace(zero=demands.zero | 1 << e) for e in bits(law)]


def _levels(z: Row) -> list[int]:
    """The sets on which z takes one positive value."""
    levels: list[int] = []
    left = mask_of(e for e, x in enumerate(z) if x > 0)
    while left:
        value = z[next(bits(left))]
        levels.append(mask_of(e for e in bits(left) if z[e] == value))
        left &= ~levels[-1]
    return levels


def _uncovered(z: Row, rays: Sequence[Ray]) -> int:
    levels = _levels(z)
    left = sum(levels)
    for _, mask in rays:
        if any(not mask & ~level for level in levels):
            left &= ~mask
    return left


def _covering(demands: _Demands, e: int, rays: Sequence[Ray]) -> Iterator[_Demands]:
    """Either z is not positive at `e`, or it is constant on a ray through `e`."""
    if not demands.plus >> e & 1:
        yield demands._replace(not_plus=demands.not_plus | 1 << e)
    for _, mask in reversed(rays):
        if mask >> e & 1 and not mask & demands.not_plus:
            equations = constant_on(demands.equations, mask)
            yield demands._replace(equations=equations, plus=demands.plus | mask)


def constant_on(equations: Tableau, mask: int) -> Tableau:
    """The equations, and those that make a vector constant on the mask."""
    first, *others = bits(mask)
    if not others:
        return equations
    added = [[(e == first) - (e == other) for e in range(equations.width)] for other in others]
    return Tableau.spanned_by(equations.vectors() + added, equations.width)


def with_levels(u: Row, z: Row, rays: Sequence[Ray]) -> Vectors:
    """The evidence of degeneracy: for each level of z, the sum of the rays within it."""
    inside = ([v for v, mask in rays if not mask & ~level] for level in _levels(z))
    sums = [shortened(list(map(sum, zip(*vectors, strict=True)))) for vectors in inside]
    return Vectors(u, z, sums)

"""The algorithms of Aichmayr, Müller and Regensburger, which enumerate minors or sign vectors.

They are meant for small pairs, and as an independent check on the faster ones.
"""

from collections.abc import Iterator
from functools import partial
from math import comb

from sbml_signcond import deadline
from sbml_signcond.conditions import branching
from sbml_signcond.conditions.nonnegative import constant_on, with_levels
from sbml_signcond.conditions.tableaux import (
    Algorithm,
    Failure,
    Vectors,
    solution,
    with_common_signs,
)
from sbml_signcond.errors import SigncondError
from sbml_signcond.signs import covectors, elimination, simplex
from sbml_signcond.signs.limits import LIMIT, require_small
from sbml_signcond.signs.rays import Ray, nonnegative_rays
from sbml_signcond.signs.ring import Row, Scalar, sign, support
from sbml_signcond.signs.tableau import Tableau
from sbml_signcond.signs.vectors import sign_masks


def minor_pairs(a: Tableau, b: Tableau) -> Iterator[tuple[Scalar, Scalar]]:
    """The nonzero maximal minors of `a`, each with the same minor of `b`."""
    require_small("maximal minors", comb(a.width, a.rank), LIMIT)
    pairs = zip(elimination.tableau_minors(a), elimination.tableau_minors(b), strict=True)
    return ((x, y) for x, y in pairs if x)


def closure_by_minors(a: Tableau, b: Tableau) -> Failure | None:
    """Wherever a minor of W is nonzero, its product with that of W~ has one strict sign."""
    signs = set()
    for x, y in minor_pairs(a, b):
        signs.add(sign(x) * sign(y))
        if 0 in signs or len(signs) > 1:
            return partial(_vectors_from, branching.closure, a, b)
    return None


def uniqueness_by_minors(a: Tableau, b: Tableau) -> Failure | None:
    """The nonzero products of minors have one sign, and there is at least one."""
    signs = set()
    for x, y in minor_pairs(a, b):
        signs.add(sign(x) * sign(y))
        if signs >= {1, -1}:
            break
    return None if len(signs - {0}) == 1 else partial(_vectors_from, branching.uniqueness, a, b)


def _vectors_from(algorithm: Algorithm, a: Tableau, b: Tableau) -> Vectors:
    if (failure := algorithm(a, b)) is None:
        raise SigncondError("Two algorithms disagree on a sign condition.")
    return failure()


def closure_by_sign_vectors(a: Tableau, b: Tableau) -> Failure | None:
    """Every tope of S lies below a tope of S~."""
    ours, theirs = covectors.topes(a.complement()), covectors.topes(b.complement())
    own = list(ours)
    # All topes of S have one support, and only the signs there matter.
    mask = own[0][0] | own[0][1]
    restricted = {(plus & mask, minus & mask) for plus, minus in theirs}
    stray = next((tope for tope in own if tope not in restricted), None)
    return stray and partial(_outside_closure, a, b, *stray)


def _outside_closure(a: Tableau, b: Tableau, plus: int, minus: int) -> Vectors:
    """By Minty's lemma, what keeps S~ from having these signs is a vector that lies below them."""
    u = solution(simplex.with_exact_signs(a, plus, minus))
    return Vectors(u, simplex.with_signs(b, plus, minus).vector)


def uniqueness_by_sign_vectors(a: Tableau, b: Tableau) -> Failure | None:
    """S and the complement of S~ share only the zero sign vector."""
    ours, theirs = covectors.covectors(a.complement()), covectors.covectors(b)
    shared = set(ours).intersection(theirs) - {(0, 0)}
    return partial(with_common_signs, a, b, *max(shared)) if shared else None


def _nonnegative_cocircuits(span: Tableau) -> list[Ray]:
    """By listing all elementary vectors, each of which starts with a positive entry."""
    require_small("cocircuits", 2 * elimination.elementary_bound(span), LIMIT)
    vectors = elimination.by_elimination(span)
    return [(vector, support(vector)) for vector in vectors if not sign_masks(vector)[1]]


def face_by_cocircuits(a: Tableau, b: Tableau) -> Failure | None:
    """Below each nonnegative cocircuit of W~ lies one of W."""
    laws = [mask for _, mask in _nonnegative_cocircuits(a)]
    for z, mask in _nonnegative_cocircuits(b):
        if all(law & ~mask for law in laws):
            return partial(_positive_on_support, a, z)
    return None


def _positive_on_support(a: Tableau, z: Row) -> Vectors:
    return Vectors(solution(simplex.with_signs(a, plus=support(z))), z)


def algorithm_1(a: Tableau, b: Tableau) -> Failure | None:
    """Try the sets of nonnegative cocircuits of S as the places where z is positive.

    Unlike the printed version, this also goes deeper after a z was found whose support is too
    large: with more positive entries it may need fewer negative ones.
    """
    rays = nonnegative_rays(a.complement())
    laws = [mask for _, mask in nonnegative_rays(a)]
    stack = [(k, b.complement(), 0) for k in reversed(range(len(rays)))]
    while stack:
        deadline.check()
        k, equations, plus = stack.pop()
        equations, plus = constant_on(equations, rays[k][1]), plus | rays[k][1]
        if simplex.with_signs(equations, plus, not_plus=~plus).feasible:
            for positive, minus in covectors.covectors(equations.complement()):
                if positive == plus and all(law & ~(plus | minus) for law in laws):
                    return partial(_degenerate_vectors, a, equations, plus, minus, rays)
        if simplex.with_signs(equations, plus).feasible:
            stack += [(later, equations, plus) for later in reversed(range(k + 1, len(rays)))]
    return None


def _degenerate_vectors(
    a: Tableau, equations: Tableau, plus: int, minus: int, rays: list[Ray]
) -> Vectors:
    z = solution(simplex.with_exact_signs(equations, plus, minus))
    return with_levels(_positive_on_support(a, z).u, z, rays)

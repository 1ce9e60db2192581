"""A pair of subspaces as the algorithms see it, and what they report."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from sbml_signcond.errors import SigncondError
from sbml_signcond.signs import simplex
from sbml_signcond.signs.ring import Row
from sbml_signcond.signs.tableau import Tableau


class Vectors(NamedTuple):
    """The unlabelled vectors of a `PairFailure`."""

    u: Row
    z: Row
    nonnegative: Sequence[Row] = ()


# An algorithm gives None if its condition holds, and otherwise a way to get the vectors.
# Regions need only the answer, and work spent on vectors would split their cells.
Failure = Callable[[], Vectors]

# The arguments span the complements of S and of S~, as W and W~ do in the paper.
Algorithm = Callable[[Tableau, Tableau], Failure | None]


def solution(outcome: simplex.Outcome) -> Row:
    """The solution of a system that theory says has one."""
    if not outcome.feasible:
        raise SigncondError("A sign condition fails, but its evidence could not be built.")
    return outcome.vector


def with_common_signs(a: Tableau, b: Tableau, plus: int, minus: int) -> Vectors:
    """A vector of S and one of the complement of S~ that both have the given signs."""
    u = solution(simplex.with_exact_signs(a, plus, minus))
    return Vectors(u, solution(simplex.with_exact_signs(b.complement(), plus, minus)))


def common_vector(a: Tableau, b: Tableau) -> Vectors:
    """A nonzero vector in both S and the complement of S~, where there is known to be one."""
    equations = Tableau.spanned_by(a.vectors() + b.complement().vectors(), a.width)
    vector, *_ = equations.complement().vectors() or [[0] * a.width]
    return Vectors(vector, vector)

"""The four sign conditions on a pair of subspaces.

Each takes the stoichiometric subspace `S` and the kinetic-order subspace `S_tilde`, whose
dimensions may differ, and gives a `Finding`. With numbers, a failure carries checked vectors.
With SymPy symbols, the finding has the exact region in which the condition holds.

References
----------
Aichmayr, Müller and Regensburger, "A SageMath Package for Elementary and Sign Vectors with
Applications to Chemical Reaction Networks".
"""

from typing import Any

from sbml_signcond.conditions.decide import decide
from sbml_signcond.conditions.finding import Finding
from sbml_signcond.conditions.strategy import METHODS
from sbml_signcond.proofs.sign_failures import CONDITIONS
from sbml_signcond.signs.subspace import Subspace

__all__ = [
    "METHODS",
    "Finding",
    "all_conditions",
    "closure",
    "closure_interval",
    "face",
    "nondegeneracy",
    "uniqueness",
]


def closure(S: Subspace, S_tilde: Subspace, method: str = "auto") -> Finding:
    """Whether each sign vector of `S` lies below one of `S_tilde`. This implies the other three.

    `method` is `branching` or `minors` (both for equal dimensions), `sign_vectors` or `solver`.

    Examples
    --------
    >>> closure(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, 0]]))
    <closure fails: u = (x1: 1, x2: -1), z = (x1: 1)>
    """
    return decide("closure", S, S_tilde, method)


def uniqueness(S: Subspace, S_tilde: Subspace, method: str = "auto") -> Finding:
    """Whether `S` and the complement of `S_tilde` share only the zero sign vector.

    `method` is `branching` or `minors` (both for equal dimensions), `sign_vectors` or `solver`.
    """
    return decide("uniqueness", S, S_tilde, method)


def face(S: Subspace, S_tilde: Subspace, method: str = "auto") -> Finding:
    """Whether each nonzero nonnegative sign vector orthogonal to `S_tilde` has one of `S` below it.

    That one is nonzero, nonnegative and orthogonal to `S`. `method` is `simplex`, `cocircuits` or
    `solver`.
    """
    return decide("face", S, S_tilde, method)


def nondegeneracy(S: Subspace, S_tilde: Subspace, method: str = "auto") -> Finding:
    """Whether the pair is nondegenerate; `sbml_signcond.proofs.sign_failures` has the definition.

    `method` is `simplex`, `algorithm_1` or `solver`.
    """
    return decide("nondegeneracy", S, S_tilde, method)


def all_conditions(S: Subspace, S_tilde: Subspace) -> dict[str, Finding]:
    """The four findings by name."""
    return {name: decide(name, S, S_tilde, "auto") for name in CONDITIONS}


def closure_interval(S: Subspace, S_tilde: Subspace, value: Any) -> Any:
    """How far the only parameter can move from `value` before closure fails.

    The result is the connected piece of the region around `value`: a `sympy.Interval`, a
    `FiniteSet` if the piece is one point, or `EmptySet` if closure fails at `value`.
    """
    from sbml_signcond.conditions.regions import piece_around

    return piece_around("closure", S, S_tilde, value)

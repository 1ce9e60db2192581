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
    """Whether each sign vector of `S` lies below one of `S_tilde`.

    This implies the other three conditions. It makes the existence of exactly
    one complex-balanced equilibrium robust to small changes of the kinetic orders.

    Parameters
    ----------
    S, S_tilde
        The stoichiometric and the kinetic-order subspace.
    method
        `auto`, `sign_vectors` or `solver`; for equal dimensions also `branching` or `minors`.

    Returns
    -------
    Finding
        Whether it `holds`, with the vectors that show a failure.

    References
    ----------
    Müller, Hofbauer and Regensburger (2019), "On the bijectivity of families of
    exponential/generalized polynomial maps", SIAM J. Appl. Algebra Geom. 3.

    Examples
    --------
    >>> closure(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, 0]]))
    <closure fails: u = (x1: 1, x2: -1), z = (x1: 1)>
    """
    return decide("closure", S, S_tilde, method)


def uniqueness(S: Subspace, S_tilde: Subspace, method: str = "auto") -> Finding:
    """Whether `S` and the complement of `S_tilde` share only the zero sign vector.

    Then no class has two complex-balanced equilibria, for any rate constants.

    Parameters
    ----------
    S, S_tilde
        The stoichiometric and the kinetic-order subspace.
    method
        `auto`, `sign_vectors` or `solver`; for equal dimensions also `branching` or `minors`.

    Returns
    -------
    Finding
        Whether it `holds`, with the vectors that show a failure.

    References
    ----------
    Müller and Regensburger (2012), "Generalized mass action systems: complex balancing equilibria
    and sign vectors of the stoichiometric and kinetic-order subspaces", SIAM J. Appl. Math. 72,
    Proposition 3.1.

    Examples
    --------
    >>> uniqueness(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, 2]])).holds
    True
    >>> uniqueness(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, -1]])).holds
    False
    """
    return decide("uniqueness", S, S_tilde, method)


def face(S: Subspace, S_tilde: Subspace, method: str = "auto") -> Finding:
    """Whether each nonzero nonnegative sign vector orthogonal to `S_tilde` has one of `S` below it.

    That one is nonzero, nonnegative and orthogonal to `S`. With uniqueness and nondegeneracy, this
    is the condition for exactly one complex-balanced equilibrium in each class.

    Parameters
    ----------
    S, S_tilde
        The stoichiometric and the kinetic-order subspace.
    method
        `auto`, `simplex`, `cocircuits` or `solver`.

    Returns
    -------
    Finding
        Whether it `holds`, with the vectors that show a failure.

    References
    ----------
    Müller, Hofbauer and Regensburger (2019), "On the bijectivity of families of
    exponential/generalized polynomial maps", SIAM J. Appl. Algebra Geom. 3.

    Examples
    --------
    >>> face(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, 2]])).holds
    True
    >>> face(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, 0]])).holds
    False
    """
    return decide("face", S, S_tilde, method)


def nondegeneracy(S: Subspace, S_tilde: Subspace, method: str = "auto") -> Finding:
    """Whether the pair of subspaces is nondegenerate.

    It is degenerate if some `z` orthogonal to `S_tilde` has a positive entry, some `u` in `S` is
    positive wherever `z` is nonzero, and each set on which `z` takes one positive value is the
    support of a nonnegative vector of `S`.

    Parameters
    ----------
    S, S_tilde
        The stoichiometric and the kinetic-order subspace.
    method
        `auto`, `simplex`, `algorithm_1` or `solver`.

    Returns
    -------
    Finding
        Whether it `holds`, with the vectors that show a failure.

    References
    ----------
    Müller, Hofbauer and Regensburger (2019), "On the bijectivity of families of
    exponential/generalized polynomial maps", SIAM J. Appl. Algebra Geom. 3.

    Examples
    --------
    >>> nondegeneracy(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, 2]])).holds
    True
    >>> nondegeneracy(Subspace.kernel([[1, -1]]), Subspace.kernel([[1, 1]])).holds
    False
    """
    return decide("nondegeneracy", S, S_tilde, method)


def all_conditions(S: Subspace, S_tilde: Subspace) -> dict[str, Finding]:
    """Decide all four conditions.

    Parameters
    ----------
    S, S_tilde
        The stoichiometric and the kinetic-order subspace.

    Returns
    -------
    dict
        The `Finding` for each condition, by its name.

    Examples
    --------
    >>> found = all_conditions(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, 0]]))
    >>> {name: finding.holds for name, finding in found.items()}
    {'closure': False, 'uniqueness': True, 'face': False, 'nondegeneracy': True}
    """
    return {name: decide(name, S, S_tilde, "auto") for name in CONDITIONS}


def closure_interval(S: Subspace, S_tilde: Subspace, value: Any) -> Any:
    """How far the only symbol can move from `value` before closure fails.

    Parameters
    ----------
    S, S_tilde
        The stoichiometric and the kinetic-order subspace, with one SymPy symbol between them.
    value
        An exact number, at which to start.

    Returns
    -------
    sympy.Set
        The connected piece of the region around `value`: an `Interval`, a `FiniteSet` if the piece
        is one point, or `EmptySet` if closure fails at `value`.

    Examples
    --------
    >>> import sympy
    >>> a = sympy.Symbol("a")
    >>> closure_interval(Subspace.kernel([[1, 1]]), Subspace.kernel([[1, a]]), 1)
    Interval.open(0, oo)
    """
    from sbml_signcond.conditions.regions import piece_around

    return piece_around("closure", S, S_tilde, value)

"""Minty's lemma: a subspace meets a product of intervals, or an elementary vector rules it out."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any, NoReturn

from sbml_signcond.errors import SigncondError, UsageError
from sbml_signcond.signs import elimination, simplex
from sbml_signcond.signs.entries import Number
from sbml_signcond.signs.intervals import Interval, read_intervals
from sbml_signcond.signs.limits import LIMIT, require_small
from sbml_signcond.signs.ring import Row, dot
from sbml_signcond.signs.subspace import Subspace, require_method, require_subspace
from sbml_signcond.signs.tableau import Tableau

METHODS = ("auto", "simplex", "elementary_vectors")


class AmbiguousTruthError(UsageError, TypeError):
    """An answer that carries evidence was used as a Boolean."""


@dataclass(frozen=True, repr=False)
class Solvability:
    """Whether a subspace has a vector in given intervals.

    Attributes
    ----------
    holds
        The answer. With symbols it is None if it depends on their values.
    method
        The method that decided.
    vector
        If it holds, a vector of the subspace that lies in the intervals.
    certificate
        If not, an elementary vector of the complement whose product with every point of the
        intervals is positive.
    region, region_text
        With symbols, where it holds: as a SymPy Boolean, and as text.

    Examples
    --------
    >>> answer = exists_vector(Subspace.kernel([[1, -1]]), [2, "(0, oo)"])
    >>> answer.holds, answer.vector
    (True, (2, 2))
    """

    holds: bool | None
    method: str
    vector: tuple[Number, ...] | None = None
    certificate: tuple[int, ...] | None = None
    region: Any = None
    region_text: str | None = None

    @property
    def evidence(self) -> tuple[Number, ...] | None:
        """The vector or the certificate, whichever there is."""
        return self.vector if self.holds else self.certificate

    def __bool__(self) -> NoReturn:
        raise AmbiguousTruthError("This answer is neither true nor false. Use its .holds.")

    def __repr__(self) -> str:
        if self.evidence is None:
            return f"<a vector exists for {self.region_text}>"
        entries = ", ".join(map(str, self.evidence))
        return f"<{'a vector exists:' if self.holds else 'no vector: ruled out by'} ({entries})>"


def exists_vector(S: Subspace, intervals: Any, method: str = "auto") -> Solvability:
    """Decide whether `S` has a vector whose entries lie in the given intervals.

    Parameters
    ----------
    S
        The subspace.
    intervals
        One for each coordinate, in a list or by label: a `sympy.Interval`, text such as
        `"[2, 5)"`, a pair for a closed interval, or a number for a single point.
    method
        `simplex`, or `elementary_vectors`, which tries each one of the complement in turn.

    Returns
    -------
    Solvability
        The answer, with such a vector or with the elementary vector that rules one out.

    References
    ----------
    G. J. Minty, A "from scratch" proof of a theorem of Rockafellar and Fulkerson, Mathematical
    Programming (1974).

    Examples
    --------
    >>> exists_vector(Subspace.kernel([[1, 1]]), ["(0, 1]", "[0, oo)"])
    <no vector: ruled out by (1, 1)>
    """
    require_subspace(S)
    require_method(method, METHODS)
    box, scale = _whole(read_intervals(intervals, S.labels))
    if S.matrix.symbolic:
        return _region(S, box, method)
    equations = S.complement().span
    if method == "elementary_vectors" and (found := _first_certificate(equations, box)):
        return Solvability(False, method, certificate=tuple(found))
    method = "simplex" if method == "auto" else method
    outcome = _by_simplex(equations, box)
    if not outcome.feasible:
        return Solvability(False, "simplex", certificate=tuple(outcome.vector))
    point = [Fraction(x, outcome.scale) for x in outcome.vector]
    if point not in S or not all(map(_is_inside, point, box)):
        raise SigncondError("The vector that was found does not pass its check.")
    return Solvability(True, method, tuple(_plain(x / scale) for x in point))


def _plain(x: Fraction) -> Number:
    return x.numerator if x.denominator == 1 else x


def _whole(box: Sequence[Interval]) -> tuple[list[Interval], int]:
    """A multiple of the box with integer ends, and the factor."""
    scale = lcm(*(end.denominator for i in box for end in (i.low, i.high) if end is not None))
    ends = [[None if end is None else int(end * scale) for end in (i.low, i.high)] for i in box]
    return [i._replace(low=a, high=b) for i, (a, b) in zip(box, ends, strict=True)], scale


def _is_inside(x: Fraction, i: Interval) -> bool:
    above = i.low is None or x > i.low or (x == i.low and not i.low_open)
    return above and (i.high is None or x < i.high or (x == i.high and not i.high_open))


def _rules_out(vector: Row, box: Sequence[Interval]) -> bool:
    """Whether the product of the vector with every point of the box is positive."""
    ends, attained = [], True
    for x, interval in zip(vector, box, strict=True):
        end, is_open = interval[::2] if x > 0 else interval[1::2] if x < 0 else (0, False)
        if end is None:
            return False
        ends.append(end)
        attained = attained and not is_open
    least = dot(vector, ends)
    return bool(least > 0) if attained else not least < 0


def _first_certificate(equations: Tableau, box: Sequence[Interval]) -> Row | None:
    require_small("elementary vectors", elimination.elementary_bound(equations), LIMIT)
    for vector in elimination.by_elimination(equations):
        for candidate in vector, [-x for x in vector]:
            if _rules_out(candidate, box):
                return candidate
    return None


def _by_simplex(equations: Tableau, box: Sequence[Interval]) -> simplex.Outcome:
    """Move open ends inwards by `1 / fineness`, until there is a vector or a true certificate.

    There are finitely many elementary vectors, and a false one never returns once the margin is
    less than one over the sum of its absolute values.
    """
    widths = [i.high - i.low for i in box if i.low is not None and i.high is not None]
    fineness = 2 if 1 in widths else 1
    while True:
        lower = [None if i.low is None else int(i.low) * fineness + i.low_open for i in box]
        upper = [None if i.high is None else int(i.high) * fineness - i.high_open for i in box]
        outcome = simplex.in_box(equations, lower, upper)
        if outcome.feasible:
            return outcome._replace(scale=outcome.scale * fineness)
        if _rules_out(outcome.vector, box):
            return outcome
        fineness = max(2 * fineness, sum(map(abs, outcome.vector)))


def _region(S: Subspace, box: Sequence[Interval], method: str) -> Solvability:
    from sbml_signcond.signs.symbolic.region import region_where

    if method == "simplex":
        raise UsageError("With symbols, use the method 'auto' or 'elementary_vectors'.")
    normal = S.complement()
    region = region_where(
        normal.family, lambda point: _first_certificate(normal.span_at(point), box) is None
    )
    return Solvability(region.holds, "elementary_vectors", None, None, region.formula, region.text)

"""Exact linear feasibility. Either answer comes with a vector that shows it."""

from collections.abc import Sequence
from typing import NamedTuple

from sbml_signcond import deadline
from sbml_signcond.signs.ring import Scalar, bits, dot, mask_of, shortened, support
from sbml_signcond.signs.tableau import Tableau

Bounds = Sequence[int | None]


class Outcome(NamedTuple):
    """What the simplex method found: a solution, or a certificate that there is none.

    `vector / scale` is a solution, or `vector` is an equation that is positive on the box.

    `equations` is the last tableau, from which a similar problem is solved in few steps.
    """

    feasible: bool
    vector: list[Scalar]
    equations: Tableau
    scale: Scalar = 1


def in_box(equations: Tableau, lower: Bounds, upper: Bounds) -> Outcome:
    """Solve the equations within closed bounds, by the simplex method with Bland's rule.

    The equation that rules a solution out is an elementary vector of their span.
    """
    values = [_nearest_zero(low, high) for low, high in zip(lower, upper, strict=True)]
    while True:
        deadline.check()
        free_values = [values[e] for e in equations.free]
        violation = _first_violation(equations, free_values, lower, upper)
        if violation is None:
            return _solution(equations, values, free_values)
        i, direction, bound = violation
        j = _first_slack(equations, i, direction, values, lower, upper)
        if j is None:
            certificate = shortened([direction * x for x in equations.full_row(i)])
            return Outcome(False, certificate, equations)
        values[equations.basic[i]] = bound
        equations = equations.exchanged(i, j)


def _nearest_zero(low: int | None, high: int | None) -> int:
    if low is not None and low > 0:
        return low
    return high if high is not None and high < 0 else 0


def _first_violation(
    equations: Tableau, free_values: list[int], lower: Bounds, upper: Bounds
) -> tuple[int, int, int] | None:
    """A row whose basic coordinate is out of bounds, the way it must move, and where to."""
    for i in sorted(range(equations.rank), key=equations.basic.__getitem__):
        low, high = lower[equations.basic[i]], upper[equations.basic[i]]
        if low is None and high is None:
            continue
        value, scale = -dot(equations.rows[i], free_values), equations.scales[i]
        if low is not None and value < low * scale:
            return i, 1, low
        if high is not None and value > high * scale:
            return i, -1, high
    return None


def _first_slack(
    equations: Tableau, i: int, direction: int, values: list[int], lower: Bounds, upper: Bounds
) -> int | None:
    row = equations.rows[i]
    for j in sorted(range(len(row)), key=equations.free.__getitem__):
        e = equations.free[j]
        can_rise, can_fall = values[e] != upper[e], values[e] != lower[e]
        if (can_rise and direction * row[j] < 0) or (can_fall and direction * row[j] > 0):
            return j
    return None


def _solution(equations: Tableau, values: list[int], free_values: list[int]) -> Outcome:
    vector = [x * equations.det for x in values]
    for i, e in enumerate(equations.basic):
        vector[e] = -dot(equations.current_row(i), free_values)
    return Outcome(True, vector, equations, equations.det)


def with_signs(
    equations: Tableau, plus: int = 0, minus: int = 0, not_plus: int = 0, not_minus: int = 0
) -> Outcome:
    """Solve the equations with signs given as bit masks, which must not contradict each other."""
    if not equations.is_numeric():
        return _one_by_one(equations, plus | minus, not_plus | minus, not_minus | plus)
    outcome = in_box(equations, *_bounds(equations.width, plus, minus, not_plus, not_minus))
    return outcome._replace(vector=shortened(outcome.vector), scale=1)


def _bounds(
    width: int, plus: int, minus: int, not_plus: int, not_minus: int
) -> tuple[Bounds, Bounds]:
    coordinates = [1 << e for e in range(width)]
    lower = [1 if e & plus else 0 if e & not_minus else None for e in coordinates]
    upper = [-1 if e & minus else 0 if e & not_plus else None for e in coordinates]
    return lower, upper


def _one_by_one(equations: Tableau, strict: int, not_plus: int, not_minus: int) -> Outcome:
    """Add up solutions with one strict sign each.

    With a single bound that is not zero, the simplex method asks only for signs of minors. Other
    comparisons of polynomials would split the cells of a region for nothing.
    """
    total = [0] * equations.width
    while strict:
        e = strict & -strict
        bounds = _bounds(equations.width, e & not_minus, e & not_plus, not_plus, not_minus)
        outcome = in_box(equations, *bounds)
        if not outcome.feasible:
            return outcome
        vector, equations = shortened(outcome.vector), outcome.equations
        total = [x + y for x, y in zip(total, vector, strict=True)]
        strict &= ~mask_of(k for k in bits(strict) if vector[k])
    return Outcome(True, total, equations)


def with_exact_signs(equations: Tableau, plus: int, minus: int) -> Outcome:
    """Solve the equations with zeros outside the two masks."""
    return with_signs(equations, plus, minus, ~plus, ~minus)


def nonnegative_support(equations: Tableau) -> int:
    """The largest support of a nonnegative solution, as a bit mask."""
    possible = (1 << equations.width) - 1
    while possible := _without_plain_zeros(equations, possible):
        outcome = with_exact_signs(equations, possible, 0)
        if outcome.feasible:
            break
        possible, equations = possible & ~support(outcome.vector), outcome.equations
    return possible


def _without_plain_zeros(equations: Tableau, possible: int) -> int:
    """A row of nonnegative integers on the possible coordinates forces zeros on its support."""
    for e, row in zip(equations.basic, equations.rows, strict=True):
        entries = [(f, x) for f, x in zip(equations.free, row, strict=True) if possible >> f & 1]
        if all(type(x) is int and x >= 0 for _, x in entries):
            possible &= ~(1 << e | mask_of(f for f, x in entries if x))
    return possible

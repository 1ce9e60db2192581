"""Whether two states lie in one class of the ODE, and not just of its network.

At special constants the right-hand side can conserve a linear sum that the stoichiometry does not
show. Steady states with other totals of that sum are no alternatives to each other. The interval
step rules such a law out, as it would make the Jacobian singular. Exact states need this test.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from random import Random

from sbml_signcond import deadline
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.system import real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.ranks import has_rank

_BITS = 512


def require_one_class(
    setting: Setting, first: Sequence[Fraction], second: Sequence[Fraction], thorough: bool = False
) -> None:
    """Raises `FaultError` unless no linear conservation law tells the two states apart.

    Each law is orthogonal to all velocities. So it is enough that the velocities at some points
    span all that the setting's laws leave, or that they span the difference of the states.
    A `thorough` test also takes distant points, where a rate that is zero near the states may run.
    """
    system, size = setting.system, len(first)
    points = list(islice(_points_around(first, second), 2 * size + 8))
    if thorough:
        points += _distant_points(setting, first, 2 * size + 24)
    balls = Balls(system.derivatives, system.ids, system.values)
    with real.precision(_BITS):
        velocities = (balls.values([real.ball(x) for x in point]) for point in points)
        rows = [dict(enumerate(row)) for row in velocities if all(x.is_finite() for x in row)]
        if has_rank(rows, size - len(setting.laws)):
            return
    exact = list(_rational_velocities(setting, points))
    difference = sparse.of(b - a for a, b in zip(first, second, strict=True))
    if sparse.rank([*exact, difference]) > sparse.rank(exact):
        raise FaultError("at these values a further conservation law separates the two states")


def _points_around(*states: Sequence[Fraction]) -> Iterator[list[Fraction]]:
    """Near and far in turn: the near ones stay in a narrow domain."""
    random = Random(0)
    while True:
        for spread in (100, 5000):
            for state in states:
                yield [x * (1 + Fraction(random.randint(-spread, spread), 10_000)) for x in state]


def _distant_points(
    setting: Setting, state: Sequence[Fraction], draws: int
) -> list[list[Fraction]]:
    """Each variable moves by a factor of up to 64. Only points in the domain are kept."""
    system, random = setting.system, Random(0)
    bounds = Balls(list(system.assigned.values()), system.ids, system.values)
    points = [[x * Fraction(2) ** random.randint(-6, 6) for x in state] for _ in range(draws)]
    with real.precision(_BITS):
        return [p for p in points if all(x > 0 for x in bounds.values(list(map(real.ball, p))))]


def _rational_velocities(setting: Setting, points: list[list[Fraction]]) -> Iterator[sparse.Sparse]:
    for point in points:
        deadline.check()
        with suppress(UnreadableError, UnsupportedError):
            velocity = list(map(setting.exact(point).value, setting.system.derivatives))
            if all(isinstance(x, Fraction) for x in velocity):
                yield sparse.of(velocity)

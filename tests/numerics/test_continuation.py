"""Continuation along curves that have closed forms."""

from itertools import pairwise

import numpy as np
import pytest

from sbml_signcond.numerics.continuation import (
    Continuation,
    CurvePoint,
    StepSizes,
    Walk,
    has_fold,
    interpolate,
)
from sbml_signcond.numerics.equations import Restriction
from tests.numerics.support import SCHLOEGL, equations_of

SIZES = StepSizes(first=0.02, shortest=1e-4, angle=0.1, longest=lambda _: 0.2)


class Plane:
    """One equation in x and p, from a function that gives its value and both its slopes."""

    def __init__(self, function, top=np.inf):
        self.function, self.top = function, top

    def evaluate(self, point):
        value, *slopes = self.function(*point)
        return np.array([value]), np.array([slopes])

    def adapt(self, point):
        pass

    def allowed(self, point):
        return point[1] < self.top


def circle(x, p):
    return x * x + p * p - 1, 2 * x, 2 * p


def walk_from(equations, point, sizes=SIZES):
    continuation = Continuation(equations, 1e-8)
    return Walk(continuation, continuation.correct(np.array(point), np.array([0, 1.0])), sizes)


def go(walk, until=lambda _: False):
    for _ in range(500):
        walk.advance()
        if walk.is_stuck or until(walk.path[-1]):
            return walk.path
    raise AssertionError("The walk has not ended.")


def test_a_correction_stays_in_its_plane_and_gives_the_tangent():
    continuation, up = Continuation(Plane(circle), 1e-8), np.array([0, 1.0])
    found = continuation.correct(np.array([0.85, 0.6]), up)
    assert found.point == pytest.approx([0.8, 0.6])
    assert found.tangent == pytest.approx([-0.6, 0.8])
    assert continuation.correct(np.array([0.85, 1.5]), up) is None
    assert continuation.correct(np.array([0.0, 0.5]), up) is None
    other_side = np.array([-0.85, 0.6])
    assert continuation.correct(other_side, up).point == pytest.approx([-0.8, 0.6])
    assert continuation.correct(other_side, up, continuation.orientation(found)) is None


def test_steps_settle_at_the_angle_that_is_asked_for():
    path = go(walk_from(Plane(circle), [1.0, 0.0]), lambda node: node.point[1] < 0)
    assert sum(has_fold(a, b) for a, b in pairwise(path)) == 1
    assert np.arccos(path[-1].tangent @ path[-2].tangent) == pytest.approx(0.1, rel=0.01)
    assert np.hypot(*interpolate(path).T) == pytest.approx(1, abs=1e-5)


def test_a_walk_is_stuck_at_the_edge_of_the_domain():
    walk = walk_from(Plane(circle, top=0.5), [1.0, 0.0])
    assert 0.499 < go(walk)[-1].point[1] < 0.5
    assert walk.is_stuck


def test_a_branch_point_is_passed_only_on_request():
    transcritical = Plane(lambda x, p: (x * (p - x), p - 2 * x, x))
    walk = walk_from(transcritical, [0.0, -0.95])
    assert -1e-3 < go(walk)[-1].point[1] < 0
    assert isinstance(walk.cross(0.01), CurvePoint)
    x, p = go(walk, lambda node: node.point[1] > 1)[-1].point
    assert (x, p > 1) == (0, True)


def test_steady_states_fold_where_the_cubic_does():
    equations = Restriction(equations_of(SCHLOEGL, ["a"]), [0, 1], np.zeros(2))
    equations.adapt(np.zeros(2))
    walk = walk_from(equations, [0.0, 0.0], SIZES._replace(longest=lambda _: 0.05))
    path = go(walk, lambda node: node.point[0] > np.log(3))
    assert sum(has_fold(a, b) for a, b in pairwise(path)) == 2
    x, a = equations.equations.rates.values(interpolate(path)).T
    assert a == pytest.approx(x**3 - 6 * x**2 + 11 * x, rel=1e-5)
    assert [a.min(), a[x < 2].max()] == pytest.approx([6 - 2 / 27**0.5, 6 + 2 / 27**0.5], rel=1e-5)

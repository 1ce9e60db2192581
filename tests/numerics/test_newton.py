"""Newton's method and its damped form, against SciPy and closed forms."""

import numpy as np
import pytest
from scipy import optimize, sparse

from sbml_signcond import deadline
from sbml_signcond.numerics.least_squares import DampingRule, Residuals, levenberg_marquardt
from sbml_signcond.numerics.linear import solve_dense, solve_positive_definite, solve_sparse
from sbml_signcond.numerics.newton import NewtonRule, newton, newton_many

RULE = NewtonRule(steps=30, tolerance=1e-10)


def bratu(u):
    """u'' + exp(u) = 0 on a grid, with u = 0 at both ends."""
    size = len(u)
    second = (np.eye(size, k=1) - 2 * np.eye(size) + np.eye(size, k=-1)) * (size + 1) ** 2
    return second @ u + np.exp(u), second + np.diag(np.exp(u))


def arctangent(x):
    """Plain Newton steps diverge from beyond 1.39."""
    return np.arctan(x), np.diag(1 / (1 + x**2))


def test_dense_and_sparse_solvers_reach_scipys_root():
    def solve(jacobian, residuals):
        entries = sparse.coo_array(jacobian)
        return solve_sparse(entries.row, entries.col, entries.data, residuals)

    start = np.zeros(30)
    expected = optimize.root(lambda u: bratu(u)[0], start, tol=1e-12).x
    assert newton(bratu, start, RULE) == pytest.approx(expected, rel=1e-8)
    assert newton(bratu, start, RULE, solve) == pytest.approx(expected, rel=1e-8)
    assert not start.any()


def test_each_start_has_its_own_fate():
    starts = np.array([[3.0], [0.0], [-40.0], [np.nan], [1e30]])
    found = newton_many(lambda x: (x**2 - 2, 2 * x[:, :, None]), starts, RULE)
    assert found.converged.tolist() == [True, False, True, False, False]
    assert found.points[[0, 2], 0] == pytest.approx([2**0.5, -(2**0.5)])
    assert found.residuals[:2] == pytest.approx([0, 2], abs=1e-9)


def test_shortened_steps_converge_from_afar():
    assert newton(arctangent, np.array([5.0]), RULE) is None
    found = newton(arctangent, np.array([5.0]), RULE._replace(shorten_to=1.0))
    assert found == pytest.approx([0], abs=1e-12)


def test_a_long_step_gives_up():
    def line(x):
        return x - 3, np.eye(1)

    assert newton(line, np.zeros(1), RULE._replace(give_up_at=2.9)) is None
    assert newton(line, np.zeros(1), RULE._replace(give_up_at=3.1)) == pytest.approx([3])


def test_a_growing_step_gives_up_if_steps_must_contract():
    def logarithm(x):
        return np.log(x), np.diag(1 / x)

    assert newton(logarithm, np.array([0.01]), RULE) == pytest.approx([1])
    strict = RULE._replace(must_contract=True)
    assert newton(logarithm, np.array([0.01]), strict) is None
    assert newton(logarithm, np.array([0.7]), strict) == pytest.approx([1])


def test_small_residuals_end_the_iteration():
    """At a double root each step halves x, and 2^-10 is the first whose square is small enough."""
    rule = NewtonRule(steps=30, residual_tolerance=1e-6)
    assert newton(lambda x: (x**2, np.diag(2 * x)), np.ones(1), rule) == [2.0**-10]


def test_the_time_limit_is_kept():
    with pytest.raises(deadline.OutOfTimeError), deadline.limit(0):
        newton(arctangent, np.ones(1), RULE)


def test_singular_systems_give_nan():
    matrices = np.array([[[2.0, 0], [0, 4]], [[1, 2], [2, 4]]])
    regular, singular = solve_dense(matrices, np.ones((2, 2)))
    assert regular.tolist() == [0.5, 0.25]
    assert np.isnan(singular).all()
    rows, columns = np.divmod(np.arange(4), 2)
    for entries in ([1.0, 1, 2, 2], [1.0, 2, 0, 0], [1.0, 2, np.inf, 1]):
        assert np.isnan(solve_sparse(rows, columns, np.array(entries), np.ones(2))).all()


@pytest.mark.parametrize("size", [5, 60])
def test_positive_definite_systems(size):
    random = np.random.default_rng(0)
    factors, expected = random.normal(size=(3, size, 2 * size)), random.normal(size=(3, size))
    matrices = factors @ factors.transpose(0, 2, 1)
    sides = np.einsum("bij,bj->bi", matrices, expected)
    assert solve_positive_definite(matrices, sides) == pytest.approx(expected)


class Spheres:
    """|x|^2 = r^2, with another radius for each start."""

    def __init__(self, radii):
        self.radii = np.array(radii)

    def linearise(self, points, starts):
        values = ((points**2).sum(axis=1) - self.radii[starts] ** 2)[:, None]
        residuals = Residuals(values, 2 * points[:, None], np.zeros(values.shape))
        return residuals, np.zeros(len(points), dtype=bool)

    def shorten(self, residuals, changes):
        return changes


def test_damped_steps_reach_the_nearest_solution():
    starts, radii = np.array([[3.0, 4, 0], [1, 2, 2], [0, 0, 2]]), [1.0, 6.0, 2.0]
    rule = DampingRule(steps=40, tolerance=1e-12, patience=40)
    fit = levenberg_marquardt(Spheres(radii), starts, np.ones((3, 3)), rule)
    assert fit.points == pytest.approx(np.array([[0.6, 0.8, 0], [2, 4, 4], [0, 0, 2]]))
    assert (fit.errors <= 1e-12).all()


def test_an_unknown_without_scale_stays():
    starts, scales = np.array([[3.0, 1], [6, 1]]), np.array([[0.0, 1]] * 2)
    fit = levenberg_marquardt(Spheres([5.0, 5.0]), starts, scales, DampingRule(40, 1e-12))
    assert fit.points[0] == pytest.approx([3, 4])
    assert fit.points[1, 0] == 6
    assert fit.errors[1] >= 11


def test_an_undamped_step_is_that_of_the_pseudoinverse():
    random = np.random.default_rng(0)
    values, jacobian = random.normal(size=(1, 3)), random.normal(size=(1, 3, 7))
    preferred = random.normal(size=(1, 7))
    step = Residuals(values, jacobian, 0 * values).step(np.zeros(1), np.ones((1, 7)), preferred)
    rest = np.linalg.pinv(jacobian[0]) @ (values[0] + jacobian[0] @ preferred[0])
    assert step[0] == pytest.approx(preferred[0] - rest)

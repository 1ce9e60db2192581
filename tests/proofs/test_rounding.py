"""Ball arithmetic on arrays, against FLINT's at a far higher precision."""

import numpy as np
import pytest
from flint import arb, arb_mat

from sbml_signcond.proofs.counting.rounding import BallArray
from sbml_signcond.system import real


@pytest.fixture(autouse=True)
def _wide():
    with real.precision(4096), np.errstate(all="ignore"):
        yield


def holds(ball, value):
    return abs(value - float(ball.middle)) <= float(ball.radius)


def ends(ball):
    return [arb(float(ball.middle)) + side * arb(float(ball.radius)) for side in (-1, 1)]


def drawn(seed, shape, decades, width):
    random = np.random.default_rng(seed)
    middle = random.normal(size=shape) * 10.0 ** random.integers(-decades, decades + 1, shape)
    return BallArray(middle, abs(middle) * width * random.random(shape))


@pytest.mark.parametrize("width", [0, 1e-15, 0.5])
def test_arithmetic_encloses_every_corner(width):
    # Products underflow at the low end.
    a, b = drawn(1, 200, 150, width), drawn(2, 200, 100, width) * BallArray.exact(1e-100)
    sums, products, inverses = a + b, a * b, a.reciprocal()
    for i in range(200):
        for x in ends(a[i]):
            assert all(holds(sums[i], x + y) and holds(products[i], x * y) for y in ends(b[i]))
            assert holds(inverses[i], 1 / x) if x > 0 else not inverses.upper[i] < np.inf


def test_sums_and_matrix_products_that_cancel():
    a, b = drawn(3, (6, 40), 8, 0), drawn(4, (40, 5), 8, 0)
    exact, product = arb_mat(a.middle.tolist()) * arb_mat(b.middle.tolist()), a @ b
    assert all(holds(product[i, j], exact[i, j]) for i in range(6) for j in range(5))
    assert holds(BallArray.exact(np.array([1e20, 1.0, -1e20])).sum(0), arb(1))


@pytest.mark.parametrize("radius", [0, 1e-9])
def test_the_exponential_is_enclosed_tightly(radius):
    points = np.append(np.random.default_rng(5).uniform(-800, 700, 300), [0, -660, np.log(2) / 2])
    balls = BallArray.exact(points).widened(radius)
    found = balls.exp()
    assert all(holds(found[i], x.exp()) for i in range(len(points)) for x in ends(balls[i]))
    assert (found.radius < (1e-11 + 4 * radius) * found.middle + 1e-285).all()


def test_the_logarithm_is_enclosed():
    points = np.array([0.5, 0.9, 1, 1 + 1e-9, 1.4, 0.1])
    found = BallArray.exact(points).log_near_one()
    assert all(holds(found[i], arb(float(x)).log()) for i, x in enumerate(points))


def test_an_overflow_proves_nothing():
    huge = BallArray.exact(np.array([1e200]))
    for ball in (huge * huge, -huge * huge, BallArray.exact(np.array([720.0, np.nan])).exp()):
        assert not (ball.upper < np.inf).any()
        assert not (ball.lower > -np.inf).any()

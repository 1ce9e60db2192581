"""Simulations, against closed forms and libroadrunner."""

import math

import numpy as np
import pytest
from scipy.special import ellipk

from sbml_signcond.base.options import Options
from sbml_signcond.inputs import load
from sbml_signcond.numerics.simulation import VectorField, simulate
from sbml_signcond.sbml.importer import Reader
from sbml_signcond.sbml.timed import timed_system
from sbml_signcond.system.floats import Floats
from tests.simulator import Simulator
from tests.writing import write

CIRCLE = "x' = a*x - y - x*(x^2 + y^2); y' = x + a*y - y*(x^2 + y^2); x = 0.1; y = 0; "
LORENZ = "x' = 10*(y - x); y' = x*(28 - z) - y; z' = x*y - 8/3*z; x = 1; y = 1; z = 1"


@pytest.fixture
def system(tmp_path):
    return lambda text: timed_system(Reader(load(write(tmp_path, text)), Options()).model)


def test_compiled_rates_are_those_of_the_arrays(system):
    model = system(
        "x' = piecewise(ln(y), y > 1, max(x, y)/2) + 0*x - x^2.5; "
        "y' = abs(x - y)*tanh(x) + rem(7*x, y) + 1/(1 + (0/y + 1/(x - 1))^2); x = 1; y = 2"
    )
    field = VectorField(model, np.ones(2))
    points = np.vstack([np.random.default_rng(0).uniform(0.1, 3, (20, 2)), [1.0, 0.7]])
    expected = Floats(model.derivatives, model.ids, model.values).values(points)
    assert np.array([field.rates(0.0, point) for point in points]) == pytest.approx(expected)


def test_the_jacobian_is_the_same_before_and_after_it_is_compiled(system):
    model = system(
        "x' = piecewise(ln(y), y > 1, max(x, y)/2) - x^2.5 - 3*x*z + x^y - exp(-z)/(1 + x^2); "
        "y' = abs(x - y)*tanh(x) + asin(z/4) - acosh(1 + y) + floor(x)*cos(y) - y - x; "
        "z' = sqrt(x)*tan(z/3) - atanh(y/4) + 2; x = 1; y = 2; z = 1"
    )
    field = VectorField(model, np.ones(3))
    for point in np.random.default_rng(0).uniform(0.1, 2.9, (200, 3)):
        shifted = ([field.rates(0.0, point + s * h) for h in np.eye(3)] for s in (1e-7, -1e-7))
        differences = np.subtract(*map(np.array, shifted)).T / 2e-7
        assert field.jacobian(0.0, point) == pytest.approx(differences, rel=1e-5, abs=1e-5)
    # The root has no slope at zero.
    assert field.jacobian(0.0, np.array([0.0, 2.0, 1.0]))[2, 0] == 0


def test_a_rough_run_has_three_digits_of_the_period_in_fewer_steps(system):
    model = system(CIRCLE + "a = 0.5")
    rough, fine = simulate(model, rough=True), simulate(model)
    assert rough.cycle.period == pytest.approx(2 * math.pi, rel=5e-4)
    assert len(rough.times) < 0.7 * len(fine.times)


@pytest.mark.parametrize(
    ("text", "end"),
    [
        ("y' = 1 - y; x' = -1e-12*x; x = 1; y = 0", {"x": 0, "y": 1}),
        ("x' = 1 - 1e-14*x; x = 0", {"x": 1e14}),
        ("A -> B; 1e4*(A - B); B -> ; 1e-6*B; A = 1; B = 1", {"A": 0, "B": 0}),
        ("x' = 1 - x/1000; w' = 1e10*(x - w); x = 0; w = 0", {"x": 1000, "w": 1000}),
        ("x' = 1 - x/1000; w' = 1e14*(1 - w); x = 0; w = 0", {"x": 1000, "w": 1}),
        ("A -> B; A/(0.01 + A); w' = 1e15*(1 - w); A = 5; B = 0; w = 0", {"A": 0, "B": 5, "w": 1}),
        ("x' = -x^2; x = 1", {"x": 0}),
        ("x' = -sqrt(x); x = 1", {"x": 0}),
        ("x' = x*(1 - x/1e20); x = 1", {"x": 1e20}),
        ("x' = x*(1 - x); x = 1e-40", {"x": 1}),
        ("x' = 1e-20 - x; x = 0", {"x": 1e-20}),
        (CIRCLE + "a = -0.02", {"x": 0, "y": 0}),
        ("x' = piecewise(1, time > 500 && time < 500.5, 0); x = 0", {"x": 0.5}),
        ("x' = exp(-(time - 900)^2); x = 0", {"x": math.sqrt(math.pi)}),
        ("t' = 1; t = 5; x' = piecewise(1, t < 7, 0); x = 0", {"x": 2}),
        ("x' = z - x; 0 = z^3 + z - 12 + x; x = 0; z = 1; var z", {"x": 2, "z": 2}),
        # x falls to 1e-40 before y is gone, and must still come back.
        ("y' = -y; x' = x*(1 - x - 100*y); x = 1; y = 1", {"x": 1, "y": 0}),
    ],
)
def test_settling(system, text, end):
    found = simulate(model := system(text))
    assert (found.kind, found.is_unstable) == ("settles", False)
    assert dict(zip(model.ids, found.rest, strict=True)) == pytest.approx(end, rel=1e-5, abs=1e-30)


def test_a_symmetric_start_ends_at_a_saddle(system):
    found = simulate(system("x' = 10/(1 + y^2) - x; y' = 10/(1 + x^2) - y; x = 1; y = 1"))
    assert (found.kind, found.is_unstable) == ("settles", True)
    assert found.rest == pytest.approx([2, 2])


@pytest.mark.parametrize(
    ("text", "period", "growing"),
    [
        (CIRCLE + "a = 1", 2 * math.pi, {}),
        (CIRCLE + "a = 0.002", 2 * math.pi, {}),
        (CIRCLE + "a = 1; P' = x^2; P = 0; Q' = x; Q = 0", 2 * math.pi, {"P": 1}),
        (CIRCLE + "a = 1; M' = M/3; M = 1", 2 * math.pi, {"M": 1}),
        ("x' = v; v' = -sin(x); x = 2; v = 0", 4 * ellipk(math.sin(1) ** 2), {}),
        ("x' = 2 + sin(time/3) - x; x = 2", 6 * math.pi, {}),
        ("x' = piecewise(1, rem(time, 24) < 0.01, 0) - x/5; x = 0", 24, {}),
        # It leaves the unstable centre, which long implicit steps would make stable.
        ("x' = x - 1 - y - (x - 1)^3; y' = x - 1; x = 1.0000000001; y = 0", 6.66329, {}),
    ],
)
def test_cycles(system, text, period, growing):
    found = simulate(system(text))
    assert (found.kind, found.growing) == ("oscillates", growing)
    assert found.cycle.period == pytest.approx(period, rel=1e-4)


def test_a_doubled_period_is_that_of_libroadrunner(system, tmp_path):
    text = "x' = -y - z; y' = x + 0.1*y; z' = 0.1 + z*(x - 6); x = 1; y = 1; z = 1"
    period = simulate(system(text)).cycle.period
    runner = Simulator(write(tmp_path, text)).runner
    runner.integrator.relative_tolerance = 1e-9
    runner.simulate(0, 400, 400)
    first, half, last = np.array(runner.simulate(400, 400 + period, 3, ["x", "y", "z"]))
    assert last == pytest.approx(first, abs=1e-3)
    assert half != pytest.approx(first, abs=0.1)


@pytest.mark.parametrize(
    ("text", "growing"),
    [
        ("x' = 1 - x; P' = x; x = 0; P = 0", {"P": 1}),
        ("x' = 3 - 2.5*x/(1 + x); y' = x/(1 + x) - y; x = 1; y = 0", {"x": 1}),
        ("x' = x; y' = 1 - y; x = 1; y = 0", {"x": 1}),
        ("x' = x^2; x = 1", {"x": 1}),
        ("x' = exp(-x); x = 0", {"x": 1}),
        ("x' = -2; x = 1", {"x": -1}),
        ("-> A; 1; A -> B; A - B; A = 0; B = 0", {"A": 1, "B": 1}),
        # The exchange grows so quick that rounding would swallow the supply.
        ("-> A; 1e-5; A -> B; 1e-3*A^2 - B; A = 0; B = 0", {"A": 1, "B": 1}),
        ("x' = x/5 - y; y' = x + y/5; x = 1; y = 0", {"x": None, "y": None}),
    ],
)
def test_growth(system, text, growing):
    found = simulate(system(text))
    assert (found.kind, found.growing.keys()) == ("grows", growing.keys())
    assert all(sign in (None, found.growing[name]) for name, sign in growing.items())


def test_chaos_has_no_period(system):
    found = simulate(system(LORENZ), effort=0.5)
    assert (found.kind, found.cycle) == ("irregular", None)


@pytest.mark.parametrize(
    "text",
    [
        CIRCLE.replace("0.1", "1e-3") + "a = -1e-4",
        "x' = 1 - y - 1e-4*(x - 1); y' = x - 1; x = 1.0001; y = 1",
        CIRCLE + "a = 0",
        CIRCLE + "a := piecewise(1, time < 1e9, -1)",
        "x' = -x^2; y' = x; x = 1; y = 0",
    ],
)
def test_what_is_too_slow_to_follow_gets_no_wrong_outcome(system, text):
    right = "grows" if "y' = x;" in text else "settles"
    assert simulate(system(text), effort=0.08).kind in (None, right)


def test_an_undefined_rate_ends_the_run(system):
    found = simulate(system("x' = -1; y' = sqrt(x) - y; x = 1; y = 0"))
    assert (found.kind, found.has_failed) == (None, True)

"""Values and derivatives of every function, against libroadrunner and against differences."""

import numpy as np
import pytest
from flint import arb

from sbml_signcond.system import real, serial
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.floats import Floats
from tests.simulator import Simulator, system_disagreements, system_of
from tests.writing import write

INSIDE = "sin cos tan sec csc cot sinh cosh tanh sech csch coth exp ln log10 sqrt abs arcsin arccos"
INSIDE += " arctan arccot arcsinh arctanh arcsech arccsch"
LAWS = [f"{name}(k*x*y/9)" for name in INSIDE.split()]
LAWS += [f"{name}(2 + k*x*y)" for name in ("arcsec", "arccsc", "arccosh", "arccoth")]
LAWS += [
    "x^y + k^x + (x - 5)^3 + root(3, x) + log(k, y)",
    "y*floor(7*x) + x*ceil(-5*y) + factorial(ceil(3*x))",
    "quotient(9*x, y) + rem(9*x, k*y)",
    "min(x, y, k) * max(x*y, 1/k) + abs(x - y)",
    "piecewise(x, x < y && k > 1, y^2, x >= 1 || !(y > 1), ln(x))",
    "piecewise(sqrt(-x), x < 0, k*y)",
    "x*xor(x > y, k > 1, y <= x) + y*implies(x > y, k == 2) + (x != y)",
    "piecewise(x, 0.1*k == 0.15, y) + rateOf(y)",
]


@pytest.mark.parametrize("law", LAWS)
def test_floats_and_balls_agree_with_libroadrunner_and_with_differences(tmp_path, law):
    path = write(tmp_path, f"x' = {law}; y' = k*x; x = 1; y = 1; k = 1.5")
    system = serial.load(serial.dump(system_of(path)))
    inputs, points = ["x", "y", "k"], np.array([[0.71, 1.33, 1.5], [1.93, 0.41, 1.5]])
    if "==" in law:
        inputs, points = inputs[:2], points[:, :2]
    floats = Floats(system.derivatives, inputs, system.values)
    values, jacobians = floats.jacobians(points)
    simulator = Simulator(path)
    for point, value, jacobian in zip(points, values, jacobians, strict=True):
        expected = simulator.derivatives({"x": point[0], "y": point[1]})
        if "0.15" in law:
            # Decimals are exact here, and rounded there.
            expected["x"] = point[0] + 1.5 * point[0]
        assert value == pytest.approx([expected["x"], expected["y"]], rel=1e-12)
        steps = 1e-6 * np.eye(len(point))
        slopes = (floats.values(point + steps) - floats.values(point - steps)).T / 2e-6
        assert jacobian == pytest.approx(slopes, rel=1e-6, abs=1e-8)
        assert floats.sparse_jacobian(point)[1].toarray() == pytest.approx(jacobian)
        with real.precision(128):
            balls = Balls(system.derivatives, inputs, system.values)
            enclosed, gradients = balls.gradients([arb(x) for x in point])
        assert [float(ball) for ball in enclosed] == pytest.approx(value, rel=1e-12)
        rows = [[float(row.get(i, 0)) for i in range(len(point))] for row in gradients]
        assert np.array(rows) == pytest.approx(jacobian, rel=1e-11, abs=1e-13)


@pytest.mark.parametrize(
    "law",
    ["abs(x - 1)", "min(x, 1)", "piecewise(1, x > 1, 0)", "floor(x)", "1/(x - 1)", "ln(x - 3)"],
)
@pytest.mark.parametrize("radius", [0, 0.01])
def test_a_ball_that_meets_an_edge_or_a_pole_has_no_derivative(tmp_path, law, radius):
    system = system_of(write(tmp_path, f"x' = {law}; x = 1"))
    _, (gradient,) = Balls(system.derivatives, ["x"], {}).gradients([arb(1, radius)])
    assert not gradient[0].is_finite()


@pytest.mark.parametrize(
    "text",
    [
        "compartment c = 2; c' = A - c; A in c; $S in c; S -> A; c*S/(1 + A); A = 1; S = 3",
        "compartment c; c := 1 + B; substanceOnly species B; A in c; A -> B; A; A = 1; B = 1",
        "compartment c; c := 2 + time; A in c; $S in c; S -> A; S*sin(time); A = 1; S = 3",
        "J: n A -> B; A; n := 1 + B; A = 1; B = 1",
        "J: n A -> B; A; n = sqrt(2); A = 1; B = 1",
        "compartment c = 3; A in c; A -> ; A; x' = rateOf(A)*x; A = 1; x = 1",
    ],
)
def test_what_has_no_plain_network_has_the_equations_of_libroadrunner(tmp_path, text):
    assert system_disagreements(write(tmp_path, text)) == []

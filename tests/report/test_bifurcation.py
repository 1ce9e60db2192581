"""The curves, against closed forms and against the model's own right-hand side."""

from fractions import Fraction

import numpy as np
import pytest

from sbml_signcond import read_sbml
from sbml_signcond.errors import UndecidedError
from sbml_signcond.findings.witness import bifurcation
from sbml_signcond.findings.witness import curve as diagrams
from sbml_signcond.findings.witness.bifurcation import curve
from sbml_signcond.findings.witness.tracing import Tracer
from sbml_signcond.numerics.continuation import Continuation, interpolate
from sbml_signcond.results.record import from_dict
from sbml_signcond.verdicts.checker import load_network
from tests.report.support import record_of


def values(entries):
    return {name: float(Fraction(value)) for name, value in entries.items()}


def diagram(record):
    return bifurcation.diagram(record, curve(record))


def only(monkeypatch, kind, name):
    def chosen(family):
        return [k for k in family.knobs.values() if (k.kind, k.name) == (kind, name)]

    monkeypatch.setattr(diagrams, "_ranked", chosen)


def sliced(found):
    record = from_dict(found)
    network = load_network(record.network, system=record.system)
    family = diagrams.Slice(network, record.witness.exact(network))
    family.vary(knob := diagrams._ranked(family)[0])
    return family, knob


def cubic(record, name, log):
    """Schloegl's dX/dt, with one of its constants replaced."""
    k = values(record["network"]["parameters"] | record["evidence"]["witness"]["parameters"])
    k[name] = 10**log
    return np.polynomial.Polynomial([k["k3"], -k["k4"], k["k1"], -k["k2"]])


def relative(polynomial, x):
    return polynomial(x) / np.polynomial.Polynomial(abs(polynomial.coef))(x)


@pytest.mark.parametrize("name", ["k1", "k2", "k3", "k4"])
def test_schloegl_curve_is_the_cubic(record, monkeypatch, name):
    only(monkeypatch, "parameter", name)
    found = record("schloegl")
    picture = diagram(from_dict(found))
    assert picture.folds
    assert {branch.stability for branch in picture.branches} == {"stable", "unstable"}
    for branch in picture.branches:
        for u, v in branch.points:
            assert abs(relative(cubic(found, name, u), 10**v)) < 5e-3
        for u, v in branch.points[2:-2]:
            assert (cubic(found, name, u).deriv()(10**v) < 0) == (branch.stability == "stable")
    for u, v in picture.folds:
        fewer, more = sorted(
            np.isreal(cubic(found, name, u + step).roots()).sum() for step in (-0.005, 0.005)
        )
        assert (fewer, more) == (1, 3)
        assert abs(relative(cubic(found, name, u).deriv(), 10**v)) < 0.05


def test_a_factor_is_varied_from_its_value_in_the_witness(monkeypatch):
    found = record_of("a: => X; 1; b: X => ; X; c: 2 X => 3 X; X^2; d: 3 X => 2 X; X^3")
    only(monkeypatch, "factor", "b")
    k = dict.fromkeys("abcd", 1.0) | values(found["evidence"]["witness"]["factors"])
    picture = diagram(from_dict(found))
    assert picture.x.label == "factor on the rate of b"
    for branch in picture.branches:
        u, x = 10 ** np.array(branch.points).T
        assert u == pytest.approx(k["a"] / x + k["c"] * x - k["d"] * x**2, rel=5e-3)


def test_a_total_is_varied(record, monkeypatch):
    only(monkeypatch, "total", "B + C")
    found = record("edelstein")
    k = values(found["network"]["parameters"] | found["evidence"]["witness"]["parameters"])
    equations, knob = sliced(found)
    trace = Tracer(equations, 400).trace(120)
    assert trace.connected
    for node in trace.paths[0]:
        a, b, c, factor = np.exp(node.point)
        assert b + c == pytest.approx(factor * np.exp(knob.log), rel=1e-4)
        assert (k["k3"] * a + k["k6"]) * b == pytest.approx((k["k4"] + k["k5"]) * c, rel=1e-4)
        gain, loss = k["k1"] * a + k["k4"] * c, k["k2"] * a**2 + k["k3"] * a * b
        assert gain == pytest.approx(loss, rel=1e-4)


@pytest.mark.parametrize("name", ["double_phosphorylation", "toggle_switch"])
def test_points_are_steady_in_the_file(record, models, name):
    found = record(name)
    equations, knob = sliced(found)
    for node in Tracer(equations, 400).trace(120).paths[0][::4]:
        moved = {knob.name: float(np.exp(knob.log + node.point[-1]))}
        settings = found["evidence"]["witness"]["parameters"] | moved
        network = read_sbml(models / f"{name}.xml", set=settings)
        state = np.exp(node.point[:-1]).tolist()
        change = network.rhs(dict(zip(network.species, state, strict=True)))
        assert max(map(abs, change.values())) < 1e-4 * max(network.fluxes(state))


@pytest.mark.parametrize(
    "name",
    ["double_phosphorylation", "edelstein", "toggle_switch", "running_example_failing", "schloegl"],
)
def test_the_chosen_curve_folds_between_the_states(record, name):
    found = record(name)
    picture = diagram(from_dict(found))
    assert picture.connected
    assert picture.folds
    for u, v in [*picture.folds, *picture.states]:
        assert 0 < picture.x.share(u) < 1
        assert 0 < picture.y.share(v) < 1
    for point, state in zip(picture.states, found["evidence"]["witness"]["states"], strict=True):
        assert 10 ** point[1] == pytest.approx(values(state["values"])[picture.variable])
        through = {b.stability for b in picture.branches if point in b.points}
        assert state["numerical_stability"] in through


class Conic:
    """x^2 + sign * p^2 = 1: a circle, or the two branches of a hyperbola."""

    anchors = np.array([[-1.0, 0.0], [1.0, 0.0]])

    def __init__(self, sign, top=np.inf):
        self.sign, self.top, self.calls = sign, top, 0

    def evaluate(self, point):
        x, p = point
        self.calls += 1
        return np.array([x**2 + self.sign * p**2 - 1]), np.array([[2 * x, 2 * self.sign * p]])

    def adapt(self, point):
        pass

    def allowed(self, point):
        return point[1] < self.top


def test_a_closed_curve_is_followed_once():
    trace = Tracer(Conic(1), 400).trace(120)
    curve = interpolate(trace.paths[0])
    assert (trace.connected, trace.folds) == (True, 2)
    assert np.hypot(*curve.T) == pytest.approx(1, abs=1e-3)
    assert np.hypot(*np.diff(curve, axis=0).T).sum() == pytest.approx(2 * np.pi, rel=1e-3)


def test_separate_branches_stay_separate():
    trace = Tracer(Conic(-1), 400).trace(120)
    assert [set(np.sign(interpolate(path)[:, 0])) for path in trace.paths] == [{-1}, {1}]


def test_a_walk_turns_back_from_forbidden_points():
    trace = Tracer(Conic(1, top=0.5), 400).trace(120)
    assert (trace.connected, trace.folds) == (True, 1)
    assert 0.45 < max(node.point[1] for node in trace.paths[0]) < 0.5


def test_the_work_is_bounded():
    system = Conic(-1)
    Tracer(system, 12).trace(12)
    assert system.calls < 50


def test_failure_is_an_undecided_error(record, monkeypatch):
    monkeypatch.setattr(Continuation, "correct", lambda *_: None)
    with pytest.raises(UndecidedError, match="no branch"):
        diagram(from_dict(record("schloegl")))

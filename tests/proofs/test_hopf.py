"""The proof of a Hopf point, on systems whose bifurcations are known in closed form."""

import math
from fractions import Fraction

import pytest
import sympy
from flint import acb, arb

from sbml_signcond import read_antimony
from sbml_signcond.proofs import hopf
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import graph, real
from sbml_signcond.system.series import TaylorBalls
from tests.findings.oscillators import BRUSSELATOR, normal_form


def varying(text, name):
    network = read_antimony(text)

    def setting_at(value):
        system = network.system.with_values({name: value}, recompute=True)
        start = [variable.initial for variable in system.variables]
        return Setting(system, [], []).through(start, network.invariants)

    return setting_at


def proven(text, name, guess, state):
    setting_at = varying(text, name)
    segment = hopf.locate(setting_at, guess, state)
    return segment, hopf.prove(setting_at, segment, state)


def test_the_brusselator_is_supercritical_at_one_plus_a_squared():
    segment, point = proven(BRUSSELATOR.replace("a = 1", "a = 2"), "b", 5.000001, [2, 2.5])
    assert segment.stable < 5 < segment.unstable < segment.stable + Fraction(1, 10**16)
    assert float(point.period) == pytest.approx(math.pi)
    assert point.lyapunov_sign() == -1


@pytest.mark.parametrize(("cubic", "sign"), [(-0.1251, -1), (-0.125, 0), (-0.1249, 1)])
def test_the_lyapunov_coefficient_weighs_quadratic_against_cubic_terms(cubic, sign):
    assert proven(normal_form(cubic), "m", 1.000001, [2, 2])[1].lyapunov_sign() == sign


@pytest.mark.parametrize(("cubic", "sign"), [(-0.1251, -1), (-0.1249, 1)])
def test_the_sign_is_the_same_with_a_conserved_total_and_volumes(cubic, sign):
    x_rate, y_rate = (line.split("=")[1] for line in normal_form(cubic).strip().split("\n")[:2])
    text = f"""
        compartment small = 0.1, large = 7; species x in small, y in large, z in large
        z -> x; small*({x_rate.replace("(x - 2)", "(350 - 70*(z + y))")})
        z -> y; large*({y_rate})
        m = 0.7; x = 2; y = 2; z = 3
    """
    setting_at = varying(text, "m")
    state = [float(v.initial) for v in setting_at(Fraction(1)).system.variables]
    assert proven(text, "m", 1.000001, state)[1].lyapunov_sign() == sign


def test_a_segment_must_hold_the_crossing_the_right_way_round():
    setting_at, width = varying(BRUSSELATOR, "b"), Fraction(1, 10**18)
    for ends in [(2 + width, 2 - width), (2 + width, 2 + 2 * width), (2 - 2 * width, 2 - width)]:
        with pytest.raises(FaultError, match="end of the segment"):
            hopf.prove(setting_at, hopf.Segment(*ends), [1, 2])


def test_a_crossing_beside_a_growing_eigenvalue_is_no_hopf_point():
    with pytest.raises(FaultError, match="other eigenvalues"):
        proven(f"{BRUSSELATOR}\nZ' = Z - X; Z = 1", "b", 2.000001, [1, 2, 1])


@pytest.mark.parametrize("law", ["piecewise(b + 1e-17, b > 2, b - 1e-17)", "max(b, 2*b - 2)"])
def test_a_jump_or_a_kink_on_the_segment_is_refused(law):
    setting_at, width = varying(BRUSSELATOR.replace("b*X", f"{law}*X"), "b"), Fraction(1, 10**18)
    with pytest.raises(FaultError):
        hopf.prove(setting_at, hopf.Segment(2 - width, 2 + width), [1, 2])


@pytest.mark.parametrize("name", sorted(real.FUNCTIONS))
def test_taylor_coefficients_agree_with_sympy(name):
    x, centre = sympy.Symbol("x"), Fraction(3, 2) if name == "acosh" else Fraction(1, 2)
    function = getattr(sympy, name)(x) * x ** sympy.Rational(5, 2)
    op = "ln" if name == "log" else name.replace("a", "arc", 1) if name[0] == "a" else name
    power = graph.apply("power", graph.variable("x"), graph.number(Fraction(5, 2)))
    node = graph.times(graph.apply(op, graph.variable("x")), power)
    (found,) = TaylorBalls([node], ["x"], {}).along([arb(float(centre))], [acb(0, 2)], 3)
    expected = [
        float(function.diff(x, k).subs(x, float(centre))) * (2j) ** k / math.factorial(k)
        for k in range(4)
    ]
    assert list(map(complex, found)) == pytest.approx(expected)

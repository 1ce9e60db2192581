"""The steady-state problem and its eigenvalues, against equations that are written by hand."""

import numpy as np
import pytest
from scipy import optimize

from sbml_signcond.numerics.stability import spectrum
from tests.numerics.support import BRUSSELATOR, CYCLE, SCHLOEGL, cycle, equations_of


def test_the_steady_state_of_a_class_is_scipys():
    def residuals(x):
        return [*cycle(x)[2:], x[1] + x[2] - 1, x[0] + x[2] + x[3] - 5]

    expected = optimize.root(residuals, [0.5, 0.5, 0.5, 4], tol=1e-12).x
    assert np.exp(equations_of(CYCLE).solve(np.zeros(4))) == pytest.approx(expected)


def test_many_starts_find_all_roots_of_the_cubic():
    equations = equations_of(SCHLOEGL)
    equations.adapt(None)
    found = equations.solve_many(np.log([[0.8], [2.1], [3.5]]), 20)
    assert found.converged.all()
    assert np.exp(found.points[:, 0]) == pytest.approx([1, 2, 3])


def test_a_free_parameter_stays_as_it_is_given():
    found = equations_of(BRUSSELATOR, ["b"]).solve(np.log([1.2, 5, 2]))
    assert np.exp(found) == pytest.approx([1, 6, 2])


def test_a_state_on_the_boundary():
    text = "=> S; 6; S => ; 2*S; S + I => 2I; S*I; I => ; I; S=1; I=1"
    found = equations_of(text, zeros=[1]).solve(np.array([0.0, -np.inf]))
    assert np.exp(found) == pytest.approx([3, 0])


def test_the_jacobian_is_that_of_the_residuals():
    equations, point = equations_of(CYCLE), np.array([0.3, -1.0, 0.5, 2.0])
    equations.adapt(point)
    differences = optimize.approx_fprime(point, lambda x: equations.evaluate(x[None])[0][0])
    assert equations.evaluate(point[None])[1][0] == pytest.approx(differences, abs=1e-6)


def test_projection_meets_the_totals_and_drops_what_is_undefined():
    equations, points = equations_of(CYCLE), np.random.default_rng(0).normal(0, 3, (6, 4))
    points[2] = np.nan
    equations.adapt(points[0])
    s, e, c, p = np.exp(equations.project(points)).T
    assert e + c == pytest.approx([1] * 5)
    assert s + c + p == pytest.approx([5] * 5)


@pytest.mark.parametrize(("b", "word"), [(1, "stable"), (2, "undetermined"), (3, "unstable")])
def test_the_brusselators_eigenvalues(b, word):
    found = spectrum(equations_of(BRUSSELATOR.replace("b=3", f"b={b}")), np.log([1.0, b]))
    assert np.poly(found.eigenvalues) == pytest.approx([1, 2 - b, 1])
    assert found.growth_rate == pytest.approx(b / 2 - 1)
    assert found.stability == word


def test_conservation_laws_add_no_eigenvalues():
    equations = equations_of(CYCLE)
    point = equations.solve(np.zeros(4))
    whole = np.sort(np.linalg.eigvals(optimize.approx_fprime(np.exp(point), cycle)))
    assert np.sort(spectrum(equations, point).eigenvalues) == pytest.approx(whole[:2], rel=1e-5)

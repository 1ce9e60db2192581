"""Both ways of counting, on equations whose solutions are known by construction."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbml_signcond import read_antimony
from sbml_signcond.findings.stored_states.evidence import stored_setting
from sbml_signcond.proofs.counting import Counter, subdivision

WAYS = ["elimination", "bisection"]
ROOTS = st.lists(st.integers(-3, 7), min_size=1, max_size=3, unique=True)


def candidates(text, way):
    found = Counter(stored_setting(read_antimony(text))).candidates(way)
    return found and sorted(tuple(round(x, 3) for x in state) for state in found)


def product(form, roots):
    return "*".join(f"({form} - ({root}))" for root in roots)


@given(ROOTS, ROOTS, st.integers(1, 3), st.integers(1, 2))
@settings(max_examples=25)
def test_a_grid_in_disguise(sums, differences, slope, power):
    """With u = x^power, the equations fix u + y and u - slope y."""
    f, g = product(f"x^{power} + y", sums), product(f"x^{power} - {slope}*y", differences)
    text = f"x' = {f} + 2*{g}; y' = {f} - (1 + x)*{g}; x = 1; y = 1"
    pairs = [
        (a - Fraction(a - b, 1 + slope), Fraction(a - b, 1 + slope))
        for a in sums
        for b in differences
    ]
    expected = sorted(
        (round(u ** (1 / power), 3), round(float(y), 3)) for u, y in pairs if min(u, y) > 0
    )
    assert candidates(text, "elimination") == expected
    # Bisection cannot tell a solution on the boundary from one beside it, and may not end there.
    if (found := candidates(text, "bisection")) is not None:
        assert [state for state in found if min(state)] == expected


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        # No unknown enters linearly.
        ("x' = 25 - x^2 - y^2; y' = x^2*y^2 - 144; x=1; y=1", [(3, 4), (4, 3)]),
        # An irrational constant.
        ("x' = 2^0.5 - x*y; y' = x - 2*y; x=1; y=1", [(1.682, 0.841)]),
        # Roots that are far apart, and far from the initial state.
        ("x' = (1e12 - x)*(x - 1e-12)*(x - 2); x=1", [(0,), (2,), (1e12,)]),
    ],
)
def test_known_solutions(text, expected, way):
    found = candidates(text, way)
    assert [x for state in found for x in state] == pytest.approx(
        [x for state in expected for x in state], rel=1e-5
    )


def test_a_vanishing_coefficient_is_a_case_of_its_own():
    text = "x' = (y - 2)*x - (y*z - 6); y' = y + z - 5; z' = x^2 + y^2 - z^2 - 11; x=1; y=1; z=1"
    assert (4, 2, 3) in candidates(text, "elimination")


def test_roots_closer_than_a_double_resolves():
    text = "x' = x^2 - 2*x + 1 - 1e-40; x = 1"
    assert len(candidates(text, "elimination")) == 2
    assert candidates(text, "bisection") is None


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    "text", ["x' = x*(1 - x - y); y' = y*(1 - x - y); x=1; y=1", "x' = sin(x); x = 1"]
)
def test_infinitely_many_have_no_bound(text, way):
    assert candidates(text, way) is None


def test_a_real_power_of_a_sum():
    assert candidates("x' = 32 - (1 + x)^2.5; x = 1", "bisection") == [(3,)]


def test_a_root_of_a_difference():
    # The base is zero at 3, which is the edge of the domain.
    assert candidates("x' = sqrt(x^2 - 9) - 2*x + 6; x = 4", "elimination") == [(5,)]


CUBIC = "x' = 6 - 11*x + 6*x^2 - x^3; x = 1"


@pytest.mark.parametrize(("function", "error"), [("exp", 1.3), ("exp", 0.7), ("log", 1.001)])
def test_a_wrong_library_function_cannot_change_the_count(monkeypatch, function, error):
    assert candidates(CUBIC, "bisection") == [(1,), (2,), (3,)]
    right = getattr(np, function)
    monkeypatch.setattr(np, function, lambda x: right(x) * error)
    assert candidates(CUBIC, "bisection") in (None, [(1,), (2,), (3,)])


def drop_a_root(trail):
    trail.signed[0, True].append(trail.regions.pop().box[None])


def cut_off_a_root(trail):
    box, inverse = trail.regions.pop()
    trail.contractions.append((box[None], inverse[None], box[None] + 0.0101))


def join_the_roots(trail):
    trail.regions[:] = [trail.regions[0]._replace(box=np.array([[-0.1], [1.2]]))]


def drop_a_far_end(trail):
    # The polynomial is positive at the lower end of this box, but not as x grows.
    trail.signed[0, True].append(np.array([[[-5.0], [subdivision.ENDLESS]]]))


@pytest.mark.parametrize("mistake", [drop_a_root, cut_off_a_root, join_the_roots, drop_a_far_end])
def test_a_wrong_proposal_is_no_bound(monkeypatch, mistake):
    run = subdivision.Subdivision.run

    def mistaken(self):
        mistake(trail := run(self))
        return trail

    monkeypatch.setattr(subdivision.Subdivision, "run", mistaken)
    assert candidates(CUBIC, "bisection") is None

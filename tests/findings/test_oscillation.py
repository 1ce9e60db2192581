"""Hopf points of whole models: against closed forms, libroadrunner, `--set`, and forgeries."""

import copy
from fractions import Fraction

import numpy as np
import pytest

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.findings.oscillation.proof import HopfSubject
from sbml_signcond.findings.oscillation.search import HopfSearch
from tests.findings import hopf_networks
from tests.findings.oscillators import (
    BRUSSELATOR,
    ERK,
    MIXED_MECHANISM,
    OREGONATOR,
    REPRESSILATOR,
    SELKOV,
    goodwin,
)
from tests.findings.support import answer, failed, mass_action, said, scheme
from tests.simulator import Simulator
from tests.writing import write

# Z runs out, so the Brusselator is a core.
DOSED = BRUSSELATOR + "Z -> X; 0.5*Z; Z = 3"


def search(text, bounds=None, **options):
    return HopfSearch(HopfSubject(read_antimony(text, **options)), bounds=bounds).run()


def simulated_period(path, name, guess):
    runner = Simulator(path, as_is=True).runner
    runner.integrator.relative_tolerance = 1e-9
    times, values = np.array(runner.simulate(0, 80 * guess, 16001, ["time", name]))[12000:].T
    assert np.ptp(values) > 0.1 * values.max()
    ups = times[1:][(values[:-1] < values.mean()) & (values[1:] >= values.mean())]
    return np.diff(ups).mean()


@pytest.fixture(scope="module")
def brusselator():
    return answer(BRUSSELATOR)


def test_the_brusselator_needs_one_change(brusselator):
    found = brusselator.to_dict()["oscillation"]
    assert (brusselator.hopf, found["stable_cycle"], found["factors"]) == ("possible", True, {})
    assert list(found["set"]) == ["b"]
    assert "a steady state turns unstable as b rises past 2 (stored: 1)" in said(brusselator)
    assert "Oscillation (numerical)" in brusselator.to_html()


def test_a_model_that_oscillates_says_so_and_where_its_state_turns_stable():
    result = answer(BRUSSELATOR.replace("b = 1", "b = 3"), keep=["a", "k", "d"])
    assert result.to_dict()["oscillation"]["set"] == {}
    expected = "Hopf point: a steady state turns stable as b falls"
    assert f"{expected} below 2 (stored: 3)" in said(result)


def test_a_model_that_oscillates_as_stored_may_need_a_factor_only_for_its_point():
    result = answer("x' = 1 + x^2*y - 4*x; y' = 3*x - x^2*y; x = 1; y = 1")
    found = result.to_dict()["oscillation"]
    assert (found["factors"], found["point"]["is_factor"]) == ({}, True)
    assert "It needs factors on single rates" in said(result)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (SELKOV, "X"),
        (mass_action(scheme(ERK[0]), ERK[1]), "S11"),
        (DOSED, "X"),
        ("-> X; 1; 2 X + Y -> 3 X; X^2*Y; X -> Y; X; X ->; X; X = 1; Y = 2", "X"),
    ],
    ids=["selkov", "erk", "core", "factors"],
)
def test_libroadrunner_oscillates_on_the_witness_with_the_stated_period(tmp_path, text, name):
    result = analyze(write(tmp_path, text))
    assert not verify(result).failures
    period = result.to_dict()["oscillation"]["cycle"]["period"]
    assert tmp_path / "oscillation.xml" in result.write_witness(tmp_path)
    assert simulated_period(tmp_path / "oscillation.xml", name, period) == pytest.approx(
        period, 2e-3
    )


def test_the_values_to_set_give_a_state_with_a_growing_pair():
    text = mass_action(scheme(MIXED_MECHANISM[0]), MIXED_MECHANISM[1])
    found = search(text, keep=[f"k{j}" for j in range(3)])
    assert not found.factors
    assert len(found.set) <= 5
    assert found.set.keys().isdisjoint(["k0", "k1"])
    (state,) = analyze(read_antimony(text, set=found.set)).to_dict()["states"]
    growth, frequency = state["eigenvalues"][0]
    assert state["positive"]
    assert state["stability"] == "unstable"
    assert growth > 0
    assert frequency


@pytest.mark.parametrize("text", [OREGONATOR, REPRESSILATOR, goodwin(9)])
def test_known_oscillators_need_one_change(text):
    found = search(text)
    assert not (found.point.set)
    assert not (found.point.factors)
    assert not (found.reverses)
    assert found.cycle


def test_goodwin_needs_an_exponent_above_eight_and_a_centre_is_no_hopf_point():
    assert search(goodwin(4)) is None
    lotka_volterra = answer(mass_action(scheme("A>A+A A+B>B+B B>")))
    assert lotka_volterra.hopf is None


def test_a_sample_of_the_bimolecular_networks(shared):
    sample = hopf_networks.labelled(shared, "hopf")[8::24]
    found = [HopfSearch(HopfSubject(hopf_networks.network(text))).run() for text in sample]
    assert all(item and not item.factors for item in found)


def test_kept_values_and_bounds_hold():
    assert search(BRUSSELATOR, keep=["a", "k", "b", "d"]) is None
    assert search(BRUSSELATOR, {"b": (Fraction(1, 2), Fraction(19, 10))}) is None
    found = search(BRUSSELATOR, {"b": (Fraction(1), Fraction(19, 10)), "a": (Fraction(1, 2), 2)})
    assert found.set.keys() >= {"a", "b"}
    assert Fraction(found.set["a"]) >= Fraction(1, 2)
    assert Fraction(found.set["b"]) <= 1.9


def test_a_core_counts_only_where_its_zero_variables_stay_away():
    text = BRUSSELATOR + "Z -> 2 Z; g*Z; Z -> W; 0.5*Z; Z = 0; W = 0; g = "
    result = answer(f"{text} 0.1")
    assert (result.verdict, result.hopf) == ("none", "possible")
    assert "Hopf point in core 1" in said(result)
    assert answer(f"{text} 1").hopf is None


def test_a_reversed_effect_is_the_last_resort_and_is_listed():
    text = goodwin(10).replace("v/(1 + Z^10)", "(v + w*Z^10)/(1 + Z^10)") + "w = 2"
    found = search(text)
    assert found.reverses
    assert "repressor into an activator" in found.warning


def test_a_reaction_that_runs_backwards_is_announced():
    text = BRUSSELATOR.replace("R4: X ->; d*X", "R4: => X; -d*X")
    result = answer(text)
    assert result.to_dict()["oscillation"]["backward"] == ["R4"]
    assert "reverses_effect" in result.notes
    data = result.to_dict()
    data["oscillation"]["backward"] = []
    assert "oscillation" in failed(data)


def test_delays_get_no_claim():
    assert answer(BRUSSELATOR.replace("d*X", "d*delay(X, 1)")).hopf is None


@pytest.mark.parametrize(
    "forge",
    [
        lambda found: found.update(stable_cycle=False),
        lambda found: found.update(set={"b": "1.9"}, state={"X": "1", "Y": "1.9"}),
        lambda found: found.update(set={"b": "5"}, state={"X": "1", "Y": "5"}),
        lambda found: found["state"].update(X="1.001"),
        lambda found: found.update(core=1),
        lambda found: found["set"].update(nothing="1"),
        lambda found: found["point"].update(period="6.3"),
        lambda found: found["point"].update(set={"a": "1.01"}),
        lambda found: found["point"].update(stable_at="2.1", unstable_at="2.2"),
        lambda found: found["point"].update(stable_at=found["point"]["unstable_at"]),
    ],
)
def test_verify_refuses_a_forgery(brusselator, forge):
    data = copy.deepcopy(brusselator.to_dict())
    forge(data["oscillation"])
    assert failed(data) == {"oscillation"}


def test_verify_refuses_a_kept_value_and_a_column_without_evidence(brusselator):
    data = answer(BRUSSELATOR, keep=["b"]).to_dict()
    assert failed(data | {"oscillation": brusselator.to_dict()["oscillation"]}) == {"oscillation"}
    assert failed(data | {"oscillation": None}) == {"verdict"}


def test_the_unknown_of_an_algebraic_rule_is_eliminated():
    text = goodwin(10).replace("v/(1 + Z^10)", "v*z") + "var z = 0.5; 0 = z - 1/(1 + Z^10)"
    found = search(text, keep=["k2", "k3", "d1", "d2", "d3"])
    # With equal rates of decay the loop's gain must be 8, so that Z^10 = 4 and v = 5 Z.
    assert float(found.point.stable_at) == pytest.approx(5 * 4**0.1)
    assert found.stable_cycle is None

"""Infinite values follow IEEE 754 where the outcome is finite, and are refused elsewhere."""

import json

import libsbml
import pytest
import roadrunner

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.errors import UnsupportedError
from sbml_signcond.system.exact import Exact
from tests.writing import document, write

STEP = "=> A; k0; A -> B; kf*(A - B/Keq); B => ; d*B; k0 = 1; kf = 2; d = 4; Keq = inf; A=1; B=1"
VALUES = "K = inf; k = 2; m = -3; zero = 0; A = 1.5"


def model(law):
    return f"J: A => ; {law}; {VALUES}"


def test_an_irreversible_step_has_one_stable_state(tmp_path):
    result = analyze(write(tmp_path, STEP))
    data = json.loads(result.to_json(), parse_constant=pytest.fail)
    assert result.verdict == "exactly_one"
    assert [(s["values"], s["stability"]) for s in data["states"]] == [
        ({"A": "0.5", "B": "0.25"}, "stable")
    ]
    assert data["scope"]["held"] == {"Keq": "infinite"}
    assert set(data["scope"]["free"]) == {"k0", "kf", "d"}
    assert "Keq = inf" in result.to_text()
    assert "Keq = inf" in result.to_html()
    assert verify(result).ok


def test_a_finite_value_makes_the_step_reversible(tmp_path):
    result = analyze(write(tmp_path, STEP), set={"Keq": 2})
    data = result.to_dict()
    assert [state["values"] for state in data["states"]] == [{"A": "0.625", "B": "0.25"}]
    assert "Keq" in data["scope"]["free"]
    assert "infinite_values" not in data["notes"]


def test_a_witness_keeps_the_infinite_value(tmp_path):
    text = "=> X; a + X^2/(b + X^2); X -> ; d*(X - 1/Keq); a = 1; b = 1; d = 1; X = 1; Keq = inf"
    result = analyze(write(tmp_path, text))
    assert result.verdict == "multiple"
    assert verify(result).ok
    path = next(p for p in result.write_witness(tmp_path / "out") if p.suffix == ".xml")
    written = libsbml.readSBMLFromFile(str(path))
    assert written.getModel().getParameter("Keq").getValue() == float("inf")


def test_the_answer_says_how_to_vary_it(tmp_path):
    assert (
        "finite value" in analyze(write(tmp_path, STEP), vary="Keq").to_dict()["sweep"]["missing"]
    )


@pytest.mark.parametrize(
    "law",
    [
        "A + A/inf + A/(k*K) + A/(m*K) + A/(A*K) + 1/(K + A) + 1/(K/k - A)",
        "A*(1 + exp(-K)) + exp(m*K) + 1/(1 + exp(k*K)) + tanh(m*K) + arctan(K)",
        "A + A^k/(K^k + A^k) + K^m + K^zero + 1/sqrt(K) + k^(-K) + 0.5^K + 1/ln(K) + (-K)^m",
        "min(A, K) + max(A, -K) + min(K, k*K, 7) + 1/max(A, K)",
        "piecewise(A, A < K, K) + piecewise(5, K == inf, 7) + piecewise(K, m*K > 0, 11)",
        "A + A/piecewise(K, k > 1, 2) + A/piecewise(K, k > 3, 4)",
        "A + A/rule + A/start + back*A; rule := k*K; start = K*k; back = k/start",
    ],
)
def test_a_finite_outcome_is_the_simulators(law):
    system = read_antimony(model(law)).system
    found = Exact(system.values_and_starts.__getitem__).value(system.flows[0].rate)
    expected = roadrunner.RoadRunner(libsbml.writeSBMLToString(document(model(law))))["J"]
    assert float(found) == pytest.approx(expected, rel=1e-12)
    assert "K" in system.infinite


@pytest.mark.parametrize(
    "law",
    [
        "K*A",
        "A*(K - K)",
        "A*K/K",
        "A + zero*K",
        "A + 1/(zero*K)",
        "A*K/(K + A)",
        "A*exp(-m*K)",
        "(A - 1)*K",
        "A + exp((A - 1)*K)",
        "A + A^K",
        "A + sin(K)",
        "A + 1/(K + ln(m))",
        "A + ln(m)/K",
        "A + 1/ln(-K)",
        "piecewise(K, k > 1, A)",
    ],
)
def test_what_is_infinite_or_no_number_is_refused(law):
    with pytest.raises(UnsupportedError) as caught:
        read_antimony(model(law))
    assert caught.value.code == "undefined_value"


def test_a_sign_that_decides_the_outcome_is_held(tmp_path):
    text = "=> A; s; A => ; A/(1 + exp((a - b)*K)); s = 1; a = 1; b = 2; K = inf; A = 1"
    data = analyze(write(tmp_path, text)).to_dict()
    assert data["verdict"] == "exactly_one"
    assert {"a", "b", "K"} <= data["scope"]["held"].keys()

"""What is said of other values is true of the file: computed values, and laws that are hidden."""

import json
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.classes import require_one_class
from sbml_signcond.proofs.fidelity import confirm
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system.reliance import Reliance
from tests.writing import write

ONES = "; x = 1; s = 1; d = 1"
NEGATIVE = "-> x; s; x -> ; d*(1 + e)*x; e = -0.5*a; a = 1" + ONES
LIMIT = "x' = a*u - b*x; u := 1/(1 + exp(g*time)); g = b - a; a = 2; b = 1; x = 1"
VOLUME = (
    "compartment V; V' = V0 - V; V = V0; species $S in V; -> x; s; x -> ; d*(2 - S*V)*x; "
    "V0 = 1; S = 1" + ONES
)
SWITCH = "x' = 0.01 + u*x^2/(1 + x^2) + g*x; u := 1/(1 + exp((g + 1)*time)); g = -2; x = 1"
FLUX = "(k*(y - x) - V*x/(K + x))"
STORED = "; b = 5; y = 2; V = 2; k = 1; K = 1; x = 1"
STORE = f"x' = {FLUX}; y' = -b*{FLUX}" + STORED


def answer(folder, text, **options):
    result = analyze(write(folder, text), **options)
    assert verify(result).ok, verify(result)
    return result


def held(result):
    return result.to_dict()["scope"]["held"]


@pytest.mark.parametrize(
    ("text", "name", "options"),
    [
        (NEGATIVE, "a", {}),
        (LIMIT, "b", {}),
        (VOLUME, "V0", {}),
        ("-> x; s; x -> ; d*x*piecewise(1, e > -1, -1); e = -0.5*a; a = 1" + ONES, "a", {}),
        (
            "-> x; s; x -> ; d*x*piecewise(1, t - time < 2, -1); t' = 1; t = a; a = 1" + ONES,
            "a",
            {"at_time": 0},
        ),
        (
            "-> x; s; x -> ; d*(2 - T)*x; x -> x + P; x; T = P; P = s" + ONES,
            "s",
            {"drop_unread": True},
        ),
        (
            "-> x; s*u; x -> ; d*x; u := piecewise(0, g, 1 - exp(-time)); g = a - 1; a = 1" + ONES,
            "a",
            {},
        ),
    ],
)
def test_a_value_that_changes_the_verdict_through_others_is_held(tmp_path, text, name, options):
    result = answer(tmp_path, text, **options)
    assert result.verdict == "exactly_one"
    assert name in held(result)
    assert analyze(tmp_path / "model.xml", set={name: 3}, **options).verdict != "exactly_one"


def test_what_sets_a_negative_exponent_is_held(tmp_path):
    result = answer(tmp_path, "-> x; s*x^n; x -> ; d*x; n = -0.5*h; h = 1" + ONES)
    assert held(result) == {"n": "exponent", "h": "sets n"}


def test_what_only_scales_a_negative_value_is_free(tmp_path):
    result = answer(tmp_path, "x' = s + g*x; g = -2*d" + ONES)
    assert held(result) == {"g": "negative"}


def test_a_witness_leaves_alone_what_decides_the_limit_of_an_input(tmp_path):
    witness = answer(tmp_path, SWITCH).to_dict()["evidence"]["witness"]
    assert "g" not in witness["parameters"]


@pytest.mark.parametrize("text", [LIMIT, VOLUME])
def test_verify_does_not_trust_the_tracking(tmp_path, monkeypatch, text):
    monkeypatch.setattr(Reliance, "hold", lambda *_: None)
    result = analyze(write(tmp_path, text), quick=True)
    # One draw of the values in two changes the limit.
    failures = {c.name for _ in range(12) for _, c in verify(result).failures}
    assert failures == {"free values"}


def test_no_witness_is_reported_that_the_file_does_not_confirm(tmp_path, monkeypatch):
    monkeypatch.setattr(Reliance, "hold", lambda *_: None)
    text = SWITCH.replace("g = -2", "g = -2*h; h = 1")
    witness = analyze(write(tmp_path, text)).to_dict()["evidence"]["witness"]
    values = {name: Fraction(x) for name, x in witness["parameters"].items()}
    assert values.get("g", -2 * values.get("h", 1)) < -1


def test_a_lost_definition_is_seen_in_the_file():
    system = read_antimony(NEGATIVE).system
    confirm(system, {"a": Fraction(1, 3)}, system.reread)
    lost = {**system.parameters, "e": replace(system.parameters["e"], definition=None)}
    with pytest.raises(FaultError, match="gives 'e' another value"):
        confirm(replace(system, parameters=lost), {"a": Fraction(1, 3)}, system.reread)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        (STORE, {"b"}),
        (f"x' = {FLUX}/b; y' = -{FLUX}" + STORED, {"b"}),
        (f"-> x; {FLUX}; y -> ; {FLUX}*f/(1 + b); f = 3" + STORED, {"b", "f"}),
        (f"J := {FLUX}; x' = J; y' = -(1 + b)*J" + STORED, {"b"}),
        ("-> x; k*(y - x); x -> ; V*x/(K + x); y' = b*(V*x/(K + x) - k*(y - x))" + STORED, {"b"}),
    ],
)
def test_a_law_whose_weights_are_parameters_is_a_law(tmp_path, text, weights):
    result = answer(tmp_path, text)
    assert (result.verdict, result.rank, result.positive_states) == ("exactly_one", 1, 1)
    assert set(held(result)) == weights


def test_a_switch_beside_a_weighted_law_keeps_its_weights(tmp_path):
    flux = "((k + c*x^2/(L + x^2))*(y - x) - V*x/(K + x))"
    result = answer(tmp_path, f"x' = {flux}; y' = -b*{flux}; c = 1; L = 1" + STORED)
    witness = result.to_dict()["evidence"]["witness"]
    first, second = (
        5 * float(s["values"]["x"]) + float(s["values"]["y"]) for s in witness["states"]
    )
    assert (result.witness_by, "b" in witness["parameters"]) == ("parameters", False)
    assert first == pytest.approx(second)


def test_exact_states_in_two_classes_of_a_hidden_law_are_no_witness():
    setting = Setting(read_antimony(STORE).system, [], [])
    start = [Fraction(1), Fraction(2)]
    require_one_class(setting, start, [Fraction(6, 5), Fraction(1)])
    with pytest.raises(FaultError, match="conservation law"):
        require_one_class(setting, start, [Fraction(3), Fraction(9, 2)])


@pytest.mark.parametrize("name", ["negative", "switch", "limit", "volume", "store"])
def test_false_claims_of_the_last_release_fail(name):
    path = Path(__file__).parent.parent / "released" / "false_claims" / f"{name}.json"
    assert json.loads(path.read_text())["version"] == "0.2.0"
    failed = {claim.name for _, claim in verify(path).failures}
    assert failed & {"scope", "free values", "witness", "witness values"}

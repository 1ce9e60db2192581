"""Conditions that hold at all positive states, and fail where something has run out."""

from fractions import Fraction

import pytest

from sbml_signcond import analyze, read_antimony
from sbml_signcond.findings.stored_states.evidence import Certifier
from sbml_signcond.proofs.setting import Setting
from tests.findings.support import answer, failed, said

STARVING = "G -> P; piecewise(1, {0}, 0); -> E; piecewise(0, {0}, 1); E -> ; E; E = 0; P = 0; G = 1"


@pytest.mark.parametrize("fed", ["G > 0", "G", "G != 0", "!(2*G <= 0)", "G && 1"])
def test_what_a_condition_reads_can_run_out_and_switch_other_things_on(fed):
    data = answer(STARVING.format(fed)).to_dict()
    (core,) = data["cores"]
    assert data["boundary"]["never_made"] == []
    assert (core["zero"], core["growing"], core["falling"]) == (["G"], [], [])
    assert [(s["values"], s["stability"]) for s in core["states"]] == [({"E": "1"}, "stable")]


@pytest.mark.parametrize(
    "text",
    [
        STARVING.format("G >= 0"),
        STARVING.format("G > -5"),
        "G -> ; k; -> E; max(0, -G); E -> ; E; -> P; piecewise(l, G > 0, 0)\n"
        "k = 1; l = 1; E = 0; P = 0; G = 1",
        "-> P; piecewise(1, P > 0, 0); P = 0",
    ],
)
def test_nothing_is_claimed_that_a_hidden_branch_undoes(text):
    result = answer(text)
    assert "never made" not in said(result)
    assert "piles up" not in said(result)


@pytest.mark.parametrize(
    "text",
    [
        "G -> ; G; G = 1; -> E; piecewise(0, G > 0, 1)",
        "-> G; 1; G = 0; -> E; piecewise(0, G > 0, 1)",
        "G -> ; 1; G = 1; -> E; E * piecewise(2, G > 0, 3)",
        "G -> ; 1; G = 1; -> E; off * piecewise(0, G > 0, 1); off = 0",
    ],
)
def test_a_branch_that_is_never_taken_makes_nothing(text):
    assert answer(f"{text}; E -> ; d*E; d = 1; E = 0").to_dict()["boundary"]["never_made"] == ["E"]


def test_the_answer_does_not_deny_what_starvation_switches_on():
    text = said(answer(STARVING.format("G > 0")))
    assert "At a steady state no flux" not in text
    assert "At a positive steady state no flux could pass through _J0 and _J2." in text
    assert "The conditions in '_J1' were taken at positive states" in text


def test_verify_objects_to_never_made_where_a_switch_makes_it():
    data = answer(STARVING.format("G > 0")).to_dict()
    data["boundary"] |= {"never_made": ["E"], "complete": False}
    data["cores"][0]["zero"] = ["G", "E"]
    assert failed(data) == {"cores"}


@pytest.mark.parametrize(
    ("gain", "stability"),
    [
        ("piecewise(1, X, 0)", None),
        ("piecewise(1, X*X && 1, 0)", None),
        ("piecewise(1, piecewise(2, X, 0) > 1, 0)", None),
        ("piecewise(0, 0^X > 0.5, 1)", None),
        ("piecewise(1, X != 0, 0)", None),
        ("piecewise(1, ceil(X), 0)", None),
        ("piecewise(1, max(X, 0), 0)", None),
        ("piecewise(1, X > 1, 0)", "stable"),
        ("piecewise(1, X > 1 && X < 2, 0)", "stable"),
        ("piecewise(1, X * (X > 1), 0)", "stable"),
        ("piecewise(1, X + 1, 0)", "unstable"),
    ],
)
def test_a_state_on_the_edge_of_a_branch_has_no_linear_stability(gain, stability):
    system = read_antimony(f"X' = 2*X*{gain} - X - X^2; X = 1").system
    state, _ = Certifier(Setting(system, [], [])).state([Fraction(0)], exact=True)
    assert state.stability == stability


def test_a_condition_that_only_the_domain_settles_may_fail():
    result = answer(
        "-> X; k/(T - M); X -> ; d*X; M' = piecewise(mu*M, M < T, 0)\n"
        "-> E; piecewise(0, M < T, 1); E -> ; E; k = 1; d = 1; mu = 1; T = 5; M = 1; X = 1; E = 0"
    )
    assert (result.verdict, "domain" in result.notes) == ("none", True)
    assert "without bound" not in said(result)
    assert "never made" not in said(result)


def test_a_condition_that_a_constant_settles_leaves_a_state_smooth():
    text = "a -> ; piecewise(1, f == 1 && a > 0, a); -> x; 1 + a; x -> ; x; f = 0; a = 0; x = 1"
    assert analyze(read_antimony(text)).stable_states == 1

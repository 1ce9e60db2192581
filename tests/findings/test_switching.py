"""The column `switch`: stable pairs, proofs that there is none, and forgeries of both."""

import copy
from fractions import Fraction

import pytest

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.findings.switching.finding import SwitchHint, find_switch
from sbml_signcond.findings.switching.ruling_out import rule_out_switch
from tests.findings.support import answer, failed, said
from tests.findings.switch_support import pair_faults
from tests.writing import write

# One positive state at most, but with k1 near k2 either form can take over.
TAKEOVER = """B => A; k1*A*B/(K1 + B); A => B; k2*A*B/(K2 + A)
k1 = 50; k2 = 1; K1 = 1; K2 = 1; A = 5; B = 5"""
RIVALS = "=> U; U; U => ; U*(U + a*W); => W; W; W => ; W*(W + b*U); a = 0.5; b = 0.4; U = 1; W = 1"
ALLEE = "=> X; r*X^2/(1 + X^2); X => ; d*X; r = 3; d = 1; X = 1"
EPIDEMIC = "=> S; s; S => ; d*S; S + I => 2 I; b*S*I; I => ; g*I; s=1; d=1; b=3; g=1; S=1; I=1"
# A switch that runs on a fuel, which nothing makes.
FUELLED = "F => ; u*F; => X; F*r*X^2/(1 + X^2); X => ; d*X; u = 1; r = 3; d = 1; X = 1; F = 1"


@pytest.fixture(scope="module")
def takeover():
    return answer(TAKEOVER)


@pytest.fixture(scope="module")
def epidemic():
    return answer(EPIDEMIC)


@pytest.fixture(scope="module")
def fuelled():
    return answer(FUELLED)


def values_of(result):
    return {name: Fraction(x) for name, x in result.to_dict()["switching"]["set"].items()}


def test_a_unique_verdict_can_be_a_switch_on_the_boundary(takeover):
    assert (takeover.verdict, takeover.switch, takeover.stable_states) == (
        "at_most_one",
        "possible",
        1,
    )
    assert "Switch: possible. Other values give two stable steady states" in said(takeover)
    again = answer(TAKEOVER, set=values_of(takeover))
    assert again.stable_states == 2
    assert values_of(again) == {}
    assert "bistable, counting the boundary [proven]" in said(again)


def test_the_stable_pair_is_shown_where_the_witness_has_a_saddle():
    result = answer(ALLEE.replace("r = 3", "r = 1"))
    assert (result.verdict, result.bistable, result.switch) == ("multiple", None, "possible")
    states = result.to_dict()["switching"]["states"]
    assert sorted(state["positive"] for state in states) == [False, True]
    assert "in one of which X is zero" in said(result)
    assert "no switch is shown" not in said(result).lower()


@pytest.mark.parametrize(
    "text",
    [
        TAKEOVER,
        ALLEE,
        # The total has to change, and the file computes a constant from the start.
        "compartment c = 2; species A in c, B in c; A + 2 B => 3 B; c*k*A*B^2; B => A; c*h*B\n"
        "k = 1; h = 5*A; A = 0.2; B = 0.2",
    ],
)
def test_a_simulator_stays_at_both_states_and_returns(text, tmp_path):
    result = analyze(path := write(tmp_path, text), keep=["k"] if "k = 1" in text else [])
    result.write_witness(tmp_path / "out")
    assert pair_faults(result.to_dict(), tmp_path / "out") == []
    assert not verify(result).failures
    assert analyze(path, set=values_of(result)).stable_states >= 2


def test_kept_values_stay():
    result = answer(TAKEOVER, keep=["k1"], set={"A": 5})
    assert values_of(result)
    assert values_of(result).keys().isdisjoint(["k1", "A", "B"])
    # With a < 1, U always invades. Only a factor on a rate can make up for that.
    pair = answer(RIVALS, keep=["a"]).to_dict()["switching"]
    assert "a" not in pair["set"]
    assert pair["factors"]


def test_a_repressor_is_not_turned_into_an_activator():
    text = "=> X; a0 + (a - a0)*K^2/(K^2 + X^2); X => ; d*X; a0 = 0.01; a = 1; K = 1; d = 1; X = 1"
    assert find_switch(read_antimony(text)) is None
    assert "with the stored a0 < a" in said(answer(text)).partition("Switch: impossible")[2]


def test_the_open_network_rules_out_a_switch_without_persistence(epidemic):
    assert (epidemic.persistent, epidemic.switch) == (None, "impossible")
    assert epidemic.to_dict()["no_switch"]["method"] == "open_network"
    assert "switch impossible [proven]" in said(epidemic)


def test_a_variable_that_is_no_species_is_said_to_count_only_from_zero_up(epidemic):
    # There is a second stable state at x = -1.
    pitchfork = answer("x' = a*x - b*x^3; x = 1; a = 1; b = 1")
    assert "Negative values are not counted." in said(pitchfork).partition("Switch: impossible")[2]
    assert "Negative values" not in said(epidemic)


def test_what_runs_out_is_removed_first_and_named(fuelled):
    assert (fuelled.verdict, fuelled.to_dict()["no_switch"]["zero"]) == ("none", ["F", "X"])
    assert "not while supplies last" in said(fuelled)
    assert answer(FUELLED, hold=["F"]).switch == "possible"


@pytest.mark.parametrize(
    ("text", "why"),
    [
        # Its counter never rests, but what it counts is a switch.
        (ALLEE + "; => P; 1; P = 0", "leaves room"),
        ("=> X; 1; X => ; delay(X, 1); X = 1", "delays"),
        ("X => ; 1; => X; X; X = 1", "may take 'X' below zero"),
        ("=> X; X/(X + Y); X => ; X; Y => ; Y; X = 1; Y = 1", "no limit"),
        ("=> X; piecewise(1, X > 0, 0); X => ; X; X = 1", "branches"),
        ("x' = 1 - z; 0 = z - x; x = 1; z = 1; var z", "algebraic"),
        # The edge of the domain is a stable state beside the one inside.
        ("x' = (1 - x)^0.5*(x - 0.5)*(x - 0.2); x = 0.1", ""),
    ],
)
def test_nothing_is_ruled_out_beyond_the_hypotheses(text, why):
    reason = rule_out_switch(read_antimony(text))
    assert isinstance(reason, str)
    assert why in reason


def test_an_open_question_has_its_reason():
    result = answer("=> X; 1; X => ; delay(X, 1); X = 1")
    assert result.switch is None
    assert "switch [open]" in said(result)
    assert "nor ruled out, as stability is not decided" in result.to_text(full=True)
    assert analyze(read_antimony(ALLEE), quick=True).switch is None


@pytest.mark.parametrize(
    "text",
    [
        "S + I => 2 I; b*S*I/(S + I); I => S; g*I; b = 2; g = 1; S = 1; I = 1",
        "x' = V*(T - x)/(K + T - x) - k*x; V = 1; T = 1; K = 1; k = 1; x = 0.5",
    ],
)
def test_shares_and_domains_that_the_flow_keeps_are_covered(text):
    proof = rule_out_switch(network := read_antimony(text))
    assert "cvc5" in proof.check(network)
    assert ("T" in proof.scope.held) == bool(proof.domain)


def test_the_search_takes_a_hint_and_keeps_its_bounds():
    network = read_antimony(RIVALS)
    found = find_switch(network, bounds={"a": (0.1, 3), "b": (0.1, 1.5)})
    assert 1 < found.values["a"] <= 3
    assert 1 < found.values["b"] <= 1.5
    assert found.check(network)
    assert find_switch(network, bounds={"a": (0.1, 3)}) is None
    assert find_switch(network, SwitchHint.of(found), effort=0).check(network)


def forged(result, key, **changes):
    data = copy.deepcopy(result.to_dict())
    data[key] |= changes
    return failed(data)


def test_forged_pairs_fail(takeover, epidemic):
    pair = takeover.to_dict()["switching"]
    first = pair["states"][0]
    assert forged(takeover, "switching", set={}) == {"switching"}
    assert forged(takeover, "switching", states=[first, first]) == {"switching"}
    assert forged(takeover, "switching", set=pair["set"] | {"A": "77"}) == {"switching"}
    assert forged(takeover, "switching", set=pair["set"] | {"other": "1"}) == {"switching"}
    assert forged(takeover, "switching", backward=["_J0"]) == {"switching"}
    assert failed(epidemic.to_dict() | {"switch": "possible"}) == {"verdict"}


def test_a_pair_must_not_change_what_is_kept(takeover):
    kept = answer(TAKEOVER, keep=list(values_of(takeover))).to_dict()
    stolen = {"switching": takeover.to_dict()["switching"], "switch_reason": None}
    assert failed(kept | stolen | {"switch": "possible"}) == {"switching"}


def test_forged_proofs_fail(takeover, epidemic, fuelled):
    proof = epidemic.to_dict()["no_switch"]
    weaker = proof["level_test"] | {"vectors": []}
    assert forged(epidemic, "no_switch", level_test=weaker) == {"no_switch"}
    assert forged(epidemic, "no_switch", method="persistence", level_test=None) == {"no_switch"}
    assert forged(epidemic, "no_switch", falling=[{"I": "1"}], zero=["I"]) == {"no_switch"}
    assert forged(epidemic, "no_switch", scope={"free": [], "held": {}}) == {"no_switch"}
    assert forged(fuelled, "no_switch", falling=[]) == {"no_switch"}
    claim = {"method": "persistence", "scope": takeover.to_dict()["scope"]}
    lie = {"switch": "impossible", "switching": None, "no_switch": claim}
    assert failed(takeover.to_dict() | lie) == {"no_switch"}

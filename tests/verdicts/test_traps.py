"""Small models whose truth is known by hand, and which invite a false claim."""

from random import Random

import pytest

from sbml_signcond import SigncondError, analyze, read_antimony, verify
from sbml_signcond.verdicts.decision import Decision
from sbml_signcond.verdicts.scope import check_scope, scope_of
from tests.verdicts.test_scope import decide, note, ones, scope
from tests.verdicts.test_wider_laws import START, SWITCH

EXCHANGE = "x' = k1*y - k2*x; y' = k3*x - k4*y; x = 1; y = 2; a = 1; b = 2; c = 3; d = 5; "


def in_full(text):
    result = analyze(read_antimony(text))
    assert verify(result).ok, verify(result)
    return result


@pytest.mark.parametrize(
    "text",
    [
        # Each has a line of steady states at all values of a, b, c and d.
        EXCHANGE + "k1 = a; k2 = a; k3 = b; k4 = b",
        EXCHANGE + "k1 = a*c; k2 = a*d; k3 = b/d; k4 = b/c",
        EXCHANGE + "k1 = exp(a + b); k2 = exp(a)*exp(b); k3 = c + d; k4 = d + c",
        # This one has it wherever a > b and c > d.
        EXCHANGE + "k1 = max(a, b); k2 = a; k3 = max(c, d); k4 = c",
        "-> x; (a + b)*(y - x)*x; -> y; (c + d)*(x - y)*y" + ones("a b c d x y"),
    ],
)
def test_constants_that_the_file_ties_together_are_not_degenerate(text):
    result = decide(text)
    assert result.verdict == "unknown" or result.witness_by == "tuned"


def test_computed_constants_that_move_freely_are_degenerate():
    assert decide(EXCHANGE + "k1 = 2*a; k2 = 1/3; k3 = b; k4 = b + c").verdict == "degenerate"


@pytest.mark.parametrize(
    "text",
    [
        # With a = 0.5, each has no positive steady state, or can have two.
        "x' = k - d*x; k = a + b; b = -1",
        "x' = d - x + k*x^2; k = piecewise(z, a > 1, d); z = 0",
        "x' = a - d*x + exp((b/a + 2)*time)*x^2; b = -7",
        "compartment c; c := a + b; species x in c; -> x; d - x; b = -1",
    ],
)
def test_a_value_that_can_change_a_computed_sign_is_held(text):
    assert "a" in scope(decide(f"{text}; a = 3; d = 1; x = 1"))["held"]


def test_a_zero_in_a_computed_sum_holds_nothing_else():
    result = decide("x' = k - d*x; k = a + z; z = 0" + ones("a d x"))
    assert scope(result)["held"] == {"z": "zero"}


def test_a_computed_constant_and_its_input_may_both_be_free():
    result = decide("x' = a*x - b*x^2 + c; a = 2*b" + ones("b c x"))
    assert scope(result)["free"] == ["a", "b", "c"]


@pytest.mark.parametrize("rate", ["L/(K + L)", "(2 + sin(time))/(3 + sin(time))"])
def test_a_saturated_periodic_input_has_no_limit(rate):
    result = decide(f"L := sin(time)^2; x' = {rate} - d*x" + ones("K d x"))
    assert "limit" not in note(result, "held_input")


@pytest.mark.parametrize(
    ("held", "value"), [("ceil(1/(1 + time))", 1), ("floor(time/(K + time))", 0)]
)
def test_a_rounded_input_keeps_the_side_from_which_it_comes(held, value):
    result = decide(f"L := {held}; x' = 1 + L*x - x^2" + ones("K x"))
    assert f"limit as time grows: L = {value}." in note(result, "held_input")


def test_a_side_that_cannot_be_seen_gives_no_limit():
    result = decide("L := floor(1 - exp(-time)); x' = 1 + L - x" + ones("x"))
    assert "limit" not in note(result, "held_input")


@pytest.mark.parametrize("rate", ["x/(b*y)", "(b - 1 - x)^x"])
def test_a_rate_that_is_defined_nowhere_is_refused(rate):
    with pytest.raises(SigncondError) as caught:
        read_antimony(f"x' = {rate}; y' = x - y; b = 0; x = 1; y = -1")
    assert caught.value.code == "undefined_value"


def test_margins_belong_to_the_reading_that_gave_the_verdict():
    rate = "a*(x - b) - d*a^0.5 - g*(1 - c - c*x) - f*x"
    result = decide(f"-> x; {rate}; a = 4; b = 1.5; c = 0.25; d = 4; f = 2; g = 1.5; x = 0.1")
    assert result.verdict == "exactly_one"
    assert result.to_dict()["margins"]


def test_a_core_holds_what_the_model_holds():
    result = in_full("x' = b - c*x - f*x; y' = f*y - 2*a*y" + ones("a b c f x y"))
    assert result.to_dict()["cores"][0]["scope"]["held"].keys() == {"a", "f"}


def test_no_species_is_robust_through_a_constant_that_follows_the_totals():
    # At a steady state S = g N / b.
    text = "S -> I; b*S*I/N; I -> S; g*I; b = 4" + ones("g S I")
    assert in_full(f"{text}; N = 2").robust == ["S"]
    assert not in_full(f"{text}; N = S + I").robust


def test_a_domain_is_kept_only_while_the_variables_stay_positive():
    # y falls below zero, and then drives x past 1.
    result = decide("x' = a*(1 - x)/(2 - x) - k*x*y; y' = -b - y; x = 0.5" + ones("a b k y"))
    assert "while its variables stay positive" in note(result, "domain")


@pytest.mark.parametrize("rate", ["k*(1 - p)*x - x^2", "k*(a - 1 + p)*x - x^2"])
def test_a_difference_with_an_open_value_verifies(rate):
    assert decide(f"-> x; {rate}; a = 2" + ones("k x")).verdict == "at_most_one"


def test_a_domain_that_other_values_do_not_need_verifies():
    network = read_antimony(f"{SWITCH} M := c - x; x' = a - G(x, 2*M, J, K); x = 0{START}")
    (decision := Decision(network)).rule_out()
    stated = scope_of(network, decision.evidence)
    assert network.domain
    assert "K" in stated.free
    for seed in range(30):
        assert check_scope(stated, network, decision.evidence, Random(seed))


@pytest.mark.parametrize("output", ["piecewise(1, x > 5, 0)", "floor(x/2)"])
def test_an_indicator_at_zero_leaves_the_one_state_positive(output):
    result = in_full(f"x' = a - k*x; species y; y := {output}" + ones("a k x"))
    assert (result.verdict, result.positive_states) == ("exactly_one", 1)


def test_what_sets_the_sign_of_an_assigned_species_is_held():
    result = decide("x' = a - k*x; species y; y := q*x; q = k - a/2" + ones("a k x"))
    assert (result.verdict, scope(result)["free"]) == ("exactly_one", [])


def test_a_saturation_with_a_zero_constant_may_turn_its_species_negative():
    result = decide("x' = a - V*x/(K + x) - k*x; K = 0; V = 2" + ones("a k x"))
    assert "may_turn_negative" in result.notes


def test_a_witness_needs_no_variable_that_can_move():
    text = "species $M; M := 2 - x - y; species z; z = -1; 0 = z + z/(1 + z) - d/(c + d); "
    text += "const a, b, c, d; -> y; a; x -> ; b*y*max(z, a*M); a = 0; b = 0; d = 3"
    assert in_full(text + ones("c x y")).verdict == "multiple"

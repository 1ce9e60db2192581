"""A domain is taken only where it is needed, and hides no state."""

import json
from functools import cache
from pathlib import Path

import pytest

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.results.record import digest

GRADIENT = "grad := 1 - X; -> X; 0.02*grad + 4*X^2/(4 + X^2); X -> ; 0.8*X; X = 0.1"
# Past the pole at 1.1, this has a second stable state.
CYCLE = "x' = V*(1 - x)/(1.1 - x) - k*x/(0.1 + x); x = 0.5; V = 1; k = 2"


@cache
def checked(text):
    result = analyze(read_antimony(text))
    assert verify(result).ok, str(verify(result))
    return result


def values(result):
    return sorted(result.to_frame("states").iloc[:, 0])


def summary(result):
    return result.positive_states, result.stable_states, result.count_complete


def said(result):
    return " ".join(str(result).split())


def failures(data):
    return {claim.name for _, claim in verify(data).failures}


@pytest.mark.parametrize(
    "text",
    [
        "-> X; 0.3 + 3/(1 + (X - 3)^4); X -> ; X; X = 4",
        "-> X; 0.3 + 3/(1 + (3 - X)^4); X -> ; X; X = 1",
        "gap := X - 3; X' = 0.3 + 3/(1 + gap^2*gap^2) - X; X = 4",
    ],
)
def test_a_denominator_that_is_positive_by_its_form_hides_no_state(text):
    result = checked(text)
    assert values(result) == pytest.approx([0.3606, 2.0948, 3.2813], abs=1e-4)
    assert summary(result) == (3, 2, True)
    assert not {"domain", "restricted_count"} & set(result.notes)
    assert "exactly 3 positive (2 stable, 1 unstable) [proven]" in result._repr_html_()


@pytest.mark.parametrize(
    "law",
    ["sqrt(1 + (2 - x)^2)", "ln(2 + (2 - x)^2)", "sqrt((2 - x)^2)", "1/(1 + (2 - x)*(2 - x))"],
)
def test_a_law_that_is_always_defined_needs_no_domain(law):
    assert read_antimony(f"x' = {law} - x; x = 1").domain == []


def test_a_denominator_that_never_vanishes_is_not_cut_at_a_difference_inside_it():
    result = checked("-> X; 0.3 + 3/(10 + X*(X - 6)); X -> ; X; X = 7")
    assert summary(result) == (3, 2, True)
    assert "restricted_count" not in result.notes


def test_states_beyond_an_assigned_parameter_make_a_switch():
    result = checked(GRADIENT)
    assert values(result) == pytest.approx([0.0252, 1, 3.877], abs=1e-3)
    assert summary(result) == (1, 2, True)
    data = result.to_dict()
    marks = [(s.get("edge"), s.get("negative"), s["stability"]) for s in data["states"]]
    assert marks == [
        (None, None, "stable"),
        (["grad"], None, "unstable"),
        (None, ["grad"], "stable"),
    ]
    assert data["stored"]["restrictions"] == ["grad"]
    assert data["stored"]["all_counted_by"] == "elimination"
    assert "restricted_count" in result.notes
    sentence = "not positive. Exactly 1 positive steady state (stable) where grad > 0. Beyond"
    assert sentence in said(result)
    assert sentence.replace(">", "&gt;") in result._repr_html_().replace("&amp;", "&")


def test_a_sweep_follows_the_states_beyond_an_assigned_parameter():
    text = GRADIENT.replace("0.8*X", "d*X") + "; d = 0.8"
    sweep = analyze(read_antimony(text), vary="d=0.7:0.9").to_dict()["sweep"]
    assert sweep["bistable"] == [pytest.approx((0.7, 0.9))]


@pytest.mark.parametrize(
    ("text", "condition", "beyond"),
    [(f"species grad; {GRADIENT}", "grad > 0", 3.877), (CYCLE, "1 - x > 0", 1.218)],
)
def test_a_state_with_a_negative_species_or_past_a_pole_is_listed_but_no_switch(
    text, condition, beyond
):
    result = checked(text)
    assert values(result)[-1] == pytest.approx(beyond, abs=1e-3)
    assert summary(result) == (1, 1, True)
    assert f"exactly 1 positive steady state (stable) where {condition}." in said(result)


def test_the_count_names_the_restriction_on_whose_edge_the_state_lies():
    result = checked("N' = r*N*room; room := K - N; K = 10; r = 1; N = 1")
    assert values(result) == [0, 10]
    assert "no positive steady state where room > 0. On the edge of that region" in said(result)


def test_a_restriction_that_limits_no_count_is_not_named():
    result = checked("free := 1 - x; x' = a*free - b*x; x = 0.5; a = 1; b = 2")
    assert "exactly 1 positive (stable) [proven]" in result._repr_html_()
    assert "restricted_count" not in result.notes


def test_a_count_by_the_verdict_is_complete_only_in_its_domain():
    result = checked("x' = a*ln(2 - x) + a - b*x; x = 0.5; a = 1; b = 2")
    assert result.count_complete
    assert "all_counted_by" not in result.to_dict()["stored"]
    assert "(stable) where 2 - x > 0." in said(result)


def test_totals_that_hold_only_in_the_domain_give_no_count_beyond():
    result = checked("A -> B; (1 - A)/(2 - A) * A; B -> A; B; A -> ; max(0, A - 1); A = 0.5; B = 2")
    assert "all_counted_by" not in result.to_dict()["stored"]


@pytest.mark.parametrize(
    ("law", "stays"),
    [
        ("(T - x)/ln(1 + T - x)", False),
        ("(T - x)/tanh(T - x) + sqrt(T - x)", False),
        ("sqrt(T - x)/arctan(sqrt(T - x))", False),
        ("sqrt(T - x)/(sqrt(T - x) + (T - x))", False),
        ("(T - x)/sin(T - x) + sqrt(T - x)", False),
        ("sqrt(T - x)*exp(1/(T - x))", False),
        ("sqrt(T - x)*piecewise(1, x < T, 1/sqrt(T - x + 1e-9))", False),
        ("(T - x)^2/ln(1 + T - x)", True),
        ("(T - x)/(1 + T - x)", True),
        ("(T - x)/(x + T - x + 1)*sqrt(T - x)/(1 + (x - 3)^2)", True),
        ("ln(1 + sqrt(T - x))", True),
    ],
)
def test_the_flow_stays_in_the_domain_only_if_what_lowers_it_tends_to_zero(law, stays):
    network = read_antimony(f"x' = V*({law}) - x; x = 0.5; V = 5; T = 1")
    (message,) = (note.message for note in network.notes if note.code == "domain")
    assert ("shown never" in message) == stays


def test_two_differences_can_run_out_together():
    below = "((1 - x) + (1 - y))"
    text = f"x' = (1 - x)/{below}; y' = (1 - y)/{below} + sqrt(1 - x)*sqrt(1 - y); x = 0.5; y = 0.5"
    assert not any("shown never" in note.message for note in read_antimony(text).notes)


def test_a_variable_that_is_used_at_a_rate_with_a_positive_limit_may_turn_negative():
    notes = read_antimony("x' = a - V*x/ln(1 + x); x = 1; a = 1; V = 5").notes
    assert "may_turn_negative" in [note.code for note in notes]


def test_the_state_that_the_flow_leaves_for_is_listed():
    result = checked("x' = V*(T - x)/ln(1 + T - x) - k*x; x = 0.5; V = 5; T = 1; k = 1")
    assert values(result) == pytest.approx([1.907], abs=1e-3)
    assert "not shown to keep T - x from turning negative" in said(result)


@pytest.mark.parametrize(
    ("text", "edit", "claim"),
    [
        (GRADIENT, lambda data: data["states"].pop(1), "all_counted"),
        (GRADIENT, lambda data: data["states"][1].pop("edge"), "states"),
        (GRADIENT, lambda data: data["stored"].update(restrictions=["X"]), "states"),
        (GRADIENT, lambda data: data["notes"].remove("restricted_count"), "restricted_count"),
        (CYCLE, lambda data: data["stored"].pop("restrictions"), "restricted_count"),
        (CYCLE, lambda data: data["stored"].update(all_counted_by="verdict"), "all_counted"),
        (
            CYCLE,
            lambda data: data["states"][1].update(admissible=True) or data.update(stable_states=2),
            "states",
        ),
    ],
)
def test_verify_checks_what_is_said_of_restrictions(text, edit, claim):
    data = json.loads(json.dumps(checked(text).to_dict()))
    edit(data)
    assert claim in failures(data | {"digest": digest(data)})


@pytest.mark.parametrize(
    ("case", "false"),
    [
        ("even_power", {"count_complete"}),
        ("gradient", {"count_complete"}),
        ("leaves", {"domain"}),
        ("needless", set()),
        ("room", set()),
        ("cycle", set()),
    ],
)
def test_verify_reports_the_false_claims_of_version_0_2_0(case, false):
    lines = Path(__file__).with_name("domains-0.2.0.jsonl").read_text().splitlines()
    (data,) = (item["result"] for item in map(json.loads, lines) if item["case"] == case)
    assert failures(data) == false


def test_a_short_answer_shows_the_positive_state_before_those_that_do_not_count():
    cycles = (f"{x}' = (1 - {x})/(1.1 - {x}) - 2*{x}/(0.1 + {x}); {x} = 0.5" for x in "xyz")
    # The positive state is unstable, and those with x past the pole are stable.
    result = checked("; ".join([*cycles, "w' = (w - 1)*(0.5 - x); w = 2"]))
    assert summary(result) == (1, 0, True)
    assert " of 8): " in said(result)
    assert "where positive beyond" in said(result)

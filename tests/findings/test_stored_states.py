"""The states at the stored constants, against closed forms and published examples."""

import json
from fractions import Fraction
from functools import cache

import pytest

from sbml_signcond import analyze, deadline, read_antimony, verify
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.stored_states import collecting
from sbml_signcond.results.record import digest
from tests.report.support import Document

SCHLOEGL = "=> X; a; X => ; b*X; 2X => 3X; c*X^2; 3X => 2X; d*X^3; a=6; b=11; c=6; d=1; X=1"
# Wilhelm (2009), with k = (8, 1, 1, 1.5).
WILHELM = "Y => 2X; 8*Y; 2X => X + Y; X^2; X + Y => Y; X*Y; X => ; 1.5*X; X=1; Y=1"
BRUSSELATOR = "=> X; a; X => Y; b*X; 2X + Y => 3X; X^2*Y; X => ; X; a=1; b=3; X=1; Y=1"
LOTKA = "X => 2X; a*X; X + Y => 2Y; b*X*Y; Y => ; c*Y; a=1; b=2; c=3; X=1; Y=1"
TOGGLE = "x' = a/(1 + y^2.5) - x; y' = a/(1 + x^2.5) - y; a=3; x=1; y=2"
SIR = "S + I => 2I; b*S*I; I => R; g*I; b=2; g=1; S=1; I=0.1; R=0"


def result_of(text, **options):
    return analyze(read_antimony(text), **options)


def summary(result):
    return result.positive_states, result.stable_states, result.count_complete


def words(result):
    return [state["stability"] for state in result.to_dict()["states"]]


def checked(text, **options):
    result = result_of(text, **options)
    assert verify(result).ok, str(verify(result))
    return result


def test_schloegl():
    result = checked(SCHLOEGL)
    assert result.to_frame("states")["X"].tolist() == [1.0, 2.0, 3.0]
    assert words(result) == ["stable", "unstable", "stable"]
    assert summary(result) == (3, 2, True)


def test_wilhelms_second_stable_state_is_the_origin():
    result = checked(WILHELM)
    assert result.to_frame("states")[["X", "Y"]].values.tolist() == [[2, 0.5], [6, 4.5], [0, 0]]
    assert words(result) == ["unstable", "stable", "stable"]
    assert summary(result) == (2, 2, True)


@pytest.mark.parametrize(("b", "word"), [("1.99", "stable"), ("2", None), ("2.01", "unstable")])
def test_the_brusselator_around_its_hopf_point(b, word):
    result = checked(BRUSSELATOR.replace("b=3", f"b={b}"))
    assert result.to_frame("states").values.tolist() == [[1, float(b)]]
    assert words(result) == [word]


def test_lotka_volterras_centre_is_undecided():
    result = checked(LOTKA)
    assert result.to_frame("states").values.tolist() == [[1.5, 0.5], [0, 0]]
    assert words(result) == [None, "unstable"]


def test_a_toggle_switch_with_a_real_exponent():
    result = checked(TOGGLE)
    x, y = result.to_frame("states").values.T
    assert x * (1 + y**2.5) == pytest.approx([3] * 3, rel=1e-13)
    assert x == pytest.approx(y[::-1], rel=1e-13)
    assert summary(result) == (3, 2, True)
    assert result.to_dict()["stored"]["counted_by"] == "bisection"


def three_sites(kinase, phosphatase, totals):
    """Distributive phosphorylation. Each enzyme has (k_cat, K_M) for each site."""
    lines = [f"S0 = {totals[0]}; E = {totals[1]}; F = {totals[2]}"]
    for i, sides in enumerate(zip(kinase, phosphatase, strict=True)):
        for enzyme, (cat, km), (a, b) in zip("EF", sides, [(i, i + 1), (i + 1, i)], strict=True):
            bound = f"{enzyme}S{a}"
            lines += [
                f"S{a} + {enzyme} -> {bound}; 2*{cat}/{km}*S{a}*{enzyme} - {cat}*{bound}",
                f"{bound} => S{b} + {enzyme}; {cat}*{bound}; {bound} = 0; S{i + 1} = 0",
            ]
    return "\n".join(lines)


def test_three_sites_have_five_states():
    kinase = [(0.12, 0.00433), (1.72, 0.964), (1.47, 0.311)]
    result = checked(three_sites(kinase, [(1, 8.6), (1, 0.0383), (1, 0.000383)], (2.45, 1, 1)))
    # The sign changes of the substrate's total, as a function of the ratio of the free enzymes.
    ratios = sorted(result.to_frame("states").eval("E / F"))
    assert ratios == pytest.approx([0.03635, 0.3818, 0.9432, 29.21, 59.20], rel=2e-3)
    assert summary(result) == (5, 3, True)


def test_biomodel_27_is_bistable_as_published(biomodels):
    (path,) = biomodels.rglob("BIOMD0000000027*")
    result = analyze(path)
    assert sorted(result.to_frame("states")["Mpp"].round()) == [49, 277, 482]
    assert summary(result) == (3, 2, True)
    assert "bistable [proven]" in " ".join(str(result).split()[:120])


def test_a_continuum_on_the_boundary():
    result = checked(SIR)
    (state,) = result.to_dict()["states"]
    assert (state["continuum"], state["values"]["I"], state["positive"]) == (1, "0", False)
    assert sum(map(Fraction, state["values"].values())) == pytest.approx(1.1, abs=1e-15)
    assert summary(result) == (0, 0, True)
    assert "a continuum on the boundary" in Document(result.to_html()).text


def test_constants_that_balance_give_a_continuum():
    result = checked("X => 2X; b*X; X => ; d*X; b=2; d=2; X=5")
    assert result.to_frame("states")["X"].tolist() == [5]
    assert summary(result) == (1, 0, False)
    assert "a continuum of positive ones" in Document(result.to_html()).text


def test_a_curve_of_states_without_a_law_is_not_counted():
    result = checked("x' = x*(1 - x - y); y' = 2*y*(1 - x - y); x=0.1; y=0.2")
    assert not result.count_complete
    assert result.to_dict()["stored"]["singular"]


def test_a_pump_that_only_just_saturates_suggests_no_continuum():
    result = checked("-> X; k; X -> ; k*X/(1 + X); k=1; X=1")
    assert summary(result) == (0, 0, True)
    assert "continuum" not in str(result)


def test_a_state_with_a_negative_variable_is_not_said_to_be_reached():
    text = " ".join(str(checked("-> x; a; x -> ; b + x; a=1; b=2; x=1")).split())
    assert "State 1 does not count: x is negative." in text
    assert "leads to" not in text


def test_a_double_root_is_exact():
    result = checked("=> X; a; X => ; b*X; 2X => 3X; X^2; a=1; b=2; X=0.5")
    assert result.to_frame("states")["X"].tolist() == [1]
    assert summary(result) == (1, 0, True)


def test_an_assigned_species_stays_positive():
    result = checked("M := 1 - 2*D; => D; M^2; D => ; D; D = 0")
    assert result.to_frame("states")["D"].tolist() == [0.25, 1]
    assert [state["positive"] for state in result.to_dict()["states"]] == [True, False]


def test_a_signed_variable():
    result = checked("v' = v - v^3; v = -2")
    assert result.to_frame("states")["v"].tolist() == [-1, 0, 1]
    assert summary(result) == (3, 2, True)


def test_each_branch_is_counted():
    result = checked("x' = piecewise(3, x > 2, 1) - x; x = 1")
    assert result.to_frame("states")["x"].tolist() == [1, 3]
    assert summary(result) == (2, 2, True)


def test_a_root_at_zero_is_not_smooth():
    result = checked("X => ; X^0.5; X = 1")
    assert (result.to_frame("states")["X"].tolist(), words(result)) == ([0], [None])


def test_values_are_concentrations_in_a_changing_volume():
    text = "compartment c = 1; c' = 2 - c; species X in c = 1; => X; 6; X => ; X*c"
    assert checked(text).to_frame("states").iloc[0].to_dict() == {"X": 3, "c": 2}


def test_delays_leave_stability_open():
    result = checked("x' = 1 - delay(x, 3); x = 2")
    assert (summary(result), words(result)) == ((1, 0, True), [None])


def test_an_empty_class():
    result = checked("A + E -> C; A*E - C; A = 1; E = 0; C = 0")
    assert result.to_dict()["stored"]["counted_by"] == "class"
    assert summary(result) == (0, 1, True)


def test_a_missing_value_is_named():
    result = checked("=> X; k; X => ; X; X = 1")
    assert summary(result) == (None, None, None)
    with pytest.raises(UsageError, match="no value for 'k'"):
        result.to_frame("states")


def test_quick_skips_them():
    result = checked(SCHLOEGL, quick=True)
    assert (result.verdict, *summary(result)) == ("multiple", None, None, None)


def test_the_verdict_outlives_the_time_limit(monkeypatch):
    def late(*_):
        with deadline.limit(-1):
            deadline.check()

    monkeypatch.setattr(collecting.StateCollector, "_inside", late)
    result = checked(SCHLOEGL)
    assert (result.verdict, result.count_complete) == ("multiple", False)
    assert "incomplete" in result.notes


def test_the_page_leads_with_both():
    text = Document(result_of(WILHELM).to_html()).text
    lead = text.index("bistable, counting the boundary")
    assert text.index("positive steady states") < lead < text.index("Steady states at the stored")


def test_the_deficiency_zero_theorem_gives_stability():
    result = result_of("A + B -> C; k*A*B - l*C; k=1; l=2; A=1; B=2; C=0")
    assert "locally asymptotically stable" in result.evidence["deficiency_zero"]["summary"]
    assert words(result) == ["stable"]


@cache
def original(text):
    return result_of(text).to_json()


def drop_a_state(data):
    del data["states"][0]
    data["positive_states"] -= 1
    data["stable_states"] -= 1


def repeat_a_state(data):
    data["states"][2] = data["states"][0]


def call_stable(data):
    data["states"][1]["stability"] = "stable"
    data["stable_states"] += 1


def move(data):
    values = data["states"][0]["values"]
    values[min(values)] = str(Fraction(values[min(values)]) * (1 + Fraction(1, 10**20)))


@pytest.mark.parametrize("text", [SCHLOEGL, TOGGLE], ids=["schloegl", "toggle"])
@pytest.mark.parametrize(
    ("change", "claim"),
    [
        (drop_a_state, "count_complete"),
        (repeat_a_state, "states"),
        (call_stable, "states"),
        (move, "states"),
        (lambda data: data.update(stable_states=3), "verdict"),
        (lambda data: data["states"][0].update(continuum=1), "states"),
        (lambda data: data["stored"].update(counted_by="verdict"), "count_complete"),
    ],
)
def test_verify_finds_a_false_claim(text, change, claim):
    data = json.loads(original(text))
    change(data)
    failures = verify(data | {"digest": digest(data)}).failures
    assert [failure.name for _, failure in failures] == [claim]


def test_the_points_of_a_continuum_leave_room_for_the_boundary():
    crowded = "x' = 3*x/(2 + x + y) - x/2; y' = 3*y/(2 + x + y) - y/2; x=3; y=1"
    states = checked(crowded).to_frame("states")
    assert {(0, 0), (0, 4), (4, 0)} <= set(zip(states["x"], states["y"], strict=True))

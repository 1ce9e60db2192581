"""Witnesses within ranges, the nearest ones outside, and the shares of draws."""

from fractions import Fraction

import pytest

from sbml_signcond import analyze, read_antimony, read_sbml, verify
from sbml_signcond.base.options import Options
from sbml_signcond.findings.bounds import bounds_of
from sbml_signcond.findings.draws import search as draws
from sbml_signcond.findings.ranges.distance import excess
from sbml_signcond.findings.switching.finding import SwitchHint, approach, find_switch
from sbml_signcond.findings.switching.pairs import Switching
from tests.checking.test_forgeries import forged
from tests.writing import write

# Bistable exactly where r > 2 d.
THRESHOLD = "=> X; r*X^2/(1 + X^2); X => ; d*X; r = 1; d = 1; X = 1"
# Unstable exactly where b > 1 + a^2.
BRUSSELATOR = "=> X; a; 2 X + Y => 3 X; X^2*Y; X => Y; b*X; X => ; X; a = 1; b = 1; X = 1; Y = 2"
# Bistable exactly where k (A + B)^2 > 4.
CLOSED = "A + 2 B => 3 B; k*A*B^2; B => A; B; k = 1; A = 1; B = 0"


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr(draws, "_MOST", 2)


def answer(text, **options):
    result = analyze(read_antimony(text, **options))
    assert verify(result.to_dict()).failures == []
    return result


def said(result):
    return " ".join(str(result).split())


def numbers(texts):
    return {name: Fraction(x) for name, x in texts.items()}


def failed(data):
    (claims,) = verify(data).claims.values()
    return [claim.name for claim in claims if claim.ok is False]


def test_two_small_changes_do_for_one_large():
    result = answer(THRESHOLD, within=1.5)
    values = numbers(result.to_dict()["switching"]["set"])
    assert result.switch == "possible"
    assert Fraction(2, 3) <= values["d"] < values["r"] / 2 <= Fraction(3, 4)
    assert analyze(read_antimony(THRESHOLD, set=values)).stable_states == 2


def test_nothing_found_is_no_proof_and_the_nearest_is_near():
    result = answer(THRESHOLD, within=1.2)
    data = result.to_dict()
    assert (result.verdict, result.switch, data["switching"]) == ("multiple", None, None)
    assert "none found within the ranges, which is no proof" in said(result)
    nearest = data["ranges"]["nearest_switch"]
    assert 2**0.5 / 1.2 <= nearest["outside"]["factor"] < 1.25
    changes = {"switching": nearest["witness"], "switch_reason": None}
    assert failed(forged(data, {**changes, "ranges/nearest_switch": None})) == ["ranges"]
    assert failed(forged(data, {**changes, "ranges": None})) == ["ranges"]


def test_a_stored_switch_outside_the_ranges_does_not_count():
    result = answer(THRESHOLD.replace("r = 1", "r = 3"), ranges={"r": (1, 1.5)})
    assert (result.stable_states, result.switch) == (2, None)


@pytest.mark.parametrize(
    ("options", "switch"),
    [
        ({"within": 1.7}, "possible"),
        ({"within": 1.7, "set": {"A": 1}}, None),
        ({"ranges": {"B": (2, 3)}}, "possible"),
    ],
)
def test_totals_move_only_as_far_as_they_may(options, switch):
    assert answer(CLOSED, **options).switch == switch


def test_a_total_that_is_a_difference_is_measured_itself():
    network = read_antimony("=> A + B; k; A + B => ; A*B; k = 1; A = 10; B = 9")
    bounds = bounds_of(network, Options.from_keywords(within=2))
    assert excess(network, bounds, Switching({"A": "11"}, [])) == (1, None)
    assert excess(network, bounds, Switching({"A": "15"}, [])) == (3, None)
    assert excess(network, bounds, Switching({"k": "1/8"}, [])) == (4, "k")


def test_a_pair_is_brought_into_a_corner_of_the_ranges():
    network = read_antimony(THRESHOLD)
    far = find_switch(network, bounds={"r": (50, 100)})
    near = approach(network, SwitchHint.of(far), {"r": (0.7, 1.43), "d": (0.7, 1.43)})
    assert Fraction("0.7") <= near.values["d"] < near.values["r"] / 2 <= Fraction("0.715")
    assert near.check(network)


def test_a_hopf_point_and_its_witness_stay_inside():
    result = answer(BRUSSELATOR, within=1.5)
    found = result.to_dict()["oscillation"]
    assert (result.hopf, result.switch) == ("possible", "impossible")
    point = {**found["point"]["set"], found["point"]["varied"]: found["point"]["stable_at"]}
    for values in (numbers(point), numbers(found["set"])):
        assert values.keys() == {"a", "b"}
        assert all(Fraction(2, 3) <= x <= Fraction(3, 2) for x in values.values())


def test_a_hopf_point_outside_is_only_the_nearest():
    result = answer(BRUSSELATOR, ranges={"b": (0.5, 1.5)})
    data = result.to_dict()
    nearest = data["ranges"]["nearest_hopf"]
    assert result.hopf is None
    assert nearest["outside"]["id"] == "b"
    assert 4 / 3 < nearest["outside"]["factor"] < 1.5
    changes = {"oscillation": nearest["witness"], "ranges/nearest_hopf": None}
    assert failed(forged(data, changes)) == ["ranges"]
    changes = {"ranges/nearest_hopf/witness/point/period": "1"}
    assert failed(forged(data, changes)) == ["nearest: oscillation"]


@pytest.mark.parametrize(
    ("text", "name", "key"), [(THRESHOLD, "r", "bistable"), (BRUSSELATOR, "b", "oscillating")]
)
def test_the_shares_are_those_of_the_closed_form(text, name, key, monkeypatch):
    monkeypatch.setattr(draws, "_MOST", 6)
    network = read_antimony(text)
    bounds = bounds_of(network, Options.from_keywords(ranges={name: (0.5, 5)}))
    found = draws.shares(network, bounds)
    expected = sum(values[name] > 2 for values in bounds.draws(found.count))
    assert 0 < getattr(found, key) == found.bistable + found.oscillating == expected < found.count


def test_a_proof_that_holds_a_value_with_a_range_is_not_used():
    # With n = 2 this is a switch.
    text = "=> X; s + r*X^n; X => ; X + X^3; s = 0.01; r = 3; n = 1; X = 1"
    data = answer(text, ranges={"r": (1, 4)}).to_dict()
    assert data["switch"] == "impossible"
    result = answer(text, ranges={"n": (1, 2)})
    assert result.switch is None
    assert "Not varied by these searches, although given a range: n." in said(result)
    claimed = forged(result.to_dict(), {"no_switch": data["no_switch"], "switch_reason": None})
    assert "ranges" in failed(claimed)


def test_the_bounds_of_a_petab_problem_are_checked_against_it(tmp_path):
    write(tmp_path, THRESHOLD, name="m.xml")
    table = "parameterId nominalValue lowerBound upperBound estimate\nr 1 0 3 1\nd 1 0.1 9 0"
    (tmp_path / "p.tsv").write_text(table.replace(" ", "\t"))
    (tmp_path / "c.tsv").write_text("conditionId\nfirst\n")
    (tmp_path / "problem.yaml").write_text(
        "format_version: 1\nparameter_file: p.tsv\n"
        "problems:\n- sbml_files: [m.xml]\n  condition_files: [c.tsv]\n"
    )
    data = analyze(read_sbml(tmp_path / "problem.yaml", petab_bounds=True)).to_dict()
    assert 2 < numbers(data["switching"]["set"])["r"] <= 3
    assert failed(data) == []
    assert failed(forged(data, {"ranges/values/r": ["0", "30"]})) == ["ranges"]

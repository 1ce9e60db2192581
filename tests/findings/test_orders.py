from fractions import Fraction

import pytest
import sympy

from sbml_signcond import analyze, build_network, read_antimony, read_sbml, verify
from sbml_signcond.conditions import closure

RESULTS = ("robust_cbe", "at_most_one_cbe", "exactly_one_cbe")


def regions(result):
    found = result.to_dict()["symbolic"]["results"]
    return [found[name]["region"] or found[name]["holds"] for name in RESULTS]


def test_the_running_example_from_its_file(models):
    result = analyze(models / "running_example.xml", symbolic="a,b,c")
    assert regions(result) == [
        "a > 0, b > 0, a > c",
        "a >= 0, b >= 0, a >= c",
        "a > 0, b > 0, a > c",
    ]
    assert "a > 0, b > 0, a > c" in str(result)
    assert result.verdict == "exactly_one"
    assert verify(result).ok


def test_example_20_from_its_file(models):
    result = analyze(models / "example20_two.xml", symbolic=["a"])
    assert regions(result) == [False, True, "(0, 1) and (1, 2)"]


@pytest.mark.parametrize("value", ["-1", "0", "1/2", "1", "3/2", "2", "3"])
@pytest.mark.parametrize("name", ["example20_two", "running_example"])
def test_the_picture_agrees_with_numbers_inside_and_on_the_boundary(models, name, value):
    path, a = models / f"{name}.xml", float(Fraction(value))
    numeric = analyze(path, set={"a": value}).to_dict()
    for key, entry in analyze(path, symbolic=["a"]).to_dict()["symbolic"]["results"].items():
        inside = entry["holds"]
        for piece in entry["picture"]["pieces"] if inside is None else ():
            low, high = (piece[end] and piece[end]["value"] for end in ("from", "to"))
            if low == a == high or ((low is None or low < a) and (high is None or a < high)):
                inside = piece["inside"]
        assert numeric[key] == inside


def test_orders_without_values_give_regions_and_no_verdict():
    result = analyze(read_antimony("A -> B; (A/2)^a - B^(2*a - 1)", symbolic=["a"]))
    assert (result.verdict, result.reason) == ("unknown", "symbolic_orders")
    assert regions(result)[0] == "(-oo, 0) and (1/2, oo)"
    assert verify(result).ok


def test_a_built_network_respects_assumptions_and_a_dropping_rank():
    a = sympy.Symbol("a", nonnegative=True)
    network = build_network({1: ("0", "0"), 2: ("A", {"A": a - 1})}, [(1, 2), (2, 1)])
    assert regions(analyze(network)) == ["[0, 1) and (1, oo)"] * 3


def test_a_failed_hypothesis_is_named():
    result = analyze(read_antimony("A -> B; A^a/(1 + A) - B; a = 1", symbolic=["a"]))
    assert regions(result) == [False] * 3
    assert "no power law" in result.to_dict()["symbolic"]["results"]["robust_cbe"]["summary"]


def test_margins_end_where_closure_fails(models):
    path = models / "running_example.xml"
    margins = {(m["complex"], m["species"]): m for m in analyze(path).to_dict()["margins"]}
    for name, place in {"a": ("A + B", "A"), "b": ("A + B", "B"), "c": ("D", "A")}.items():
        for end, inward in (("above", 1), ("below", -1)):
            bound = margins[place][end]
            start = -1000 * inward if bound is None else Fraction(bound)
            for value, holds in ((start, bound is None), (start + Fraction(inward, 10**6), True)):
                network = read_sbml(path, set={name: value})
                assert closure(network.S, network.S_tilde).holds == holds

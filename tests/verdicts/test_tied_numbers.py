"""A verdict that rests on numbers written into the laws says so."""

import pytest

from sbml_signcond import analyze, read_antimony, verify

VALUES = "; x = 0.5; y = 0.5; a = 1; b = 1; k = 1"


def decide(text):
    result = analyze(read_antimony(text + VALUES, quick=True))
    assert verify(result).ok, verify(result)
    return result


def headline(result):
    return " ".join(str(result).split("\n\n")[0].split())


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        ("x' = 2*x*(1 - x/10) - {}*x", (3, "none"), (1, "exactly_one")),
        ("-> x; 2*x*(1 - x/10) - {}*x", (2, "none"), (1, "exactly_one")),
        ("x' = a + 2*k*x - {}*k*x", (2, "none"), (3, "exactly_one")),
        ("x' = a + x - {}*x", (1, "none"), (3, "exactly_one")),
        ("-> x; a; x -> ; k*(1 - {})*x", (1.2, "none"), (0.2, "exactly_one")),
        ("-> x; a; x -> ; (sqrt(2) - {})*x", (2, "none"), (1, "exactly_one")),
        ("-> x; a; x -> ; k*x/(sqrt(2) - {})", (2, "none"), (1, "exactly_one")),
        ("-> x; a; x -> ; k*x/(2 - {})", (3, "none"), (1, "exactly_one")),
        ("g := 2*x - {}*x; -> x; a + k*g", (1, "none"), (3, "exactly_one")),
        ("x' = 2*x/(b + x) - {}*x/(b + x) - k*x", (3, "none"), (1, "at_most_one")),
        ("x' = (2 + x)*(1 - {}*x) - 2", (1, "none"), (0.25, "exactly_one")),
        ("compartment c = 2; x' = a + 2*c*x - {}*x", (3, "none"), (5, "exactly_one")),
        ("x' = a*x*x + 2*x*y - {}*x*y; y' = k*x*y - b*y*y", (3, "degenerate"), (1, "none")),
    ],
)
def test_numbers_that_decide_the_verdict_are_noted(model, first, second):
    for number, verdict in (first, second):
        result = decide(model.format(number))
        assert result.verdict == verdict
        assert "tied_numbers" in result.notes
        assert "whatever the rate constants" not in str(result)
        assert "as long as the numbers in the laws stay as written" in headline(result)


def test_reactions_whose_terms_cancel_are_noted():
    result = decide("x -> y; 2*x; y -> x; 2*x; x -> y; a*x; y -> x; b*y; -> x; 3*y; x -> ; 3*y")
    assert (result.verdict, "tied_numbers" in result.notes) == ("exactly_one", True)


def test_only_the_laws_with_such_numbers_are_named():
    result = decide("in1: -> x; 5; out: x -> ; (3 - 2)*x; in2: -> y; x; back: y -> ; 2*y")
    (caveat,) = result.to_dict()["caveats"]
    assert "in 'out'." in caveat["message"]


@pytest.mark.parametrize(
    "model",
    [
        "x' = a - 2*x - 3*x",
        "x' = 2*x*(1 - x/10)",
        "x' = a - k*x^(3 - 1)",
        "x' = a + k*(x + b) - k*x - 2*x",
        "-> x; 2*x*(1 - x/10); x -> ; 3*x",
        "-> x; a; x -> ; k*(x + b + y - sqrt((x + b + y)^2 - 4*x*b))/2",
    ],
)
def test_numbers_that_decide_nothing_are_not(model):
    result = decide(model)
    assert result.verdict in ("exactly_one", "at_most_one")
    assert "tied_numbers" not in result.notes

"""Witnesses on a continuum of steady states, which special constants give."""

from fractions import Fraction

import pytest

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.results.record import digest

STORED = {"r": 1, "s": 2, "a": "0.8", "b": "0.5", "c": "0.3", "e": 1, "K": 100, "L": 70}
COMPETITION = ("r*U*(1 - a*U - b*W)", "s*W*(1 - c*U - e*W)")
REACTIONS, RULES = "-> U; {}; -> W; {}", "U' = {}; W' = {}"


def decide(text, **options):
    values = "".join(f"; {name} = {value}" for name, value in STORED.items())
    return analyze(read_antimony(f"{text}; U = 1; W = 1{values}", quick=True, **options))


def witness(result):
    return result.to_dict()["evidence"]["witness"]


@pytest.mark.parametrize("form", [REACTIONS, RULES])
@pytest.mark.parametrize(
    "laws",
    [
        COMPETITION,
        ("r*U*(1 - (U + a*W)/K)", "s*W*(1 - (W + b*U)/L)"),
        ("r*U*(1 - (U + W)/K)", "s*W*(1 - (U + W)/L)"),
        ("r*U*(1 - U - a*W)", "s*W*(1 - W - b*U)"),
        ("U*(r/(1 + U + a*W) - c)", "W*(s/(1 + b*U + W) - e)"),
    ],
)
def test_competitors_have_a_line_of_states_at_tuned_parameters(form, laws):
    result = decide(form.format(*laws))
    assert (result.verdict, result.witness_by, result.bistable) == ("multiple", "tuned", None)
    assert verify(result).ok
    found = witness(result)
    assert not found["factors"]
    first, second = (state["values"] for state in found["states"])
    assert first != second
    for state in (first, second):
        values = {k: Fraction(x) for k, x in (STORED | found["parameters"] | state).items()}
        assert min(values.values()) > 0
        assert [eval(law, {}, values) for law in laws] == [0, 0]


def test_a_line_at_the_stored_constants_changes_none():
    result = decide(REACTIONS.format("r*U*(1 - (U + W)/K)", "s*W*(1 - (U + W)/K)"))
    assert (result.witness_by, witness(result)["parameters"]) == ("tuned", {})


def test_kept_values_stay():
    result = decide(REACTIONS.format(*COMPETITION), keep=["a", "b"])
    assert witness(result)["parameters"] == {"c": "0.8", "e": "0.5"}


def test_nullclines_that_cannot_coincide_give_no_witness():
    result = decide(REACTIONS.format(*COMPETITION), keep=["a", "b", "c", "e"])
    assert result.verdict != "multiple"


def test_a_witness_that_is_slightly_out_of_tune_fails():
    data = decide(REACTIONS.format(*COMPETITION)).to_dict()
    parameters = data["evidence"]["witness"]["parameters"]
    name = next(iter(parameters.keys() & set("abce")))
    parameters[name] = str(Fraction(parameters[name]) + Fraction(1, 10**40))
    data["digest"] = digest(data)
    assert "is not steady" in str(verify(data))

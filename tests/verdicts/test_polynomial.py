"""The solver's test on small models, in the file's own parameters."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.proofs import nonlinear
from sbml_signcond.report.terminal import answer
from sbml_signcond.results.record import digest, from_dict
from sbml_signcond.signs import smt
from sbml_signcond.verdicts.polynomial import search
from sbml_signcond.verdicts.polynomial.formula import SteadyStateFormula
from sbml_signcond.verdicts.witness.search import WitnessSearch

# With a constant of its own for each term that these multiply out to, each could have two states.
ONE_STATE = "=> X; k*(1 + X)^2; X => ; d*X*(1 + X)^2; k = 1; d = 1; X = 1"
NO_STATE = """S => R; e*S; => S; (1 - S - R)*S; => R; p*(1 - S - R)*R
              e = 1; p = 1; S = 1; R = 1"""
SCHLOEGL = "=> X; a + c*X^2; X => ; b*X + X^3; a = 1; b = 1; c = 1; X = 1"


@pytest.mark.parametrize(("text", "verdict"), [(ONE_STATE, "at_most_one"), (NO_STATE, "none")])
def test_terms_that_the_file_ties_together_are_decided(text, verdict):
    result = analyze(read_antimony(text))
    assert (result.verdict, result.method) == (verdict, "polynomial_test")
    assert "numbers in the laws stay as written" in " ".join(str(result).split())
    assert ("no_core" in result.notes) == (verdict == "none")
    assert "laws as written [proven]" in answer(from_dict(result.to_dict()), width=200)
    assert verify(result.to_dict()).failures == []


def test_no_species_is_robust_without_a_steady_state():
    pair = "A + B => 2 B; u*A*B; B => A; w*B; u = 1; w = 1; A = 1; B = 1"
    result = analyze(read_antimony(f"{NO_STATE}; {pair}"))
    assert (result.verdict, result.method) == ("none", "polynomial_test")
    assert result.to_dict().get("robustness") is None


def test_a_stronger_claim_fails():
    data = analyze(read_antimony(ONE_STATE), quick=True).to_dict()
    data["evidence"]["polynomial_test"]["rules_out"], data["verdict"] = 1, "none"
    (claims,) = verify(data | {"digest": digest(data)}).claims.values()
    assert [claim.name for claim in claims if claim.ok is False] == ["polynomial_test"]


def test_what_only_one_solver_shows_is_no_answer(monkeypatch):
    monkeypatch.setattr(nonlinear, "second_opinion", lambda *_: "unknown")
    assert analyze(read_antimony(ONE_STATE), quick=True).verdict == "unknown"


def test_used_up_steps_are_no_answer(monkeypatch):
    monkeypatch.setattr(search, "_STEPS", 1)
    assert analyze(read_antimony(ONE_STATE), quick=True).verdict == "unknown"


def test_a_solution_goes_through_the_interval_step(monkeypatch):
    monkeypatch.setattr(WitnessSearch, "run", lambda _: None)
    result = analyze(read_antimony(SCHLOEGL), quick=True)
    assert (result.verdict, result.witness_by) == ("multiple", "parameters")
    assert verify(result.to_dict()).failures == []


def test_a_line_of_states_at_a_threshold_is_found_exactly():
    text = "x' = a*x^0.7 - b*x; z' = max(x - c, 0) - max(x - 2*c, 0); a = 1; b = 2; c = 3"
    result = analyze(read_antimony(f"{text}; x = 1; z = 1"), quick=True)
    assert (result.verdict, result.witness_by) == ("multiple", "tuned")
    assert verify(result.to_dict()).failures == []


LAWS = {
    "k*x^2/(k + x)": lambda x, k: k * x**2 / (k + x),
    "(x^2)^0.5 + k*x^-2": lambda x, k: x + k / x**2,
    "min(x, k, 2) + abs(x - k)": lambda x, k: min(x, k, 2) + abs(x - k),
    "piecewise(x, x < k && x >= 1, 2*k)": lambda x, k: x if 1 <= x < k else 2 * k,
}


@pytest.mark.parametrize("law", LAWS)
def test_the_formula_has_the_values_of_the_law(law):
    network = read_antimony(f"x' = {law} - d*x; x = 1; k = 3; d = 1")
    formula = SteadyStateFormula(network, {"k", "d"}, 1)
    names = [*formula.states[0], formula.parameters["k"], formula.parameters["d"]]
    numbers = st.integers(1, 8).map(lambda n: Fraction(n, 2))

    @settings(max_examples=8, derandomize=True, deadline=None)
    @given(numbers, numbers)
    def holds_just_where_steady(x, k):
        balancing = LAWS[law](x, k) / x
        for d, expected in ((balancing, "sat"), (balancing + 1, "unsat")):
            pairs = zip(names, (x, k, d), strict=True)
            fixed = "".join(f"(assert (= {name} {smt.number(value)}))" for name, value in pairs)
            assert smt.check(smt.new_solver(formula.text + fixed, "qfnra-nlsat")) == expected

    holds_just_where_steady()

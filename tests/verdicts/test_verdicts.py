import re
import subprocess
import sys

import pytest

from sbml_signcond import analyze, read_antimony, read_sbml, verify
from sbml_signcond.verdicts import decision
from tests.conftest import ROOT
from tests.writing import edges, write

LISTED = re.findall(
    r"^\| `(\w+)\.xml` \| `(\w+)`", (ROOT / "models" / "README.md").read_text(), re.M
)


def decide(text):
    result = analyze(read_antimony(text))
    assert verify(result).ok, verify(result)
    return result


@pytest.mark.parametrize(("name", "verdict"), LISTED)
def test_each_model_has_the_verdict_that_its_readme_gives(models, name, verdict):
    result = analyze(models / f"{name}.xml")
    assert result.verdict == verdict
    assert str(result).startswith(f"{verdict}: ")
    assert result.to_frame().loc[0, "verdict"] == verdict
    assert verify(result).ok
    assert {**analyze(models / f"{name}.xml").to_dict(), "seconds": 0} == {
        **result.to_dict(),
        "seconds": 0,
    }


def test_the_script_makes_the_listed_models(models, tmp_path):
    subprocess.run([sys.executable, ROOT / "scripts" / "make_models.py", tmp_path], check=True)
    assert {path.stem for path in tmp_path.iterdir()} == {name for name, _ in LISTED}
    for path in tmp_path.iterdir():
        options = {"kinetics": "mass-action"} if path.stem == "partial_laws" else {"at_time": 0}
        assert edges(read_sbml(path, **options)) == edges(read_sbml(models / path.name, **options))


@pytest.mark.parametrize(
    ("name", "signs", "results"),
    [
        ("running_example", [True, True, True, True], [True, True, True]),
        ("running_example_failing", [False, False, False, True], [False, False, False]),
        ("example20_half", [False, True, True, True], [False, True, True]),
        ("example20_two", [False, True, True, False], [False, True, False]),
    ],
)
def test_the_papers_examples(models, name, signs, results):
    result = analyze(models / f"{name}.xml")
    assert [result.closure, result.uniqueness, result.face, result.nondegeneracy] == signs
    assert [result.robust_cbe, result.at_most_one_cbe, result.exactly_one_cbe] == results


def test_none_names_the_quantity_and_the_blocked_reactions():
    result = decide("dimer: 2 A -> B; A^2 - B; feed: => A; 1; swap: C -> D; C - D")
    entry = result.evidence["monotone_quantity"]
    assert entry["summary"].startswith("A + 2 B can only rise.")
    assert entry["blocked_reactions"] == ["feed"]


def test_the_rising_quantity_respects_volumes():
    result = decide("compartment c=1, d=4; A in c; B in d; A -> B; A - B; A => ; A")
    assert "A + 4 B can only fall" in str(result)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("X => 2 X; k*X; X => ; l*X", "degenerate"),
        ("=> X; k*X/(1 + X); X => ; l*X/(1 + X)", "degenerate"),
        ("=> X; k*exp(X); X => ; exp(X)", "degenerate"),
        ("A => B; k*A^0.5/(1 + A^0.5); B => A; l*A^0.5/(1 + A^0.5)", "degenerate"),
        # No parameter moves these two terms apart, so "almost all values" would mean nothing.
        # The class with A + B = 1 is all steady.
        ("A => B; 1/(A + B); B => A; 1", "multiple"),
        # These rates depend on the conserved total alone only if the volumes are equal.
        ("A => B; k/(A + B); B => A; l", "degenerate"),
        ("compartment c=2; A in c; A => B; k/(A + B); B => A; l", "unknown"),
        ("=> X; 1; X => ; X/(1 + X)", "at_most_one"),
        ("=> X; exp(-X); X => ; X", "at_most_one"),
        ("=> X; exp(X); X => ; X", "multiple"),
        ("=> X; 1; X => ; X/(1 + X + X^2)", "multiple"),
        ("=> X; X/(1 + X); X => ; X/(2 + X)", "at_most_one"),
        ("=> X; 1 + X/(1 + X); X => ; X", "exactly_one"),
        ("species M; M := 1 - D; -> D; M; D => ; D", "exactly_one"),
        ("species M; M := 1 - D; => D; 1; D => ; D", "at_most_one"),
        # Inlined, 2 M <-> D has a second steady state, at which M is negative.
        ("species M; M := 1 - 2*D; -> D; k*M^2 - r*D; k=1; r=1", "exactly_one"),
        # Two states would need the terms of one direction scaled apart.
        ("=> X; k*(1 + X)^2; X => ; d*X*(1 + X)^2; k=1; d=1", "at_most_one"),
    ],
)
def test_small_cases(text, verdict):
    assert decide(text).verdict == verdict


@pytest.mark.parametrize(
    "text",
    [
        "species A, B, C; A := 1 - C; B := 2 - C; C' = k1*A*B - k2*C",
        "species M, D; M := 1 - 2*D; D' = k1*M^2 - k2*D",
        "species $M; M := 1 - 3*T; 3 M => T; k1*M^3; T => 3 M; k2*T",
        "=> T; k1*(1 - T)^3; T => ; k2*T",
        "x' = k1*(1 + x)^2 - k2*x*(1 + x)^2",
        "species M; M := a - b; X' = M - k2*X^2 + k1*X; a = 2; b = 1",
    ],
)
def test_no_witness_takes_apart_what_the_file_holds_together(text):
    assert decide(f"{text}; k1 = 1; k2 = 1").verdict in ("unknown", "at_most_one", "exactly_one")


def test_a_product_of_differences_can_still_have_a_witness():
    assert decide("x' = k*x*(1 - x)*(4*x - 1); k = 1").verdict == "multiple"


def test_a_witness_leaves_the_sign_of_an_assigned_species_alone():
    text = "=> X; a + b*X^2; X => ; c*X + d*X^3; species M; M := (2*a - c)*X; a=1; b=1; c=1; d=1"
    assert set(decide(text).evidence["witness"]["parameters"]) <= {"b", "d"}


@pytest.mark.parametrize(
    ("law", "verdict"),
    [
        ("1.234567^1000", "unsupported"),
        ("X^(1e300*1e300)", "unsupported"),
        ("log(1 + 10^(-400), 2)", "exactly_one"),
        ("1 + k*1e300*1e300*X^2; k = 1", "unknown"),
        ("1 + X^2/(1e308 + X); X = 1e308", "at_most_one"),
    ],
)
def test_extreme_numbers_raise_nothing(tmp_path, law, verdict):
    assert analyze(write(tmp_path, f"X => ; X; => X; {law}")).verdict in (verdict, "multiple")


def test_two_states_on_a_curve_get_an_exact_witness():
    result = decide("=> x; x; x => ; x^2; x => ; x*y; => y; y; y => ; y^2; y => ; x*y")
    assert (result.verdict, result.evidence["witness"]["radius"]) == ("multiple", "0")


@pytest.mark.parametrize(
    ("text", "verdict", "failing"),
    [
        ("-> A; ; A -> 2 A;", "exactly_one", None),
        ("A + B => 2 B; ; B => A;", "at_most_one", "add up"),
        ("2 A => A + B; ; A + B => 2 A; ; A + B => 2 B; ; 2 B => A + B;", "exactly_one", None),
        ("A => ; ; A => 2 A;", "degenerate", "terminal"),
        ("-> A; ; A -> 2 A; ; 2 A -> 3 A;", "multiple", "at most one"),
    ],
)
def test_deficiency_one_checks_each_hypothesis(text, verdict, failing):
    result = decide(text)
    failed = [h["text"] for h in result.evidence["deficiency_one"]["hypotheses"] if not h["holds"]]
    assert result.verdict == verdict
    assert (
        [failing in text for text in failed] == [True]
        if failing
        else result.method == "deficiency_one"
    )


def test_without_weak_reversibility_there_is_at_most_one_balanced_equilibrium(models):
    result = analyze(models / "enzyme.xml")
    assert (result.at_most_one_cbe, result.exactly_one_cbe, result.closure) == (True, False, None)


def test_used_up_steps_are_no_answer(models, monkeypatch):
    monkeypatch.setattr(decision, "FIRST_STEPS", 1)
    monkeypatch.setattr(decision, "ALL_STEPS", 2)
    result = analyze(models / "goodwin.xml")
    assert (result.verdict, result.reason) == ("unknown", "step_limit")


def test_steps_grow_with_the_time_limit_and_a_shortage_is_noted(models, monkeypatch):
    monkeypatch.setattr(decision, "ALL_STEPS", 30)
    short, long = (analyze(models / "goodwin.xml", timeout=t, quick=True) for t in (60, 6000))
    assert (short.verdict, "step_limit" in short.notes) == ("at_most_one", True)
    assert (long.verdict, "step_limit" in long.notes) == ("exactly_one", False)


def test_a_passed_time_limit_is_no_answer(models):
    result = analyze(models / "goodwin.xml", timeout=1e-6)
    assert (result.verdict, result.reason) == ("unknown", "timeout")
    assert verify(result).ok

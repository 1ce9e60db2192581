"""A witness keeps the directions of a model's effects, or says that it does not."""

from fractions import Fraction
from functools import cache

import pytest
import roadrunner

from sbml_signcond import analyze, read_antimony, read_sbml, verify
from sbml_signcond.network.effects import Effects
from sbml_signcond.network.normal.form import narrower_form
from sbml_signcond.presentation import wording
from sbml_signcond.report import terminal
from sbml_signcond.results.record import digest, from_dict
from tests.writing import write

DIFFERENCE = "a0 + (a - a0)*K^2/(K^2 + X^2)"
QUOTIENT = "(a*K^2 + a0*X^2)/(K^2 + X^2)"
MIXTURE = "a*K^2/(K^2 + X^2) + a0*(1 - K^2/(K^2 + X^2))"


def gene(law, values="a = 1; a0 = 0.01", lead=""):
    return f"{lead}\nJ: -> X; {law}; X -> ; d*X; d = 1; K = 1; X = 1; {values}"


def checked(model, **options):
    result = analyze(model, **options)
    assert verify(result).ok, verify(result)
    return from_dict(result.to_dict())


@cache
def answer(text):
    return checked(read_antimony(text))


def comparisons(text):
    return [item.text for item in Effects(read_antimony(text)).comparisons]


def resealed(data):
    return data | {"digest": digest(data)}


def as_data(text):
    return analyze(read_antimony(text)).to_dict()


def failed(data):
    return {claim.name for _, claim in verify(resealed(data)).failures}


HILL = "function hill(x, top, low, k) low + (top - low)*k^2/(k^2 + x^2) end"
REPRESSORS = {
    "difference": gene(DIFFERENCE),
    "quotient": gene(QUOTIENT),
    "inverse": gene("(a*K^2 + a0*X^2)*(K^2 + X^2)^-1"),
    "scaled": gene("(a + a0*(X/K)^2.5)/(1 + (X/K)^2.5)"),
    "delayed": gene(QUOTIENT.replace("X", "delay(X, 2)")),
    "rule": gene("a0 + g*K^2/(K^2 + X^2)", lead="g := a - a0"),
    "function": gene("hill(X, a, a0, K)", lead=HILL),
    "computed": gene(QUOTIENT, "a = 1; a0 = leak*a; leak = 0.01"),
    "mixture": gene("a*H + a0*(1 - H)", lead="H := 1/(1 + (X/K)^2)"),
    "two shares": gene("a*K^2/(K^2 + X^2) + a0*X^2/(K^2 + X^2)"),
    "multiplied out": gene("a0 + a*K^2/(K^2 + X^2) - a0*K^2/(K^2 + X^2)"),
    "mixture in a rate rule": f"X' = -d*X + {MIXTURE}; X = 1; d = 1; K = 1; a = 1; a0 = 0.01",
    "rate rule": f"X' = {QUOTIENT} - d*X; X = 1; d = 1; K = 1; a = 1; a0 = 0.01",
}


@pytest.mark.parametrize("text", REPRESSORS.values(), ids=REPRESSORS)
def test_a_gene_that_represses_itself_is_no_switch(text):
    record = answer(text)
    assert (record.verdict, record.bistable) == ("exactly_one", None)
    assert "other_signs" in record.notes
    assert record.scope.conditions == ["a0 < a"]
    assert record.scope.held["a"] == record.scope.held["a0"] == "a0 < a"
    assert {"K", "d"} <= {*record.scope.free}
    assert "leak" not in record.scope.free
    assert "a0 < a" in wording.claim(record)


@pytest.mark.parametrize(
    ("text", "held"),
    [
        (gene("a0 + g*K^2/(K^2 + X^2)", lead="g = a - a0"), {"a", "a0"}),
        (gene("a*(f + (1 - f)*K^2/(K^2 + X^2))", "a = 1; f = 0.01"), {"f"}),
        (gene("a*(1 + f*X^2)/(1 + X^2)", "a = 1; f = 0.01"), {"f"}),
        (gene("(a + b*X + c*X^2)/(1 + X + X^2)", "a = 3; b = 2; c = 1"), {"a", "b", "c"}),
        (gene(DIFFERENCE, "a = 1; a0 = 1"), {"a", "a0"}),
        (gene(QUOTIENT, "a = 1; a0 = 1"), {"a", "a0"}),
        ("X' = (1 + 0.01*X^2)/(1 + X^2) - d*X; X = 1; d = 1", set()),
    ],
)
def test_other_ways_to_write_a_repressor(text, held):
    record = answer(text)
    assert (record.verdict, record.scope.held.keys()) == ("exactly_one", held)


def test_local_parameters_keep_their_order(tmp_path):
    def make_local(model):
        for name in ("a", "a0"):
            local = model.getReaction("J").getKineticLaw().createLocalParameter()
            local.setId(name)
            local.setValue(model.removeParameter(name).getValue())

    record = checked(write(tmp_path, gene(DIFFERENCE), make_local))
    assert (record.verdict, record.scope.conditions) == ("exactly_one", ["J.a0 < J.a"])


@pytest.mark.parametrize("law", [DIFFERENCE, QUOTIENT])
def test_the_repressilator_has_one_steady_state(law):
    genes = (
        f"-> m{i}; {law.replace('X', f'p{(i + 2) % 3}')}; m{i} -> ; m{i}; "
        f"-> p{i}; b*m{i}; p{i} -> ; b*p{i}; m{i} = 1; p{i} = {i + 1}"
        for i in range(3)
    )
    record = answer("; ".join([*genes, "a = 216; a0 = 0.2; K = 1; b = 5"]))
    assert (record.verdict, record.notes) == ("exactly_one", ["other_signs"])


def activates(path):
    """By libroadrunner: whether the reaction J speeds up with X."""
    simulator = roadrunner.RoadRunner(str(path))
    before = simulator["J"]
    simulator["X"] *= 2
    return simulator["J"] > before


TOGGLE = "-> Y; b/(1 + X^2); Y -> ; Y; Y = 1; b = 1"
SWITCHES = {
    "activator": (gene(DIFFERENCE, "a = 0.01; a0 = 1"), True),
    "activator as a quotient": (gene(QUOTIENT, "a = 0.01; a0 = 1"), True),
    "activator as a mixture": (gene(MIXTURE, "a = 0.01; a0 = 1"), True),
    "toggle": (gene(f"({QUOTIENT})/(1 + Y^2)", lead=TOGGLE), False),
    "switch beside it": (
        gene(DIFFERENCE, lead="Y' = s + b*Y^2/(1 + Y^2) - Y; Y = 1; b = 1; s = 1"),
        False,
    ),
}


@pytest.mark.parametrize(("text", "rises"), SWITCHES.values(), ids=SWITCHES)
def test_a_stable_pair_keeps_the_direction_of_the_effect(tmp_path, text, rises):
    record = answer(text)
    assert (record.verdict, record.witness.reverses) == ("multiple", [])
    assert record.bistable
    assert {"reverses_effect", "other_signs"}.isdisjoint(record.notes)
    values = "".join(f"; {name} = {x}" for name, x in record.witness.parameters.items())
    assert activates(write(tmp_path, text + values)) == rises


def test_a_difference_that_occurs_twice_is_read_alike_from_a_result():
    record = answer(gene(DIFFERENCE).replace("d*X", "d*X*(K + X + (a - a0))"))
    assert (record.verdict, record.scope.conditions) == ("exactly_one", ["a0 < a"])


def test_shares_of_one_flux_keep_their_total():
    flux = f"k*A*({DIFFERENCE})"
    record = answer(
        f"A -> ; {flux}; -> X; (1 - f)*{flux}; -> B; f*{flux}; X -> A; d*X; B -> A; d*B; "
        "A = 1; X = 1; B = 1; f = 0.5; k = 1; d = 1; K = 1; a = 1; a0 = 0.01"
    )
    assert record.rank == 2
    assert record.verdict != "multiple" or "reverses_effect" in record.notes


def test_a_core_keeps_the_order():
    (core,) = answer(gene(f"{QUOTIENT} + Z", lead="Z -> ; Z; Z = 1")).cores
    assert (core.verdict, core.scope.conditions) == ("exactly_one", ["a0 < a"])
    assert "other_signs" in core.caveats


# The decay rises with X, but no test can tell.
UNDECIDED = gene(DIFFERENCE).replace("d*X", "d*X*(2 + sin(X/(1 + X)))")


def test_a_witness_that_reverses_an_effect_says_so(tmp_path):
    record = answer(UNDECIDED)
    assert (record.verdict, record.witness.reverses) == ("multiple", ["a0 < a"])
    assert "reverses_effect" in record.notes
    assert "a0 < a [reverses_effect]" in wording.claim(record)
    values = "".join(f"; {name} = {x}" for name, x in record.witness.parameters.items())
    assert activates(write(tmp_path, UNDECIDED + values))
    (core,) = answer(f"Z -> X; Z; Z = 1; {UNDECIDED}").cores
    assert (core.verdict, "reverses_effect" in core.caveats) == ("multiple", True)


def test_a_reaction_that_runs_backwards_is_in_the_headline():
    record = answer("X => ; k*(X - a*X^2/(1 + X^2)); X => ; d*X; X = 1; k = 1; a = 1; d = 1")
    assert {"runs_backward", "reverses_effect"} <= {*record.notes}
    assert "runs backwards [reverses_effect]" in wording.claim(record)
    assert terminal.answer(record).count("WARNING") == 1


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        ("X*(a*X/(1 + X) - a0)", []),
        ("X*(a - a0 - X)", []),
        ("(a - a0)^2*X", []),
        ("a*X^2/(K + X^2) + a0*K/(K + X^2)", ["a0 < a"]),
        ("a*X^2/(K + X^2) + a0*K/(d + X^2)", []),
        ("a*X/(K + X) + a0/(K + X)", []),
        ("a0 + a*X/(K + X)", []),
        ("a*X/(K + X) - a0*X/(K + X)", []),
        ("(a*X + a0*X^2)/(K + X + X^2)", []),
        ("(a - a0*X)/(K + X)", []),
        ("-(a0 - a)*X", ["a0 < a"]),
        ("X/(K*a - K*a0)", ["a0 < a"]),
        ("exp((a0 - a)*X)", ["a0 < a"]),
        ("(a*X + a0*X^2)/(K + X)", ["a0 < a/K"]),
        ("(1 + a*X)/(1 + K*X)*((1 + a0*X)/(1 + d*X))", ["1 < a/K", "a0/d < 1"]),
    ],
)
def test_which_comparisons_a_law_has(law, expected):
    assert comparisons(gene(law, "a = 2; a0 = 0.01")) == expected


def test_factors_on_the_terms_of_a_mixture_must_be_alike():
    effects = Effects(read_antimony(gene(MIXTURE)))
    _, backward = sorted(effects.directions)
    assert effects.broken({}, {backward: Fraction(500)}) == ["a0 < a"]


def test_values_follow_their_inputs_and_factors_must_be_alike():
    effects = Effects(read_antimony(gene(DIFFERENCE, "a = 1; a0 = leak*a; leak = 0.01")))
    assert effects.broken({"a": Fraction(1, 1000)}) == []
    assert effects.broken({"leak": Fraction(1)}) == ["a0 < a"]
    forward, backward = sorted(effects.directions)
    assert effects.broken({}, {backward: Fraction(500)}) == ["a0 < a"]
    assert effects.broken({}, {forward: Fraction(2), backward: Fraction(2)}) == []


@pytest.mark.parametrize(
    "law",
    [
        "X*(2*K + a*X + a0*X^2 + X^3)/(K + (a + d)*X + X^2 + 3*X^3)",
        f"X*({MIXTURE}) + X^3 + 3*a/(1 + X + X^2) + K*X/(1 + X + X^2) + 2*d*X^2/(1 + X + X^2)",
    ],
)
def test_the_steps_add_up_to_the_quotient(tmp_path, law):
    path = write(tmp_path, gene(law))
    network, simulator = narrower_form(read_sbml(path), ["signs"]), roadrunner.RoadRunner(str(path))
    assert len(network.scope.conditions) == 3
    for x in (0.1, 1.0, 7.0):
        simulator["X"] = x
        assert network.rhs({"X": x})["X"] == pytest.approx(simulator["X'"])


def test_verify_checks_the_scope_of_the_reading():
    data = as_data(gene(QUOTIENT))
    scope = data["scope"]
    assert "scope" in failed(data | {"scope": scope | {"conditions": []}})
    assert "scope" in failed(data | {"scope": scope | {"free": ["a", "a0", "K", "d"], "held": {}}})


def test_verify_needs_the_note_from_this_version_on():
    data = as_data(UNDECIDED) | {"version": "0.3.0"}
    data["notes"].remove("reverses_effect")
    data["caveats"] = [item for item in data["caveats"] if item["code"] != "reverses_effect"]
    assert failed(data) == {"reverses_effect"}
    data["evidence"]["witness"]["reverses"] = []
    assert failed(data) == {"witness"}
    del data["evidence"]["witness"]["reverses"]
    assert failed(data) == {"reverses_effect"}
    earlier = verify(resealed(data | {"version": "0.2.0"}))
    assert earlier.ok
    assert "keep the stored a0 < a" in str(earlier)


def test_a_clock_in_constant_light_makes_no_dark_protein(biomodels):
    record = checked(biomodels / "BIOMD0000000097.xml", quick=True)
    assert (record.verdict, record.scope.held["lmax"]) == ("none", "ld = lmax")
    assert "other_signs" in record.notes

"""What a verdict covers: small models whose answers once misled, and properties of the scope."""

import random
from collections import Counter

import libsbml
import pytest

from sbml_signcond import SigncondError, analyze, read_antimony, read_sbml, verify
from sbml_signcond.network.normal.constants import Constants
from sbml_signcond.results.record import digest
from tests.simulator import disagreements
from tests.writing import write


def ones(names):
    return "".join(f"; {name} = 1" for name in names.split())


def decide(text, quick=True, **options):
    result = analyze(read_antimony(text, quick=quick, **options))
    assert verify(result).ok, verify(result)
    return result


def scope(result):
    return result.to_dict()["scope"]


def note(result, code):
    (message,) = (c["message"] for c in result.to_dict()["caveats"] if c["code"] == code)
    return message


def test_a_birth_and_a_death_in_one_law_stay_apart():
    result = decide("X -> 2 X; (b - d)*X; 2 X -> X; c*X^2; d = 2" + ones("b c"))
    assert (result.verdict, result.notes) == ("at_most_one", ["opposed_constants"])
    assert scope(result) == {"free": ["b", "d", "c"], "held": {}}


def test_opposed_terms_can_make_a_switch():
    text = "-> X; a - b*X + c*X^2 - d*X^2 - e*X^3; a = 6; b = 11; d = 2" + ones("c e")
    assert decide(text).verdict == "multiple"


def test_opposed_terms_are_added_where_that_alone_gives_a_verdict():
    text = "-> X; 6 - 11*X + (c - d)*X^2 - X^3"
    result = decide(text, set={"c": 1, "d": 2})
    assert (result.verdict, scope(result)["held"]) == ("exactly_one", {"c": "c < d", "d": "c < d"})


@pytest.mark.parametrize(
    "text",
    [
        "A -> ; k*A; -> B; k*A; B -> ; l*B; -> A; l*B",
        "A -> ; k*A; B' = k*A - l*B; -> A; l*B",
        "compartment c = 2, d = 5; A in c; B in d; A -> ; c*k*A; -> B; d*k*A; B -> ; d*l*B; "
        "-> A; c*l*B",
        "A -> ; k*A; -> B; k*(1 - p)*A + k*p*A; B -> ; l*B; -> A; l*B; p = 0.5",
    ],
)
def test_terms_that_reactions_share_show_their_conservation_law(text):
    result = decide(text + ones("k l"))
    assert (result.verdict, result.rank) == ("exactly_one", 1)
    assert "shared_constants" in result.notes


def test_a_law_between_a_reaction_and_a_rule_is_kept():
    laws = read_antimony("A -> B; k*A - l*B; C' = k*A - l*B" + ones("k l")).conservation_laws
    assert len(laws) == 2


def test_volumes_that_weigh_shared_terms_are_held():
    text = "compartment c = 2, d = 4; x' = k*y/c - l*x/c; y' = l*x/d - k*y/d" + ones("k l")
    assert set(scope(decide(text))["held"]) == {"c", "d"}


def test_degenerate_needs_terms_that_move_independently():
    result = decide("x' = k*(y - x); y' = l*(x - y)" + ones("k l"))
    assert (result.verdict, set(scope(result)["held"])) == ("exactly_one", {"k", "l"})
    result = decide("x' = k*(y - x); y' = 2^0.5*l*(x - y)" + ones("k l"))
    assert result.verdict == "unknown"
    assert "ties those rates" in result.message
    free = decide("x' = a*y - b*x; y' = c*x - d*y" + ones("a b c d"))
    assert free.verdict == "degenerate"
    assert "special case" in " ".join(str(free).split())


def test_a_delayed_term_is_never_added_to_an_undelayed_one():
    result = decide("A -> ; k*A; -> B; k*delay(A, 1); B -> A; l*B" + ones("k l"))
    assert (result.verdict, result.rank, result.notes) == ("unknown", 2, ["delays"])


TOGGLE = "-> X; v/(1 + g*Y^2); -> Y; v/(1 + g*X^2); X -> ; d*X; Y -> ; d*Y; v = 5; g = 0; d = 1"


def test_a_zero_in_a_denominator_is_noted_held_and_freed():
    result = decide(TOGGLE)
    assert (result.verdict, scope(result)["held"]) == ("exactly_one", {"g": "zero"})
    assert "'g'" in note(result, "switched_off")
    assert "g = 0 (zero)" in str(result)
    assert decide(TOGGLE, free_zeros=True).verdict == "multiple"


def test_a_zero_in_a_condition_is_named():
    text = "u := piecewise(dose, on > 0, 0); R -> Ra; k*u*R - l*Ra; on = 0" + ones("dose k l")
    assert "'on'" in note(decide(text), "switched_off")
    assert decide(text, free_zeros=True).verdict == "exactly_one"


def test_a_switch_that_needs_a_value_stays_zero_among_freed_zeros():
    text = "A -> B; piecewise(k, mode == 1, l)*A - r*B; mode = 0; r = 0" + ones("k l")
    result = decide(text, free_zeros=True)
    assert (result.verdict, scope(result)["held"]) == ("exactly_one", {"mode": "zero"})


def test_values_that_cancel_a_term_are_held_and_named_as_the_cause():
    text = "=> S; a; S => P; k*(1 - on*alpha)*S; S => ; b*S; P => ; c*P" + ones("a k on alpha b c")
    result = decide(text, quick=False)
    assert (result.verdict, set(scope(result)["held"])) == ("none", {"on", "alpha"})
    assert "whatever the rate constants" not in str(result)
    assert "'on', 'alpha'" in result.message


def test_an_exponent_is_held():
    text = "-> X; a; X -> 2 X; b*X^n; X -> ; c*X; 3 X -> 2 X; d*X^3" + ones("a b n c d")
    assert "For all positive values of 4 parameters; held: n = 1 (exponent)." in str(decide(text))
    assert decide(text, set={"n": 2}).verdict == "multiple"


def test_michaelis_constants_are_free_unless_the_proof_compares_them():
    plain = decide("=> X; a; X => ; V*X/(K + X)" + ones("a V K"))
    assert scope(plain) == {"free": ["a", "V", "K"], "held": {}}
    ordered = decide("=> X; a*X/(K + X); X => ; b*X/(L + X); => X; c; L = 2" + ones("a b c K"))
    assert ordered.verdict == "at_most_one"
    assert set(scope(ordered)["held"]) == {"K", "L"}


def test_what_sets_a_held_value_is_held_too():
    result = decide("=> X; a; X => ; k*X^n*m; n = 2*m; k = T - u; T = 3" + ones("a m u"))
    assert scope(result)["free"] == ["a", "k"]
    assert set(scope(result)["held"]) == {"n", "m", "T", "u"}


def test_a_source_at_zero_is_a_placeholder_under_assumed_mass_action():
    assert decide("$src -> X; ; src = 0").verdict == "exactly_one"
    assert decide("$src -> X; ; src = 0", set={"src": 0}).verdict == "none"


def test_assumed_mass_action_names_the_regulators_that_it_drops():
    text = "J: => M; V*(1 - M); V := k*C; M => ; M; -> C; 1 - C*M; k = 1"
    result = decide(text, kinetics="mass-action", catalysis="linear")
    assert "'C' in 'J'" in note(result, "regulators_dropped")


@pytest.mark.parametrize("text", ["A -> B; A*B", "A -> B; A/k; k = 0", "A -> B; A^n"])
def test_no_hint_advises_other_laws(tmp_path, text):
    assert "kinetics" not in (analyze(write(tmp_path, text)).message or "")


def test_a_parameter_that_is_a_remainder_stays_positive():
    result = decide("M := 1 - X; => X; k*M; X => ; l*M*X; X = 0.5" + ones("k l"))
    assert result.verdict == "at_most_one"
    assert "1 - X > 0" in note(result, "domain")


def test_a_remainder_that_drives_a_flux_keeps_its_steady_state():
    assert (
        decide("drive := outside - X; X' = D*drive; X = 0.5" + ones("outside D")).verdict != "none"
    )


def test_tied_literal_numbers_are_said_to_be():
    result = decide("x' = 1 + 2*y - x; y' = x - y")
    assert (result.verdict, result.notes) == ("none", ["tied_numbers"])
    assert "whatever the rate constants" not in str(result)


@pytest.mark.parametrize(
    ("text", "noted"),
    [
        ("v' = a*v - b*v^3; v = 0", True),
        ("=> T; a*T; T => ; b; T = 1", True),
        ("=> X; a; X => ; b*X/(1 + X); X = 0", False),
        ("v' = a - b*v; v = 0", False),
        ("species M; M := 1 - X; Y => X; a*M*Y; X => Y; b*X; X = 0.5", False),
    ],
)
def test_a_variable_that_is_not_shown_to_stay_nonnegative_is_noted(text, noted):
    assert ("may_turn_negative" in decide(text + ones("a b")).notes) == noted


def test_a_level_1_rule_that_does_not_parse_is_an_error(tmp_path):
    path = write(tmp_path, "A -> B; k*A; k := 2*B; A = 1; B = 1", level=(1, 2))
    path.write_text(path.read_text().replace("2 * B", "2 * * B"))
    result = analyze(path)
    assert (result.verdict, result.reason) == ("error", "invalid_sbml")


def test_flux_bounds_are_said_to_be_ignored(tmp_path):
    def bound(model):
        model.getSBMLDocument().enablePackage(libsbml.FbcExtension.getXmlnsL3V1V2(), "fbc", True)
        model.getSBMLDocument().setPackageRequired("fbc", False)
        model.getPlugin("fbc").setStrict(False)
        model.getReaction(0).getPlugin("fbc").setUpperFluxBound("top")

    result = analyze(write(tmp_path, "A -> B; ; top = 10", bound, (3, 1)))
    assert "flux bounds" in note(result, "assumed_mass_action")


def test_placeholder_laws_get_no_advice_to_free_their_zeros(tmp_path):
    result = analyze(write(tmp_path, "A -> B; FLUX_VALUE; B -> A; FLUX_VALUE; FLUX_VALUE = 0"))
    assert result.reason == "no_dynamics"
    assert "free-zeros" not in result.message


def test_each_reference_without_a_stoichiometry_counts_one(tmp_path):
    def unset(model):
        for reference in model.getReaction(0).getListOfReactants():
            reference.unsetStoichiometry()
        extra = model.getReaction(0).createReactant()
        extra.setSpecies("A")
        extra.setConstant(True)

    path = write(tmp_path, "A -> B; k*A^2 - l*B; A = 1; B = 1" + ones("k l"), unset)
    result = analyze(path)
    assert (result.verdict, result.kinetics) == ("exactly_one", "mass_action")
    assert result.notes == ["unit_stoichiometry"]
    assert disagreements(read_sbml(path), path) == []


def test_a_function_that_calls_itself_is_invalid(tmp_path):
    def recur(model):
        model.getFunctionDefinition(0).setMath(libsbml.parseL3Formula("lambda(x, f(x))"))

    result = analyze(write(tmp_path, "function f(x) x end; A -> B; f(A)", recur))
    assert (result.verdict, result.reason) == ("error", "invalid_sbml")
    assert "the function 'f'" in result.message


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda s: s["free"].append(s["held"].popitem()[0]), "'n' is not free"),
        (lambda s: s["held"].clear(), "neither free nor held"),
        (lambda s: s["free"].append("ghost"), "no rate reads it"),
    ],
)
def test_verify_checks_the_scope(edit, words):
    record = decide("=> X; a; X => ; k*X^n" + ones("a k n")).to_dict()
    edit(record["scope"])
    ((_, claim),) = verify(record | {"digest": digest(record)}).failures
    assert claim.name == "scope"
    assert words in claim.detail


def test_verify_sees_a_value_that_the_algebra_forgot_to_hold(monkeypatch):
    monkeypatch.setattr(Constants, "hold", lambda *_: None)
    result = analyze(read_antimony("=> X; a; X => ; k*X^n" + ones("a k n")))
    assert [claim.name for _, claim in verify(result).failures] == ["scope"]


LAWS = [
    *["{k}*{x}", "{k}", "{k}*{x}*{y}", "{k}*{x}/({K} + {x})", "{k}*{x}^{n}/({K}^{n} + {x}^{n})"],
    *["{k}/(1 + {y}/{K})", "({k} - {K})*{x}", "{k}*(1 - {p})*{x}", "{k}*{x}*(1 - {y}/{K})"],
    *["{k}*{z}*{y} + {K}*{x}", "piecewise({k}, {p} < 1, 0)*{x}", "{k}*exp(-{y}/{K})"],
    *["{k}*(2 - {y})/({K} + 2 - {y})", "{k}*{x}*ln({K}/{y})", "shared*{x}", "{k}*min({x}, {K})"],
]


def random_flows(generator):
    """Each as its change, and a law in parameters of its own, with their values."""
    flows = generator.sample(
        [((1, 0), "g"), ((-1, 1), "h*A"), ((0, -1), "i*B")], generator.choice([2, 3, 3])
    )
    values = dict.fromkeys(["shared", "g", "h", "i"], 1)
    for number in range(2):
        change = generator.choice([(-1, 0), (0, -1), (1, 0), (0, 1), (-1, 1), (1, -1)])
        x, y = generator.sample("AB", 2) if min(change) == 0 else "BA" if change[1] < 0 else "AB"
        names = {letter: f"{letter}{number}" for letter in "kKnpz"}
        law = generator.choice(LAWS).format(x=x, y=y, **names)
        stored = [generator.choice(c) for c in ([1, 2], [1, 3], [1, 2], [0.5, 1, 2], [0, 1])]
        values |= {n: x for n, x in zip(names.values(), stored, strict=True) if n in law}
        flows.append((change, law))
    return flows, "; ".join(f"{name} = {value}" for name, value in values.items())


def spellings(flows, values):
    def side(change, sign):
        return " + ".join(name for name, count in zip("AB", change, strict=True) if count == sign)

    start = f"species A = 0.5, B = 0.5; {values}"
    reactions = [f"{side(change, -1)} -> {side(change, 1)}; {law}" for change, law in flows]
    one_sided = [
        f"{name} -> ; {law}" if count < 0 else f"-> {name}; {law}"
        for change, law in flows
        for name, count in zip("AB", change, strict=True)
        if count
    ]
    rules = [
        f"{name}' = " + " + ".join(f"({change[i]})*({law})" for change, law in flows if change[i])
        for i, name in enumerate("AB")
        if any(change[i] for change, _ in flows)
    ]
    return ["; ".join([start, *lines]) for lines in (reactions, one_sided, rules)]


def attempt(text, **options):
    try:
        return analyze(read_antimony(text, quick=True, **options))
    except SigncondError:
        return None


def test_no_verdict_moves_with_the_free_values():
    seen = Counter()
    for seed in range(50):
        generator = random.Random(seed)
        text = generator.choice(spellings(*random_flows(generator)))
        if (result := attempt(text)) is None or scope(result) is None:
            continue
        seen[result.verdict] += 1
        values = {name: f"{10 ** generator.uniform(-2, 2):.3g}" for name in scope(result)["free"]}
        assert attempt(text, set=values).verdict == result.verdict, (text, values)
        assert verify(result).ok, text
    assert min(seen[verdict] for verdict in ("none", "exactly_one", "at_most_one")) >= 4


def test_three_spellings_of_one_ode_never_contradict_each_other():
    """A `multiple` with factors, or beside held values, is about another family of models."""
    contradictions = [{"none", "exactly_one"}, {"degenerate", "exactly_one"}]
    decided = 0
    for seed in range(100, 120):
        results = list(filter(None, map(attempt, spellings(*random_flows(random.Random(seed))))))
        verdicts = {result.verdict for result in results}
        assert not any(pair <= verdicts for pair in contradictions), seed
        witnesses = [r.evidence["witness"] for r in results if r.verdict == "multiple"]
        for found in filter(None, map(scope, results)):
            within = (
                not w["factors"] and {*w["parameters"]} <= {*found["free"]} for w in witnesses
            )
            assert not any(within), seed
        decided += len(verdicts - {"unknown"}) > 0
    assert decided >= 14

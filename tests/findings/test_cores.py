import copy

import pytest
from hypothesis import assume, given, settings

from sbml_signcond import analyze, deadline, read_antimony
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.cores import enumeration as cores
from sbml_signcond.findings.cores import search as findings
from sbml_signcond.verdicts import readings
from sbml_signcond.verdicts.decision import has_steady_states
from tests.findings import support
from tests.findings.support import answer, failed, mass_action, said, scheme

SWITCH = """
L is "Ligand"; W is "Lactate"
decay: L -> ; d * L; feed: -> X; a + b * L; grow: 2 X -> 3 X; c * X^2
back: 3 X -> 2 X; e * X^3; loss: X -> W; f * X; idle: N -> X; g * N
a = 1; b = 1; c = 1; d = 1; e = 1; f = 1; g = 1; L = 2; X = 1; W = 0; N = 0
"""
TURNOVER = "-> X; a; X -> ; b * X; a = 1; b = 1; X = 1; k = 1; K = 1\n"


@pytest.fixture(scope="module")
def switch():
    return answer(SWITCH)


def outline(result):
    return [(c["zero"], c["growing"], c["verdict"]) for c in result.to_dict()["cores"]]


def note(result, code):
    return next(c["message"] for c in result.to_dict()["caveats"] if c["code"] == code)


def test_a_core_says_what_runs_out_what_piles_up_and_what_the_rest_can_do(switch):
    assert (switch.verdict, switch.core_verdict) == ("none", "multiple")
    assert outline(switch) == [(["L", "N"], ["W"], "multiple")]
    for text in (said(switch), switch.to_html()):
        assert "N starts at zero and is never made" in text
        assert "if Ligand runs out, the one variable left can have two" in text
        assert "Lactate piles up" in text
        assert "That it goes there is not claimed" in text
    assert switch.to_frame()["core_verdict"][0] == "multiple"


def test_quick_gives_the_verdict_alone():
    data = analyze(read_antimony(SWITCH), quick=True).to_dict()
    assert (data["verdict"], data["cores"], data["core_verdict"]) == ("none", None, None)


@settings(max_examples=80)
@given(support.networks, support.starts)
def test_the_search_agrees_with_enumeration(reactions, start):
    names = support.variables(reactions)
    start = {name: value if name in names else 1 for name, value in start.items()}
    assume(not support.balances(reactions, names))
    network = read_antimony(mass_action(reactions, start))
    search = cores.CoreSearch(network)
    search.run()
    found = sorted(sorted(network.species[i] for i in f.face.zeros) for f in search.found)
    assert search.complete
    assert found == support.enumerated_cores(reactions, start)


@pytest.mark.parametrize(
    ("start", "zero"), [((1, 2), ["A"]), ((2, 1), ["B"]), ((1, 1), ["A", "B"])]
)
@pytest.mark.parametrize("volume", ["1", "pi"])
def test_the_initial_totals_decide_what_runs_out(start, zero, volume):
    text = f"compartment c = {volume}; species A in c, B in c; A + B -> ; k * A * B; k = 1\n"
    assert outline(answer(f"{text} A = {start[0]}; B = {start[1]}")) == [(zero, [], "at_rest")]


@pytest.mark.parametrize(
    "law",
    [
        "k * L / (K + L)",
        "k * L^0.5",
        "k * L * exp(-X)",
        "k * tanh(L)",
        "k * min(L, X)",
        "k * ln(1 + L)",
        "piecewise(k * L, X > K, 2 * k * L^2)",
        "k * delay(L, 1)",
        "k / (1 + K / L)",
        "k / (1 + (K / L)^2)",
    ],
)
def test_a_species_runs_out_under_any_law_that_vanishes_with_it(law):
    assert outline(answer(f"{TURNOVER} L -> X; {law}; L = 1")) == [(["L"], [], "exactly_one")]


def test_a_branch_is_read_again_on_the_face():
    text = f"{TURNOVER} L -> ; k * L; -> W; piecewise(K, L > 0, 0); L = 1; W = 0"
    assert outline(answer(text)) == [(["L"], [], "exactly_one")]
    refilled = answer(f"{TURNOVER} L -> ; k * L; -> L; piecewise(0, L > 0, K); L = 1")
    assert outline(refilled) == []
    assert "'L' would not stay at zero" in note(refilled, "no_core")


def test_a_variable_that_changes_sign_is_never_zero():
    result = answer("V' = -a - b * V; L -> ; k * L; a = 1; b = 1; k = 1; V = -1; L = 1")
    assert [zero for zero, *_ in outline(result)] == [["L"]]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("-> A; k; A -> 2 A; K * A; A = 1; k = 1; K = 1", "A can only rise"),
        ("A -> 2 A; K * A; A = 1; K = 1", "so it cannot run out"),
        (f"{TURNOVER} L -> ; k * L; -> X; K / L; L = 1", "makes a rate divide by zero"),
        ("-> A; k * (T - A) / (K + T - A); A = 0; T = 1; k = 1; K = 1", "its domain may run out"),
        ("A -> ; k * A * z; 0 = z - 1 - A; var z = 2; A = 1; k = 1", "algebraic rule"),
    ],
)
def test_a_model_without_a_core_says_why(text, why):
    result = answer(text)
    assert (result.verdict, result.core_verdict, outline(result)) == ("none", None, [])
    assert why in note(result, "no_core")


def test_growth_may_follow_from_the_balances_alone():
    text = "-> X + 2 W; a; X + W -> ; b * X; a = 1; b = 1; X = 1; W = 1"
    assert outline(answer(text)) == [([], ["W"], "exactly_one")]
    (core,) = answer(text.replace("X + W ->", "X + 3 W ->")).to_dict()["cores"]
    assert (core["growing"], core["falling"]) == ([], ["W"])


def test_what_only_a_spent_species_read_may_pile_up():
    result = answer(f"{TURNOVER} X -> X + W; k * X; W + L -> ; K * W * L; W = 1; L = 1")
    assert outline(result) == [(["L"], ["W"], "exactly_one")]
    data = result.to_dict()
    assert "core 1" in failed(data | {"boundary": data["boundary"] | {"lenient": False}})


def test_a_core_has_its_states_in_the_class_that_the_spent_species_fills():
    result = answer(mass_action(scheme("L>A A=B B>B+W"), {"L": 4, "A": 2, "B": 0}))
    data = result.to_dict()
    assert [s["values"] for s in data["cores"][0]["states"]] == [{"A": "3", "B": "3"}]
    assert "In the core, at the stored constants" in said(result)
    assert data["states"] == []
    data["cores"][0]["states"][0]["values"] = {"A": "1", "B": "1"}
    assert failed(data) == {"core 1"}


def test_a_witness_leaves_alone_what_keeps_the_zeros():
    result = answer(f"{SWITCH} X -> X + N; (p - 1) * X; -> X; p; p = 1")
    (core,) = result.to_dict()["cores"]
    assert (core["zero"], core["verdict"]) == (["L", "N"], "multiple")
    assert "p" not in core["evidence"]["witness"]["parameters"]


def test_gained_laws_are_reported():
    result = answer(mass_action(scheme("A=B A+L>L L>")))
    assert result.to_dict()["cores"][0]["gained_laws"] == 1
    assert "1 conservation law more than the model" in said(result)
    assert answer(mass_action(scheme("A=B A+L>B"))).to_dict()["cores"][0]["gained_laws"] == 0


def test_a_list_that_is_cut_short_says_so():
    pairs = " ".join(f"A{i}+B{i}>A{i} A{i}+B{i}>B{i}" for i in range(4))
    result = answer(mass_action(scheme(pairs)))
    assert len(outline(result)) == cores.MOST_CORES
    assert "cut short" in note(result, "other_zeros")
    data = result.to_dict()
    assert failed(data | {"boundary": data["boundary"] | {"complete": True}}) == {"cores"}


def test_events_qualify_what_is_never_made():
    result = answer(f"{TURNOVER} L -> X; k * L; L = 0; at (time > 5): L = 1")
    assert "never made (between events)" in said(result)
    assert "events" in note(result, "other_zeros")


def test_a_core_that_runs_out_of_time_costs_nothing_else(monkeypatch):
    class Slow:
        is_not_none = staticmethod(readings.is_not_none)

        @staticmethod
        def decide(network, show):
            with deadline.limit(-1):
                return readings.decide(network, show)

    monkeypatch.setattr(findings, "readings", Slow)
    result = answer(SWITCH)
    assert (result.verdict, result.core_verdict) == ("none", "unknown")
    assert "incomplete" in result.notes
    assert "--hold" in said(result)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("zero", ["N"]),
        ("zero", ["L", "X", "N"]),
        ("growing", ["X"]),
        ("falling", ["W"]),
        ("unread", []),
        ("point", {"L": "1"}),
        ("verdict", "exactly_one"),
        ("verdict", "at_rest"),
        ("gained_laws", 1),
        ("evidence", {}),
    ],
)
def test_verify_objects_to_an_altered_core(switch, key, value):
    data = switch.to_dict()
    data["cores"][0][key] = value
    assert failed(data) & {"cores", "core 1"}


def test_verify_objects_to_the_core_of_another_model_and_to_a_wrong_column(switch):
    data = switch.to_dict()
    other = answer(SWITCH.replace("c * X^2", "c * X")).to_dict()
    assert failed(data | {key: other[key] for key in ("cores", "core_verdict")}) == {"core 1"}
    assert failed(data | {"core_verdict": "exactly_one"}) == {"verdict"}
    assert failed(data | {"cores": [], "core_verdict": None}) == {"cores", "no_hopf"}
    assert "cores" in failed(data | {"boundary": data["boundary"] | {"never_made": ["L", "N"]}})
    scoped = copy.deepcopy(other)
    scoped["cores"][0]["scope"]["free"].append("d")
    assert failed(scoped) == {"core 1"}


def test_the_named_set_gives_steady_states_when_it_is_held():
    text = mass_action(scheme("G>A A=B B>P"), {"P": 0}) + '; G is "Glucose"'
    result = answer(text)
    assert "--hold G --hold P" in said(result)
    held = answer(text, hold=["Glucose", "P"])
    assert (held.verdict, held.species) == ("exactly_one", 2)
    assert "held_species" in held.notes
    data = result.to_dict()
    data["boundary"]["supply"]["hold"] = ["G"]
    assert failed(data) == {"hold"}


@settings(max_examples=25)
@given(support.networks)
def test_no_smaller_set_than_the_named_one_will_do(reactions):
    names = support.variables(reactions)
    assume(not support.balances(reactions, names))
    found = analyze(read_antimony(mass_action(reactions))).to_dict()["boundary"]["supply"]
    assume(found)
    rests = ([n for n in names if n not in held] for held in support.subsets(names)[:-1])
    fewest = next(len(names) - len(rest) for rest in rests if support.balances(reactions, rest))
    assert len(found["hold"]) == fewest
    assert has_steady_states(read_antimony(mass_action(reactions), hold=found["hold"]))


@pytest.mark.parametrize("rule", ["U' = -k * U; U = 3", "species U; U := 3 * X"])
def test_what_a_rule_changes_is_held_at_its_initial_value(rule):
    network = read_antimony(f"{TURNOVER} -> X; K * U; {rule}", hold="U")
    assert network.rhs({"X": 2}) == {"X": pytest.approx(1 - 2 + 3)}


@pytest.mark.parametrize(("name", "why"), [("k", "no species"), ("Y", "no value with the id")])
def test_only_what_can_change_is_held(name, why):
    with pytest.raises(UsageError, match=why):
        read_antimony(TURNOVER, hold=name)


def test_balanced_fluxes_are_not_called_a_steady_state():
    # With L held, X' = k L / (1 + X) is positive for every k.
    text = "L -> ; d*L; -> X; k*L; X -> ; k*L*X/(1 + X); L = 1; X = 1; k = 1; d = 1"
    assert "--hold L keeps it constant. Then gains and losses can balance" in said(answer(text))
    held = answer(text, hold="L")
    assert held.positive_states == 0
    assert "give a positive steady state" not in held.to_html()


def test_a_core_passes_where_only_the_file_shows_why_a_value_is_held():
    result = answer(
        "species Ea, $E, $T; S => X; k*S; X => P; l*X*Ea; Ea := T - E\n"
        "X = 0; P = 0; S = 1; k = 1; l = 1; T = 1; E = 1"
    )
    assert [zero for zero, *_ in outline(result)] == [["S"]]


def test_verify_objects_to_a_core_that_was_moved_to_the_declined(switch):
    data = switch.to_dict()
    data["boundary"]["declined"] = [{"zero": data["cores"][0]["zero"], "why": "it has a pole"}]
    data |= {"cores": [], "core_verdict": None, "notes": [*data["notes"], "no_core"]}
    data["caveats"].append({"code": "no_core", "message": "No core was found."})
    assert failed(data) == {"declined 1", "no_hopf"}

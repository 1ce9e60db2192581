"""Witnesses that a modeller can use, held against libroadrunner and against altered results."""

import copy
from functools import cache

import numpy as np
import pytest

from sbml_signcond import SigncondError, analyze, read_antimony, read_sbml, verify
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.search import margins
from sbml_signcond.verdicts.witness.search.problem import WitnessProblem
from sbml_signcond.verdicts.witness.search.space import SearchSpace
from tests.conftest import ROOT
from tests.findings.support import answer, failed, said
from tests.simulator import Simulator, witness_faults
from tests.writing import write

CUBIC = "=> X; a; X => ; b*X; 2 X => 3 X; c*X^2; 3 X => 2 X; d*X^3; X = 1; "
# Its states are 1, 2 and 3 for c = 6, and it has only one for c = 5.
SCHLOEGL = CUBIC + "a = 6; b = 11; d = 1; "
CYCLE = "A => B; (a + b*B^2)*A; B => A; k*B; a = 0.01; b = 1; k = 1; B = 0; "
HILL = "=> X; a + b*X^2/(K^2 + X^2); X => ; d*X; X = 1; a = 0.3; b = 1; K = 1; d = 1; "


def witness(result):
    return result.evidence["witness"]


def values(result, name):
    return sorted(float(state["values"][name]) for state in witness(result)["states"])


def totals(result):
    return [float(law["total"]) for law in witness(result)["class"]]


def curated(biomodels, number, **options):
    result = analyze(biomodels / f"BIOMD{number:010}.xml", **options)
    assert verify(result).ok, verify(result)
    return result


def test_a_stored_switch_is_its_own_witness():
    result = answer(SCHLOEGL + "c = 6")
    assert (result.witness_by, result.bistable) == ("parameters", True)
    assert witness(result)["parameters"] == {}
    assert values(result, "X") == pytest.approx([1, 3])


def test_states_at_the_stored_constants_decide_what_the_search_left_open(monkeypatch):
    monkeypatch.setattr("sbml_signcond.verdicts.witness.search.WitnessSearch.run", lambda _: None)
    monkeypatch.setattr("sbml_signcond.verdicts.polynomial.evidence.MOST_VARIABLES", 0)
    assert answer(SCHLOEGL + "c = 6", quick=True).verdict == "unknown"
    result = answer(SCHLOEGL + "c = 6")
    assert (result.verdict, result.reason, result.bistable) == ("multiple", None, True)


def test_a_near_switch_needs_one_small_change():
    result = answer(HILL.replace("a = 0.3", "a = 0.01"))
    ((name, value),) = witness(result)["parameters"].items()
    assert result.bistable
    assert 0.4 < float(value) < 2.5
    assert f"Set {name} = {value} (stored: 1)" in said(result)


def test_a_total_may_be_the_only_change():
    result = answer(CYCLE + "A = 1", keep=["a", "b", "k"])
    (total,) = totals(result)
    # The states solve (a + b B^2)(T - B) = k B.
    roots = np.sort(np.roots([-1, total, -1.01, 0.01 * total]).real)
    assert (witness(result)["parameters"], result.bistable) == ({}, True)
    assert values(result, "B") == pytest.approx(roots[[0, 2]])
    assert total < 2.5
    assert "(stored: 1)" in said(result)


def test_an_oscillator_is_calmed_into_a_switch(tmp_path):
    """As stored, the one state is an unstable focus."""
    text = "x' = a + b*x^2/(1 + x^2) - x*(1 + y); y' = e*(c*x - y); x = 1; y = 1; "
    result = analyze(write(tmp_path, text + "a = 0.2; b = 12; c = 10; e = 0.01"))
    assert [state["stability"] for state in result.to_dict()["states"]] == ["unstable"]
    assert result.bistable
    for path in result.write_witness(tmp_path / "w"):
        simulator = Simulator(path)
        start = simulator.state("xy")
        simulator.derivatives({"x": 1.005 * start["x"]})
        simulator.runner.simulate(0, 1e5, 2)
        assert simulator.state("xy") == pytest.approx(start, rel=1e-3)


def test_a_model_with_at_most_two_states_is_not_called_bistable():
    result = answer("=> X; a; X => ; b*X; 2 X => 3 X; c*X^2; X = 1; a = 1; b = 1; c = 1")
    assert (result.verdict, result.bistable) == ("multiple", None)
    assert sorted(state["stability"] for state in witness(result)["states"]) == [
        "stable",
        "unstable",
    ]
    assert len(witness(result)["parameters"]) == 1


def test_the_slope_of_the_damping_is_that_of_the_eigenvalues():
    text = "=> X; a; 2 X + Y => 3 X; k*X^2*Y; X => Y; b*X; X => ; X; E -> F; X*E - k*F; "
    network = read_antimony(text + "a = 1; b = 2; k = 1; X = 1; Y = 2; E = 1; F = 1")
    space = SearchSpace(Changes(network), False)
    single = space.rates.point(np.array([float(v.initial) for v in network.variables]))
    problem = WitnessProblem(space, 2, single)
    point = problem.points(np.array([[single, single]])) + 0.05
    _, slopes = margins._instability(problem, point, True)
    moved = margins._instability(problem, point + 1e-5 * np.eye(point.size), False)[0]
    differences = (moved - margins._instability(problem, point, False)[0]).T / 1e-5
    assert abs(differences).max() > 0.1
    assert slopes[0] == pytest.approx(differences, abs=1e-3)


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("options", [{"keep": ["a", "c"]}, {"set": {"a": 6, "c": 5}}])
def test_kept_and_set_values_stay(options, quick):
    result = answer(SCHLOEGL + "c = 5", quick=quick, **options)
    assert result.witness_by == "parameters"
    assert {"b", "d"} >= witness(result)["parameters"].keys() != set()


def test_no_factor_gets_around_what_is_kept():
    result = answer(SCHLOEGL + "c = 5", keep=list("abcd"))
    assert result.verdict == "unknown"
    assert "set or kept" in result.message


def test_what_a_kept_value_is_computed_from_stays():
    result = answer(SCHLOEGL + "c = 5*p; p = 1", keep=["c", "a", "b"])
    assert witness(result)["parameters"].keys() == {"d"}


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("options", [{"keep": "T"}, {"set": {"T": 1.25}}, {"set": {"A": 1.25}}])
def test_a_total_stays_with_the_value_that_gives_it(options, quick):
    result = answer(CYCLE + "A = T; T = 1.25", quick=quick, **options)
    assert totals(result) == [1.25]
    data = result.to_dict()
    data["evidence"]["witness"] = witness(answer(CYCLE + "A = 3"))
    assert "witness" in failed(data)


def test_a_variable_cannot_be_kept():
    with pytest.raises(SigncondError, match="changes with time"):
        read_antimony(SCHLOEGL + "c = 5", keep="X")


def test_a_tie_of_the_file_takes_factors():
    result = answer(CUBIC + "a = 1; b = 1; c = 1; d := b*c/a")
    assert (result.verdict, result.witness_by) == ("multiple", "factors")
    assert "Factors on single reaction rates" in said(result)
    assert "break ties" in said(result)


def test_a_state_where_an_assigned_species_is_zero_is_none_of_a_witness():
    result = answer("M := 1 - X; => X; k*M; X => ; l*M*X; X = 0.5; k = 1; l = 1")
    assert result.verdict == "at_most_one"


@pytest.mark.parametrize("number", [815, 746, 785])
def test_a_line_of_states_is_tuned(biomodels, number):
    result = curated(biomodels, number, quick=True)
    assert (result.witness_by, result.bistable) == ("tuned", None)
    assert "may need exact tuning" in said(result)


def test_markevichs_cycle_is_a_switch_as_published(biomodels):
    result = curated(biomodels, 27)
    assert (witness(result)["parameters"], result.bistable) == ({}, True)
    assert totals(result) == [500]
    assert values(result, "Mpp") == pytest.approx([49, 482], abs=1)
    changed = curated(biomodels, 27, set={"k1cat": 0.02})
    assert witness(changed)["parameters"]
    assert "k1cat" not in witness(changed)["parameters"]


def backward_reactions(paths):
    found = set()
    for simulator in map(Simulator, paths):
        noise = 1e-12 * abs(simulator.runner.getReactionRates()).max()
        marked = (r.getId() for r in simulator.model.getListOfReactions() if not r.getReversible())
        found.update(name for name in marked if simulator.runner[name] < -noise)
    return found


@pytest.mark.parametrize("number", [93, 485, 750, 819, 898])
def test_a_reaction_runs_backwards_only_with_a_note(biomodels, tmp_path, number):
    result = analyze(biomodels / f"BIOMD{number:010}.xml", quick=True)
    found = backward_reactions(result.write_witness(tmp_path))
    assert found == set(witness(result).get("backward", ()))
    assert ("runs_backward" in result.notes) == bool(found)
    assert not found or number not in (485, 819, 898)


def test_a_stored_switch_that_runs_a_reaction_backwards_gives_way():
    text = SCHLOEGL.replace("=> X; a;", "=> X; a - e*X;").replace("b = 11", "b = 4")
    result = answer(text + "c = 6; e = 7")
    assert (result.positive_states, result.notes.count("runs_backward")) == (3, 0)
    assert witness(result)["parameters"]


@cache
def switch():
    return analyze(read_sbml(ROOT / "models" / "double_phosphorylation.xml")).to_dict()


@cache
def saddle():
    return answer("=> X; a; X => ; b*X; 2 X => 3 X; X^2; X = 1; a = 2; b = 3").to_dict()


def _stabilities(word):
    return lambda data: [s.update(stability=word) for s in data["evidence"]["witness"]["states"]]


def _set(**changes):
    return lambda data: data["evidence"]["witness"]["parameters"].update(changes)


@pytest.mark.parametrize(
    ("original", "edit", "claim"),
    [
        (switch, lambda data: data.update(bistable=None), "verdict"),
        (switch, lambda data: data.update(witness_by="tuned"), "verdict"),
        (switch, lambda data: data.update(witness_by=None), "verdict"),
        (switch, _stabilities("unstable"), "witness"),
        (switch, _stabilities(None), "verdict"),
        (switch, lambda data: data["evidence"]["witness"].update(parameters={}), "witness"),
        (switch, lambda data: data["evidence"]["witness"].update(backward=["R1"]), "witness"),
        (switch, _set(unheard_of="2"), "witness"),
        (saddle, lambda data: data.update(bistable=True), "verdict"),
        (
            saddle,
            lambda data: (_stabilities("stable")(data), data.update(bistable=True)),
            "witness",
        ),
        (saddle, _set(a="2.001"), "witness"),
    ],
)
def test_an_altered_witness_fails(original, edit, claim):
    data = copy.deepcopy(original())
    assert failed(data) == set()
    edit(data)
    assert claim in failed(data)


def test_a_witness_that_changes_a_kept_value_fails():
    data = answer(SCHLOEGL + "c = 5", keep=["a", "b", "d"]).to_dict()
    data["system"]["parameters"]["c"]["kept"] = True
    assert "witness" in failed(data)


GOLDBETER_KOSHLAND = """function G(u, v, J, K)
2*u*K/(v - u + v*J + u*K + sqrt((v - u + v*J + u*K)^2 - 4*(v - u)*u*K)) end
"""
KINDS = {
    "implicit species": "x' = (a + b*x^2)*(T - x)/(K + T - x) - d*x; x = 0.1; T = 1; K = 1; "
    "a = 1; b = 1; d = 1",
    "assigned species": "species M; M := T - X; => X; (a + b*X^2)*M; X => ; d*X; X = 0.1; T = 1; "
    "a = 1; b = 1; d = 1",
    "monotone function": GOLDBETER_KOSHLAND
    + "x' = a + G(b*x, 1, J, J) - d*x; x = 1; a = 1; b = 1; J = 0.1; d = 1",
    "branch": "x' = piecewise(b, x > c, a) - d*x; x = 1; a = 1; b = 2; c = 3; d = 1",
    "held step": HILL.replace("a + b", "a + u*b") + "u := piecewise(0, time < 5, p); p = 1",
    "held wave": HILL.replace("a + b", "a + u*b") + "u := 1 + p*sin(time); p = 0.5",
    "clock": HILL.replace("a + b", "a + t/(1 + t)*b") + "t' = 1; t = 0",
    "delay": HILL.replace("b*X^2", "b*delay(X, 2)^2"),
    "changing volume": HILL + "compartment c = 2; X in c; c' = g*(1 + X - c); g = 1",
    "assigned volume": HILL + "compartment c; X in c; c := 1 + W; W' = g - W; g = 1; W = 0.5",
    "signed variable": "V' = I - (V + 1)*(V + 2)*(V + 3); V = -1.5; I = 1",
    "no normal form": "x' = a + b*sin(x) - d*x; x = 1; a = 1; b = 0.5; d = 1",
    "computed parameter": HILL.replace("d = 1", "d = 2*K") + "=> X; K*a",
    "shared parameter": CUBIC + "=> Y; q*X; Y => ; q*Y; a = q; b = q; c = q; d = q; q = 1; Y = 1",
}


@pytest.mark.parametrize("quick", [False, True])
@pytest.mark.parametrize("text", KINDS.values(), ids=KINDS)
def test_libroadrunner_confirms_the_witness_of_each_kind_of_law(tmp_path, text, quick):
    result = analyze(write(tmp_path, text), quick=quick)
    assert result.verdict == "multiple"
    assert verify(result).ok, verify(result)
    assert witness_faults(result.to_dict(), result.write_witness(tmp_path / "w")) == []
    assert quick or bool(result.bistable) == ("delay" not in text)


def test_the_witness_of_an_algebraic_rule_keeps_it(tmp_path):
    """libroadrunner takes no algebraic rule, so it gets the rule as a rate."""
    text = "x' = a + b*z - d*x; 0 = x^2 - z*(1 + x^2); var z = 0.5; x = 1; a = 1; b = 1; d = 1"
    result = analyze(write(tmp_path, text))
    assert (result.witness_by, result.bistable) == ("parameters", True)
    paths = result.write_witness(tmp_path / "w")
    for path in paths:
        sbml = path.read_text().replace("</algebraicRule>", "</rateRule>")
        path.write_text(sbml.replace("<algebraicRule", '<rateRule variable="z"'))
    assert witness_faults(result.to_dict(), paths) == []


def test_the_witness_of_a_core_is_polished_and_written(tmp_path):
    text = HILL + "L => ; k*L; L + X => ; k*L*X; => W; X; k = 1; L = 1; W = 0"
    result = analyze(write(tmp_path, text))
    (core,) = result.to_dict()["cores"]
    assert (result.verdict, core["verdict"], core["zero"]) == ("none", "multiple", ["L"])
    assert verify(result).ok
    found = core["evidence"]["witness"]
    assert [state["stability"] for state in found["states"]] == ["stable"] * 2
    assert len(found["parameters"]) <= 2
    paths = result.write_witness(tmp_path / "w")
    assert (
        witness_faults(result.to_dict() | {k: core[k] for k in ("system", "evidence")}, paths) == []
    )
    assert [Simulator(path).state("L") for path in paths] == [{"L": 0}] * 2

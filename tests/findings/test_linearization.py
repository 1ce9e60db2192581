"""Eigenvalues, loops and invasion numbers, against closed forms and libroadrunner."""

import copy
from functools import cache

import numpy as np
import pytest
import roadrunner

from sbml_signcond import analyze, read_antimony
from sbml_signcond.findings.linearization.search import find_loop
from sbml_signcond.proofs.enclosure import BITS
from sbml_signcond.proofs.stability import Jacobian
from sbml_signcond.results.record import from_dict
from sbml_signcond.system import real
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.proof import prove
from tests.findings.support import answer, failed, said
from tests.writing import document

HOSTS = "-> S; m; S -> ; m*S; I -> ; (g + m)*I; m = 0.5; g = 1.5; S = 1; I = 0.1; "
SIR = HOSTS + "new: S + I -> 2 I; b*S*I; b = 6"
LATENT = HOSTS + "new: S + I -> E + I; b*S*I; E -> ; m*E; s = 4.5; E = 0; b = 20; "
TOGGLE = """
    a: -> U; 4/(1 + V^2); U -> ; U; b: -> V; 4/(1 + U^2); V -> ; V
    -> W; U; W -> ; 3*W; U = 1; V = 2; W = 0
"""
RING = """
    a: -> A; 9/(1 + C^4); b: -> B; 9/(1 + A^4); c: -> C; 9/(1 + B^4) + 0.01*D
    A -> ; A; B -> ; B; C -> ; C; -> D; A; D -> ; D; A = 1; B = 2; C = 3; D = 0
"""


@cache
def result_of(text):
    return answer(text)


def states(text):
    return result_of(text).to_dict()["states"]


def without(text, *names):
    """The state at which just these variables are zero."""
    zeros = [{k for k, x in state["values"].items() if not float(x)} for state in states(text)]
    return states(text)[zeros.index(set(names))]


def unstable(text):
    (state,) = (state for state in states(text) if state["stability"] == "unstable")
    return state


def spectrum(state):
    return [complex(*pair) for pair in state["eigenvalues"]]


def test_eigenvalues_are_those_of_libroadrunner_without_the_zero_of_a_total():
    text = """
        compartment c = 3, d = 0.5; species A in c, B in d, C in d
        A -> B; 2*A; B -> C; B^2; C -> A; 3*C/(1 + C); A = 1; B = 0; C = 0
    """
    (state,) = (state for state in states(text) if state["positive"])
    runner = roadrunner.RoadRunner(document(text).toSBML())
    start = np.array([float(x) for x in state["values"].values()])

    def change(point):
        runner.model.setFloatingSpeciesConcentrations(point)
        return runner.getRatesOfChange() / [3, 0.5, 0.5]

    columns = [(change(start + step) - change(start - step)) / 2e-6 for step in 1e-6 * np.eye(3)]
    theirs = [z for z in np.linalg.eigvals(columns) if abs(z) > 1e-6]
    assert spectrum(state) == pytest.approx(
        sorted(theirs, key=lambda z: (-z.real, -z.imag)), rel=1e-6
    )


def test_a_slow_eigenvalue_survives_beside_a_fast_one():
    (state,) = states("-> A; 1e-9; A -> B; 1e12*(A - B); B -> ; 1e-9*B; A = 1; B = 1")
    assert spectrum(state) == pytest.approx([-0.5e-9, -2e12], rel=1e-8, abs=0)


def test_the_unknown_of_an_algebraic_rule_has_no_eigenvalue():
    (state,) = states("var z; x' = 3 - z; 0 = z - 3*x; x = 2; z = 6")
    assert spectrum(state) == [-3]


@pytest.mark.parametrize("text", ["x' = 1 - delay(x, 2); x = 2", "x' = 2 - x - min(x, 1); x = 1"])
def test_delays_and_kinks_leave_no_eigenvalues(text):
    assert states(text)
    assert not any("eigenvalues" in state for state in states(text))


@pytest.mark.parametrize(
    ("text", "absent", "number", "processes"),
    [
        (SIR, "I", 3, ["new"]),
        (SIR.replace("b = 6", "b = 1"), "I", 0.5, ["new"]),
        (LATENT + "E -> I; s*E", "EI", 9, ["new"]),
        (LATENT + "E -> ; s*E; -> I; p*s*E; p = 1", "EI", 9, ["new"]),
        (
            "S' = 0.5 - S*(20*I + 0.5); E' = 20*S*I - 5*E; I' = 4.5*E - 2*I; S = 1; E = 0; I = 1",
            "EI",
            9,
            ["E"],
        ),
        (
            HOSTS + "bite: S + V -> I + V; 6*S*V; feed: M + I -> V + I; 2*M*I; "
            "-> M; 8; M -> ; 4*M; V -> ; 4*V; M = 2; V = 0",
            "IV",
            (6 / 4 * 2 * 2 / 2) ** 0.5,
            ["bite", "feed"],
        ),
    ],
    ids=["sir", "dying out", "seir", "seir apart", "seir as rules", "vector and host"],
)
def test_r0_has_its_textbook_value(text, absent, number, processes):
    state = without(text, *absent)
    (invasion,) = state["invasions"]
    assert state["invasion_number"] == pytest.approx(number)
    assert sorted(state["invaders"]) == (list(absent) if number > 1 else [])
    assert (invasion["processes"], invasion["is_r0"]) == (processes, True)


def test_a_strain_invades_the_other_by_the_ratio_of_their_numbers():
    text = SIR + "; S + J -> 2 J; 4*S*J; J -> ; 2*J; J = 0.1"
    assert [item["number"] for item in without(text, "I", "J")["invasions"]] == pytest.approx(
        [3, 2]
    )
    assert without(text, "I", "J")["invasion_number"] == pytest.approx(3)
    assert without(text, "I")["invasion_number"] == pytest.approx(3 / 2)
    assert without(text, "J")["invasion_number"] == pytest.approx(2 / 3)
    assert without(text, "J")["invaders"] == []


def test_competitors_have_an_invasion_number_that_is_no_r0():
    text = "U' = U*(1 - U - 0.5*W); W' = 2*W*(1 - 4*U - W); U = 1; W = 1"
    assert without(text, "U")["invasion_number"] == pytest.approx(2)
    assert without(text, "W")["invasion_number"] == pytest.approx(0.25)
    assert not without(text, "U")["invasions"][0]["is_r0"]
    # Where nothing removes them, they grow without a finite number.
    assert without(text, "U", "W")["invaders"] == ["U", "W"]
    assert "invasion_number" not in without(text, "U", "W")


def test_the_loop_of_a_switch_leaves_out_its_output():
    state = unstable(TOGGLE)
    assert state["loop"] == ["U", "V"]
    assert [tuple(link.values()) for link in state["loop_links"]] == [
        ("U", "V", -1, ["b"]),
        ("V", "U", -1, ["a"]),
    ]


def test_the_loop_of_an_oscillator_leaves_out_a_weak_side_path():
    assert sorted(unstable(RING)["loop"]) == ["A", "B", "C"]


def test_the_loop_of_an_oscillator_keeps_its_complex_pair():
    """X alone is unstable too, but does not oscillate."""
    text = "-> X; 1; X -> Y; 3*X; 2 X + Y -> 3 X; X^2*Y; X -> ; X; X = 1; Y = 1"
    assert unstable(text)["loop"] == ["X", "Y"]


def test_a_loop_may_run_through_an_algebraic_rule():
    text = "var z; x' = 0.1 + z - x; 0 = z*(4 + x^2) - 4*x^2; x = 1; z = 0.8"
    assert unstable(text)["loop"] == ["x"]


def test_the_unstable_state_of_a_witness_has_a_loop_too():
    network = read_antimony("2 X -> 3 X; k*X^2; X -> ; X; -> X; s; -> Y; X; Y -> ; Y; k = 1; s = 1")
    witness = from_dict(analyze(network, quick=True).to_dict()).witness
    proof = prove(Changes(network), witness.exact(network))
    with real.precision(BITS):
        found = [find_loop(Jacobian.at(proof.setting, box)) for box in proof.boxes]
    assert found == [[0] if state.stability == "unstable" else None for state in witness.states]
    assert [0] in found


@pytest.mark.parametrize(
    ("text", "change", "claim"),
    [
        (TOGGLE, {"loop": ["U"], "loop_links": []}, "loop"),
        (TOGGLE, {"loop": ["U", "V", "nothing"]}, "loop"),
        (TOGGLE, {"loop_links": []}, "loop"),
        (TOGGLE, {"eigenvalues": [[1.0, 0.0], [-2.0, 0.0], [-3.0, 0.0]]}, "eigenvalues"),
        (TOGGLE, {"invaders": []}, "invaders"),
        (SIR, {"invaders": ["S"]}, "invaders"),
        (SIR, {"invasion_number": 2.9}, "invaders"),
        (SIR, {"invasions": []}, "invaders"),
    ],
)
def test_verify_rejects_a_forged_key(text, change, claim):
    data = copy.deepcopy(result_of(text).to_dict())
    next(state for state in data["states"] if state["stability"] == "unstable").update(change)
    assert failed(data) == {claim}


def test_the_answer_names_the_loop_r0_and_the_slowest_time():
    toggle, epidemic = said(result_of(TOGGLE)), said(result_of(SIR))
    assert "U and V are unstable by themselves with all else held, through b and a" in toggle
    assert "It is one such set." in toggle
    assert "a trace of I grows, with R0 = 3 (numerical, counting the gains by new)" in epidemic
    # The eigenvalues of the endemic state have the real part -m R0 / 2.
    assert "slowest time (numerical) 1.333" in epidemic

import libsbml
import pytest

from sbml_signcond import SigncondError, analyze
from tests.sbml.test_options import DRAWN_CYCLE
from tests.simulator import Simulator, witness_faults
from tests.writing import write

SWITCH = "J: 2 X -> 3 X; k1*X^2 - k2*X^3; K: -> X; k3 - k4*X; X=1; k1=1; k2=1; k3=1; k4=1;"
PIECES = "piecewise(0, time > 9, 2, time > 2, 1)"
HILL = "-> X; a + b*X^2/(K + X^2) - d*X;"

CASES = {
    "own parameters": (SWITCH, {}, False),
    "events": (SWITCH + "at time > 0: k1 = 0", {}, False),
    "volumes": (SWITCH + "compartment c = 0.25; X in c", {}, False),
    "amounts": (SWITCH + "compartment c = 4; substanceOnly species X in c", {}, False),
    "assigned at the start": (SWITCH + "k1 = 2*p; p = 1; X = p", {}, False),
    "constant from the state": (HILL + "K = 2*X; X=1; a=1; b=1; d=1", {}, False),
    "missing values": (HILL, {}, False),
    "numbers only": ("2 X -> 3 X; X^2 - X^3; => X; 1; X => ; X; X=1", {}, True),
    "rate rules": ("x' = 1 - x + x^2 - x^3; x=1", {}, True),
    "rate read elsewhere": ("J: X => ; X; => X; J*X; X => ; X^3; => X; 1; X=1", {}, True),
    "rate in a constant": ("J: => X; 1; X => ; p*X; p = J; 2 X -> 3 X; X^2 - X^3; X=1", {}, True),
    "rate that cancels": ("J: -> X; 1 - X; -> X; J + X - 1; -> X; X^2 - X^3; X=1", {}, True),
    "set": (SWITCH.replace("X^2", "u*X^n") + "u := time; n = 1", {"set": {"n": 2, "u": 3}}, False),
    "free zeros": (SWITCH + "k3 = 0", {"free_zeros": True}, False),
    "at a time": (SWITCH.replace("k3 -", "k3*time*s -") + "s = 1 + time", {"at_time": 3}, False),
    "pieces of time": (SWITCH.replace("k3 -", f"k3*{PIECES} -"), {"at_time": 3}, False),
    "dropped": (SWITCH + "=> W; X; W=0; auc' = X; auc=0", {"drop_unread": True}, False),
    "enzymes": (DRAWN_CYCLE, {"catalysis": "enzyme"}, False),
    "replaced laws": ("2 X -> 3 X; ln(X); -> X; 1; X=1", {"kinetics": "mass-action"}, False),
    "submodel": (f"model part() {SWITCH} end; model top() p: part(); end", {}, False),
}  # fmt: skip


def errors(path):
    document = libsbml.readSBMLFromFile(str(path))
    document.checkConsistency()
    found = map(document.getError, range(document.getNumErrors()))
    return [error.getMessage() for error in found if error.isError() or error.isFatal()]


@pytest.mark.parametrize(("text", "options", "factors"), CASES.values(), ids=CASES)
def test_a_simulator_finds_both_states_steady(tmp_path, text, options, factors):
    result = analyze(write(tmp_path, text), **options)
    assert bool(result.evidence["witness"]["factors"]) == factors
    paths = result.write_witness(tmp_path / "witness")
    assert [path.name for path in paths] == ["state1.xml", "state2.xml"]
    assert witness_faults(result.to_dict(), paths) == []
    assert errors(paths[0]) == []


@pytest.mark.parametrize("level", [(1, 2), (2, 1), (2, 4), (3, 1)])
@pytest.mark.parametrize("options", [{}, {"kinetics": "mass-action"}])
def test_every_level_is_written(tmp_path, level, options):
    result = analyze(write(tmp_path, SWITCH, level=level), **options)
    assert witness_faults(result.to_dict(), result.write_witness(tmp_path)) == []


def test_annotations_and_ids_are_kept(tmp_path):
    text = SWITCH + 'X identity "http://identifiers.org/chebi/CHEBI:15422"'
    first, _ = analyze(write(tmp_path, text)).write_witness(tmp_path)
    assert "CHEBI:15422" in first.read_text()
    assert Simulator(first).runner.model.getReactionIds() == ["J", "K"]


def test_stable_states_stay_put_in_a_simulation(models, tmp_path):
    result = analyze(models / "double_phosphorylation.xml")
    for path, state in zip(
        result.write_witness(tmp_path), result.evidence["witness"]["states"], strict=True
    ):
        assert state["numerical_stability"] == "stable"
        simulator = Simulator(path)
        start = simulator.state(state["values"])
        simulator.derivatives({"S": start["S"] - 0.01 * start["Sp"], "Sp": 1.01 * start["Sp"]})
        simulator.runner.simulate(0, 1e4, 2)
        assert simulator.state(start) == pytest.approx(start, rel=1e-3)


def test_the_input_is_never_overwritten(tmp_path):
    path = write(tmp_path, SWITCH, name="state1.xml")
    with pytest.raises(SigncondError, match="overwrite"):
        analyze(path).write_witness(tmp_path)


def test_other_verdicts_have_no_witness(models, tmp_path):
    with pytest.raises(SigncondError, match="no witness"):
        analyze(models / "sis_epidemic.xml").write_witness(tmp_path)

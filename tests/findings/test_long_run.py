"""The finding `long_run`, as a user meets it."""

import math

import libsbml
import numpy as np
import pytest
from scipy.optimize import brentq

from sbml_signcond import analyze, read_antimony
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.long_run.wording import statement
from sbml_signcond.presentation.detail import FULL
from sbml_signcond.results.record import from_dict
from sbml_signcond.sbml.units import time_unit
from tests.findings.support import answer, said
from tests.simulator import Simulator
from tests.writing import document, write

BRUSSELATOR = "=> X; 1; X => Y; b*X; 2 X + Y => 3 X; X^2*Y; X => ; X; b = 3; X = 1; Y = 1"
PUMP = "=> A; 3; A => B; 6*A/(2 + A); B => ; Vm*B/(1 + B); Vm = 2.5; A = 1; B = 1"


def run_of(text, **options):
    result = answer(text, **options)
    return result.to_dict()["run"], said(result)


def test_a_cycle_has_the_extremes_that_libroadrunner_finds(tmp_path):
    result = analyze(read_antimony(BRUSSELATOR + "; total := X + Y", show="total"))
    run, runner = result.to_dict()["run"], Simulator(write(tmp_path, BRUSSELATOR)).runner
    runner.integrator.relative_tolerance = 1e-9
    runner.simulate(0, 100, 100)
    course = np.array(runner.simulate(100, 100 + result.period, 4000, ["X", "Y"]))
    assert result.long_run == "oscillates"
    assert course[-1] == pytest.approx(course[0], rel=1e-3)
    assert [run["minima"][name] for name in "XY"] == pytest.approx(course.min(axis=0), rel=1e-4)
    assert [run["maxima"][name] for name in "XY"] == pytest.approx(course.max(axis=0), rel=1e-4)
    assert "yes, period 7.157 [numerical]" in said(result)
    frame = result.to_frame("run")
    assert list(frame.total) == pytest.approx(list(frame.X + frame.Y), rel=1e-3)
    assert result.figure("run").axes[0].get_ylabel() == "total"
    assert result.figure("run", show="Y").axes[0].get_ylabel() == "Y"
    assert "Phase plot" in result.to_html()
    with pytest.raises(UsageError, match="no values of 'Z'"):
        result.figure("run", show="Z")


def test_an_epidemic_ends_at_its_final_size():
    run, text = run_of("S + I => 2 I; 3*S*I; I => R; 2*I; S = 0.99; I = 0.01; R = 0")
    final = brentq(lambda s: math.log(s / 0.99) + 1.5 * (1 - s), 0.1, 0.9)
    assert run["values"] == pytest.approx({"S": final, "I": 0, "R": 1 - final}, rel=1e-5)
    assert f"S = {final:.6g}" in text
    assert "run ends here no" in text


@pytest.mark.parametrize(("start", "end"), [(1.9, 1), (2.1, 3)])
def test_the_listed_state_is_named(start, end):
    result = answer(f"=> X; 6 + 6*X^2; X => ; X^3 + 11*X; X = {start}")
    data = result.to_dict()
    assert float(data["states"][data["run"]["state"] - 1]["values"]["X"]) == pytest.approx(end)
    assert f"settles at state {data['run']['state']}" in said(result)


def test_a_saturated_pump():
    result = analyze(read_antimony(PUMP), vary="Vm")
    run, text = result.to_dict()["run"], said(result)
    assert (run["outcome"], run["growing"]) == ("grows", ["B"])
    assert "B grows without bound" in text
    assert "B goes to infinity as Vm falls to 3," in text
    assert result.persistent
    assert "The simulated one is not bounded." in result.to_html()


def test_what_turns_negative_is_said():
    run, text = run_of("A => B; B; B => ; B; => B; 1/(1 + B) ; A = 1; B = 1")
    assert run["negative"] == ["A"]
    assert "A turns negative" in text


def test_inputs_are_followed_unless_the_time_is_fixed():
    forced = "=> X; 2 + sin(time); X => ; X; X = 1"
    run, text = run_of(forced)
    assert run["period"] == pytest.approx(2 * math.pi, rel=1e-4)
    assert run["maxima"]["X"] == pytest.approx(2 + math.sqrt(0.5), rel=1e-4)
    assert "inputs varying" in text
    run, text = run_of(forced, at_time=0)
    assert (run["values"], run["inputs"]) == ({"X": 2}, "held")
    assert "inputs held" in text


def test_a_start_that_is_not_the_experiments_is_said():
    record = from_dict(answer("=> X; 1; X => ; X; X = 0").to_dict())
    record.notes = ["petab_carried"]
    assert statement(record, FULL).startswith("From a start that is not the experiment's")


def test_events_are_said_to_be_left_out():
    run, text = run_of("=> X; p; X => ; X/2; p = 1; X = 1; at time > 500: p = 4")
    assert run["values"] == {"X": 2}
    assert "as stored (between events)" in text


@pytest.mark.parametrize("volume", ["V' = 4 - V; V = 1", "V := 4 - 3*exp(-time)"])
def test_a_changing_compartment_dilutes(volume):
    run, _ = run_of(f"compartment V; {volume}; species A in V, B in V; A => B; A; A = 2; B = 0")
    assert (run["values"]["A"], run["values"]["B"]) == pytest.approx((0, 0.5))


def test_dropped_variables_are_left_out():
    run, _ = run_of("=> X; 1; X => P; X; X = 0; P = 0", drop_unread=True)
    assert (run["outcome"], run["left_out"]) == ("settles", ["P"])


def test_with_delays_no_run_is_made():
    result = answer("=> X; 1/(1 + delay(X, 5)^8); X => ; X/2; X = 1")
    assert result.long_run is None
    assert "No simulation was made, as the model has delays." in said(result)
    with pytest.raises(UsageError, match="delays"):
        result.to_frame("run")


@pytest.mark.parametrize(
    ("kind", "multiplier", "word"),
    [
        ("second", 3600, "h"),
        ("second", 1, "s"),
        ("second", 20, "units of 20 s"),
        ("metre", 1, None),
    ],
)
def test_the_unit_of_time(kind, multiplier, word):
    file = document("x' = -x; x = 1")
    assert time_unit(file) is None
    definition = file.getModel().createUnitDefinition()
    definition.setId("tick")
    unit = definition.createUnit()
    unit.initDefaults()
    unit.setKind(libsbml.UnitKind_forName(kind))
    unit.setMultiplier(multiplier)
    file.getModel().setTimeUnits("tick")
    assert time_unit(file) == word

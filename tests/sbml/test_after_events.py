"""Reading a model after its events, against closed forms."""

import math
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.errors import SigncondError, UnsupportedError
from sbml_signcond.sbml import importer
from sbml_signcond.sbml.events import running, watching
from tests.simulator import Simulator
from tests.writing import write

SUPPLIED = "=> X; p; X => ; d*X; d = 0.5; p = 1; X = 1; "
STEPPED = SUPPLIED + "at time > 500: p = 4"


def after(text, **options):
    """The values that the model then has, with the time and the note."""
    network = read_antimony(text, after_events=True, **options)
    (note,) = (note for note in network.notes if note.code == "after_events")
    values = {name: float(x) for name, x in network.system.values_and_starts.items()}
    return values | {"time": float(note.data.get("time", ["nan"])[0]), "note": note.message}


def test_the_steady_state_is_that_after_the_stimulus(tmp_path):
    result = analyze(write(tmp_path, STEPPED), after_events=True)
    assert [float(state["values"]["X"]) for state in result.to_dict()["states"]] == [8]
    text = " ".join(str(result).split())
    assert "at time 500, with p = 4 after its events" in text
    assert "They are numerical" in text
    assert verify(result).ok


@pytest.mark.parametrize(
    ("event", "time"),
    [
        ("at time - 1e15 > 0: p = 4", 1e15),
        ("at time > 1e6 && time < 1e6 + 1: p = 4", 1e6),
        ("at time == 500: p = 4", 500),
        ("at 1e12 after time > 5: p = 4", 1e12),
        ("t' = 1; t = 2020; at t > 2030: p = 4", 10),
        ("at X > 1.5: p = 4", 2 * math.log(2)),
        ("y' = 1e-12*(2 - y); y = 0.5; at y > 1.9: p = 4", 1e12 * math.log(15)),
        ("n = 10; at time > n && n < 40: p = p + 1, n = n + 10", 30),
        ("r = 0; at sin(time) > 0: r = time; at time > 2: p = 4", 2),
    ],
    ids=["late", "brief", "exact", "delayed", "clock", "state", "slow", "repeated", "records"],
)
def test_the_run_finds_the_last_event(event, time):
    found = after(SUPPLIED + event)
    assert (found["p"], found["time"]) == (4, pytest.approx(time, rel=1e-6))


def test_an_event_that_never_fires_changes_nothing():
    found = after(SUPPLIED + "at X > 5: p = 4")
    assert (found["p"], found["X"]) == (1, 1)
    assert "the stored values stand" in found["note"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (SUPPLIED + "at X > 1.5: X = 0", "endless_events"),
        (SUPPLIED + "at rem(time, 24) == 0: X = X + 1", "endless_events"),
        (SUPPLIED + "at X > 1.5: p = 0; at X < 1.5: p = 1", "not_simulated"),
        (SUPPLIED + "y' = -y; y = 1; at y <= 0: p = 4", "not_simulated"),
        ("x' = y; y' = -x; z' = 1e-9; x = 1; y = 0; z = 0; at z > 1: x = 0", "not_simulated"),
        ("x' = 1 - delay(x, 1); x = 0; at time > 1: x = 2", "not_simulated"),
        ("var k; x' = k - x; x = 0; at time > 1: x = 2", "not_simulated"),
    ],
    ids=["spikes", "doses", "chatter", "rounding", "out of reach", "delay", "no value"],
)
def test_nothing_is_claimed_unless_the_events_are_seen_to_end(text, code, monkeypatch):
    for module in (running, watching):
        monkeypatch.setattr(module, "MOST_STOPS", 500)
    with pytest.raises(UnsupportedError) as caught:
        after(text)
    assert caught.value.code == code


def test_options_apply_before_the_run():
    assert after(SUPPLIED + "at time > 5: p = 3*p", set={"p": 2})["p"] == 6
    assert after(SUPPLIED + "at X > 5: p = 0.5", set={"d": 0.1})["p"] == 0.5
    text = SUPPLIED + "Y' = X - Y; Y = 0; at time > 50: X = 7"
    assert after(text, hold=["X"])["X"] == 1


def test_what_was_computed_at_the_start_is_not_computed_again():
    text = "compartment c = 1; species X in c, $S in c; S = 2; K = 2*p; L = 2*d; "
    found = after(text + SUPPLIED + "X => ; K*L*S*X; at time > 5: c = 2, p = 3")
    assert [found[name] for name in ("c", "S", "p", "K", "L")] == [2, 1, 3, 2, 1]


def test_an_infusion_adds_to_the_total_once():
    text = "=> A; piecewise(2, time > 1000 && time < 1003, 0); A -> B; A - B; A = 1; B = 0"
    found = after(text)
    assert found["A"] + found["B"] == pytest.approx(7, rel=1e-6)
    rate = read_antimony(text, after_events=True, at_time=1001).rhs({"A": 1, "B": 1})
    assert rate["A"] == 0


def test_the_option_is_offered_only_where_events_change_what_the_rates_read():
    def offers(text):
        return any("--after-events" in note.message for note in read_antimony(text).notes)

    assert offers(STEPPED)
    assert not offers(SUPPLIED + "r = 0; at time > 500: r = X")


def test_a_missing_simulator_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "roadrunner", None)
    with pytest.raises(SigncondError, match="pip install libroadrunner"):
        after(STEPPED)


@pytest.mark.parametrize(("factor", "is_ok"), [("1.0000001", True), ("1.01", False)])
def test_verify_allows_for_rounding_and_no_more(factor, is_ok, tmp_path, monkeypatch):
    def run_elsewhere(*arguments, run=importer.run_events):
        found = run(*arguments)
        return replace(found, values=found.values | {"X": found.values["X"] * Fraction(factor)})

    result = analyze(write(tmp_path, STEPPED), after_events=True, quick=True)
    monkeypatch.setattr(importer, "run_events", run_elsewhere)
    assert verify(result).ok is is_ok


def test_a_witness_has_the_values_after_the_events(tmp_path):
    text = "=> X; 0.1 + s*X^2/(4 + X^2); X => ; X; X = 0; s = 0; at time > 9: s = 4"
    result = analyze(write(tmp_path, text), after_events=True, quick=True)
    for path in result.write_witness(tmp_path / "witness"):
        simulator = Simulator(path, as_is=True)
        assert simulator.runner["s"] > 0
        assert simulator.derivatives()["X"] == pytest.approx(0, abs=1e-9)


def test_a_value_that_events_switch_off_can_be_varied(tmp_path):
    text = SUPPLIED + "=> X; s; s = 3; at time > 9: s = 0"
    result = analyze(write(tmp_path, text), after_events=True, vary="s=0:2")
    curve = result.to_frame("sweep")
    assert list(curve["X"]) == pytest.approx(list(2 + 2 * curve.reset_index()["value"]), rel=1e-6)

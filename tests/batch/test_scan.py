"""A scan gives what `set=` gives, row by row, and goes on where it was stopped."""

import csv
import os
import subprocess
import sys
from fractions import Fraction

import pandas as pd
import pytest

from sbml_signcond import analyze, scan
from sbml_signcond.base.options import Options
from sbml_signcond.batch import local
from sbml_signcond.batch.jobs import Setup
from sbml_signcond.batch.scanning.forms import SetEvaluator
from sbml_signcond.batch.scanning.jobs import in_order
from sbml_signcond.batch.scanning.output import SetOutcome
from sbml_signcond.batch.scanning.run import Scan
from sbml_signcond.errors import UsageError
from sbml_signcond.inputs.objects import in_memory
from sbml_signcond.report.pages.scan import MOST_POINTS, ScanSummary
from tests.writing import write

SWITCH = "-> X; a; X -> ; b*X; 2 X -> 3 X; 6*X^2; 3 X -> 2 X; X^3; a = 1; b = 11; X = 0"
FEEDBACK = "-> X; 0.02 + v*X^n/(1 + X^n); X -> ; X; v = 2.5; X = 1; "

# In each, the first set has fewer states than the last. The number is that of the forms needed.
CASES = {
    "exponent": (FEEDBACK + "n = 1", [{"v": 3}, {"v": 2}, {"n": 2}], 2),
    "computed": (FEEDBACK + "n = 2*m; m = 0.5", [{"m": 0.5}, {"m": 1}], 2),
    "start": (FEEDBACK + "n = A; A -> B; A; B -> A; B; A = 1; B = 1", [{"A": 1}, {"A": 2}], 2),
    "zero": (SWITCH.replace("6*", "c*") + "; c = 0", [{"a": 6}, {"a": 6, "c": 6}], 2),
    "sign": ("-> X; a; X -> ; b*X; a = 1; b = -1; X = 1", [{"a": 2}, {"b": 1}], 2),
    "difference": ("X -> 2 X; (r - d)*X; X -> ; X^2; r = 1; d = 2; X = 1", [{}, {"r": 3}], 1),
    "total": ("A -> B; k*A; B -> A; B; k = 1; A = 0; B = 0", [{"k": 2}, {"A": 2}], 1),
}


@pytest.mark.parametrize("case", CASES)
def test_a_value_that_changes_the_form_gives_what_set_gives(case):
    text, sets, forms = CASES[case]
    evaluator = SetEvaluator(in_memory(text), Options())
    found = [evaluator.outcome({k: Fraction(x) for k, x in values.items()}) for values in sets]
    result = analyze(text, set=sets[-1])
    assert found[-1][:5] == tuple(getattr(result, name) for name in SetOutcome._fields[:5])
    assert found[-1].positive_states > found[0].positive_states
    assert len(evaluator.forms) == forms


def test_rows_come_in_order_and_a_bad_one_costs_only_itself():
    sets = pd.DataFrame({"a": [6, "=1+1", None, 1, 6]}, index=list("vwxyz"))
    frame = scan(SWITCH, sets, jobs=1, progress=False)
    assert list(frame) == ["a", *SetOutcome._fields]
    assert list(frame.index) == list("vwxyz")
    assert frame.stable_states.fillna(-1).tolist() == [2, -1, -1, 1, 2]
    assert frame.error.dropna().tolist() == [
        "Row 2: '=1+1' under a is not a finite number.",
        "Row 3: there is no value under a.",
    ]
    assert list(in_order([(1, ["c"]), (2, ["d"]), (0, ["a", "b"])])) == list("abcd")


def test_the_command_keeps_text_as_text(tmp_path):
    model, table = write(tmp_path, SWITCH), tmp_path / "sets.csv"
    table.write_text("fit;a;X\n=cmd();6;-0,5\n<b>;1;0\n@x;+A1;0\n")
    words = [model, "--sets", table, "--label", "fit", "--quick", "-j1", "-o", tmp_path / "out.csv"]
    command = [sys.executable, "-m", "sbml_signcond", "scan", *map(os.fspath, words)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "3 sets" in done.stdout
    assert "Scanning 3/3" in done.stderr
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))[1:]
    assert [row[:4] for row in rows] == [
        ["'=cmd()", "6", "-0.5", "3"],
        ["<b>", "1", "0", "1"],
        ["'@x", "'+A1", "0", ""],
    ]


def test_a_scan_resumes_only_with_the_same_model_options_and_sets(tmp_path, monkeypatch):
    ran, path = [], tmp_path / "out.csv"

    def run(waiting, setup, count):
        for job in waiting:
            ran.extend(job.sets)
            yield job.number, [(item, SetOutcome(1, 1, True, "settles")) for item in job.sets]

    def computed(draws, model=SWITCH, **options):
        ran.clear()
        frame = scan(model, draws=draws, within=2, output=path, progress=False, **options)
        pd.testing.assert_frame_equal(frame, pd.read_csv(path).astype(frame.dtypes))
        return len(ran)

    monkeypatch.setattr(local, "run", run)
    assert [computed(6), computed(6), computed(9)] == [6, 0, 3]
    path.write_bytes(path.read_bytes()[:-1])
    assert [computed(9), computed(4), computed(4, seed=1)] == [1, 0, 4]
    assert [computed(4, seed=1, quick=True), computed(4, SWITCH + "; X -> ; X", seed=1)] == [4, 4]
    path.write_text("my own notes\n")
    with pytest.raises(UsageError, match="no scan's output"):
        computed(4)
    assert path.read_text() == "my own notes\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "either"),
        ({"draws": 3}, "no value that may move"),
        ({"draws": 0, "within": 2}, "whole number"),
        ({"sets": {"aa": [1]}}, "Did you mean 'a'"),
        ({"sets": {"a": [1]}, "set": {"a": 2}}, "Both"),
        ({"sets": {"a": [1]}, "within": 2}, "Ranges are for"),
        ({"sets": {"a": [1]}, "explain": True}, "no part in a scan"),
        ({"sets": {"a": [1]}, "label": "fit"}, "no column 'fit'"),
    ],
)
def test_a_wrong_call_is_refused_before_any_work(arguments, message):
    with pytest.raises(UsageError, match=message):
        scan(SWITCH, **arguments)


def test_the_table_is_not_overwritten(tmp_path):
    (table := tmp_path / "sets.csv").write_text("a\n1\n")
    planned = Scan(in_memory(SWITCH), Setup(), table, None, 0, ())
    with pytest.raises(UsageError, match="would overwrite"):
        next(planned.rows(None, table, 1, None, False))


def test_the_page_puts_the_deciding_value_first_and_keeps_a_bounded_sample():
    summary = ScanSummary("<i>m", ["noise", "<script>k", "constant"])
    for number in range(2 * MOST_POINTS):
        stable = 1 + (number > MOST_POINTS)
        summary.add([number * 37 % 101 - 50, number + 1, 1], 3, stable, True, "settles", False)
    assert len(summary.points) == MOST_POINTS
    assert [panel.column for panel in summary.panels()] == [1, 0]
    page = summary.page()
    assert page.count("<circle") == MOST_POINTS
    assert "<script" not in page
    assert "<i>" not in page

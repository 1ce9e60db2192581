import json
import os
import subprocess
import sys
from dataclasses import replace

import pytest

from sbml_signcond.batch.child import Request
from sbml_signcond.batch.worker import Worker, WorkerError
from sbml_signcond.errors import UsageError
from sbml_signcond.report import pages
from tests.batch.support import (
    collection,
    eventually,
    gone,
    posix,
    rows,
    run,
    scripted,
    start_python,
)
from tests.inputs.samples import PDF, lay_out, sbml

pytestmark = posix


@pytest.mark.parametrize(
    ("name", "limits", "verdict", "reason", "phrase"),
    [
        ("segfault", {}, "error", "crash", "segmentation fault"),
        ("abort", {}, "error", "crash", "the solver gives up"),
        ("exit", {}, "error", "crash", "exit status 3"),
        ("raise", {}, "error", "crash", "ZeroDivisionError: division by zero (analyses.py:"),
        ("hang", {"timeout": 0.1}, "unknown", "timeout", "--timeout"),
        ("eat", {"memory": 0.2}, "unknown", "out_of_memory", "0.2 GB"),
    ],
)
def test_a_failure_costs_one_row_which_keeps_what_was_known(
    tmp_path, analysed, name, limits, verdict, reason, phrase
):
    folder = collection(tmp_path / "in", a="the largest goes first", b=name, c="z")
    found = rows(run(folder, tmp_path / "out", scripted(**limits)))
    assert [row["verdict"] for row in found.values()] == ["exactly_one", verdict, "exactly_one"]
    assert (found["b"]["reason"], found["b"]["name"], found["b"]["species"]) == (reason, name, 2)
    assert phrase in found["b"]["message"]
    assert (tmp_path / "out/pages/b.html").read_text() == f"<h1>b: {verdict}</h1>"
    assert all(gone(pid) for _, pid in analysed())


def test_a_verdict_reached_before_a_crash_stands(tmp_path):
    row = rows(run(collection(tmp_path, a="segfault:decided")))["a"]
    assert (row["verdict"], row["reason"], row["notes"]) == ("none", None, "incomplete")


def test_one_worker_takes_the_models_largest_first_and_rows_stay_in_order(tmp_path, analysed):
    found = run(collection(tmp_path, a="x", b="xxx", c="xx"))
    assert [model for model, _ in analysed()] == ["b", "c", "a"]
    assert len({pid for _, pid in analysed()} - {os.getpid()}) == 1
    assert list(rows(found)) == ["a", "b", "c"]


def test_workers_run_side_by_side(tmp_path):
    (tmp_path / "room").mkdir()
    folder = collection(tmp_path / "in", a=f"meet:{tmp_path}/room", b=f"meet:{tmp_path}/room")
    assert run(folder, jobs=2).counts("verdict") == {"exactly_one": 2}


def test_memory_left_by_one_model_does_not_count_against_the_next(tmp_path, analysed):
    found = run(collection(tmp_path, a="leak", b="leak"), setup=scripted(memory=0.2))
    assert found.counts("verdict") == {"exactly_one": 2}
    assert len({pid for _, pid in analysed()}) == 2


def test_limits_reach_a_worker_behind_a_launcher(tmp_path, analysed, monkeypatch):
    launcher = tmp_path / "launcher"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    folder = collection(tmp_path / "in", a="eat", b="b")
    found = rows(run(folder, setup=scripted(memory=0.2, timeout=20)))
    assert (found["a"]["reason"], found["b"]["verdict"]) == ("out_of_memory", "exactly_one")
    eventually(lambda: all(gone(pid) for _, pid in analysed()))


def test_workers_have_one_blas_thread_and_no_terminal(tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    found = rows(run(collection(tmp_path, a="environment:OPENBLAS_NUM_THREADS", b="chatter")))
    assert (found["a"]["message"], found["b"]["message"]) == ("1", "''")
    assert capfd.readouterr() == ("", "")


def test_a_worker_that_died_while_idle_is_replaced():
    with Worker(1) as worker:
        first = worker.call(Request("os:getpid", (), None))
        os.kill(first, 9)
        eventually(lambda: gone(first))
        assert worker.call(Request("os:getpid", (), None)) != first


def test_a_broken_installation_stops_the_run_and_says_why(tmp_path):
    with pytest.raises(WorkerError, match="No module named 'absent'"):
        run(collection(tmp_path, a="a"), setup=replace(scripted(), analysis="absent:analyse"))


@pytest.mark.parametrize("name", ["page-raise", "page-segfault"])
def test_a_pages_failure_never_costs_the_result(tmp_path, analysed, name):
    folder, output = collection(tmp_path / "in", a=name, b="b"), tmp_path / "out"
    found = run(folder, output)
    assert json.loads((output / "results/a.json").read_text())["verdict"] == "exactly_one"
    assert "could not be drawn" in (output / "pages/a.html").read_text()
    assert found.warnings[0].startswith("1 page could not be drawn. pages/a.html")

    again = run(folder, output, replace(scripted(), page="builtins:repr"))
    assert (again.reused, again.warnings, len(analysed())) == (2, [], 2)
    assert "exactly_one" in (output / "pages/a.html").read_text()


def test_the_index_pages_failure_never_costs_the_tables(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "collection_page", lambda rows: 1 / 0)
    found = run(collection(tmp_path / "in", a="a"), tmp_path / "out")
    assert "index.html" in found.warnings[0]
    assert "exactly_one" in (tmp_path / "out/models.csv").read_text()


def test_the_summary_counts_verdicts_reasons_and_skipped_files(tmp_path):
    files = {"a.xml": sbml("raise"), "b.xml": sbml(), "c.zip": b"PK\3\4", "d.pdf": PDF}
    seen = []
    found = run(lay_out(tmp_path, files), progress=lambda *count: seen.append(count))
    assert " ".join(str(found).split()) == (
        "3 models Verdicts exactly_one 1 error 2 Reasons bad_archive 1 crash 1 Skipped files PDF 1"
    )
    assert seen == [(0, 3), (1, 3), (2, 3), (3, 3)]


def test_a_folder_without_models_is_an_error_that_says_what_is_there(tmp_path):
    with pytest.raises(UsageError, match=r"no model in .*PDF \(1\)"):
        run(lay_out(tmp_path, {"d.pdf": PDF}), tmp_path / "out")
    assert not (tmp_path / "out").exists()


SCRIPT = """
from tests.batch.support import run
print("top of the script")
print(run("in", jobs=2).counts("verdict")["exactly_one"])
"""
IN_EVENT_LOOP = """
import asyncio
from tests.batch.support import run
print("top of the script")
async def cell():
    print(run("in", jobs=2).counts("verdict")["exactly_one"])
asyncio.run(cell())
"""


@pytest.mark.parametrize("program", [["script.py"], ["-c", IN_EVENT_LOOP]], ids=["file", "loop"])
def test_no_main_guard_and_no_main_file_is_needed(tmp_path, program):
    collection(tmp_path / "in", a="a", b="b")
    (tmp_path / "script.py").write_text(SCRIPT)
    process = start_python(*program, cwd=tmp_path, stdout=subprocess.PIPE, text=True)
    assert process.communicate(timeout=120)[0] == "top of the script\n2\n"

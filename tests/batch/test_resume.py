import errno
import json
import os
import signal
import subprocess

import pytest

from sbml_signcond.base.files import OutputError
from sbml_signcond.batch import jobs
from sbml_signcond.batch.folder import STATE, Folder
from sbml_signcond.errors import UsageError
from tests.batch.support import (
    collection,
    eventually,
    gone,
    posix,
    rows,
    run,
    scripted,
    start_python,
    without_times,
)
from tests.inputs.samples import lay_out, sbml

REPORT = "import sys; from tests.batch.support import run; run(*sys.argv[1:], jobs=2)"


@pytest.fixture
def folder(tmp_path):
    return collection(tmp_path / "in", a="a", b="b")


@pytest.fixture
def output(tmp_path):
    return tmp_path / "out"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@posix
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT", "SIGTERM"])
def test_a_killed_report_leaves_no_worker_and_resumes(tmp_path, folder, output, analysed, how):
    flag = lay_out(tmp_path, {"flag": b""}) / "flag"
    collection(folder, a="a" * 500, b="b" * 500, c=f"hang-while:{flag}", d=f"hang-while:{flag}")
    collection(folder, e="e")
    quiet = {"stderr": subprocess.DEVNULL, "start_new_session": True}
    parent = start_python("-c", REPORT, folder, output, **quiet)
    try:
        eventually(lambda: len(analysed()) == 4 and len(list(output.glob("pages/*"))) == 2)
        os.killpg(parent.pid, getattr(signal, how))
        parent.wait(60)
    finally:
        parent.kill()
    eventually(lambda: all(gone(pid) for _, pid in analysed()))
    assert sorted(json.loads(p.read_text())["model"] for p in output.glob("results/*")) == [
        "a",
        "b",
    ]

    flag.unlink()
    assert run(folder, output).reused == 2
    assert sorted(model for model, _ in analysed()[4:]) == ["c", "d", "e"]
    run(folder, tmp_path / "whole")
    assert without_times(output) == without_times(tmp_path / "whole")


def test_a_finished_report_is_repeated_without_work_or_change(folder, output, analysed):
    lay_out(folder, {"broken.zip": b"PK\3\4"})
    run(folder, output)
    before = contents(output)
    again = run(folder, output)
    assert (again.reused, again.warnings, len(analysed())) == (2, [], 2)
    assert contents(output) == before


def test_a_changed_input_option_or_version_is_analysed_again(folder, output, monkeypatch):
    run(folder, output)
    collection(folder, b="changed")
    found = run(folder, output)
    assert (found.reused, rows(found)["b"]["name"]) == (1, "changed")
    assert run(folder, output, scripted(free_zeros=True)).reused == 0
    monkeypatch.setattr(jobs, "__version__", "99")
    assert run(folder, output, scripted(free_zeros=True)).reused == 0


def test_a_change_in_a_file_that_a_model_refers_to_counts(folder, output):
    reference = b'<externalModelDefinition source="b.xml"/></sbml>'
    lay_out(folder, {"top.xml": sbml().replace(b"</sbml>", reference)})
    run(folder, output)
    assert run(collection(folder, b="changed"), output).reused == 1


def test_a_crash_is_tried_again(folder, output, analysed):
    run(collection(folder, b="raise"), output)
    run(folder, output)
    assert [model for model, _ in analysed()] == ["b", "a", "b"]


def test_missing_files_are_made_again(folder, output, analysed):
    run(folder, output)
    before = without_times(output)
    for name in ("results/a.json", "pages/b.html", "models.csv"):
        (output / name).unlink()
    run(folder, output)
    assert [model for model, _ in analysed()[2:]] == ["a"]
    assert without_times(output) == before


@pytest.mark.parametrize("name", ["models.csv", "index.html", "results/a.json", "pages/b.html"])
def test_a_users_file_in_the_way_stops_the_run_before_any_work(folder, output, analysed, name):
    before = contents(lay_out(output, {name: b"mine"}))
    with pytest.raises(UsageError, match=name):
        run(folder, output)
    assert (contents(output), analysed()) == (before, [])


def test_a_users_file_that_appears_after_a_first_report_is_safe_too(folder, output):
    run(folder, output)
    lay_out(output, {"models.xlsx": b"mine"})
    with pytest.raises(UsageError, match=r"models\.xlsx"):
        run(folder, output, format="xlsx")
    assert (output / "models.xlsx").read_bytes() == b"mine"


def test_other_files_and_earlier_results_stay(folder, output):
    mine = contents(lay_out(output, {"notes.txt": b"1", "results/mine.json": b"2"}))
    run(folder, output)
    found = run(folder / "a.xml", output)
    assert mine.items() <= contents(output).items()
    assert list(rows(found)) == ["a"]
    assert "2 files of an earlier report" in found.warnings[0]
    assert run(folder, output).reused == 2


def test_an_edited_file_is_moved_aside_and_not_trusted(folder, output):
    run(folder, output)
    for text in (b"first edit", b"second edit"):
        lay_out(output, {"models.csv": text, "results/a.json": text})
        found = run(folder, output)
        assert (found.reused, len(found.warnings)) == (1, 2)
    assert {path.name: data for path, data in contents(output / "edited").items()} == {
        **dict.fromkeys(("models.csv", "a.json"), b"first edit"),
        **dict.fromkeys(("models-2.csv", "a-2.json"), b"second edit"),
    }


@posix
def test_a_link_in_a_files_place_is_not_written_through(tmp_path, folder, output):
    run(folder, output)
    (output / "models.csv").rename(tmp_path / "elsewhere.csv")
    (output / "models.csv").symlink_to(tmp_path / "elsewhere.csv")
    before = (tmp_path / "elsewhere.csv").read_bytes()
    run(collection(folder, c="c"), output)
    assert (tmp_path / "elsewhere.csv").read_bytes() == before


def test_a_report_inside_its_input_folder_does_not_read_itself(folder):
    run(folder, folder, format="xlsx")
    again = run(folder, folder, format="xlsx")
    assert (list(rows(again)), again.skipped, again.reused) == (["a", "b"], {}, 2)


def test_what_a_kill_leaves_in_the_state_folder_is_cleared(folder, output):
    run(folder / "a.xml", output)
    with (output / STATE / "ledger.jsonl").open("ab") as ledger:
        ledger.write(b'["results/b.js')
    lay_out(output / STATE, {"scratch/draft": b"{half"})
    assert [run(folder, output).reused for _ in range(2)] == [1, 2]
    assert not (output / STATE / "scratch").exists()


def test_a_full_disk_leaves_the_old_file_whole(output):
    def fill(path):
        path.write_bytes(b"ha")
        raise OSError(errno.ENOSPC, "No space left on device")

    report = Folder(output)
    with report.claim(["models.csv"]):
        report.write("models.csv", b"whole")
        with pytest.raises(OutputError, match=r"models\.csv: No space left"):
            report.write_with("models.csv", fill)
    assert (output / "models.csv").read_bytes() == b"whole"


def test_two_reports_cannot_share_a_folder(folder, output):
    with Folder(output).claim([]), pytest.raises(OutputError, match="Another report"):
        run(folder, output)


def test_an_output_that_is_a_file_is_an_error(folder):
    with pytest.raises(OutputError, match="is not a folder"):
        run(folder, folder / "a.xml")
    assert (folder / "a.xml").read_bytes() == sbml("a")

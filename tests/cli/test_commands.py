"""Arguments, streams and exit statuses, apart from what the analysis finds."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

from sbml_signcond import batch
from sbml_signcond._version import __version__
from tests.batch.biomodels_server import BioModelsServer
from tests.batch.support import collection, eventually, gone, posix, read_csv, start_python
from tests.inputs.samples import PDF, WEB_PAGE, lay_out, sbml

ID = "BIOMD0000000027"
HEAVY = {"libsbml", "sympy", "pandas", "numpy", "z3", "httpx", "distributed"}
LIST_IMPORTS = """
import sys
from sbml_signcond.cli import main
try:
    main()
finally:
    print(*sys.modules)
"""
SCRIPTED = """
from sbml_signcond import batch, cli
from tests.batch.support import scripted
batch.Setup = lambda options, memory: scripted()
cli.main()
"""


def output_of(*arguments, **keywords):
    process = start_python(*arguments, stdout=subprocess.PIPE, text=True, **keywords)
    out = process.communicate(timeout=120)[0]
    assert process.returncode == 0
    return out


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["report", "-h"]])
def test_help_and_version_import_nothing_heavy(arguments):
    words = set(output_of("-c", LIST_IMPORTS, *arguments).split())
    assert "typer" in words
    assert not words & HEAVY


def test_the_package_runs_as_a_module():
    assert output_of("-m", "sbml_signcond", "--version") == f"sbml-signcond {__version__}\n"


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ("", "Usage"),
        ("analyse m.xml", "analyse"),
        ("analyze", "MODEL"),
        ("analyze m.xml --nonsense", "--nonsense"),
        ("analyze m.xml --timeout 0", "--timeout"),
        ("analyze m.xml --timeout soon", "--timeout"),
        ("analyze m.xml --timeout nan", "--timeout"),
        ("analyze m.xml --memory -1", "--memory"),
        ("analyze m.xml --set k", "ID=VALUE"),
        ("analyze m.xml --set k=fast", "--set k"),
        ("analyze m.xml --kinetics hill", "mass-action"),
        ("analyze m.xml --catalysis none", "enzyme or linear"),
        ("analyze m.xml --at-time noon", "--at-time"),
        (f"analyze {ID} --base-url nowhere", "base URL"),
        ("report m.xml", "--output"),
        ("report absent -o out", "absent"),
        ("report m.xml -o out --jobs 0", "--jobs"),
        ("report m.xml -o out --format xls", "parquet or xlsx"),
        ("verify", "PATH"),
        ("fetch -o out", "exactly one"),
        (f"fetch {ID} --curated -o out", "exactly one"),
    ],
)
def test_wrong_usage_is_status_2_and_writes_nothing(cli, tmp_path, arguments, phrase):
    collection(tmp_path, m="m")
    ran = cli(*arguments.split())
    assert ran.status == 2
    assert phrase in ran.err + ran.out * (not arguments)
    assert os.listdir() == ["m.xml"]


@pytest.mark.parametrize("command", [["analyze", "--json"], ["report", "-o", "out"]])
def test_every_model_option_reaches_the_analysis(scripted_cli, tmp_path, command):
    options = (
        "--timeout inf --set k=1/2 --set j=-1e-2 --symbolic a,b --symbolic c --free-zeros "
        "--kinetics mass-action --catalysis linear --drop-unread --at-time 2.5 --keep k "
        "--keep j --quick"
        " --hold B --hold A --after-events --knock-out J --explain --responses --show X"
        " --within 3 --range k=1:2 --petab-bounds"
    )
    ran = scripted_cli(*command, collection(tmp_path, m="m") / "m.xml", *options.split())
    text = ran.out if "--json" in command else Path("out/results/m.json").read_text()
    assert json.loads(text)["options"] == {
        "timeout": None,
        "set": {"j": "-1/100", "k": "1/2"},
        "symbolic": ["a", "b", "c"],
        "kinetics": "mass-action",
        "catalysis": "linear",
        "free_zeros": True,
        "drop_unread": True,
        "at_time": "5/2",
        "quick": True,
        "keep": ["j", "k"],
        "vary": None,
        "hold": ["A", "B"],
        "after_events": True,
        "knock_out": ["J"],
        "explain": True,
        "responses": True,
        "show": "X",
        "within": "3",
        "ranges": {"k": ["1", "2"]},
        "petab_bounds": True,
    }


@pytest.mark.parametrize(("name", "reason"), [("absent.xml", "not_found"), ("p.pdf", "not_sbml")])
def test_an_unreadable_model_is_status_1_and_still_has_json(cli, tmp_path, name, reason):
    lay_out(tmp_path, {"p.pdf": PDF})
    plain, as_json = cli("analyze", name), cli("analyze", name, "--json")
    record = json.loads(as_json.out)
    assert (plain.status, plain.out, as_json.status) == (1, "", 1)
    assert (record["verdict"], record["reason"]) == ("error", reason)
    assert record["message"] in plain.err


@posix
@pytest.mark.parametrize(
    ("name", "status", "reason"), [("segfault", 1, "crash"), ("hang", 0, "timeout")]
)
def test_native_code_cannot_take_the_result_away(scripted_cli, tmp_path, name, status, reason):
    collection(tmp_path, m=name)
    ran = scripted_cli("analyze", "m.xml", "--json", "--timeout", 0.1, "--html", "new/m.html")
    record = json.loads(ran.out)
    assert (ran.status, record["reason"], record["species"]) == (status, reason, 2)
    assert record["verdict"] in Path("new/m.html").read_text()


@pytest.mark.parametrize(
    ("name", "page", "status", "phrase"),
    [("page-raise", "m.html", 1, "ZeroDivisionError"), ("m", "m.xml", 2, "would overwrite")],
)
def test_a_page_that_fails_comes_after_the_answer(
    scripted_cli, tmp_path, name, page, status, phrase
):
    collection(tmp_path, m=name)
    ran = scripted_cli("analyze", "m.xml", "--json", "--html", page)
    assert (ran.status, json.loads(ran.out)["verdict"]) == (status, "exactly_one")
    assert phrase in ran.err
    assert (os.listdir(), Path("m.xml").read_bytes()) == (["m.xml"], sbml(name))


def test_a_written_report_is_status_0_whatever_its_rows(scripted_cli, tmp_path):
    collection(tmp_path / "in", a="raise", b="b")
    ran = scripted_cli("report", "in", "-o", "out", "--format", "xlsx")
    assert (ran.status, ran.err) == (0, "Analysing 2/2\n")
    assert "Reasons crash 1" in " ".join(ran.out.split())
    assert [row["verdict"] for row in read_csv(Path("out/models.csv"))] == ["error", "exactly_one"]
    assert {"index.html", "models.xlsx", "conditions.csv"} <= set(os.listdir("out"))
    assert scripted_cli("report", "in", "-o", "out", "--format", "xlsx", "-q").err == ""


def test_a_report_that_cannot_be_written_is_status_1(cli, tmp_path):
    collection(tmp_path, m="m")
    ran = cli("report", "m.xml", "-o", "m.xml/out")
    assert (ran.status, ran.out) == (1, "")
    assert "Cannot write" in ran.err


@posix
@pytest.mark.parametrize("command", ["analyze m.xml", "report m.xml -o out"])
def test_ctrl_c_ends_quietly(tmp_path, analysed, command):
    streams = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    collection(tmp_path, m="hang")
    process = start_python("-c", SCRIPTED, *command.split(), cwd=tmp_path, **streams)
    [(_, worker)] = eventually(analysed)
    os.killpg(process.pid, signal.SIGINT)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert (process.returncode, gone(worker)) == (130, True)


@posix
def test_a_terminal_gets_a_bar(tmp_path, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = os.openpty()
    output_of(
        "-c",
        SCRIPTED,
        "report",
        collection(tmp_path, m="m"),
        "-o",
        "out",
        cwd=tmp_path,
        stderr=terminal,
    )
    shown = os.read(screen, 100_000)
    os.close(screen)
    os.close(terminal)
    assert b"Analysing" in shown
    assert b"\x1b[" in shown


def test_a_file_name_cannot_steer_the_terminal(cli):
    ran = cli("analyze", "a\x1b[2J\nb\udce9.xml")
    assert "a\\x1b[2J\\nb\\udce9.xml" in ran.err


def test_an_internal_error_is_one_line_unless_more_is_asked_for(cli, monkeypatch):
    monkeypatch.setattr(batch, "run_survey", lambda *arguments, **keywords: 1 / 0)
    ran = cli("report", "in", "-o", "out")
    assert (ran.status, ran.err.count("\n")) == (1, 1)
    assert "ZeroDivisionError" in ran.err
    monkeypatch.setenv("SBML_SIGNCOND_DEBUG", "1")
    with pytest.raises(ZeroDivisionError):
        cli("report", "in", "-o", "out")


def test_fetch_is_status_1_if_any_model_fails(cli):
    with BioModelsServer({ID: sbml(), "BIOMD0000000028": WEB_PAGE}) as server:
        some = cli("fetch", "--curated", "-o", "out", "--base-url", server.url)
        again = cli("fetch", "--query", "plain", "-o", "out", "--base-url", server.url)
    assert (some.status, again.status, os.listdir("out")) == (1, 0, [f"{ID}.xml"])
    assert "Error: BIOMD0000000028" in some.err
    assert "1 already there" in again.out


def test_analyze_takes_an_id_and_then_needs_no_service(scripted_cli, monkeypatch):
    with BioModelsServer({ID: sbml("from the service")}) as server:
        monkeypatch.setenv("SBML_SIGNCOND_BASE_URL", server.url)
        names = [json.loads(scripted_cli("analyze", ID, "--json").out)["name"]]
        server.models.clear()
        names.append(json.loads(scripted_cli("analyze", ID, "--json").out)["name"])
        unknown = scripted_cli("analyze", "BIOMD0000000028")
    assert names == ["from the service"] * 2
    assert unknown.status == 1
    assert "There is no model BIOMD0000000028" in unknown.err

"""The commands with the real analysis."""

import codecs
import gzip
import json
import os
import re
import subprocess
from pathlib import Path

import libsbml
import pytest

import sbml_signcond
from sbml_signcond.analysis import analyze_source
from sbml_signcond.base.options import Options
from sbml_signcond.batch import jobs, survey
from sbml_signcond.batch.worker import CallError
from sbml_signcond.inputs import load
from sbml_signcond.results.columns import COLUMNS
from tests.batch.support import ROOT, eventually, posix, read_csv, start_python, without_times
from tests.cli.test_commands import HEAVY, LIST_IMPORTS, output_of
from tests.inputs.samples import WEB_PAGE, body, lay_out, omex, sbml


def test_the_answer_begins_with_the_verdict_and_a_missing_witness_is_no_failure(cli, tmp_path):
    lay_out(tmp_path, {"m.xml": sbml()})
    ran = cli("analyze", "m.xml", "--witness", "states")
    assert ran.status == 0
    assert "exactly one" in ran.out[:200].lower()
    assert "witness" in ran.err
    assert not list(Path().glob("states/*"))


def test_a_result_with_its_witness_and_page_verifies_until_it_is_changed(cli, models):
    model = models / "double_phosphorylation.xml"
    ran = cli("analyze", model, "--json", "--witness", "states", "--html", "result.html")
    record = json.loads(ran.out)
    assert (ran.status, record["verdict"]) == (0, "multiple")
    assert list(record)[: len(COLUMNS)] == list(COLUMNS)
    assert "double_phosphorylation" in Path("result.html").read_text(encoding="utf-8")
    states = [libsbml.readSBML(f"states/state{n}.xml") for n in (1, 2)]
    assert states[0].getModel().toSBML() != states[1].getModel().toSBML()

    Path("result.json").write_text(ran.out)
    Path("changed.json").write_text(json.dumps(record | {"verdict": "exactly_one"}))
    assert cli("verify", "result.json", "--smtlib", "queries", "--timeout", 60).status == 0
    assert cli("verify", "changed.json").status == 1


def test_a_result_stopped_at_any_checkpoint_verifies(cli, models):
    results = []

    def stop_here(known):
        results.append(jobs.ended(known, CallError("It was killed.", "timeout", "unknown")))

    for name in ("double_phosphorylation.xml", "running_example.xml"):
        analyze_source(load(models / name), Options(), stop_here)
    for number, result in enumerate(results):
        lay_out(Path("stopped"), {f"{number}.json": result})
    assert {json.loads(result)["verdict"] for result in results} >= {"unknown", "exactly_one"}
    assert cli("verify", "stopped").status == 0


def test_only_the_worker_of_analyze_imports_the_heavy_libraries(tmp_path):
    lay_out(tmp_path, {"m.xml": sbml()})
    words = set(output_of("-c", LIST_IMPORTS, "analyze", tmp_path / "m.xml").split())
    assert "sbml_signcond.report.terminal" in words
    assert not words & HEAVY


def test_a_witness_that_would_overwrite_the_model_is_wrong_usage(cli, tmp_path, models):
    data = (models / "double_phosphorylation.xml").read_bytes()
    lay_out(tmp_path, {"state1.xml": data})
    assert cli("analyze", "state1.xml", "--witness", ".").status == 2
    assert Path("state1.xml").read_bytes() == data


def test_the_scale_check_measures_both_runs(tmp_path):
    folder = lay_out(tmp_path, {"m.xml": sbml()})
    script = ROOT / "scripts" / "scale_check.py"
    process = start_python(script, folder, "--copies=3", "-qj1", stdout=subprocess.PIPE, text=True)
    out = process.communicate(timeout=300)[0]
    assert re.findall(r"(\d+) rows in", out) == ["1", "3"]
    assert "ok: the parent stays under 1 GB" in out


def test_a_web_page_is_status_1(cli, tmp_path):
    lay_out(tmp_path, {"m.xml": WEB_PAGE})
    ran = cli("analyze", "m.xml")
    assert (ran.status, ran.out) == (1, "")
    assert "web page" in ran.err


def test_an_option_that_fits_no_model_is_wrong_usage(cli, tmp_path):
    lay_out(tmp_path / "in", {"a.xml": sbml(), "b.xml": sbml().replace(b"kf", b"k1")})
    ran = cli("analyze", "in/a.xml", "--set", "k1=2")
    assert (ran.status, "k1" in ran.err) == (2, True)
    assert cli("report", "in", "-o", "out", "-j", 1, "--set", "k1=2").status == 0
    assert [row["reason"] for row in read_csv(Path("out/models.csv"))] == ["bad_option", ""]
    assert cli("report", "in/a.xml", "-o", "out", "--set", "k1=2").status == 2


def test_every_form_of_a_file_gives_the_same_row(tmp_path):
    clean = sbml("Müller")
    forms = {
        "clean.xml": clean,
        "mark.SBML": codecs.BOM_UTF8 + clean,
        "wide.xml": clean.decode().encode("utf-16"),
        "latin.xml": clean.decode().replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        "blank.xml": b"\n" + clean,
        "bare.xml": body("Müller").encode(),
        "packed.xml.gz": gzip.compress(clean),
        "a.omex": omex({"clean.xml": clean}),
    }
    table = survey(lay_out(tmp_path, forms), jobs=1, progress=False)
    assert table["model"].nunique() == len(forms)
    distinct = table.drop(columns=["model", "path", "seconds"]).drop_duplicates()
    assert distinct[["name", "verdict"]].to_numpy().tolist() == [["Müller", "exactly_one"]]


def test_the_long_tables_hold_a_real_results_orders_and_conditions(cli, tmp_path):
    lay_out(tmp_path, {"=1+1.xml": sbml("=2+2")})
    assert cli("report", "=1+1.xml", "-o", "out").status == 0
    [row] = read_csv(Path("out/models.csv"))
    assert (row["model"], row["name"]) == ("'=1+1", "'=2+2")
    terms = read_csv(Path("out/reactions.csv"))
    assert [(term["reaction"], term["kinetic_orders"]) for term in terms] == [
        ("flip", "A: 1"),
        ("flip", "B: 1"),
    ]
    holds = {item["condition"]: item["holds"] for item in read_csv(Path("out/conditions.csv"))}
    assert holds["closure"] == row["closure"] == "True"
    assert cli("verify", "out").status == 0


@posix
def test_a_report_killed_midway_and_resumed_equals_an_uninterrupted_one(cli, tmp_path, models):
    command = ("-m", "sbml_signcond", "report", models, "-o", "resumed", "-j", 1)
    parent = start_python(*command, cwd=tmp_path, stderr=subprocess.DEVNULL)
    try:
        eventually(lambda: len(list(Path().glob("resumed/results/*"))) >= 3)
    finally:
        parent.kill()
        parent.wait()
    if os.path.exists("resumed/models.csv"):
        pytest.skip("the report was finished before it could be killed")
    assert "from an earlier run" in cli("report", models, "-o", "resumed").out
    assert cli("report", models, "-o", "whole").status == 0
    assert without_times(Path("resumed")) == without_times(Path("whole"))


def test_a_quiet_verify_prints_failures_and_one_last_line(cli, models):
    record = sbml_signcond.analyze(models / "enzyme.xml").to_dict()
    Path("good.json").write_text(json.dumps(record))
    Path("bad.json").write_text(json.dumps(record | {"model": "other"}))
    passed = cli("verify", "--quiet", "good.json")
    assert (passed.status, passed.err, len(passed.out.splitlines())) == (0, "", 1)
    assert "all passed" in passed.out
    for paths in (["bad.json"], ["good.json", "bad.json"]):
        ran = cli("verify", "-q", *paths)
        failure, last = ran.out.splitlines()
        assert ran.status == 1
        assert failure.endswith("bad.json: digest: the result was edited")
        assert "1 FAILED" in last

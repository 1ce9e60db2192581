"""Running surveys with the analyses of the tests, and looking at what they leave."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from sbml_signcond.base.options import Options
from sbml_signcond.batch import Setup, run_survey
from tests.inputs.samples import lay_out, sbml

ROOT = Path(__file__).resolve().parents[2]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def scripted(memory=4, **options):
    functions = ("tests.batch.analyses:analyse", "tests.batch.analyses:page")
    return Setup(Options.from_keywords(**options), memory, *functions)


def collection(folder, **names):
    """One model for each keyword, with the value as its name."""
    return lay_out(folder, {f"{model}.xml": sbml(name) for model, name in names.items()})


def run(folder, output=None, setup=None, jobs=1, **keywords):
    return run_survey(folder, output, setup or scripted(), jobs=jobs, **keywords)


def rows(found):
    return {row["model"]: row for row in found.tables.models()}


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def without_times(output):
    """All of a report that does not show times."""
    results = {path.name: json.loads(path.read_text()) for path in output.glob("results/*")}
    return {
        "files": sorted(str(path.relative_to(output)) for path in output.rglob("*")),
        "results": {name: record | {"seconds": None} for name, record in results.items()},
        "models": [row | {"seconds": None} for row in read_csv(output / "models.csv")],
        "conditions": read_csv(output / "conditions.csv"),
        "reactions": read_csv(output / "reactions.csv"),
    }


def start_python(*arguments, **keywords):
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    return subprocess.Popen([sys.executable, *map(str, arguments)], env=environment, **keywords)


def eventually(condition):
    """The limit only keeps a failing test from waiting for ever."""
    end = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < end, "the condition never came true"
        time.sleep(0.02)
    return value


def gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True

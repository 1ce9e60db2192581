"""The script that downloads the tests' outside models, against a loopback server."""

import io
import os
import subprocess
import sys
import tarfile
import zipfile

import pytest

from scripts.data_folder import VARIABLE, data_folder
from tests.batch.biomodels_server import example_server
from tests.conftest import ROOT, DataFolder, unpack

SUITE = "/sbmlteam/sbml-test-suite/archive/3.4.0.zip"
PROBLEMS = (
    "/Benchmarking-Initiative/Benchmark-Models-PEtab/archive/"
    "f6aea86fb477ed5b86219a684076d72abfd263b4.zip"
)
CASES = "/PEtab-dev/petab_test_suite/archive/HEAD.zip"


def archive(*paths):
    """The answer with a repository in which each file holds its own path."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as written:
        for path in paths:
            written.writestr(f"repository-revision/{path}", path)
    return [(200, {}, data.getvalue())]


@pytest.fixture
def server(models):
    with example_server(models) as server:
        server.faults[SUITE] = archive(
            "cases/semantic/00001/00001-sbml-l3v2.xml",
            "cases/semantic/00001/00001-sbml-l3v1.xml",
            "cases/stochastic/00002/00002-sbml-l3v2.xml",
        )
        server.faults[PROBLEMS] = archive(
            "LICENSE",
            "Benchmark-Models/Elowitz_Nature2000/problem.yaml",
            "Benchmark-Models/Elowitz_Nature2000/../../../outside.yaml",
            "Benchmark-Models/Froehlich_CellSystems2018/problem.yaml",
        )
        server.faults[CASES] = archive(
            "petabtests/cases/v2.0.0/sbml/0001/_0001.yaml",
            "petabtests/cases/v2.0.0/sbml/0001/0001.py",
            "petabtests/cases/v2.0.0/pysb/0001/_0001.yaml",
        )
        yield server


def run(server, tmp_path, *arguments):
    script = ROOT / "scripts" / "fetch_test_data.py"
    places = {VARIABLE: str(tmp_path / "data"), "SBML_SIGNCOND_CACHE": str(tmp_path / "cache")}
    return subprocess.run(
        [sys.executable, script, "--base-url", server.url, "--github", server.url, *arguments],
        env=os.environ | places,
        capture_output=True,
        text=True,
    )


def files(folder):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def test_the_collections_are_fetched_once(server, tmp_path):
    done = run(server, tmp_path)
    assert done.returncode == 0, done.stderr
    assert files(tmp_path / "data") == [
        "biomodels/BIOMD0000000026.xml",
        "biomodels/BIOMD0000000027.xml",
        "petab-test-suite/v2.0.0/sbml/0001/_0001.yaml",
        "petab/Elowitz_Nature2000/problem.yaml",
        "petab/LICENSE",
        "sbml-test-suite/00001-sbml-l3v2.xml",
    ]
    case = tmp_path / "data/sbml-test-suite/00001-sbml-l3v2.xml"
    assert case.read_text() == "cases/semantic/00001/00001-sbml-l3v2.xml"
    assert "cannot be fetched" in done.stdout
    assert "biomodels.csv" in done.stdout

    server.requests.clear()
    (tmp_path / "data/biomodels.csv").touch()
    again = run(server, tmp_path)
    assert (again.returncode, server.requests) == (0, ["/search"])
    assert "biomodels.csv" not in again.stdout


def test_a_collection_that_fails_is_named_and_leaves_nothing(server, tmp_path):
    server.faults["/search"] = [(403, {}, b"")]
    server.faults[SUITE] = [(200, {}, b"<html>")]
    server.faults[PROBLEMS] = archive("LICENSE", "problems/Elowitz_Nature2000/v1/problem.yaml")
    done = run(server, tmp_path)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    for cause in ("biomodels FAILED", "no whole ZIP archive", "none of the expected files"):
        assert cause in done.stderr
    assert [path.name for path in (tmp_path / "data").iterdir()] == ["petab-test-suite"]


def test_the_variable_names_the_folder(monkeypatch, tmp_path):
    monkeypatch.setenv(VARIABLE, str(tmp_path))
    assert data_folder() == tmp_path.resolve()
    monkeypatch.delenv(VARIABLE)
    assert data_folder() == ROOT.parent / "shared" / "data"


def test_only_what_is_absent_skips(tmp_path, tmp_path_factory):
    (tmp_path / "plain").mkdir()
    (tmp_path / "plain/a.xml").write_text("a")
    with tarfile.open(tmp_path / "packed.tar.xz", "w:xz") as packed:
        packed.add(tmp_path / "plain", "packed")
    data = DataFolder(tmp_path)
    for name in ("plain", "packed"):
        collection = unpack(data, name, tmp_path_factory)
        assert (collection / "a.xml").read_text() == "a"
        with pytest.raises(pytest.skip.Exception, match=r"b\.xml is absent"):
            collection / "b.xml"
    with pytest.raises(pytest.skip.Exception, match="other is absent"):
        unpack(data, "other", tmp_path_factory)

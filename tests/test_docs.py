"""The examples of the manual and of the docstrings, run as a reader would run them."""

import doctest
import importlib
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys

import pytest

import sbml_signcond
from tests.batch.biomodels_server import example_server
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
BLOCK = re.compile(r"^```(pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def name_of(page):
    return page.relative_to(ROOT).as_posix().removeprefix("docs/")


@pytest.fixture
def reader(models, tmp_path, monkeypatch):
    shutil.copytree(models, tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    with example_server(models) as server:
        monkeypatch.setenv("SBML_SIGNCOND_BASE_URL", server.url)
        monkeypatch.setenv("SBML_SIGNCOND_CACHE", str(tmp_path / "cache"))
        yield


def run_commands(block):
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
        program, *arguments = shlex.split(command)
        assert program == "sbml-signcond"
        done = subprocess.run(
            [sys.executable, "-m", "sbml_signcond", *arguments], capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        assert not shown or doctest.OutputChecker().check_output(shown, done.stdout, FLAGS), (
            done.stdout
        )


@pytest.mark.usefixtures("reader")
@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=name_of)
def test_examples(page):
    names, runner = {}, doctest.DocTestRunner(optionflags=FLAGS)
    for kind, block in BLOCK.findall(page.read_text()):
        if kind == "console":
            run_commands(block)
        else:
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs


@pytest.mark.usefixtures("reader")
def test_docstrings():
    found = pkgutil.walk_packages(sbml_signcond.__path__, "sbml_signcond.")
    modules = [importlib.import_module(m.name) for m in found if not m.name.endswith("__main__")]
    results = [doctest.testmod(module, optionflags=FLAGS) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not os.path.exists(page.parent / target)] == []


def anchors(page):
    """The fragments that GitHub makes of a page's headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_headings(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", page.read_text())
    missing = [
        f"{target}#{fragment}"
        for target, fragment in links
        if fragment not in anchors(page.parent / target if target else page)
    ]
    assert missing == []

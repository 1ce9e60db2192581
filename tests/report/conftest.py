import json
import shutil

import pytest

from sbml_signcond import analyze
from tests.report.support import HOSTILE, renamed


@pytest.fixture(scope="session")
def record(models):
    """The record of a model in `models/`. Each call gives a copy that went through JSON."""
    known = {}

    def get(name, symbolic=None):
        if (name, symbolic) not in known:
            known[name, symbolic] = analyze(models / f"{name}.xml", symbolic=symbolic).to_json()
        return json.loads(known[name, symbolic])

    return get


@pytest.fixture
def hostile(record):
    """A record with two states, in which every kind of name is markup and mathtext."""
    found = record("double_phosphorylation")
    network = found["network"]
    ids = [*(item["id"] for item in network["species"]), *network["parameters"]]
    found = renamed(found, {key: HOSTILE + key for key in [*ids, *network["reactions"]]})
    nodes = found["system"]["graph"]["nodes"]
    for place, node in enumerate(nodes):
        if (words := node.split())[0] in ("variable", "parameter") and words[1] in ids:
            nodes[place] = f"{words[0]} {HOSTILE}{words[1]}"
    for item in found["network"]["species"]:
        item["name"] = HOSTILE
    caveat = {"code": "negative_initial", "message": HOSTILE}
    return found | {"model": HOSTILE, "name": HOSTILE, "message": HOSTILE, "caveats": [caveat]}


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("chromium is not on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """An offline tab. A console error, a dialog or a request for anything but a page fails."""
    tab, problems = browser.new_page(offline=True), []
    tab.on("console", lambda note: note.type in ("error", "warning") and problems.append(note.text))
    tab.on("pageerror", lambda error: problems.append(str(error)))
    tab.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))

    def check(request):
        if not (request.url.startswith("file:") and request.is_navigation_request()):
            problems.append(request.url)

    tab.on("request", check)
    yield tab
    tab.close()
    assert problems == []

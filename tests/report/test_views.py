"""What a view declares reaches each report, and the manual's recipe for a finding works."""

import io
import os
import re
import shutil
import subprocess
import sys

import pytest

from sbml_signcond.errors import UsageError
from sbml_signcond.findings.hints.view import VIEW
from sbml_signcond.findings.view import LongTable, MarkedLoop, StateRow
from sbml_signcond.presentation.blocks import Paragraph, Section, table
from sbml_signcond.presentation.index import IndexColumn, IndexFilter
from sbml_signcond.presentation.plots import Series, line_plot
from sbml_signcond.report import tables
from sbml_signcond.report.pages import collection_page
from sbml_signcond.report.text_layout import section_lines
from sbml_signcond.result import Result
from sbml_signcond.results.record import from_dict
from tests.conftest import ROOT
from tests.report.support import HOSTILE, Document

SCRIPT = """
import json
from pathlib import Path
from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.report.pages import collection_page
from sbml_signcond.results.record import digest

result = analyze(read_antimony("-> X; a; X -> Y; b*X; Y -> ; c*Y; a = 1; b = 1; c = 1"))
assert result.has_inflow and result.to_frame().has_inflow[0]
for text in (str(result), result.to_html(), result._repr_html_()):
    assert "Made without consuming any variable: X." in text
assert "Inflows:" in result.to_text(full=True) and 'id="inflows"' in result.to_html()
data = result.to_dict()
index = collection_page([data])
assert 'data-column="has_inflow"' in index and '<select name="has_inflow"' in index
assert "has_inflow:yes" in index
assert "ok: inflows" in str(verify(result))
data["inflows"] = {"Y": data["inflows"]["X"]}
Path("forged.json").write_text(json.dumps(data | {"digest": digest(data)}))
assert "no inflow makes Y" in str(verify("forged.json"))
"""


def test_the_manuals_finding_is_one_folder_and_its_lines_in_the_table(tmp_path):
    manual = (ROOT / "docs" / "contributing.md").read_text().split("## Adding a finding")[1]
    *modules, fields = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)[:4]
    findings = shutil.copytree(ROOT / "sbml_signcond", tmp_path / "sbml_signcond") / "findings"
    (findings / "inflow").mkdir()
    for name, text in zip(("__init__", "evidence", "search", "view"), ("", *modules), strict=True):
        (findings / "inflow" / f"{name}.py").write_text(text)
    lines = (findings / "table.py").read_text().replace("    HINTS,\n", "    HINTS,\n    INFLOW,\n")
    added = "".join(f"    {line}\n" for line in fields.splitlines())
    lines = lines.replace("    symbolic:", f"{added}    symbolic:")
    (findings / "table.py").write_text(
        f"from sbml_signcond.findings.inflow.evidence import INFLOW\n{lines}"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, check=True)


@pytest.fixture
def declare(monkeypatch):
    """Gives one of the views a further declaration."""
    return lambda name, value: monkeypatch.setattr(VIEW, name, value)


@pytest.fixture
def result(record):
    return Result(from_dict(record("goodwin")))


def plot(label="A"):
    lines = [Series(label, [(0, 1), (1, 3)]), Series("_flat", [(0, 2), (1, 2)])]
    return line_plot("Time course", "time", "value", lines)


def matrix():
    rows = [(HOSTILE, "10"), ("k", "9"), ("m", "-2e3")]
    return table("", {"parameter": "text", "slope": "number"}, rows, sortable=True)


def test_one_section_serves_terminal_and_page(declare, result):
    blocks = [Paragraph("It rises."), plot(HOSTILE), matrix()]
    declare("sections", lambda record, detail: [Section("x1", "Run", blocks, tag="numerical")])
    assert "Run (numerical):\n  It rises.\n  parameter" in str(result)
    page = Document(result.to_html())
    assert "It rises." in page.text
    assert "k 9" in page.text
    assert page.text.count(HOSTILE) == 2
    assert "img" not in page.tags
    assert page.count("branch line1") >= 2


def test_a_wide_table_is_printed_in_parts():
    columns = {"id": "text"} | {f"c{n}": "number" for n in range(9)}
    wide = table("", columns, [("a", *"123456789"), ("b", *"987654321")], most=1)
    lines = section_lines(Section("x", "", [wide]), 40)
    assert max(map(len, lines)) <= 40
    assert [line.split() for line in lines[1:6:2]] == [[*"a123"], [*"a456"], [*"a789"]]
    assert lines[-1] == "  and 1 more"


def test_figures_from_blocks(declare, result):
    matplotlib = pytest.importorskip("matplotlib")
    declare("figures", {"a": lambda record, show=None: plot(show), "b": lambda record: matrix()})
    for figure, wanted in ((result.figure("a", HOSTILE), "_flat"), (result.figure("b"), "-2e3")):
        figure.savefig(io.BytesIO(), format="svg")
        texts = [text.get_text() for text in figure.findobj(matplotlib.text.Text)]
        for drawn in figure.axes[0].tables:
            texts += [cell.get_text().get_text() for cell in drawn.get_celld().values()]
        assert wanted in texts
        assert any(text.startswith(HOSTILE[:5]) for text in texts)
    with pytest.raises(UsageError, match="no show="):
        result.figure("b", show="A")


def test_rows_of_states_and_a_marked_loop(declare, result):
    ids = ["P", "R", "M"]
    declare("state_rows", lambda record, detail: [StateRow("slowest", ["-0.5"])])
    declare("marked_loops", lambda record: [MarkedLoop(ids, "is to blame")])
    assert re.search(r"slowest +-0.5", str(result))
    page = Document(result.to_html())
    assert "slowest -0.5" in page.text
    assert "M → P → R ⊣ M: is to blame" in page.text
    assert page.count("link marked") == len(ids)


def test_a_long_table_is_written_only_if_its_option_asks(declare, record, tmp_path):
    long = LongTable({"model": "string", "n": "Int64"}, lambda r: [(r.model, 7)], "free_zeros")
    declare("tables", {"long": long})
    found, collection = record("enzyme"), tables.Tables(["enzyme"])
    collection.add("enzyme", from_dict(found))
    assert "long" not in collection.names
    found["options"]["free_zeros"] = True
    collection.add("enzyme", from_dict(found))
    tables.files_of([], collection.names)["long.csv"](collection, tmp_path / "long.csv")
    assert (tmp_path / "long.csv").read_text() == "model,n\nenzyme,7\n"
    assert list(Result(from_dict(found)).to_frame("long").n) == [7]


def test_sorting_and_filtering_in_a_browser(declare, result, page, tmp_path):
    declare("sections", lambda record, detail: [Section("x1", "Slopes", [matrix()])])
    (tmp_path / "a.html").write_text(result.to_html(), encoding="utf-8")
    page.goto((tmp_path / "a.html").as_uri())
    for expected in (["-2e3", "9", "10"], ["10", "9", "-2e3"]):
        page.locator("#x1").get_by_role("button", name="slope").click()
        assert page.locator("#x1 td.number").all_text_contents() == expected
    declare("index_columns", [IndexColumn.of("closure", "Closure")])
    declare("index_filters", [IndexFilter.of("closure", "Closure", bars="Closure holds")])
    rows = [result.to_dict() | {"model": str(x), "closure": x} for x in (True, False, None)]
    (tmp_path / "index.html").write_text(collection_page(rows), encoding="utf-8")
    page.goto((tmp_path / "index.html").as_uri())
    page.click(".bar[data-filter=closure][value=no]")
    assert page.locator("#table tbody th a").all_text_contents() == ["False"]
    assert page.inner_text("[data-of=closure]").strip() == "no"

import sys

import pandas
import pytest

from sbml_signcond.base.options import Options
from sbml_signcond.errors import SigncondError, UsageError
from sbml_signcond.presentation.text import one_line, printable
from sbml_signcond.report import tables
from sbml_signcond.results.columns import COLUMNS
from sbml_signcond.results.record import blank, from_dict, to_dict
from tests.batch.support import collection, read_csv, run

FORMULAS = ["=1+1", "+1", "-1+2", "@SUM(1)", " =1+1", "\n=1", "{=1+1}", '=HYPERLINK("x")']
AWKWARD = ["<r>&</r>", "https://x.invalid", "007", "_x0041_", 'a,"b"\nc', "µ", "NA"]


def term(reaction, name, direction, orders, factors):
    texts = {"equation": "A -> B", "rate": "k*A", "constant": "1/2"}
    shape = {"orders": orders, "factors": factors, "power_law": not factors}
    shape |= {"source": {}, "target": {}, "exact_constant": "1/2", "parameters": {}}
    shape |= {"from_rule": False, "tied": False, "vertices": None}
    return {"id": name, "reaction": reaction, "direction": direction, **texts, **shape}


FULL = {
    "verdict": "exactly_one",
    "notes": ["events", "incomplete"],
    "species": 2,
    "deficiency": 0,
    "closure": False,
    "face": True,
    "seconds": 0.25,
    "evidence": {
        "closure": {"title": "Closure", "holds": False, "summary": "It fails.", "source": ""},
        "witness": {"title": "Witness", "holds": None, "summary": "None found.", "source": ""},
    },
    "network": {
        "reactions": {"off": "", "flip": "Flipping"},
        "factors": [{"id": "#1", "kind": "sum", "text": "(1 + A)", "parts": []}],
        **{"species": [], "assigned": [], "parameters": {}, "symbols": []},
        "terms": [
            term("flip", "flip+", "forward", {"A": "3/2", "B": "-1"}, {}),
            term("flip", "flip-", "backward", {"B": "1"}, {"#1": "-1"}),
            term("rule", "rule", "forward", {}, {}),
        ],
    },
}


def tables_of(**models):
    found = tables.Tables(list(models))
    for model, known in reversed(models.items()):
        found.add(model, from_dict(to_dict(blank(model, f"{model}.xml", None, Options())) | known))
    return found


def written(found, folder):
    for name, write in tables.files_of(tables.FORMATS).items():
        write(found, folder / name)
    return folder


def named(names):
    return tables_of(**{f"m{index}": {"name": name} for index, name in enumerate(names)})


@pytest.fixture
def workbook():
    pytest.importorskip("pyarrow")
    return pytest.importorskip("openpyxl").load_workbook


def test_the_frame_has_nullable_types():
    frame = tables_of(a=FULL, b={}).frame()
    assert {name: str(kind) for name, kind in frame.dtypes.items()} == COLUMNS
    for column, value in {"deficiency": 0, "closure": False, "notes": "events;incomplete"}.items():
        assert frame[column][0] == value
        assert frame[column][1] is pandas.NA


def test_a_row_for_each_condition():
    assert list(tables_of(a=FULL, b={}).rows("conditions")) == [
        ("a", "closure", "Closure", False, "It fails."),
        ("a", "witness", "Witness", None, "None found."),
    ]


def test_a_row_for_each_reaction_and_direction(tmp_path, workbook):
    found = read_csv(written(tables_of(a=FULL, b={}), tmp_path) / "reactions.csv")
    columns = ("reaction", "name", "direction", "kinetic_orders", "factors", "power_law")
    assert [tuple(row[column] for column in columns) for row in found] == [
        ("off", "", "", "", "", ""),
        ("flip", "Flipping", "forward", "A: 3/2; B: -1", "", "True"),
        ("flip", "Flipping", "backward", "B: 1", "(1 + A): -1", "False"),
        ("rule", "", "forward", "", "", "True"),
    ]


def test_csv_writes_integers_booleans_and_gaps(tmp_path, workbook):
    first, second = read_csv(written(tables_of(a=FULL, b={}), tmp_path) / "models.csv")
    assert list(first) == list(COLUMNS)
    assert [first[name] for name in ("species", "closure", "face")] == ["2", "False", "True"]
    assert [second[name] for name in ("species", "closure", "notes")] == ["", "", ""]


@pytest.mark.parametrize("models", [{"a": FULL, "b": {"name": "=1+1"}}, {"b": {}}])
def test_parquet_gives_the_frame_back(tmp_path, workbook, monkeypatch, models):
    monkeypatch.setattr(tables, "_PARQUET_ROWS", 1)
    found = tables_of(**models)
    written(found, tmp_path)
    for table in tables.TABLES:
        back = pandas.read_parquet(tmp_path / f"{table}.parquet")
        pandas.testing.assert_frame_equal(back, found.frame(table))


def test_no_name_is_a_formula_in_csv(tmp_path, workbook):
    found = read_csv(written(named(FORMULAS + AWKWARD), tmp_path) / "models.csv")
    marked = [name if name.startswith("{") else f"'{name}" for name in FORMULAS]
    assert [row["name"] for row in found] == marked + AWKWARD


def test_every_name_is_text_in_a_workbook(tmp_path, workbook):
    names = [name for name in FORMULAS + AWKWARD if name != "_x0041_"]
    cells = workbook(written(named(names), tmp_path) / "models.xlsx")["models"]["B"][1:]
    assert [cell.value.strip() for cell in cells] == [name.strip() for name in names]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_control_characters_and_very_long_text_fit_every_format(tmp_path, workbook):
    written(named(["a\x1b[2J\0\r", "caf\udce9", "x" * 40_000]), tmp_path)
    spelt = ["a\\x1b[2J\\x00\\r", "caf\\udce9"]
    assert [row["name"] for row in read_csv(tmp_path / "models.csv")] == [*spelt, "x" * 40_000]
    cells = workbook(tmp_path / "models.xlsx")["models"]["B"][1:]
    assert [cell.value for cell in cells] == [*spelt, "x" * 32_764 + "..."]


def test_a_workbook_keeps_types_and_continues_a_full_sheet(tmp_path, workbook, monkeypatch):
    monkeypatch.setattr(tables, "SHEET_ROWS", 3)
    book = workbook(written(tables_of(a=FULL), tmp_path) / "models.xlsx")
    assert book.sheetnames == ["models", "conditions", "reactions", "reactions 2"]
    assert [row[1] for row in book["reactions 2"].values] == ["reaction", "rule"]
    row = dict(zip(*book["models"].values, strict=True))
    assert [repr(row[name]) for name in ("species", "closure", "rank")] == ["2", "False", "None"]


def test_a_format_that_cannot_be_written_is_refused_before_the_work(tmp_path, monkeypatch):
    folder = collection(tmp_path / "in", a="a")
    with pytest.raises(UsageError, match="parquet or xlsx"):
        run(folder, tmp_path / "out", format="xls")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(SigncondError, match=r"pip install .*parquet"):
        run(folder, tmp_path / "out", format="parquet")
    assert not (tmp_path / "out").exists()


def test_text_cannot_steer_a_terminal():
    assert printable("µ\x1b]0;x\x07\u202e\x9b\nok") == "µ\\x1b]0;x\\x07\\u202e\\x9b\nok"
    assert one_line("a\nb") == "a\\nb"

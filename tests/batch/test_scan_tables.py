"""Tables of sets, as people save them."""

from fractions import Fraction

import openpyxl
import pytest

from sbml_signcond.base.options import Options
from sbml_signcond.batch.scanning.sets import listed
from sbml_signcond.errors import SigncondError
from sbml_signcond.inputs.objects import in_memory
from sbml_signcond.sbml.importer import Reader

SETS = [{"k": Fraction(1, 2), "A": 1500}, {"k": 2, "A": Fraction(-1, 1000)}]


@pytest.fixture(scope="module")
def model():
    return Reader(in_memory('A -> ; k*A; k = 1; A = 1; k is "decay rate"'), Options()).model


def read(model, path, data=None):
    if data is not None:
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
    return [item.fault or item.values for item in listed(model, path, ()).each()]


@pytest.mark.parametrize(
    "data",
    [
        "k,A\n0.5,1500\n2,-1e-3",
        "\ufeffsep=;\r\nk;A;\r\n0,5;1 500;\r\n;;\r\n2;\u22120,001;\r\n",
        "k\tA\r0.5\t1500\r2\t-0.001\r".encode("utf-16"),
        'Fits, März\n\n"","decay rate","A"\n"1",1/2,"1,500.0"\n# note\n"2",2,-.001'.encode(
            "cp1252"
        ),
        ',k,A\n"two\nlines",0.5,1500\nb,2,-0.001\n',
        "# k A\n5.0e-01   1.5e+03\n2.0e+00  -1.0e-03\n",
    ],
)
def test_ways_to_save_one_table(model, tmp_path, data):
    assert read(model, tmp_path / "sets.txt", data) == SETS


def test_the_sheet_with_the_ids_is_taken(model, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About", "these", "fits"])
    sheet = book.create_sheet("fits")
    for row in [["Fits"], [], [None, "k", "A"], [None, 0.5, "1500"], [None, 2, -0.001]]:
        sheet.append(row)
    book.save(tmp_path / "sets.xlsx")
    assert read(model, tmp_path / "sets.xlsx") == SETS


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ('"1,500",1', "decimals or for thousands"),
        ("0,5,1", "outside the columns"),
        ("#N/A,1", "no value under k"),
        ("1", "no value under A"),
        ("inf,1", "not a finite number"),
        ('"1,1', "no value under A"),
    ],
)
def test_a_bad_line_costs_that_row(model, tmp_path, line, fault):
    first, second = read(model, tmp_path / "sets.csv", f"k,A\n{line}\n2,-0.001\n")
    assert first.startswith("Line 2: ")
    assert fault in first
    assert second == SETS[1]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("K,A\n1,2", "Did you mean 'k'"),
        ("k,decay rate\n1,2", "two columns for 'k'"),
        ("1,2\n3,4", "no line with the names"),
        ("k,A\n", "no row"),
        (b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_a_table_that_cannot_be_used_says_why(model, tmp_path, data, message):
    with pytest.raises(SigncondError, match=message):
        read(model, tmp_path / "sets.csv", data)

"""Species that only keep books, such as a medium that starts at zero and is drawn on."""

import pytest

from sbml_signcond import analyze, read_antimony
from tests.findings.support import answer, said

EXCHANGE = "Medium => X; v; X => Medium; k*X; v = 6; k = 2; X = 0; Medium = 0\n"


def test_they_are_named_and_the_rest_is_analysed():
    result = answer(EXCHANGE)
    assert (result.verdict, result.species) == ("exactly_one", 1)
    assert [state["values"] for state in result.to_dict()["states"]] == [{"X": "3"}]
    assert "may be negative at a steady state: 'Medium'" in said(result)


@pytest.mark.parametrize(
    "text",
    [
        EXCHANGE + "Medium = 10",
        EXCHANGE + "=> Medium; w; w = 1",
        EXCHANGE.replace("; v;", "; v*Medium;"),
        "X => Medium; k*X - v; v = 6; k = 2; X = 5; Medium = 0",
    ],
)
def test_a_stock_a_product_and_what_moves_on_its_own_or_is_read_stay(text):
    assert sorted(read_antimony(text).species) == ["Medium", "X"]


def test_the_calcium_model_of_borghans(biomodels):
    path = biomodels / "BIOMD0000000043.xml"
    result, pruned = analyze(path).to_dict(), analyze(path, drop_unread=True).to_dict()
    assert (result["verdict"], result["notes"]) == ("exactly_one", ["bookkeeping"])
    assert "'EC', 'Fraction_Inactive_Channels'" in result["caveats"][0]["message"]
    assert result["states"] == pruned["states"] != []

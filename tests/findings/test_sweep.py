"""Following the states along one value, against closed forms."""

import numpy as np
import pytest

from sbml_signcond import analyze, survey, verify
from sbml_signcond.errors import UsageError
from tests.findings.test_stored_states import BRUSSELATOR, SCHLOEGL, TOGGLE, result_of
from tests.report.support import Document

SIS = "S + I => 2I; b*S*I; I => S; g*I; b=1; g=2; S=3; I=1"


def sweep(text, vary):
    return result_of(text, vary=vary).to_dict()["sweep"]


def marks(found):
    return [mark["kind"] for mark in found["landmarks"]], [m["value"] for m in found["landmarks"]]


def test_schloegl_folds_where_the_cubic_does():
    result = result_of(SCHLOEGL, vary="a")
    found, folds = result.to_dict()["sweep"], [6 - 2 / 27**0.5, 6 + 2 / 27**0.5]
    assert marks(found) == (["fold", "fold"], pytest.approx(folds, rel=1e-6))
    assert list(*found["bistable"]) == pytest.approx(folds, rel=1e-6)
    table = result.to_frame("sweep").reset_index()
    x = table["X"]
    assert list(table["value"]) == pytest.approx(list(x**3 - 6 * x**2 + 11 * x), rel=1e-5)
    inner = table["landmark"] == ""
    assert ((abs(x - 2) < 3**-0.5) == (table["stability"] == "unstable"))[inner].all()
    for text in (str(result), Document(result.to_html()).text):
        assert "(numerical)" in text
        assert "Bistable from 5.6151 to 6.3849." in text
    labels = [text.get_text() for text in result.figure("sweep").axes[0].get_legend().texts]
    assert {"stable", "unstable", "fold", "bistable"} <= set(labels)
    assert verify(result).ok


def test_the_brusselators_hopf_point():
    assert marks(sweep(BRUSSELATOR, "b")) == (["hopf"], pytest.approx([2], rel=1e-6))


def test_a_value_that_others_are_computed_from():
    text = BRUSSELATOR.replace("b=3", "c=1; b=4*c")
    assert marks(sweep(text, "c")) == (["hopf"], pytest.approx([0.5], rel=1e-6))


def test_an_initial_value_moves_the_total():
    found = sweep(SIS, "S")
    assert marks(found) == (["branch"], pytest.approx([1], rel=1e-6))
    assert not found["bistable"]
    (endemic,) = (stretch for stretch in found["stretches"] if stretch["positive"])
    assert [i for _, i in endemic["states"]] == pytest.approx(
        np.array(endemic["values"]) - 1, abs=1e-4
    )


def test_a_pitchfork():
    found, x = sweep(TOGGLE, "a"), (1 / 1.5) ** 0.4
    kinds, values = marks(found)
    assert set(kinds) == {"branch"}
    assert [*values, found["bistable"][0][0]] == pytest.approx(
        [x * 5 / 3] * (len(kinds) + 1), rel=1e-4
    )


def test_a_stored_zero_leaves_no_branch_on_the_boundary():
    found = sweep("x' = s + 4*x^2/(1 + x^2) - 2.1*x; s=0; x=1", "s=0:0.5")
    assert all(stretch["positive"] for stretch in found["stretches"])
    assert np.ravel(found["bistable"]) == pytest.approx(marks(found)[1])


def test_a_branch_that_is_not_connected_to_the_stored_state():
    found = sweep("x' = (1 - x)*((x - 5)^2 + (p - 5)^2 - 4); p=1; x=1", "p=0:10")
    assert marks(found) == (["fold", "fold"], pytest.approx([3, 7], rel=1e-6))


def test_a_value_without_effect_is_said_to_have_none():
    assert "X was not varied, as neither a rate" in str(result_of(SCHLOEGL, vary="X"))


@pytest.mark.parametrize("vary", ["nothing", "a=2:1", "a=1", "a=x:y", "=1:2"])
def test_a_wrong_option(vary):
    with pytest.raises(UsageError, match="vary"):
        result_of(SCHLOEGL, vary=vary)


def test_it_is_for_one_model(models):
    with pytest.raises(UsageError, match="one model"):
        survey(models, vary="k1")
    with pytest.raises(UsageError, match="no value with the id"):
        analyze(models / "schloegl.xml", vary="nothing")

"""The diagram of two values, against closed forms."""

import numpy as np
import pytest

from sbml_signcond.findings.plane import search
from tests.findings.test_stored_states import BRUSSELATOR, SCHLOEGL
from tests.findings.test_sweep import SIS, said, varied
from tests.report.support import Document


def test_the_folds_of_a_cubic_meet_in_its_cusp():
    result = varied(SCHLOEGL, ["a=1:12", "b=6:14"])
    plane = result.to_dict()["plane"]
    (curve,) = plane["folds"]
    a, b = np.transpose(curve)
    # The discriminant of x^3 - 6 x^2 + b x - a.
    assert 4 * (b - 12) ** 3 + 27 * (2 * b - 16 - a) ** 2 == pytest.approx(0 * a, abs=1e-3)
    assert np.ravel(plane["cusps"]) == pytest.approx([8, 12], rel=1e-6)
    regions = result.to_frame("plane_regions")
    assert sorted(regions["stable_states"]) == [1, 2]
    for _, row in regions.iterrows():
        assert (np.roots([1, -6, row["b"], -row["a"]]).imag == 0).sum() == row["positive_states"]
    assert "Cusp at a = 8, b = 12." in said(result)
    assert "bistable" in Document(result.to_html()).text
    assert result.to_dict()["options"]["vary"] == ["a=1:12", "b=6:14"]


def test_the_brusselators_hopf_curve_bounds_the_shading():
    result = varied(BRUSSELATOR, ["a=0.2:3", "b=0.5:8"])
    curve = result.to_frame("plane").loc["hopf"]
    assert list(curve["b"]) == pytest.approx(list(1 + curve["a"] ** 2), rel=1e-5)
    assert (curve["a"].min(), curve["b"].max()) == (0.2, 8)
    axes = result.figure("plane").axes[0]
    sides = set()
    for patch in axes.patches:
        a, b = 10 ** patch.get_path().vertices.T
        sides.add(frozenset(np.sign(np.round(np.log(b / (1 + a**2)), 1))) - {0})
    assert sides == {frozenset({1}), frozenset({-1})}


def test_a_curve_of_branch_points_in_a_total_and_a_rate():
    result = varied(SIS, ["S=0:5", "g=0.5:8"])
    curve = result.to_frame("plane").loc["branch"]
    assert list(curve["g"]) == pytest.approx(list(curve["S"] + 1), rel=1e-5)
    assert sorted(result.to_frame("plane_regions")["positive_states"]) == [0, 1]


def test_the_pitchforks_of_a_symmetric_toggle():
    text = "x' = a/(1 + y^n) - x; y' = a/(1 + x^n) - y; a = 3; n = 2; x = 1; y = 2"
    (curve,) = varied(text, ["a=1:4", "n=1.5:4"]).to_dict()["plane"]["branch_points"]
    a, n = np.transpose(curve)
    assert a == pytest.approx(n * (n - 1) ** (-1 - 1 / n), rel=1e-5)
    assert n.max() == 4


def test_a_region_with_a_missed_curve_is_not_shaded(monkeypatch):
    monkeypatch.setattr(search.LandmarkCurves, "add", lambda *_: None)
    result = varied(BRUSSELATOR, ["a=0.2:3", "b=0.5:8"])
    assert "The two points of region 1 differ" in said(result)
    assert not result.figure("plane").axes[0].patches


def test_a_refusal_names_the_value():
    assert "a and X were not varied, as X is a variable" in said(varied(SCHLOEGL, ["a", "X"]))


def test_a_list_of_one_value_is_a_sweep():
    data = varied(SCHLOEGL, ["a"]).to_dict()
    assert (data["options"]["vary"], data["plane"], data["sweep"]["id"]) == ("a", None, "a")

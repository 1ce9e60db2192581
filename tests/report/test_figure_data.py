"""The data of each plot is a frame in ordinary numbers."""

import numpy as np
import pytest

from sbml_signcond import analyze
from sbml_signcond.findings.view import views
from tests.findings.test_stored_states import BRUSSELATOR


def test_each_figure_of_a_finding_has_a_frame():
    frames = {name for view in views() for name in view.frames}
    assert {name for view in views() for name in view.figures} <= frames


def test_the_curve_through_a_witness(models):
    result = analyze(models / "schloegl.xml", quick=True)
    table = result.to_frame("bifurcation").xs("witness", level="kind")
    assert sorted(table["X"]) == pytest.approx(sorted(result.witness.states["X"]), rel=1e-3)


def test_one_period_of_an_oscillation():
    table = analyze(BRUSSELATOR).to_frame("oscillation")
    assert list(table.iloc[0]) == pytest.approx(list(table.iloc[-1]), rel=1e-2)
    assert np.ptp(table["X"]) > 0.1


def test_the_boxes_of_a_region(models):
    table = analyze(models / "running_example.xml", symbolic=["a", "c"]).to_frame("region")
    assert list(table.columns) == ["a from", "a to", "c from", "c to"]
    assert len(table)
    assert (table["a from"] < table["a to"]).all()

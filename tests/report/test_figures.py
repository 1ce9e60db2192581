import io
import sys

import pytest

from sbml_signcond import SigncondError, analyze
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.witness.bifurcation import curve
from sbml_signcond.report.figures import figure
from sbml_signcond.results.record import from_dict
from tests.report.support import HOSTILE, record_of, renamed

matplotlib = pytest.importorskip("matplotlib")


def texts(picture):
    """What is drawn; bad mathtext raises here."""
    picture.savefig(io.BytesIO(), format="svg")
    return [text.get_text() for text in picture.findobj(matplotlib.text.Text)]


def test_the_graph_has_both_labels_within_each_box(record):
    picture = figure(from_dict(record("running_example")), "graph")
    assert {"A + B", "(2 A + B)", "D", "(A + D)", "Linkage class 2"} <= set(texts(picture))
    picture.draw_without_rendering()
    boxes = [b.get_window_extent() for b in picture.findobj(matplotlib.patches.FancyBboxPatch)]
    labels = [t for t in picture.axes[0].texts if t.get_family() == ["monospace"]]
    assert (len(boxes), len(labels)) == (5, 10)
    for label in labels:
        assert any(b.count_contains(label.get_window_extent().corners()) == 4 for b in boxes)


def test_the_bifurcation_figure_has_the_curves_of_the_page(record):
    found = record("schloegl")
    lines = figure(from_dict(found), "bifurcation").axes[0].lines
    for line, branch in zip(lines, curve(from_dict(found)).branches, strict=False):
        assert list(map(tuple, line.get_xydata())) == branch.points
        assert line.get_linestyle() == {"stable": "-", "unstable": "--"}[branch.stability]


def test_states_are_at_their_values(record):
    found = record("toggle_switch")
    axes = figure(from_dict(found), "states").axes[0]
    names = [label.get_text() for label in axes.get_yticklabels()]
    for line, state in zip(axes.lines, found["evidence"]["witness"]["states"], strict=True):
        expected = [float(state["values"][name]) for name in names]
        assert 10 ** line.get_xdata() == pytest.approx(expected)


def test_regions(record):
    assert {"a", "0", "1", "2"} <= set(
        texts(figure(from_dict(record("example20_two", "a")), "region"))
    )
    area = (
        figure(from_dict(record("running_example", "a,c")), "region").axes[0].patches[0].get_path()
    )
    assert area.contains_point((2, 1.01))
    assert not area.contains_point((1, 2.01))


@pytest.mark.parametrize("kind", ["graph", "states", "bifurcation", "region"])
def test_names_are_not_mathtext(hostile, record, kind):
    symbolic = renamed(record("running_example", "a,c"), {"a": HOSTILE, "c": HOSTILE})
    drawn = texts(figure(from_dict(symbolic if kind == "region" else hostile), kind))
    assert any(HOSTILE[:5] in text for text in drawn)


@pytest.mark.parametrize(
    ("name", "kind", "why"),
    [
        ("enzyme", "pie", "The figures are: graph"),
        ("enzyme", "states", "needs the verdict 'multiple'"),
        ("enzyme", "bifurcation", "needs the verdict 'multiple'"),
        ("enzyme", "region", "one or two symbolic"),
        ("partial_laws", "graph", "not read as a network"),
    ],
)
def test_a_missing_picture_is_explained(record, name, kind, why):
    with pytest.raises(UsageError, match=why):
        figure(from_dict(record(name)), kind)


def test_a_graph_can_be_too_large():
    chain = "; ".join(f"A{i} => A{i + 1}; A{i}" for i in range(90))
    with pytest.raises(UsageError, match="to_graphml"):
        figure(from_dict(record_of(chain)), "graph")


def test_the_missing_extra_is_named(record, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(SigncondError, match=r"\[plot\]"):
        figure(from_dict(record("enzyme")), "graph")


def test_a_notebook_shows_results_and_figures(models):
    result = analyze(models / "enzyme.xml")
    assert result.figure()._repr_png_().startswith(b"\x89PNG")
    assert "no positive steady state" in result._repr_html_()

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbml_signcond import build_network
from sbml_signcond.findings.orders import regions
from sbml_signcond.network import serial
from sbml_signcond.presentation.axes import Axis
from sbml_signcond.presentation.numbers import log10, rounded
from sbml_signcond.report.pictures import layout
from sbml_signcond.report.pictures.complexes import Complexes
from sbml_signcond.results.record import from_dict

EDGES = st.sets(st.permutations(range(12)).map(lambda p: tuple(p[:2])), min_size=1, max_size=24)


def graph_of(network):
    return Complexes(serial.dump(network))


def inside(box, x, y, margin=0.0):
    return abs(x - box.x) < box.width / 2 + margin and abs(y - box.y) < box.height / 2 + margin


@settings(max_examples=60)
@given(EDGES)
def test_any_graph_is_drawn_with_its_arrows_and_without_overlap(edges):
    names = {v: f"X{v}{'long' * (v % 4)}" for edge in edges for v in edge}
    graph = graph_of(build_network(names, sorted(edges)))
    t = np.linspace(0, 1, 15)[:, None]
    bezier = np.hstack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    arrows = []
    for panel in (layout.panel(graph, index) for index in range(len(graph.classes))):
        for a, b in combinations(panel.boxes, 2):
            apart = abs(a.x - b.x) > (a.width + b.width) / 2
            assert apart or abs(a.y - b.y) > (a.height + b.height) / 2
        for link in panel.links:
            for x, y in bezier @ link.curve:
                assert 0 <= x <= panel.width
                assert 0 <= y <= panel.height
                assert not any(inside(box, x, y, -0.01) for box in panel.boxes)
            ends = [link.curve[0], link.curve[-1]]
            touched = {b.lines[0][0]: b for b in panel.boxes for p in ends if inside(b, *p, 8.5)}
            for head in link.heads:
                (target,) = (name for name, box in touched.items() if inside(box, *head[0], 0.01))
                (source,) = touched.keys() - {target}
                arrows.append((source, target))
    assert sorted(arrows) == sorted((names[a], names[b]) for a, b in edges)


def test_vertices_may_share_a_complex_and_have_symbolic_orders():
    network = build_network({1: ("A", "a A"), 2: "B", 3: ("A", "2 A")}, [(1, 2), (3, 2)])
    boxes = layout.panel(graph_of(network), 0).boxes
    labels = [[text for text, _, _ in box.lines] for box in boxes]
    assert labels == [["A", "(a A)"], ["B"], ["A", "(2 A)"]]


@pytest.mark.parametrize("name", ["edelstein", "futile_cycle", "linear_rate_rules", "goodwin"])
def test_the_graph_is_the_one_that_was_analysed(record, name):
    found = record(name)
    graph = Complexes(from_dict(found).network)
    assert len(graph.complexes) == found["complexes"]
    assert len(graph.classes) == found["linkage_classes"]


def test_regions_are_the_papers(record):
    (line,) = regions.regions(from_dict(record("example20_two", "a")))
    assert line.intervals == [(0, 1), (1, 2)]
    assert [inside for _, _, inside in line.points] == [False] * 3
    plane = regions.regions(from_dict(record("running_example", "a,c")))[0]
    for a, c in [(1, 0.5), (1, 1.5), (-1, -2), (2, -2), (0.3, 2), (2.9, 2.5)]:
        drawn = any(x <= a <= x + w and y <= c <= y + h for x, y, w, h in plane.blocks)
        assert drawn == (a > 0 and a > c)


@given(st.floats(-500, 500), st.floats(-6, 3))
def test_ticks_lie_on_the_axis_and_say_where(low, size):
    axis = Axis(low, low + 10**size)
    ticks = axis.ticks()
    assert 2 <= len({label for _, label in ticks}) == len(ticks) <= 7
    for place, label in ticks:
        assert -1e-6 <= axis.share(place) <= 1 + 1e-6
        assert axis.share(log10(label)) == pytest.approx(axis.share(place), abs=1e-3)


def test_numbers_beyond_a_double():
    assert rounded("3" + "0" * 5000 + "/2") == "1.5e5000"
    assert rounded("-1.23456789e-999") == "-1.23457e-999"
    assert log10("1e-999") == -999

"""The signed influence graph, against differences of the right-hand side."""

import random

import pytest

from sbml_signcond import analyze, read_antimony, read_sbml
from sbml_signcond.presentation.names import Names
from sbml_signcond.report.pictures.influences import Influences, influences_of
from sbml_signcond.results.record import from_dict

ONES = "; a = 1; b = 1; c = 1; X = 0.5; Y = 0.5; Z = 0.5"
LAWS = {
    "a*Y^2/(b + Y^2)": 1,
    "a/(b + Y^2)": -1,
    "a*Y/(b + Y + Y^2)": 0,
    "a*exp(-b*Y)": -1,
    "a*(1 - Y)/(b + 1 - Y)": -1,
    "a*tanh(Y)": 1,
}


def graph_of(data):
    record = from_dict(data)
    return Influences(record.network, Names(record), True)


def drawn(text):
    network = read_antimony(text + ONES)
    return network, graph_of(analyze(network, quick=True).to_dict())


@pytest.mark.parametrize(("law", "sign"), LAWS.items())
def test_the_sign_of_a_regulator(law, sign):
    network, graph = drawn(f"-> X; {law}; X -> ; c*X; -> Y; c; Y -> ; c*Y")
    assert graph.signs == {(network.species.index("Y"), network.species.index("X")): sign}


@pytest.mark.parametrize(
    "name", ["goodwin", "toggle_switch", "edelstein", "double_phosphorylation"]
)
def test_no_difference_has_a_sign_that_is_not_drawn(models, record, name):
    network, graph = read_sbml(models / f"{name}.xml"), graph_of(record(name))
    source = random.Random(1)
    for _ in range(10):
        state = {key: 10 ** source.uniform(-1, 1) for key in network.species}
        for j, key in enumerate(network.species):
            before, after = network.rhs(state), network.rhs(state | {key: 1.01 * state[key]})
            for i, change in enumerate(after[k] - before[k] for k in network.species):
                if abs(change) > 1e-12 and (i != j or change > 0):
                    assert graph.signs[j, i] * change >= 0


def test_only_positive_loops_of_regulation_are_marked(record):
    ring = "-> X; a/(b + Z); -> Y; a/(b + X); -> Z; {}; X -> ; c*X; Y -> ; c*Y; Z -> ; c*Z"
    assert drawn(ring.format("a/(b + Y)"))[1].loops == []
    assert drawn(ring.format("a*Y"))[1].marked_in(range(3)) == ["X ⊣ Y → Z ⊣ X"]
    assert drawn("X -> Y; a*X; Y -> X; b*Y")[1].loops == []
    saturated = drawn("-> X; a*(1 - X)/(b + 1 - X); X -> ; c*X/(b + X)")[1]
    assert (saturated.loops, saturated.details(0)) == ([], [])


def test_a_proven_loop_is_marked_in_place_of_the_shortest_ones():
    toggle = "-> X; 4/(1 + Y^2) + Z/100; -> Y; 4/(1 + X^2); -> Z; X; X -> ; X; Y -> ; Y; Z -> ; Z"
    record = from_dict(analyze(read_antimony(toggle + "; X = 1; Y = 2; Z = 0")).to_dict())
    graph = influences_of(record, record.network)
    assert graph.marked_in(range(3)) == ["X ⊣ Y ⊣ X: one set that is unstable by itself at state 2"]
    assert [graph.link(0, other)[1] for other in (1, 2)] == [True, False]

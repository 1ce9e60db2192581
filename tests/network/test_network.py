import math
import pickle

import msgspec
import networkx as nx
import numpy as np
import pytest
import sympy

from sbml_signcond import SigncondError, build_network, read_antimony, read_sbml
from sbml_signcond.network import serial
from sbml_signcond.network.evaluate import Arithmetic, FactorValues
from sbml_signcond.signs import Subspace

NESTED = "A -> B; sqrt(2)*A/(1 + A/(ln(3) + B^1.5))^2 - exp(-A*B/(1 + A))*k; B -> 2 A; B^-1; k=3"


@pytest.fixture
def running(models):
    return read_sbml(models / "running_example.xml")


def test_the_running_example_has_the_structure_of_the_paper(running):
    assert (len(running.graph), running.graph.number_of_edges()) == (5, 6)
    assert (len(running.linkage_classes), running.rank, running.weakly_reversible) == (2, 3, True)
    assert (running.deficiency, running.kinetic_deficiency) == (0, 0)
    assert Subspace.kernel([[1, 0, 1, 1, 1], [0, 1, 1, 1, 0]]) == running.S
    assert Subspace.kernel([[1, 0, 2, 1, 1], [0, 1, 1, 1, 0]]) == running.S_tilde
    assert running.graph.nodes[0]["complex"] == {"A": 1, "B": 1}
    assert running.graph.nodes[0]["kinetic_order"] == {"A": 2, "B": 1}


def test_the_matrices_give_the_equations(running):
    ode = running.ode()
    x = list(ode)
    orders = running.kinetic_order_matrix
    monomials = [sympy.prod(s**e for s, e in zip(x, orders[c], strict=True)) for c in orders]
    Y, laplacian = running.complex_matrix, running.laplacian_matrix
    product = sympy.Matrix(Y) * sympy.Matrix(laplacian) * sympy.Matrix(monomials)
    assert (product - sympy.Matrix(list(ode.values()))).expand().is_zero_matrix
    assert (
        (Y @ running.incidence_matrix).to_numpy() == running.stoichiometric_matrix.to_numpy()
    ).all()
    assert (running.source_matrix == (running.incidence_matrix < 0)).all(axis=None)
    assert not (running.conservation_laws @ running.stoichiometric_matrix).any(axis=None)


def test_the_ode_at_stored_values_is_rhs():
    network, state = read_antimony(NESTED), {"A": 0.7, "B": 1.9}
    found = {x.name: float(rate.subs(state)) for x, rate in network.ode(stored=True).items()}
    assert found == pytest.approx(network.rhs(state))


def test_the_logarithmic_derivatives_of_terms_agree_with_differences():
    network, state = read_antimony(NESTED), np.log([0.7, 1.9])
    point = FactorValues(network.factors, [0.7, 1.9], Arithmetic(float, math.pow, math.exp))
    differences = [
        np.log(np.divide(network.fluxes(np.exp(state + h)), network.fluxes(np.exp(state - h))))
        for h in 1e-6 * np.eye(2)
    ]
    exact = [[point.slopes(term.rate).get(i, 0) for i in (0, 1)] for term in network.terms]
    assert np.array(exact) == pytest.approx(np.transpose(differences) / 2e-6, abs=1e-7)


def test_a_network_survives_json_and_pickle():
    network = read_antimony(NESTED)
    text = msgspec.json.encode(serial.dump(network))
    assert serial.load(msgspec.json.decode(text, type=serial.NetworkData)).terms == network.terms
    assert pickle.loads(pickle.dumps(network)).terms == network.terms


def test_several_orders_at_one_complex_import_and_say_why_the_theorems_do_not_apply():
    network = read_antimony("A -> B; A; A -> C; A^2; B -> A; B; C -> A; C")
    assert network.kinetic_deficiency is None
    with pytest.raises(SigncondError, match="complex A has several kinetic orders"):
        _ = network.S_tilde


def test_vertices_may_share_a_complex():
    vertices = {1: "A", 2: "B", 3: ("A", "2 A"), 4: "B"}
    network = build_network(vertices, [(1, 2), (2, 1), (3, 4), (4, 3)])
    assert (network.deficiency, network.kinetic_deficiency) == (1, 0)
    assert len(network.complex_matrix.columns.unique()) == 4


@pytest.mark.parametrize(
    ("vertices", "links", "words"),
    [
        ({1: "A"}, [(1, 2)], "not among"),
        ({1: "A", 2: "B"}, [(1, 1)], "two different"),
        ({1: "a A", 2: "B"}, [(1, 2)], "needs numbers"),
        ({1: "A; B", 2: "B"}, [(1, 2)], "is not like"),
        ({1: "A", 2: "A"}, [(1, 2)], "no dynamics"),
    ],
)
def test_a_wrong_graph_is_explained(vertices, links, words):
    with pytest.raises(SigncondError, match=words):
        build_network(vertices, links)


def test_graphml_can_be_read_back(running, tmp_path):
    running.to_graphml(tmp_path / "graph.graphml")
    graph = nx.read_graphml(tmp_path / "graph.graphml")
    assert graph.nodes["0"] == {"name": "A + B", "kinetic_order": "2 A + B", "linkage_class": 0}
    assert graph.number_of_edges() == 6


def test_notebook_views_keep_names_as_text():
    network = build_network({1: {"<b>": 1}, 2: "B_1"}, [(1, 2)], name="<script>")
    assert "<script>" not in network._repr_html_()
    assert "&lt;b&gt; -&gt; B_1" in network._repr_html_()
    assert r"\frac{d\,\mathrm{B\_1}}{dt}" in network.ode()._repr_latex_()


def test_rhs_names_what_is_missing(running):
    with pytest.raises(SigncondError, match="no value for B"):
        running.rhs({"A": 1, "C": 1, "D": 1, "E": 1})

from fractions import Fraction

import libsbml
import pytest

from sbml_signcond import analyze, read_antimony, read_sbml
from tests.simulator import disagreements
from tests.writing import codes, edges, write

CONSTRUCTS = {
    "modifier and orders": "A -> B; k*A^0.5*M^-2*B^0; B -> M; k*B; M -> A; k; k=2; A=1; B=1; M=1",
    "order in a parameter": "A -> B; k*A^(n/2); k=2; n=3; A=1; B=1",
    "function": "function f(s, v) v*s/(1+s) end; A -> B; f(A, f(2, k)); k=2; A=1; B=1",
    "assignment rules": "A -> B; r; r := q*A; q := k*B; k=2; A=1; B=1",
    "initial assignment": "A -> B; k*A; k = 2*A + time; A=3; B=1",
    "rate of another reaction": "J: A -> B; k*A - B; B -> C; J/3; k=2; A=1; B=1; C=1",
    "boundary and constant": "$S -> A; k*S*E; const species E = 4; k=2; A=1; S=3",
    "volumes": "compartment c=2, d=0.3; A in c; B in d; A -> B; c*A - d*B; A=1; B=1",
    "amounts": "compartment c=2; substanceOnly species A in c; B in c; A -> B; A*B; A=1; B=1",
    "listed twice": "A + A + E -> 2 B + E + A; A*E; A=1; B=1; E=2",
    "fractional stoichiometry": "0.5 A -> 1.5 B; A; A=1; B=1",
    "computed stoichiometry": "n A -> B; A; n = 2*m; m = 1.25; A=1; B=1",
    "nested sums": "A -> B; A/(1 + A/(2 + B/(3 + A)^2.5))^2; A=1; B=1",
    "exponentials": "A -> B; exp(1 - 2*A*B) + 2^A*tanh(B); A=1; B=1",
    "other functions": "A -> B; A*ln(k)*piecewise(2, k > 1, 3)*max(k, pi)*abs(-A); k=2; A=1; B=1",
    "rate rules": "x' = k*y - x; y' = x*(1 - y) + A; A -> ; x*A; k=2; x=1; y=1; A=1",
    "negative parameter": "A -> B; k*A; k=-2; A=1; B=1",
    "negative denominator": "A -> B; A/(-1 - B); A=1; B=1",
    "submodels": "model part() A -> B; k*A; k=2; A=1; B=1; end; "
    "model top() p: part(); q: part(); p.B is q.A; end",
}


@pytest.mark.parametrize("text", CONSTRUCTS.values(), ids=CONSTRUCTS)
def test_equations_are_those_of_libroadrunner(tmp_path, text):
    path = write(tmp_path, text)
    assert disagreements(read_sbml(path), path) == []


@pytest.mark.parametrize("level", [(1, 2), (2, 1), (2, 4), (3, 1)])
def test_levels_give_one_network(tmp_path, level):
    path = write(tmp_path, "2 A -> B; k*A^2 - B/(1 + B); k=2; A=1; B=1", level=level)
    assert edges(read_sbml(path)) == ["2 A -> B: A^2", "B -> 2 A: B/(1 + B)"]


def test_orders_come_from_the_law_alone():
    network = read_antimony("A + B => C; k*A^2*D - C; -> D; 1; k=1")
    assert edges(network) == ["0 -> D: 1", "A + B -> C: A^2*D", "C -> A + B: C"]
    assert network.kinetics == "power_law"


def test_a_local_parameter_shadows_a_species(tmp_path):
    def shadow(model):
        local = model.getReaction("J").getKineticLaw().createLocalParameter()
        local.setId("B")
        local.setValue(5)

    network = read_sbml(write(tmp_path, "J: A -> B; A*B; A=1; B=1", shadow))
    assert network.rhs({"A": 2, "B": 100}) == {"A": -10, "B": 10}
    assert dict(network.parameters) == {"J.B": 5}


def test_conversion_factors_scale_rows(tmp_path):
    def convert(model):
        model.setConversionFactor("f")
        model.getSpecies("B").setConversionFactor("g")

    network = read_sbml(write(tmp_path, "A -> B; A; A=1; B=1; f=2; g=3", convert))
    assert network.rhs({"A": 1, "B": 1}) == {"A": -2, "B": 3}
    assert network.conservation_laws.iloc[0].tolist() == [1, Fraction(2, 3)]


@pytest.mark.parametrize("name", ["time", "pi", "lambda", "E", "exp", "I", "inf"])
def test_any_id_is_just_an_id(tmp_path, name):
    path = write(tmp_path, "QQ -> B; QQ^2; QQ=1; B=1")
    path.write_text(path.read_text().replace("QQ", name))
    network = read_sbml(path)
    assert network.rhs({name: 3, "B": 1}) == {name: -9, "B": 9}
    assert {symbol.name for symbol in network.ode()} == {name, "B"}


def test_decimals_cancel_exactly():
    network = read_antimony("J: -> A; (0.1 + 0.2 - 0.3)*A; A -> ; A")
    assert edges(network) == ["A -> 0: A"]
    assert codes(network) == ["switched_off", "tied_numbers"]


def test_opposite_terms_stay_apart_only_if_each_has_a_parameter_of_its_own():
    assert edges(read_antimony("-> X; (r - d)*X; r=1; d=3")) == ["0 -> X: X", "X -> 0: X"]
    network = read_antimony("-> X; r*(1 - d)*X; r=1; d=3")
    assert edges(network) == ["X -> 0: X"]
    assert (network.scope.free, network.scope.held) == (("r",), {"d": "1 < d"})


def test_rate_rule_terms_are_grouped_by_their_parameters():
    tied = read_antimony("x' = k*y - 2*d*x; y' = d*x - k*y/2; k=1; d=1")
    apart = read_antimony("x' = k1*y - k2*x; y' = k3*x - k4*y; k1=1; k2=1; k3=1; k4=1")
    assert (len(tied.terms), tied.rank) == (2, 1)
    assert (len(apart.terms), apart.rank) == (4, 2)


def test_one_denominator_in_two_spellings_is_one_factor():
    assert len(read_antimony("A -> B; A/(2 + A); B -> A; B/(1 + 2/A)").factors) == 1


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("A -> B; A; at time > 1: A = 2", "events"),
        ("A -> B; A; B -> A; k*B; k=0", "switched_off"),
        ("A -> B; k*A", "missing_values"),
        ("V' = 1 - V; V = -60", "negative_initial"),
        ("species M; M := 1 - 2*D; -> D; M^2; D -> ; D", "assigned_species"),
        ("A -> B; A/(T + A); T = A + B; A=1; B=2", "initial_totals"),
        ("A -> B; A; constraint c: A < 3", "constraints"),
        ("A -> B; A; species M; M := ln(A)", "unchecked_species"),
        ("A -> B;", "assumed_mass_action"),
    ],
)
def test_notes(text, code):
    assert codes(read_antimony(text)) == [code]


def test_a_missing_volume_is_noted(tmp_path):
    path = write(tmp_path, "A -> B; A", lambda model: model.getCompartment(0).unsetSize())
    assert codes(read_sbml(path)) == ["missing_volume"]


def test_a_rule_that_no_rate_reads_changes_nothing():
    assert edges(read_antimony("A -> B; A; shown := sin(A*time)")) == ["A -> B: A"]


def test_only_parameters_that_just_scale_are_offered_to_a_witness():
    text = "A -> B; V*A^n/(K + A); B -> A; k*B; k = 2*V0; V0=1; V=1; K=1; n=2"
    assert set(read_antimony(text).parameters) == {"V", "k"}


def test_an_external_model_beside_the_file_is_read(tmp_path):
    write(tmp_path, "model part() A -> B; 2*A; A=1; B=1; end", name="part.xml")

    def refer(model):
        plugin = model.getSBMLDocument().getPlugin("comp")
        plugin.removeModelDefinition("part")
        external = plugin.createExternalModelDefinition()
        external.setId("part")
        external.setSource("part.xml")

    path = write(tmp_path, "model part() A -> B; A; end; model top() p: part(); end", refer)
    assert read_sbml(path).rhs({"p__A": 1, "p__B": 1}) == {"p__A": -2, "p__B": 2}
    (tmp_path / "part.xml").unlink()
    assert analyze(path).reason == "missing_reference"


def test_long_sums_and_chains_of_rules_are_read():
    rules = "; ".join(f"r{i} := r{i + 1} + A" for i in range(120))
    assert read_antimony(f"A -> B; r0; {rules}; r120 := A").rhs({"A": 1, "B": 1})["B"] == 121


def test_rhs_survives_a_factor_beyond_doubles():
    assert read_antimony("-> A; 1/(1 + exp(-1e16*A/3))").rhs({"A": 5}) == {"A": 1}


def test_unit_problems_do_not_block(tmp_path):
    path = write(tmp_path, "A -> B; k*A; k=1", lambda m: m.getParameter("k").setUnits("furlong"))
    assert libsbml.readSBMLFromFile(str(path)).checkConsistency()
    assert analyze(path).verdict == "none"

"""Persistence and robust species."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from sbml_signcond import analyze, read_antimony, read_sbml
from sbml_signcond.findings.persistence import search as persistence
from sbml_signcond.findings.robustness import search as robustness
from tests.findings import support
from tests.findings.support import answer, failed, mass_action, said, scheme

ENVZ = "XD=X X=XT XT>Xp Xp+Y=XpY XpY>X+Yp XD+Yp=XDYp XDYp>XD+Y"
IDH = "E+Ip=EIp EIp>E+I EIp+I=EIpI EIpI>EIp+Ip"


@pytest.mark.parametrize("name", ["futile_cycle", "double_phosphorylation"])
def test_enzyme_cycles_are_persistent_and_have_no_robust_species(models, name):
    result = analyze(models / f"{name}.xml")
    assert (result.persistent, result.robust) == (True, [])
    assert "bounded trajectory" in said(result)
    assert failed(result.to_dict()) == set()


def test_the_cascade_of_huang_and_ferrell_is_persistent(biomodels):
    assert persistence.decide(read_sbml(biomodels / "BIOMD0000000009.xml")).shown


@pytest.mark.parametrize("text", ["S+I>I+I I>S", "X>X+X X+Y>Y+Y Y>"])
def test_epidemics_and_predators_are_not_claimed_to_persist(text):
    result = answer(mass_action(scheme(text)))
    assert result.persistent is None
    assert "Persistence is not shown" in result.to_html()
    forged = result.to_dict() | {"persistent": True, "persistence": {"shown": True}}
    assert failed(forged) == {"persistent"}


@pytest.mark.parametrize(
    ("law", "why"),
    [
        ("b * A / (1 + A)", None),
        ("b * (A + A^2)^2 / (1 + B)", None),
        ("b", "order below one"),
        ("b * A^0.5", "order below one"),
        ("b * A / (A + B)", "denominator that can vanish"),
        ("b * delay(A, 1)", "delays"),
        ("b * A * exp(B)", "no sums or powers"),
        ("piecewise(b * A, B > 0, 1)", "branches"),
        ("piecewise(b * A, B, 1)", "branches"),
        ("b * A / (2 - B)", "difference"),
    ],
)
def test_the_theorem_is_used_only_within_its_hypotheses(law, why):
    text = f"A -> B; {law}; B -> A; a * B; a = 1; b = 1; A = 1; B = 1"
    found = persistence.decide(read_antimony(text))
    assert found.shown if why is None else why in found.why


def test_a_model_without_steady_states_gets_neither():
    result = answer(mass_action(scheme("A=B >A")))
    assert (result.verdict, result.persistent, result.robust) == ("none", None, None)
    forged = result.to_dict() | {"persistent": True, "persistence": {"shown": True}}
    assert failed(forged) == {"persistent"}


@settings(max_examples=80)
@given(support.networks)
def test_one_query_agrees_with_all_siphons(reactions):
    shown = persistence.decide(read_antimony(mass_action(reactions))).shown
    assert shown != support.has_unprotected_siphon(reactions)


@pytest.mark.parametrize(("text", "name", "other"), [(ENVZ, "Yp", "Y"), (IDH, "I", "Ip")])
def test_the_examples_of_shinar_and_feinberg(text, name, other):
    result = answer(mass_action(scheme(text)))
    assert result.robust == [name]
    assert result.to_frame()["robust"][0] == name
    assert f"{name} has one value at all positive steady states" in said(result)
    data = result.to_dict()
    data["robust"] = data["robustness"]["species"] = [name, other]
    assert failed(data) == {"robust"}


@st.composite
def closed_networks(draw):
    """Each change is undone by some reaction, and none changes the number of molecules."""
    reactions = []
    for _ in range(draw(st.integers(1, 3))):
        a, b = draw(st.permutations("ABCD"))[:2]
        for left, right in ((a, b), (b, a)):
            beside = draw(st.lists(st.sampled_from([a, b, "A"]), max_size=1))
            reactions.append(((left, *beside), (right, *beside)))
    return reactions


def test_a_robust_species_has_one_value_in_numerical_states_of_different_classes():
    compared = []

    @settings(max_examples=60)
    @given(closed_networks())
    def check(reactions):
        network = read_antimony(mass_action(reactions))
        robust = robustness.decide(network).species
        assume(robust)
        states = list(support.steady_states(reactions, network.species, np.random.default_rng(0)))
        for name in robust:
            assert [s[name] for s in states] == pytest.approx(
                [states[0][name] for _ in states], 1e-4
            )
        compared.append(len({round(sum(state.values()), 3) for state in states}) > 1)

    check()
    assert sum(compared) >= 20


SIS = "S + I -> 2 I; b*S*I/N; I -> S; g*I; b = 2; g = 1; I = 1\n"


@pytest.mark.parametrize(
    "start",
    ["N = 100; S = N - 1", "T = 100; N = 2*T; S0 = T - 1; S = S0", "S = 99; N = S + I"],
)
def test_nothing_is_robust_if_the_rates_move_with_the_totals(start):
    data = answer(SIS + start).to_dict()
    assert data["robust"] is None
    unlinked = answer(SIS + "N = 100; S0 = 99; S = S0").to_dict()
    assert unlinked["robust"] == ["S"]
    assert failed(data | {key: unlinked[key] for key in ("robust", "robustness")}) == {"robust"}


def test_a_volume_does_not_tie_the_rates_to_the_totals():
    text = "compartment c = 2; species S in c, I in c; S + I -> 2 I; c*b*S*I; I -> S; c*g*I\n"
    assert answer(text + "S = 4/c; I = 1/c; b = 1; g = 1").robust == ["S"]


@pytest.mark.parametrize("siphon", [["S"], ["S", "I"]])
def test_verify_objects_to_a_siphon_that_is_refilled_or_protected(siphon):
    data = answer(mass_action(scheme("S+I>I+I I>S"))).to_dict()
    assert data["persistence"]["siphon"] == ["I"]
    data["persistence"]["siphon"] = siphon
    assert failed(data) == {"siphon"}

"""Proofs against a Hopf point and of stability: known cases, traps, and forged results."""

import pytest

from sbml_signcond import analyze, read_antimony
from sbml_signcond.findings.no_hopf.search import rule_out_in
from tests.findings import hopf_networks
from tests.findings.support import answer, failed, mass_action, said, scheme


def goodwin(repression):
    """Z represses X, which makes Y, which makes Z."""
    return f"""
        -> X; a*({repression}); X -> ; b*X; -> Y; c*X; Y -> ; d*Y; -> Z; e*Y; Z -> ; f*Z
        X = 1; Y = 1; Z = 1; a = 2; b = 1; c = 1; d = 1; e = 1; f = 1
    """


def feedback(effect):
    """X makes Y, which acts on the making of X."""
    return f"""
        -> X; a*({effect}); X -> ; b*X; -> Y; c*X; Y -> ; d*Y
        X = 1; Y = 1; a = 1; b = 1; c = 1; d = 1
    """


BRUSSELATOR = mass_action(scheme(">X X+X+Y>X+X+X X>Y X>"))
LOTKA_VOLTERRA = mass_action(scheme("X>X+X X+Y>Y+Y Y>"))
FUTILE_CYCLE = mass_action(scheme("S+E=C C>P+E P+F=D D>S+F"))
BINDING = mass_action(scheme("A+B=C C=D"))


def proof(text):
    return rule_out_in(read_antimony(text))


@pytest.mark.parametrize(
    ("text", "tests"),
    [
        (mass_action(scheme("X+X=X+X+X X=")), []),
        (BINDING, ["deficiency_zero"]),
        (goodwin("Z^4/(1 + Z^4)"), ["monotone"]),
        (FUTILE_CYCLE, ["monotone_rates"]),
        (feedback("1/(1 + Y^20)"), ["signs"]),
        (feedback("exp(-Y)"), ["signs"]),
        (feedback("2 + sin(Y)"), ["signs"]),
        (feedback("min(1, 1/Y)"), ["signs"]),
        (goodwin("1/(1 + Z^4)"), ["fluxes"]),
        (goodwin("1/(1 + Z^8)"), ["fluxes"]),
        (goodwin("1/(K + (2 - Z))") + "K = 1", ["monotone"]),
    ],
)
def test_each_test_passes_its_kind_of_model(text, tests):
    found = proof(text)
    assert found.shown
    assert [block.test for block in found.blocks] == tests


@pytest.mark.parametrize(
    "text",
    [
        BRUSSELATOR,
        LOTKA_VOLTERRA,
        # The loop needs a slope above 8, which each of these can have.
        goodwin("1/(1 + Z^8.01)"),
        goodwin("exp(-Z)"),
        goodwin("2 + sin(Z)"),
        goodwin("min(1, 1/Z^9)"),
        goodwin("(2 - Z)/(1 + 2 - Z)"),
        goodwin("1/(1 + sinh(Z))"),
        # Where the other argument wins, nothing damps the centre.
        "-> X; a*X; X -> ; b*X*Y*max(1, X); -> Y; c*X*Y; Y -> ; d*Y; X=1; Y=1; a=1; b=1; c=1; d=1",
        # FitzHugh and Nagumo's variables range over all reals.
        "V' = a*V - V^3 - W + I; W' = e*(V - g*W); V = -1; W = -1; a = 1; I = 1; e = 1; g = 1",
        # An oscillator behind a stable variable is a block of its own.
        mass_action(scheme(">A A> A>A+X X+X+Y>X+X+X X>Y X>")),
    ],
)
def test_models_with_an_imaginary_pair_pass_no_test(text):
    assert not proof(text).shown


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (goodwin("W") + "var W = 0.5; 0 = W - 1/(1 + Z^10)", "algebraic rule"),
        ("X' = a/(1 + delay(X, 5)^10) - b*X; X = 1; a = 2; b = 1", "delays"),
        ("X' = piecewise(a, X < 1, c) - b*X; X = 1; a = 2; b = 1; c = 0.5", "jumps"),
    ],
)
def test_nothing_is_claimed_where_the_jacobian_does_not_decide(text, why):
    assert why in proof(text).why


def test_a_sample_of_the_classified_networks(shared):
    for label, step in (("no_hopf", 250), ("hopf", 9), ("degenerate_hopf", 1)):
        for reactions in hopf_networks.labelled(shared, label)[::step]:
            assert rule_out_in(hopf_networks.network(reactions)).shown == (label == "no_hopf")


@pytest.mark.parametrize(
    ("text", "is_stable"),
    [
        # The verdict is by the deficiency-one theorem, so the proof has its own level test.
        (mass_action(scheme("X+X>X+Y X+Y>Y+Y Y+Y>X+X")), True),
        # One state and no Hopf point, but the state repels.
        (mass_action(scheme("X+X>X+X+X X>")), False),
        # A state on the kink has no Jacobian.
        (feedback("min(1, 1/Y)"), False),
        ("V' = I - g*V; V = -1; I = 1; g = 1", True),
        # The total A + B spans two blocks, as no rate reads A.
        ("A -> B; a; B -> A; b*B; A = 1; B = 1; a = 1; b = 1", True),
        (
            "compartment u = 2, v = 5; species A in u = 1, B in v = 1; a = 1; b = 1; K = 1\n"
            "A -> B; a*A/(K + A); B -> A; b*B",
            True,
        ),
    ],
)
def test_always_stable(text, is_stable):
    result = answer(text)
    assert result.to_dict()["no_hopf"]["shown"]
    assert result.always_stable is (True if is_stable else None)
    assert ("Always stable" in said(result)) == is_stable
    assert "cannot oscillate" not in said(result)
    assert not (is_stable and "may still oscillate" in said(result))


def test_a_proof_that_compares_constants_holds_them():
    text = "X' = a*X/(L + X) - b*X/(K + X) - c*X^2/(K + X); X=1; a=1; b=1; c=1; K=2; L=1"
    data = answer(text).to_dict()["no_hopf"]
    assert {"K", "L"} <= {*data["scope"]["free"]}
    assert {"K", "L"} <= {*data["stability"]["scope"]["held"]}


def test_a_domain_is_named():
    result = answer("X' = a*(1 - X)/(K + 1 - X) - b*X; X = 0.5; a = 1; b = 1; K = 0.1")
    assert "Always stable, in the domain and" in said(result)


def test_convergence_needs_persistence_and_no_events():
    assert "every positive start leads" in said(answer(BINDING))
    # The last one settles where it starts, as its supply is computed from that.
    computed = "-> X; s; X -> ; d*X; X = 2; s = X; d = 1"
    for text in (BINDING + "\nat time > 1: A = 2", mass_action(scheme("X=X+X")), computed):
        result = answer(text)
        assert result.always_stable
        assert "every positive start leads" not in said(result)


@pytest.mark.parametrize(("kinds", "why"), [("", "may turn negative"), ("species x, y", "left")])
def test_nothing_is_claimed_of_a_model_that_oscillates_at_negative_values(kinds, why):
    # The damping 1 + 6 x + 3 x^2 is negative around the steady state, near x = -1.
    text = f"""{kinds}
        x' = a - k*x - q*x^2 - r*x^3 - b*y; y' = c*x + s - g*y; x = 0; y = 1
        a = 1; k = 1; q = 3; r = 1; b = 4; c = 4; s = 4; g = 0.1
    """
    assert proof(text).shown
    data = answer(text).to_dict()
    assert (data["long_run"], data["hopf"], data["always_stable"]) == ("oscillates", None, None)
    assert why in data["no_hopf"]["why"]
    forged = {"shown": True, "blocks": [{"variables": ["x", "y"], "test": "signs"}]}
    assert "no_hopf" in failed(data | {"no_hopf": forged | {"scope": data["scope"]}})


def test_a_gene_that_represses_itself_is_not_said_to_lack_negative_feedback():
    assert "no negative feedback loop joins two" in said(answer(feedback("Y/(1 + Y)/(1 + X)")))


def test_a_forced_model_is_stable_only_with_its_input_held_on_request():
    text = "-> X; a*(2 + sin(time)); X -> ; b*X; X = 1; a = 1; b = 1"
    forced = answer(text)
    assert forced.always_stable is None
    assert "No Hopf point (with the inputs held)" in said(forced)
    assert "Always stable (with the inputs held)" in said(answer(text, at_time=1))


def test_under_none_every_core_must_pass():
    dying = "\nW -> ; w*W; W = 1; w = 1"
    assert "No Hopf point in the core" in said(answer(feedback("1/(1 + Y)") + dying))
    result = answer(LOTKA_VOLTERRA + dying)
    assert result.verdict == "none"
    data = result.to_dict()
    assert not data["no_hopf"]["shown"]
    assert "no_hopf" in failed(data | {"no_hopf": {"shown": True, "scope": data["scope"]}})


@pytest.fixture(scope="module")
def results():
    texts = {
        "stable": goodwin("1/(1 + Z^n)") + "n = 4",
        "centre": LOTKA_VOLTERRA,
        "repelling": "X -> 2 X; a*X^2; X -> ; b*X; X = 1; a = 1; b = 1",
        "delayed": "X' = a/(1 + delay(X, 5)^10) - b*X; X = 1; a = 2; b = 1",
        "switch": mass_action(scheme("X+X=X+X+X X=")),
    }
    return {name: analyze(read_antimony(text)) for name, text in texts.items()}


def block(test):
    return [{"variables": ["X", "Y"], "test": test}]


@pytest.mark.parametrize(
    "test", ["deficiency_zero", "monotone", "monotone_rates", "signs", "fluxes"]
)
def test_verify_refuses_each_test_for_a_centre(results, test):
    data = results["centre"].to_dict()
    for blocks in (block(test), []):
        data["no_hopf"] = {"shown": True, "blocks": blocks, "scope": data["scope"]}
        assert "no_hopf" in failed(data)


def test_verify_refuses_a_claim_despite_delays(results):
    data = results["delayed"].to_dict()
    assert "no_hopf" in failed(data | {"no_hopf": {"shown": True, "scope": data["scope"]}})


@pytest.mark.parametrize("name", ["repelling", "switch"])
def test_verify_refuses_stability_that_does_not_follow(results, name):
    data = results[name].to_dict() | {"always_stable": True, "states": None, "stored": None}
    member = {"flux": data["evidence"]["monotone_quantity"]["flux"]}
    for extra in ({}, {"member": member}):
        data["no_hopf"]["stability"] = {"scope": data["no_hopf"]["scope"], **extra}
        assert "always_stable" in failed(data)


def test_verify_refuses_wider_claims(results):
    assert failed(results["stable"].to_dict()) == set()
    data = results["stable"].to_dict()
    data["no_hopf"]["stability"]["converges"] = True
    assert failed(data) == {"convergence"}
    data = results["stable"].to_dict()
    data["no_hopf"]["scope"] = {"free": [*data["scope"]["free"], "n"], "held": {}}
    assert "no_hopf" in failed(data)
    data = results["stable"].to_dict()
    scope = data["no_hopf"]["scope"]
    scope["held"][scope["free"].pop()] = "sets an initial value"
    assert "always_stable" in failed(data)
    assert failed(results["centre"].to_dict() | {"always_stable": True}) == {"verdict"}

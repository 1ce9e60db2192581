"""Laws beyond sums and powers: the cases where a verdict could go wrong, and an attack on each."""

import math
import os
import random
import re
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import root

from sbml_signcond import analyze, read_antimony, read_sbml, verify
from sbml_signcond.results.record import from_dict
from sbml_signcond.system import serial
from sbml_signcond.system.floats import Floats
from tests.simulator import Simulator, disagreements, witness_faults
from tests.verdicts.test_scope import decide, note, ones, scope
from tests.writing import write

SWITCH = (
    "function G(u, v, J, K) "
    "2*u*K/(v - u + J*v + K*u + sqrt((v - u + J*v + K*u)^2 - 4*(v - u)*u*K)) end; "
)
START = ones("a b c d k K J E T V")


@pytest.mark.parametrize(
    ("rate", "verdict"),
    [
        ("V*(T - x)/(K + T - x) - k*x", "exactly_one"),
        ("V*(1 + -1*x)*(K + -1*x + 1)^-1 - k*x", "exactly_one"),
        ("V*(1 - x)/(1.04 - x) - k*x", "exactly_one"),
        # This law is defined and positive beyond T, so there is no domain.
        ("V*(T - x)^2/(K^2 + (T - x)^2) - k*x", "multiple"),
        # For a large enough `a`, the state leaves the domain.
        ("a + V*(T - x)/(K + T - x) - k*x", "at_most_one"),
        ("a*x*ln(K/x) - d*x", "at_most_one"),
        ("a - k*ln(1 + x)", "at_most_one"),
        ("a - k*((x + E + K) - sqrt((x + E + K)^2 - 4*x*E))/2", "at_most_one"),
        ("a - k*2*x*E/(x + E + K + sqrt((x + E + K)^2 - 4*E*x))", "at_most_one"),
        ("a - k*(x - E - K + sqrt((x - E - K)^2 + 4*K*x))", "at_most_one"),
        ("a*G(d, b*x, J, K) - k*x", "at_most_one"),
        ("a*(1 - G(b*x + c, d, J, K)) - k*x", "at_most_one"),
        ("c + a*G(b*x, d, J, K) - k*x", "multiple"),
        ("a - tanh(x)", "at_most_one"),
        ("a/(1 + tanh(x - c)) - k*x", "at_most_one"),
        ("a - k*x^pi", "at_most_one"),
        ("a*max(0, c - x) - k*x", "at_most_one"),
        ("piecewise(a*(c - x), x < c, 0) - k*x", "at_most_one"),
        ("a - k*x - b*min(x, c)", "at_most_one"),
        ("piecewise(a, x > 0, b) - k*x", "exactly_one"),
        ("a + max(0, x - c)", "none"),
        ("a + piecewise(b, x > c, 0)", "none"),
        ("piecewise(a, x > c, b) - k*x", "multiple"),
        ("a + b*abs(x - c) - k*x", "multiple"),
        ("a + b*sin(x) - k*x", "multiple"),
        ("a - k*delay(x, 2)", "exactly_one"),
    ],
)
def test_one_variable(rate, verdict):
    assert decide(f"{SWITCH} x' = {rate}; x = 0.25{START}").verdict == verdict


@pytest.mark.parametrize(
    "rate",
    [
        # Each has steady states where its rate is zero, and none of these may hide them.
        "piecewise(a, x < c, 0)",
        "a*max(0, c - x)",
        "a*abs(x - c)",
        "a*(x - c)^2/(1 + (x - c)^2)",
        "piecewise(ln(x - c), x > 2*c, 0)",
    ],
)
def test_a_rate_that_can_vanish_is_never_none(rate):
    assert decide(f"x' = {rate}; x = 3{START}").verdict != "none"


@pytest.mark.parametrize("rate", ["a - k*min(x, c)", "piecewise(a, x < c, b) - k*x"])
def test_a_flat_or_jumping_law_is_never_unique(rate):
    assert decide(f"x' = {rate}; x = 0.25{START}").verdict in ("unknown", "multiple")


def test_a_value_that_lets_one_difference_stand_for_another_is_held():
    result = decide("x' = V*(T1 - x)/(K + T2 - x) - k*x; x = 0.1" + ones("V T1 T2 K k"))
    assert (result.verdict, set(scope(result)["held"])) == ("exactly_one", {"T1", "T2", "K"})


@pytest.mark.parametrize(
    ("rate", "start", "words"),
    [
        ("V*(T - x)/(K + T - x) - k*x", 0.25, "shown never to turn"),
        ("a + V*(T - x)/(K + T - x) - k*x", 0.25, "not shown to keep T - x"),
        ("a*sqrt(T - x) - k*x", 3, "initial state is not one of them"),
    ],
)
def test_the_domain_is_stated(rate, start, words):
    result = decide(f"x' = {rate}; x = {start}{START}")
    assert "T - x > 0" in note(result, "domain")
    assert words in note(result, "domain")
    assert "in the domain" in " ".join(str(result).split())


def test_a_denominator_that_cannot_vanish_needs_no_domain():
    assert "domain" not in decide(f"x' = a/(1 + (x - c)^2) - k*x; x = 3{START}").notes


def test_a_branch_that_is_undefined_elsewhere_needs_no_domain():
    assert (
        "domain" not in decide(f"x' = piecewise(sqrt(x - c), x > c, 0) - k*x; x = 3{START}").notes
    )


def test_no_verdict_is_about_an_empty_domain():
    assert read_antimony("x' = sqrt(1 - x) - x*sqrt(x - 2); x = 0.5").domain == []


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("V' = -(V + 1)*(V + 2)*(V + 3); V = -1.5", "multiple"),
        ("V' = g*(E - V); V = -60; E = -70; g = 1", "at_most_one"),
        ("V' = a*exp(-V/c) - b*exp(V/c); V = -60" + ones("a b c"), "at_most_one"),
        ("V' = a + exp(V); V = -60; a = 1", "none"),
    ],
)
def test_a_variable_that_starts_negative_ranges_over_all_reals(text, verdict):
    assert decide(text).verdict == verdict


def test_a_pole_of_a_signed_variable_bounds_no_domain():
    result = decide("V' = (V + 40)/(1 - exp(-(V + 40)/10)) - a; V = -60; a = 1")
    assert "domain" not in result.notes


def test_an_algebraic_rule_is_a_balance_of_its_own():
    result = decide("A -> B; k*A*z - l*B; 0 = z - A^2; var z; z = 1; A = 1; B = 1" + ones("k l"))
    assert (result.verdict, result.species) == ("exactly_one", 3)
    assert "algebraic_rules" in result.notes


def test_a_changing_volume_makes_amounts_the_variables():
    growing = decide("compartment c = 1; c' = k*c; A in c; -> A; c*(k - A); A = 1; k = 1")
    assert growing.verdict == "none"
    assert "'A'" in note(growing, "amounts")


@pytest.mark.parametrize(
    ("formula", "value", "words"),
    [
        ("piecewise(3, time > 10, 0)", 3, "limit"),
        ("1 + piecewise(3, time > 10 && time < 20, 0)", 1, "limit"),
        ("2 + 5*time*exp(-time/3)", 2, "limit"),
        ("4*time^2/(9 + time^2)", 4, "limit"),
        ("3*exp(time)/(1 + exp(time))", 3, "limit"),
        ("1 + exp(-(time - 5)^2)", 1, "limit"),
        ("2 + tanh(1 - time)", 1, "limit"),
        ("min(time, 7)", 7, "limit"),
        ("2 + sin(time)", 2, "at time 0"),
        ("piecewise(0, time - 24*floor(time/24) < 12, 5)", 5, "at time 20"),
        ("time", 1, "at time 1"),
        ("2*clock/(1 + clock)", 2, "limit"),
    ],
)
def test_an_input_is_held_at_its_limit_or_where_it_is_not_zero(formula, value, words):
    text = f"u := {formula}; x' = u - x; x = 1; clock' = 1; clock = 0"
    assert read_antimony(text).rhs({"x": 1}) == {"x": value - 1}
    result = decide(text)
    assert f"{words}" in note(result, "held_input")
    assert f"u = {value}" in note(result, "held_input")
    assert str(result).startswith("exactly_one: With its time-dependent inputs held")


def test_an_input_is_held_at_one_value_wherever_it_is_read():
    network = read_antimony("u := 2 + time; x' = u - x; y' = 1/u - y; x = 1; y = 1")
    assert network.rhs({"x": 0, "y": 0}) == {"x": 2, "y": 0.5}


def test_an_input_with_a_limit_follows_one_without_that_reads_it():
    network = read_antimony("u := exp(-time); x' = u - x; y' = 1/u - y")
    assert network.rhs({"x": 0, "y": 0}) == {"x": 1, "y": 1}


def test_two_laws_are_held_in_the_same_phase():
    text = "x' = piecewise(1, time < 9, time) - x; y' = piecewise(2, time < 9, 3) - y"
    assert read_antimony(text).rhs({"x": 0, "y": 0}) == {"x": 1, "y": 2}


def test_behind_a_pulse_that_ends_a_time_within_it_is_named():
    text = "u := piecewise(2, time > 4 && time < 6, 0); x' = u - x"
    assert decide(text).verdict == "none"
    assert "--at-time 5," in decide(text, quick=False).message
    assert decide(text, at_time=5).verdict == "exactly_one"


def test_time_that_only_feeds_outputs_needs_no_note():
    assert decide("x' = 1 - x; species shown; shown := x*sin(time); t' = 1; t = 0").notes == []


# For each kind of factor, laws in `x` and `y` with the constants `k`, `K` and `J`.
KINDS = {
    "implicit": ["k*(3 - x)/(K + 3 - x)", "k*y*(3 - x)/(K + 3 - x)", "k*(4 - x - y)^0.5"],
    "switch": ["k*G(x, y, J, K)", "k*G(J, x, K, 0.1)", "k*y*(1 - G(x + J, 1, K, 0.2))"],
    "binding": [
        "k*(x + y + K - sqrt((x + y + K)^2 - 4*x*y))",
        "k*(x - J - K + sqrt((x - J - K)^2 + 4*K*x))",
        "k*(sqrt(y^2 + K*x) - y)",
    ],
    "logarithm": ["k*x*ln(K/x)", "k*ln(1 + K*y)", "k*ln(x/y)", "k*x^(1/(1 + y))"],
    "tanh": ["k*tanh(K*x)", "k*(1 + tanh(J - y))", "k*atan(x*y)"],
    "extremes": ["k*min(x, K*y)", "k*max(0, K - y)", "k*abs(x - K)", "k*max(x, K)"],
    "branches": [
        "piecewise(k*x, y > K, 0)",
        "piecewise(k, x < K, J)",
        "piecewise(k*(x - K), x > K, 0)",
    ],
    "signed": ["k*exp(-x/K)", "k*(J - x)", "k*y/(1 + exp(x))", "k*y*(x + J)"],
}
PLAIN = ["k", "k*x", "k*x", "k*y", "k*x*y", "k/(K + y)"]


def random_model(kind, generator):
    """Two variables that each decay, and two further laws of which one or both are of this kind."""
    lines, values = ["A -> ; d1*A", "B -> ; d2*B"][generator.random() < 0.2 :], ["d1", "d2"]
    laws = [
        generator.choice(KINDS[kind]),
        generator.choice(KINDS[kind] + PLAIN),
        generator.choice(PLAIN),
    ]
    for number, law in enumerate(laws):
        x, y = "AB" if kind == "signed" else generator.sample("AB", 2)
        names = {"x": x, "y": y, **{letter: f"{letter}{number}" for letter in "kKJ"}}
        law = re.sub(r"\b[xykKJ]\b", lambda match, names=names: names[match[0]], law)
        lines.append(
            f"{generator.choice(['-> A', '-> B', '-> A', '-> B', 'A -> B', 'B ->'])}; {law}"
        )
        values += [name for name in list(names.values())[2:] if name in law]
    start = f"A = {-0.5 if kind == 'signed' else 0.5}; B = 0.5"
    return SWITCH + "; ".join([*lines, start, *(f"{name} = 1" for name in values)])


def roots(simulator, system, signed, generator):
    """Steady states in the domain, by SciPy on libroadrunner's equations."""

    def state(z):
        return {"A": z[0] if signed else math.exp(min(z[0], 50)), "B": math.exp(min(z[1], 50))}

    @np.errstate(over="ignore")
    def residual(z):
        values = state(z)
        rates = simulator.derivatives(values)
        return np.nan_to_num(
            [
                rates["A"] / (1 if signed else values["A"] + 1e-300),
                rates["B"] / (values["B"] + 1e-300),
            ],
            nan=1e9,
        )

    bounds, found = Floats(list(system.assigned.values()), ["A", "B"], system.values), []
    for _ in range(8):
        z = root(residual, [generator.uniform(-3, 2) for _ in range(2)], options={"maxfev": 60}).x
        inside = (bounds.values([list(state(z).values())]) > 1e-7).all() and abs(z).max() < 9
        if (
            inside
            and abs(residual(z)).max() < 1e-11
            and all(abs(z - other).max() > 1e-3 for other in found)
        ):
            found.append(z)
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_an_independent_root_search_contradicts_no_verdict(tmp_path, kind):
    most, seen = {"none": 0, "exactly_one": 1, "at_most_one": 1}, Counter()
    for seed in range(int(os.environ.get("ATTACK_MODELS", 14))):
        generator = random.Random(f"{kind} {seed}")
        path = write(tmp_path, random_model(kind, generator))
        network = read_sbml(path, quick=True)
        if network.species != ["A", "B"] or network.rank < 2:
            continue
        result = analyze(network)
        assert verify(result).ok, (seed, verify(result).summary())
        seen[result.verdict] += 1
        if result.verdict == "multiple":
            assert witness_faults(result.to_dict(), result.write_witness(tmp_path / "w")) == [], (
                seed
            )
        if result.verdict not in most:
            continue
        assert kind == "implicit" or disagreements(network, path) == []
        simulator, system = Simulator(path), serial.load(from_dict(result.to_dict()).system)
        for _ in range(3):
            for name in scope(result)["free"]:
                simulator.runner[name] = 10 ** generator.uniform(-1, 1)
            found = roots(simulator, system, kind == "signed", generator)
            assert len(found) <= most[result.verdict], (seed, found)
            seen["root"] += len(found)
    assert seen["none"] + seen["at_most_one"] + seen["exactly_one"] >= 2
    assert seen["root"] >= (kind != "branches")

"""Each quick way gives what the general one does."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import arb, fmpz_mpoly_ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from sbml_signcond import SigncondError, read_antimony
from sbml_signcond.network.effects import Effects
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.normal.ordered import READING, comparing_flows
from sbml_signcond.proofs.counting.algebra import Budget, factors
from sbml_signcond.system import real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.parts import Parts, parts_of

SEEDED = settings(derandomize=True, deadline=None, max_examples=150)
RING = fmpz_mpoly_ctx.get(("x", 3), "lex")
POLYNOMIALS = st.dictionaries(
    st.tuples(*[st.integers(0, 2)] * 3), st.integers(-4, 4).filter(bool), min_size=1, max_size=3
).map(RING.from_dict)
EXPONENTS = st.sampled_from([1, -1, 2, -3, 11, Fraction(1, 2)])
BASES = st.fractions(Fraction(1, 9), 9, max_denominator=9)
LAWS = st.recursive(
    st.sampled_from(["x", "y", "a", "b", "a*x", "b*y", "(a + x)", "(b + a*x)", "n*x"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            ["({} + {})", "({} - {})", "{}*{}", "({})/({})", "({})^2*{}", "ln(1 + {})*{}"]
        ),
        inner,
        inner,
    ),
    max_leaves=5,
)


@SEEDED
@given(st.lists(st.tuples(BASES, EXPONENTS), min_size=1, max_size=4))
def test_a_product_of_powers(powers):
    assert real.product(powers) == math.prod(real.power(*pair) for pair in powers)


@SEEDED
@given(st.lists(POLYNOMIALS, min_size=1, max_size=3))
def test_the_factors_of_a_polynomial(parts):
    poly = math.prod(parts)
    expected = [str(factor) for factor, _ in poly.factor()[1]]
    assert sorted(map(str, factors(poly, Budget(1e9)))) == sorted(expected)


def compared(system):
    places = NormalForm(system, [READING]).comparisons
    return {node: [(item.kind, set(item.ids)) for item in found] for node, found in places.items()}


@SEEDED
@given(LAWS)
def test_the_flows_that_are_not_read_again_have_no_comparison(law):
    text = f"J: -> x; 1 + {law}; K: x -> y; ({law})*x/(b + x); y -> ; y; x = 1; y = 3"
    try:
        network = read_antimony(f"{text}; a = 2; b = 5; n = -0.1")
    except SigncondError:
        return
    if not network.domain:
        some = replace(network.system, flows=tuple(comparing_flows(network.system)))
        assert compared(some) == compared(network.system)


def test_only_a_quotient_of_sums_is_read_again():
    network = read_antimony(
        "J: -> x; (a + b*y)/(c + y); K: x -> y; (a*x - b*y)/(c + x + y); L: y -> ; a*y/(c + y);"
        "a = 1; b = 2; c = 3; x = 1; y = 1"
    )
    assert [flow.id for flow in comparing_flows(network.system)] == ["J"]
    assert Effects(network).comparisons


@pytest.mark.parametrize("values", [{"a": Fraction(7)}, {"x": Fraction(-1)}])
def test_the_parts_at_other_values(values):
    system = read_antimony("-> x; a; x -> ; a*x*(x - b); a = 2; b = 3; x = 1").system
    before = parts_of(system).shapes
    other = system.with_values(values)
    shared, fresh = parts_of(other), Parts(other)
    assert (shared.shapes, shared.wavering) == (fresh.shapes, fresh.wavering)
    assert parts_of(system).shapes == before


def test_the_constants_of_an_earlier_run_are_not_kept_at_another_precision():
    system = read_antimony("-> x; x/3 + 1/7; x = 1").system
    balls = Balls(system.rates, system.ids, system.values)
    for bits, point in [(30, 1), (300, 2), (300, 3)]:
        with real.precision(bits):
            (value,) = balls.values([arb(point)])
            assert value.overlaps(arb(point) / 3 + arb(1) / 7)
            assert value.rad() < 2.0 ** (5 - bits)

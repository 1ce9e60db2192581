import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbml_signcond import SigncondError
from sbml_signcond.network import serial, text
from sbml_signcond.system import real

positive = st.fractions(Fraction(1, 20), 20, max_denominator=20)
exponents = st.fractions(-3, 3, max_denominator=6)


@given(positive, exponents, positive, exponents)
def test_arithmetic_agrees_with_floats_and_cancels_exactly(a, p, b, q):
    x, y = real.power(a, p), real.power(b, q) + real.apply("exp", q)
    value = (x + y) * y / (x + 1)
    u, v = float(a) ** float(p), float(b) ** float(q) + math.exp(q)
    assert float(value) == pytest.approx((u + v) * v / (u + 1))
    assert (x + y) - y - x == 0
    assert serial.load_number(serial.dump_number(value)) == value


def test_a_hidden_zero_is_refused_rather_than_signed():
    with pytest.raises(SigncondError, match="apart from zero"):
        real.sign(real.power(8, Fraction(1, 2)) - 2 * real.power(2, Fraction(1, 2)))


def test_an_open_value_has_no_size():
    assert real.sign(real.open_value("k") + 1) == 1
    with pytest.raises(SigncondError, match="'k'"):
        real.sign(real.open_value("k") - 5)


@given(st.fractions() | st.decimals(allow_nan=False, allow_infinity=False, places=40).map(Fraction))
def test_decimal_text_is_exact(number):
    assert serial.fraction(text.decimal_text(number)) == number

"""The functions that can be factors: each is positive, and monotone in its positive arguments."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from sbml_signcond.system.graph import ONE, ZERO, Node, apply, number, plus, times

_HALF, _TWO, _FOUR = number(Fraction(1, 2)), number(2), number(4)


@dataclass(frozen=True)
class Monotone:
    """A function that strictly rises or falls with each argument, as `directions` says.

    Without directions, it always equals one of its arguments, and never falls as they rise. It is
    zero where, for one entry of `zeros`, all arguments with those numbers are.
    """

    directions: tuple[int, ...]
    write: Callable[..., Node]
    zeros: tuple[tuple[int, ...], ...] = ((0,),)


def _minus(left: Node, right: Node) -> Node:
    return apply("minus", left, right)


def _root_of(b: Node, c: Node, sign: str) -> Node:
    """The root of b^2 + 4 c, or of b^2 - 4 c."""
    return apply("power", apply(sign, apply("power", b, _TWO), times(_FOUR, c)), _HALF)


def _quadratic(gain: Node, loss: Node, source: Node) -> Node:
    """The positive z with z^2 + loss z = gain z + source."""
    slope = _minus(gain, loss)
    return times(_HALF, plus([slope, _root_of(slope, source, "plus")]))


def _binding(first: Node, second: Node, constant: Node) -> Node:
    """The bound amount z of two totals: (first - z) (second - z) = constant z."""
    total, both = plus([first, second, constant]), times(first, second)
    return apply("divide", times(_TWO, both), plus([total, _root_of(total, both, "minus")]))


def _switch(ratio: Node, first: Node, second: Node) -> Node:
    """The z in (0, 1) with ratio (1 - z) / (first + 1 - z) = z / (second + z)."""
    gap, drive = _minus(ONE, ratio), times(ratio, second)
    b = plus([gap, first, drive])
    return apply("divide", times(_TWO, drive), plus([b, _root_of(b, times(gap, drive), "minus")]))


def above(value: Node) -> Node:
    """Any real value is `above(value) - below(value)`, and both are positive."""
    return _quadratic(value, ZERO, ONE)


def below(value: Node) -> Node:
    return _quadratic(ZERO, value, ONE)


FUNCTIONS = {
    "log1p": Monotone((1,), lambda value: apply("ln", plus([ONE, value]))),
    **{n: Monotone((1,), partial(apply, n)) for n in ("tanh", "arctan", "sinh", "arcsinh")},
    "goldbeter_koshland": Monotone((1, -1, 1), _switch),
    "tight_binding": Monotone((1, 1, -1), _binding, ((0,), (1,))),
    "quadratic": Monotone((1, -1, 1), _quadratic, ((0, 2),)),
    "quadratic_loss": Monotone((-1, 1), partial(_quadratic, ZERO), ((1,),)),
    # The argument of these two is a variable that ranges over all reals.
    "above": Monotone((1,), above, ()),
    "below": Monotone((-1,), below, ()),
    "min": Monotone((), partial(apply, "min"), ((0,), (1,))),
    "max": Monotone((), partial(apply, "max"), ((0, 1),)),
}

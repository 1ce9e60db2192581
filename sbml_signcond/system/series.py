"""Enclosures of higher derivatives: Taylor series of expressions along a line, in complex balls."""

import operator
from collections.abc import Callable, Sequence

from flint import acb, acb_series, arb

from sbml_signcond.system.balls import Balls

_NAN = acb("nan")


def _integral(slope: Callable[[acb_series], acb_series], name: str) -> Callable[..., acb_series]:
    """A function that FLINT's series lack, from its value and its derivative."""
    return lambda a: (slope(a) * a.derivative()).integral() + getattr(a[0].real, name)()


_FUNCTIONS: dict[str, Callable[..., acb_series]] = {
    "plus": operator.add,
    "minus": operator.sub,
    "times": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    **{name: operator.methodcaller(name) for name in ("exp", "log", "sin", "cos", "tan")},
    **{name: operator.methodcaller(name) for name in ("atan", "gamma")},
    "sinh": lambda a: (a.exp() - (-a).exp()) / 2,
    "cosh": lambda a: (a.exp() + (-a).exp()) / 2,
    "tanh": lambda a: 1 - 2 / ((2 * a).exp() + 1),
    "asin": _integral(lambda a: (1 - a * a).rsqrt(), "asin"),
    "acos": _integral(lambda a: -(1 - a * a).rsqrt(), "acos"),
    "asinh": _integral(lambda a: (a * a + 1).rsqrt(), "asinh"),
    "acosh": _integral(lambda a: (a * a - 1).rsqrt(), "acosh"),
    "atanh": _integral(lambda a: 1 / (1 - a * a), "atanh"),
}


class TaylorBalls(Balls):
    """Expressions with their derivatives of any order, around a ball of real points."""

    def along(self, point: Sequence[arb], direction: Sequence[acb], order: int) -> list[list[acb]]:
        """For each expression f, the coefficients of f(point + t direction), up to t^order.

        They are finite only if the expression is smooth on the whole ball.
        """
        tape, (values, branches) = self._tape, self._run(point, strict=True)
        length = order + 1
        undefined = acb_series([_NAN] * length, prec=length)
        found: list[acb_series] = []
        for slot, (op, places, label) in enumerate(tape.steps):
            value = values[slot]
            if op == "input":
                series = acb_series([value, direction[label]], prec=length)
            elif taken := branches.get(slot):
                series = found[places[taken]]
            elif not value.is_finite():
                series = undefined
            elif not tape.varies[slot] or (op in ("lt", "eq", "floor") and value.is_exact()):
                series = acb_series([value], prec=length)
            else:
                try:
                    series = _FUNCTIONS[op](*(found[place] for place in places))
                except (KeyError, ValueError, ZeroDivisionError):
                    series = undefined
            # FLINT shortens a quotient whose two sides start with zeros.
            found.append(series if series.prec >= length else undefined)
        return [[found[slot][power] for power in range(length)] for slot in tape.outputs]

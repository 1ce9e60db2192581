"""Enclosures of values and derivatives, in ball arithmetic at the current precision."""

import operator
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from flint import arb

from sbml_signcond.system import real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number
from sbml_signcond.system.tape import PARTIALS, Tape

Gradient = dict[int, arb]

_NAN, _EITHER = arb("nan"), arb(0).union(arb(1))
_RING = {"plus": operator.add, "minus": operator.sub, "times": operator.mul}
_FUNCTIONS: dict[str, Callable[..., arb]] = {
    **{name: operator.methodcaller(name) for name in (*real.FUNCTIONS, "sqrt", "gamma", "digamma")},
    **_RING,
    **{"divide": operator.truediv, "power": operator.pow},
}
_M = SimpleNamespace(**_FUNCTIONS)


def _jump(op: str, args: list[arb], strict: bool) -> arb:
    """If `strict`, a point on the edge counts as being on both sides."""
    if not all(arg.is_finite() for arg in args):
        return _NAN
    if op == "floor":
        whole = args[0].floor()
        return whole.union(whole - 1) if strict and args[0].contains_integer() else whole
    a, b = args
    if a < b or a > b:
        return arb(int(op == "lt" and a < b))
    if not strict and (a >= b if op == "lt" else a == b):
        return arb(int(op == "eq"))
    return _EITHER


def _chosen(condition: arb) -> int | None:
    """Which operand of an `if` applies on the whole ball."""
    return 2 if condition.is_zero() else 1 if condition > 0 or condition < 0 else None


class Balls:
    """Expressions as functions of `inputs`, like `Floats`. What may be undefined is not finite."""

    def __init__(
        self, roots: Sequence[Node], inputs: Sequence[str], values: Mapping[str, Number]
    ) -> None:
        self._tape = Tape(roots, inputs, values)

    def _run(self, point: Sequence[arb], strict: bool) -> list[arb]:
        slots: list[arb] = []
        for (op, places, label), varies in zip(self._tape.steps, self._tape.varies, strict=True):
            if op in _RING:
                slots.append(_RING[op](slots[places[0]], slots[places[1]]))
                continue
            args = [slots[place] for place in places]
            if op in _FUNCTIONS:
                # FLINT gives a bounded function of NaN its whole range.
                value = _FUNCTIONS[op](*args) if all(a.is_finite() for a in args) else _NAN
            elif op in ("input", "num"):
                value = point[label] if op == "input" else real.ball(label)
            elif op == "if":
                taken = _chosen(args[0])
                both = not taken and all(arg.is_finite() for arg in args)
                value = args[taken] if taken else args[1].union(args[2]) if both else _NAN
            else:
                value = _NAN if op == "nan" else _jump(op, args, strict and varies)
            slots.append(value)
        return slots

    def values(self, point: Sequence[arb]) -> list[arb]:
        """Where a ball meets several branches, the value encloses them all."""
        slots = self._run(point, strict=False)
        return [slots[slot] for slot in self._tape.outputs]

    def gradients(self, point: Sequence[arb]) -> tuple[list[arb], list[Gradient]]:
        """The values, and their derivatives by the inputs' numbers.

        A derivative is finite only if the expression is smooth on the whole ball, so not where
        the ball touches a pole or the edge of a branch.
        """
        tape, slots = self._tape, self._run(point, strict=True)
        found: list[Gradient] = []
        for slot, (op, places, label) in enumerate(tape.steps):
            gradient: Gradient = {label: arb(1)} if op == "input" else {}
            if op == "if" and (taken := _chosen(slots[places[0]])):
                gradient = found[places[taken]]
            elif op in PARTIALS and tape.varies[slot] and slots[slot].is_finite():
                args = [slots[place] for place in places]
                for rule, place in zip(PARTIALS[op], places, strict=True):
                    if found[place]:
                        _add(gradient, rule(_M, slots[slot], *args), found[place])
            elif op == "if" or not (slots[slot].is_exact() and slots[slot].is_finite()):
                gradient = gradient or {i: _NAN for place in places for i in found[place]}
            found.append(gradient)
        return [slots[slot] for slot in tape.outputs], [found[slot] for slot in tape.outputs]


def _add(total: Gradient, weight: Any, gradient: Gradient) -> None:
    for index, entry in gradient.items():
        total[index] = total[index] + weight * entry if index in total else weight * entry

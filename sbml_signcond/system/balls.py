"""Enclosures of values and derivatives, in ball arithmetic at the current precision."""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

from flint import arb, ctx

from sbml_signcond.system import real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number
from sbml_signcond.system.tape import PARTIALS, Tape

Gradient = dict[int, arb]

_NAN, _EITHER = arb("nan"), arb(0).union(arb(1))
_RING = {"plus": operator.add, "minus": operator.sub, "times": operator.mul}


def _power(base: arb, exponent: arb) -> arb:
    """FLINT's own gives up on a ball around zero, even for a square."""
    value = base**exponent
    if value.is_finite() or not (arb(exponent).is_integer() and 0 < exponent <= 64):
        return value
    return math.prod([base] * int(exponent.unique_fmpz()))


_FUNCTIONS: dict[str, Callable[..., arb]] = {
    **{name: operator.methodcaller(name) for name in (*real.FUNCTIONS, "sqrt", "gamma", "digamma")},
    **_RING,
    **{"divide": operator.truediv, "power": _power},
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


def _chosen(condition: arb, stays: bool) -> int | None:
    """Which operand of an `if` applies on the whole ball. A zero counts only if it `stays` zero."""
    if condition.is_zero():
        return 2 if stays else None
    return 1 if condition > 0 or condition < 0 else None


def _is_flat(op: str, value: arb, args: list[arb], flat: list[bool]) -> bool:
    """Whether a step has one value all around the ball. `flat` says that of its operands."""
    if op in ("lt", "eq", "floor"):
        return value.is_exact()
    if op == "if":
        taken = _chosen(args[0], flat[0])
        return taken is not None and flat[taken]
    if op == "times" and any(
        is_flat and x.is_zero() for x, is_flat in zip(args, flat, strict=True)
    ):
        return value.is_finite()
    return op != "input" and all(flat)


class Balls:
    """Expressions as functions of `inputs`, like `Floats`. What may be undefined is not finite."""

    def __init__(
        self, roots: Sequence[Node], inputs: Sequence[str], values: Mapping[str, Number]
    ) -> None:
        self._tape = Tape(roots, inputs, values)
        self._has_branches = any(step.op == "if" for step in self._tape.steps)
        # The steps of one run for each precision, from which later runs take the constants.
        self._earlier: dict[int, list[arb]] = {}

    def _run(self, point: Sequence[arb], strict: bool) -> tuple[list[arb], dict[int, int | None]]:
        """The value of each step, and the operand that each `if` takes.

        If `strict`, a branch is taken only where it also applies just outside the ball.
        """
        slots: list[arb] = []
        taken: dict[int, int | None] = {}
        flat: list[bool] = []
        tracks, earlier = strict and self._has_branches, self._earlier.get(ctx.prec)
        for (op, places, label), varies in zip(self._tape.steps, self._tape.varies, strict=True):
            if earlier and not varies:
                slots.append(earlier[len(slots)])
                if tracks:
                    flat.append(True)
                continue
            if op in _RING and not tracks:
                slots.append(_RING[op](slots[places[0]], slots[places[1]]))
                continue
            args = [slots[place] for place in places]
            if op in _FUNCTIONS:
                # FLINT gives a bounded function of NaN its whole range.
                value = _FUNCTIONS[op](*args) if all(a.is_finite() for a in args) else _NAN
                if strict and op == "power" and self._tape.varies[places[1]]:
                    # 0^x jumps at x = 0.
                    value = _NAN if all(a.contains(0) for a in args) else value
            elif op in ("input", "num"):
                value = point[label] if op == "input" else real.ball(label)
            elif op == "if":
                taken[len(slots)] = one = _chosen(args[0], not strict or flat[places[0]])
                both = not one and all(arg.is_finite() for arg in args)
                value = args[one] if one else args[1].union(args[2]) if both else _NAN
            else:
                value = _NAN if op == "nan" else _jump(op, args, strict and varies)
            slots.append(value)
            if tracks:
                flat.append(not varies or _is_flat(op, value, args, [flat[p] for p in places]))
        self._earlier[ctx.prec] = slots
        return slots, taken

    def values(self, point: Sequence[arb]) -> list[arb]:
        """Where a ball meets several branches, the value encloses them all."""
        slots, _ = self._run(point, strict=False)
        return [slots[slot] for slot in self._tape.outputs]

    def gradients(self, point: Sequence[arb]) -> tuple[list[arb], list[Gradient]]:
        """The values, and their derivatives by the inputs' numbers.

        A derivative is finite only if the expression is smooth on the whole ball, so not where
        the ball touches a pole or the edge of a branch.
        """
        tape, (slots, branches) = self._tape, self._run(point, strict=True)
        found: list[Gradient] = []
        for slot, (op, places, label) in enumerate(tape.steps):
            gradient: Gradient = {label: arb(1)} if op == "input" else {}
            if taken := branches.get(slot):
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
    is_plain = type(weight) is int and weight == 1
    for index, entry in gradient.items():
        part = entry if is_plain else weight * entry
        total[index] = total[index] + part if index in total else part

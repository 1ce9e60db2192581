"""Expressions as a list of a few kinds of step, which floats and balls both run."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.system import graph
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.functions import RECIPROCALS
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number

# For each smooth step, its derivative by each operand. `m` has the functions of an arithmetic,
# and `v` is the step's value.
PARTIALS: dict[str, tuple[Callable[..., Any], ...]] = {
    "plus": (lambda m, v, a, b: 1, lambda m, v, a, b: 1),
    "minus": (lambda m, v, a, b: 1, lambda m, v, a, b: -1),
    "times": (lambda m, v, a, b: b, lambda m, v, a, b: a),
    "divide": (lambda m, v, a, b: 1 / b, lambda m, v, a, b: -v / b),
    "power": (lambda m, v, a, b: b * m.power(a, b - 1), lambda m, v, a, b: v * m.log(a)),
    "exp": (lambda m, v, a: v,),
    "log": (lambda m, v, a: 1 / a,),
    "sin": (lambda m, v, a: m.cos(a),),
    "cos": (lambda m, v, a: -m.sin(a),),
    "tan": (lambda m, v, a: 1 + v * v,),
    "sinh": (lambda m, v, a: m.cosh(a),),
    "cosh": (lambda m, v, a: m.sinh(a),),
    "tanh": (lambda m, v, a: m.power(m.cosh(a), -2),),
    "asin": (lambda m, v, a: 1 / m.sqrt(1 - a * a),),
    "acos": (lambda m, v, a: -1 / m.sqrt(1 - a * a),),
    "atan": (lambda m, v, a: 1 / (1 + a * a),),
    "asinh": (lambda m, v, a: 1 / m.sqrt(a * a + 1),),
    "acosh": (lambda m, v, a: 1 / m.sqrt(a * a - 1),),
    "atanh": (lambda m, v, a: 1 / (1 - a * a),),
    "gamma": (lambda m, v, a: v * m.digamma(a),),
}
# These jump, so rounding must not decide them between constants.
_DISCRETE = graph.RELATIONS | graph.LOGIC | {"floor", "ceiling", "quotient", "rem", "factorial"}


class Step(NamedTuple):
    """One of `PARTIALS`; `floor`, `lt`, `eq` or `if`; or an `input`, a `num` or `nan`."""

    op: str
    args: tuple[int, ...] = ()
    label: Any = None


class Tape:
    """The steps of `roots`. The ids in `inputs` vary, and come first; the rest have `values`."""

    def __init__(
        self, roots: Sequence[Node], inputs: Sequence[str], values: Mapping[str, Number]
    ) -> None:
        self.steps: list[Step] = []
        self.varies: list[bool] = []
        self._numbers: dict[object, int] = {}
        self._inputs = {name: self.add("input", label=i) for i, name in enumerate(inputs)}
        self._values, self._exact = values, Exact(values.__getitem__)
        self._slots: dict[Node, int] = {}
        slot_of = self._slots.__getitem__
        for node in graph.ordered(roots):
            self._slots[node] = self._lower(node, list(map(slot_of, node.args)))
        self.outputs = [self._slots[root] for root in roots]

    def add(self, op: str, *args: int, label: Any = None) -> int:
        """The number of this step, which is appended if it is new."""
        # A fraction is slow to hash.
        key = (op, args, label.as_integer_ratio() if type(label) is Fraction else label)
        if (slot := self._numbers.setdefault(key, len(self.steps))) == len(self.steps):
            self.steps.append(Step(op, args, label))
            self.varies.append(op == "input" or any(map(self.varies.__getitem__, args)))
        return slot

    def number(self, value: Number | int) -> int:
        return self.add("num", label=Fraction(value) if isinstance(value, int) else value)

    def _folded(self, node: Node) -> int | None:
        with suppress(UnreadableError, UnsupportedError, KeyError, RecursionError):
            return self.number(self._exact.value(node))
        return None

    def _lower(self, node: Node, args: list[int]) -> int:
        op = node.op
        if op in graph.LEAVES:
            slot = self._inputs.get(node.label)
            return self.number(self._values[node.label]) if slot is None else slot
        if op == "num":
            return self.number(node.label)
        if op in ("named", "delay"):
            return args[0]
        if op in ("plus", "times"):
            return self._joined(op, args)
        if op == "power":
            return self._power(node, *args)
        if op == "divide" or (op == "minus" and len(args) == 2):
            return self.add(op, *args)
        constant = not any(self.varies[arg] for arg in args)
        if op in _DISCRETE and constant and (slot := self._folded(node)) is not None:
            return slot
        if op in graph.RELATIONS | graph.LOGIC:
            return self._condition(op, args)
        return self._function(op, args)

    def _joined(self, op: str, args: list[int]) -> int:
        """In halves, so that a long sum stays shallow."""
        if len(args) == 2:
            return self.add(op, *args)
        if len(args) < 2:
            return args[0] if args else self.number(int(op == "times"))
        half = len(args) // 2
        return self.add(op, self._joined(op, args[:half]), self._joined(op, args[half:]))

    def _power(self, node: Node, base: int, exponent: int) -> int:
        """An exact exponent lets a negative base have a whole power."""
        if not self.varies[exponent] and (slot := self._folded(node.args[1])) is not None:
            exponent = slot
            if (value := self.steps[slot].label) in (0, 1):
                return base if value else self.number(1)
        return self.add("power", base, exponent)

    def _not(self, truth: int) -> int:
        return self.add("minus", self.number(1), truth)

    def _condition(self, op: str, args: list[int]) -> int:
        if op in graph.RELATIONS:
            swapped = args[::-1] if op in ("gt", "leq") else args
            slot = self.add("eq" if op in ("eq", "neq") else "lt", *swapped)
            return slot if op in ("eq", "lt", "gt") else self._not(slot)
        result = self.number(int(op == "and"))
        yes, no = self.number(1), self.number(0)
        if op in ("not", "implies"):
            then = no if op == "not" else self._if(args[1], yes, no)
            return self._if(args[0], then, yes)
        for arg in args:
            cases = {"and": (result, no), "or": (yes, result), "xor": (self._not(result), result)}
            result = self._if(arg, *cases[op])
        return result

    def _if(self, condition: int, then: int, otherwise: int) -> int:
        if self.steps[condition].op == "num":
            return then if self.steps[condition].label else otherwise
        # As in `false and x > 0`, which is smooth where `x > 0` is not.
        if then == otherwise and self.steps[then].op == "num":
            return then
        return self.add("if", condition, then, otherwise)

    def _negative(self, slot: int) -> int:
        return self.add("minus", self.number(0), slot)

    def _function(self, op: str, args: list[int]) -> int:
        add, stem = self.add, op.removeprefix("arc")
        if op == "piecewise":
            result = args[-1] if len(args) % 2 else add("nan")
            for piece, condition in reversed(list(zip(args[::2], args[1::2], strict=False))):
                result = self._if(condition, piece, result)
            return result
        if op in ("min", "max", "abs"):
            best, *others = [*args, self._negative(args[0])] if op == "abs" else args
            for other in others:
                beaten = add("lt", other, best) if op == "min" else add("lt", best, other)
                best = add("if", beaten, other, best)
            return best
        if op == "minus" and len(args) == 1:
            return self._negative(args[0])
        if op == "ceiling":
            return self._negative(add("floor", self._negative(args[0])))
        if op in ("quotient", "rem"):
            ratio = add("divide", *args)
            below = add("lt", ratio, self.number(0))
            whole = add("if", below, self._function("ceiling", [ratio]), add("floor", ratio))
            return (
                whole if op == "quotient" else add("minus", args[0], add("times", args[1], whole))
            )
        if op == "factorial":
            return add("gamma", add("plus", args[0], self.number(1)))
        if op == "log":
            return add("divide", add("log", args[1]), add("log", args[0]))
        if stem in RECIPROCALS and stem == op:
            return add("divide", self.number(1), add(RECIPROCALS[stem], *args))
        if stem in RECIPROCALS:
            return add(f"a{RECIPROCALS[stem]}", add("divide", self.number(1), *args))
        short = "log" if op == "ln" else op.replace("arc", "a")
        return add(short, *args) if short in PARTIALS or short == "floor" else add("nan")

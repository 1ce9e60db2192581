"""The limits of expressions as time grows.

Floating point helps with forms such as infinity over infinity. That can only choose the value at
which an input is held, which the result states; no verdict rests on it being the limit.
"""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import TypeAlias

from flint import arb

from sbml_signcond.base.recursion import Descent
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.system import graph, real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.exact import COMPARISONS
from sbml_signcond.system.graph import ONE, ZERO, Node
from sbml_signcond.system.reliance import Reliance
from sbml_signcond.system.text import formula

# An expression without time, an infinity, or None where there seems to be no limit.
Limit: TypeAlias = Node | float | None

HELD_INPUT = "decides how an input is held"

_HALF_PI = graph.number(real.PI / 2)
# Functions at minus and plus infinity.
_ENDS: dict[str, tuple[Limit, Limit]] = {
    "exp": (ZERO, math.inf),
    "tanh": (graph.number(-1), ONE),
    "arctan": (graph.apply("minus", _HALF_PI), _HALF_PI),
    **dict.fromkeys(("abs", "cosh"), (math.inf, math.inf)),
    **dict.fromkeys(("ln", "log"), (None, math.inf)),
    **dict.fromkeys(("floor", "ceiling", "sinh", "arcsinh"), (-math.inf, math.inf)),
}


class Limits:
    """Finds the limits of expressions as time grows.

    `stored` gives the values that decide a limit, and holds their parameters.
    """

    def __init__(self, roots: Sequence[Node], stored: Reliance) -> None:
        self.timed = graph.depending(roots, lambda node: node.op == "time")
        self._roots, self._stored = roots, stored
        self._known: dict[Node, Limit] = {}
        self._descent = Descent()

    @cached_property
    def moving(self) -> set[Node]:
        """The nodes that read a variable. Most models have no input, and never ask."""
        return graph.depending(self._roots, lambda node: node.op == "variable")

    def of(self, node: Node) -> Limit:
        if node not in self.timed:
            return node
        if node not in self._known:
            limit = None
            with suppress(UnreadableError, UnsupportedError, KeyError):
                limit = self._limit(node)
            self._known[node] = limit
        return self._known[node]

    def _sign(self, limit: Limit) -> int:
        """Raises `KeyError` if it depends on a variable, or there is no limit."""
        if limit is None:
            raise KeyError("no limit")
        if isinstance(limit, float):
            return 1 if limit > 0 else -1
        if graph.leaves([limit], "variable"):
            raise KeyError("it depends on the state")
        return self._stored.sign(limit, HELD_INPUT)

    def _limit(self, node: Node) -> Limit:
        op, args = node.op, node.args
        if op == "time":
            return math.inf
        if op in ("named", "delay"):
            return self._descent.take(node, partial(self.of, args[0]))
        if op in ("times", "divide"):
            return self._product(node)
        if op == "piecewise" and self.moving.isdisjoint(args[1::2]):
            pieces = zip(args[::2], args[1::2], strict=False)
            rest = args[-1] if len(args) % 2 else None
            piece = next((piece for piece, when in pieces if self._sign(self.of(when))), rest)
            return piece and self.of(piece)
        limits = [self.of(arg) for arg in args]
        if op in ("and", "or"):
            settled = graph.number(int(op == "or"))
            known = (x for x in limits if isinstance(x, Node) and x.op == "num")
            if any(x.label == settled.label for x in known):
                return settled
        if op in graph.RELATIONS and node not in self.moving:
            return self._relation(node, limits)
        if op in ("floor", "ceiling") and isinstance(limits[0], Node) and node not in self.moving:
            return self._rounded(node, limits[0])
        if all(isinstance(limit, Node) for limit in limits):
            return Node(op, tuple(limits))  # type: ignore[arg-type]
        return self._unbounded(node, limits)

    def _relation(self, node: Node, limits: list[Limit]) -> Limit:
        difference = graph.apply("minus", *node.args)
        self.timed.add(difference)
        sign = self._sign(self.of(difference))
        if not sign and any(not isinstance(limit, Node) for limit in limits):
            return None
        if not sign:
            sign = self._side(difference)
        return graph.number(int(COMPARISONS[node.op](sign, 0)))

    def _rounded(self, node: Node, limit: Node) -> Node:
        value = self._stored.value(limit, HELD_INPUT)
        if isinstance(value, Fraction) and value.denominator == 1:
            side = self._side(graph.apply("minus", node.args[0], limit))
            limit = graph.plus([limit, graph.number(Fraction(side, 2))])
        return graph.apply(node.op, limit)

    def _side(self, difference: Node) -> int:
        """From which side something that tends to zero comes. Raises `KeyError` if unseen."""
        late = self._late(difference)[-1]
        if not (side := (late > 0) - (late < 0)) and not late.is_zero():
            raise KeyError("no side")
        return side

    def _unbounded(self, node: Node, limits: list[Limit]) -> Limit:
        op, last = node.op, limits[-1]
        if None in limits:
            return None
        if op in _ENDS and isinstance(last, float):
            return _ENDS[op][last > 0]
        if op in ("plus", "minus"):
            signs = [1] * (len(limits) - 1) + [-1 if op == "minus" else 1]
            ends = {x * s for x, s in zip(limits, signs, strict=True) if isinstance(x, float)}
            return ends.pop() if len(ends) == 1 else self._observed(node)
        if op in ("min", "max"):
            winner = math.inf if op == "max" else -math.inf
            finite = tuple(limit for limit in limits if isinstance(limit, Node))
            return winner if winner in limits else Node(op, finite) if finite else -winner
        if op == "power" and limits[0] == math.inf:
            return (ONE, math.inf, ZERO)[self._sign(last)]
        return self._observed(node) if op == "power" else None

    def _product(self, node: Node) -> Limit:
        kept: dict[int, list[Node]] = {1: [], -1: []}
        wild: list[tuple[Node, int]] = []
        for factor, power in _factors(node, 1):
            limit = self.of(factor)
            if isinstance(limit, Node) and (
                factor not in self.timed or factor in self.moving or self._sign(limit)
            ):
                kept[power].append(limit)
            else:
                wild.append((factor, power))
        finite = graph.times(*kept[1])
        finite = graph.apply("divide", finite, graph.times(*kept[-1])) if kept[-1] else finite
        trends = {self._trend(factor, power) for factor, power in wild}
        if not wild:
            return finite
        if trends == {-1}:
            return ZERO
        if trends == {1}:
            sign = math.prod(self._sign(self.of(factor)) for factor, _ in wild) * self._sign(finite)
            return math.inf * sign if sign else None
        rest = self._cancelled(wild)
        if isinstance(rest, float):
            return rest * sign if (sign := self._sign(finite)) else None
        return rest and (ZERO if rest is ZERO else graph.times(finite, rest))

    def _trend(self, factor: Node, power: int) -> int:
        """1 if this power of it grows without bound, -1 if it vanishes, 0 if it has no limit."""
        limit = self.of(factor)
        return 0 if limit is None else power if isinstance(limit, float) else -power

    def _cancelled(self, wild: list[tuple[Node, int]]) -> Limit:
        """Each unbounded sum counts as its largest part, and equal factors cancel."""
        counts: Counter[str] = Counter()
        parts: dict[int, list[Node]] = {1: [], -1: []}
        for factor, power in wild:
            for part, exponent in _factors(self._leading(factor), power):
                if part in self.timed:
                    counts[formula(part, 10_000)] += exponent
                else:
                    parts[exponent].append(part)
        if not any(counts.values()):
            return graph.apply("divide", graph.times(*parts[1]), graph.times(*parts[-1]))
        above, below = ([factor for factor, p in wild if p == side] for side in (1, -1))
        return self._observed(graph.apply("divide", graph.times(*above), graph.times(*below)))

    def _leading(self, node: Node) -> Node:
        inner = graph.bare(node)
        large = [arg for arg in inner.args if not isinstance(self.of(arg), Node)]
        # A part without a limit need not outgrow the others.
        is_led = inner.op == "plus" and len(large) == 1 and self.of(large[0]) is not None
        return large[0] if is_led else node

    def _late(self, node: Node) -> list[arb]:
        values = self._stored.values_in(node, HELD_INPUT)
        clock = graph.variable("#time")
        timed = graph.rewritten([node], lambda item: clock if item.op == "time" else None)[node]
        balls = Balls([timed], [clock.label], values)
        with real.precision(1024):
            return [balls.values([arb(n).sqrt() * arb(10) ** (10 * n)])[0] for n in (2, 3, 5)]

    def _observed(self, node: Node) -> Limit:
        late = self._late(node)
        if all(1000 * abs(b) < abs(a) for a, b in pairwise(late)):
            return ZERO
        for sign in (1, -1):
            if all(0 < 1000 * sign * a < sign * b for a, b in pairwise(late)):
                return sign * math.inf
        return None


def _factors(node: Node, power: int) -> list[tuple[Node, int]]:
    if node.op not in ("times", "divide"):
        return [(node, power)]
    powers = [power, -power] if node.op == "divide" else [power] * len(node.args)
    return [item for arg, p in zip(node.args, powers, strict=True) for item in _factors(arg, p)]

"""Inputs that depend on time, held at their limit or at one time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from sbml_signcond.base.recursion import Descent
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.system import graph, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.limits import HELD_INPUT, Limits
from sbml_signcond.system.real import Number
from sbml_signcond.system.reliance import Reliance
from sbml_signcond.system.serial import Writer
from sbml_signcond.system.text import formula

_TIMES = [Fraction(0), Fraction(1), Fraction(1, 2)]
_TIMES += [Fraction(m * 10**e) for e in range(5) for m in (2, 3, 5, 7, 10)]
_TIMES += [Fraction(m, 10**e) for e in (1, 2, 3) for m in (3, 1)]


@dataclass(frozen=True)
class Input:
    """What is held, by its id or its formula. `value` is None if it also reads the state."""

    label: str
    value: Number | None
    at_limit: bool


class Holding:
    """Makes a system autonomous, by holding each input that depends on time at a constant value.

    `new` gives each node's form without time.

    Inputs that have no limit are held at `time`, where as many as possible are positive. `stored`
    gives the values on which these choices rest, and holds their parameters.
    """

    def __init__(self, roots: Sequence[Node], stored: Reliance, time: Fraction | None) -> None:
        self._stored = stored
        self._limits = limits = Limits(roots, stored)
        self._chosen = time is not None
        self._found: dict[Node, Node | None] = {}
        self._unsettled: dict[Node, bool] = {}
        self._descent = Descent()
        for node in graph.ordered(roots, self._descend):
            if node in limits.timed and not self._descend(node):
                self._found[node] = self._limit(node)
        open_inputs = self._open_inputs() if limits.timed else []
        if time is None and open_inputs:
            time = self._best_time(open_inputs)
        self.time = time if open_inputs else None
        held = {node: limit or _at(node, time) for node, limit in self._found.items()}
        self.new = (
            graph.rewritten(roots, held.get) if held else {n: n for n in graph.ordered(roots)}
        )
        self.inputs = list(dict.fromkeys(self._inputs(held)))

    def active_time(self) -> Fraction | None:
        """A time at which the inputs that end at zero seem to be on, if there are any."""
        ended = any(item.at_limit and not item.value for item in self.inputs)
        return self._best_time(list(self._found)) if ended else None

    def _open_inputs(self) -> list[Node]:
        """Those without a limit, and all that share a part with them: it has only one value."""
        for node in self._limits.timed & self._limits.moving:
            # Pieces that are given only for a while have no limit.
            is_partial = node.op == "piecewise" and len(node.args) % 2 == 0
            if (
                is_partial
                and self._limits.moving.isdisjoint(node.args[1::2])
                and not self._limit(node)
            ):
                self._found |= dict.fromkeys(self._found.keys() & node.args[1::2])
        number = Writer().number
        shapes = {node: number(node) for node in graph.ordered(self._found)}
        found: list[Node] = []
        while found != (wider := [node for node, limit in self._found.items() if limit is None]):
            found = wider
            timed = self._limits.timed.intersection(graph.ordered(found))
            parts = {shapes[node] for node in timed if node.op != "time"}
            shared = {node for node, shape in shapes.items() if shape in parts}
            sharing = graph.depending(self._found, shared.__contains__)
            self._found |= dict.fromkeys(sharing & self._found.keys())
        return found

    def _shaping(self, inputs: list[Node]) -> Iterator[Node]:
        """All of each input but the positive constants that multiply it."""
        for node in graph.factors(inputs):
            if node in self._limits.timed or not graph.keeps_positive(node):
                yield node

    def _limit(self, node: Node) -> Node | None:
        limit = None if self._chosen else self._limits.of(node)
        if not isinstance(limit, Node):
            return None
        return Node("named", (limit,), node.label) if node.op == "named" else limit

    def _descend(self, node: Node) -> tuple[Node, ...]:
        """An input is as large as it can be without the state, unless only more has a limit."""
        if node not in self._limits.timed or node not in self._limits.moving:
            return ()
        if node.op in ("times", "divide") and self._has_open_input(node) and self._limit(node):
            return ()
        if node.op == "piecewise" and self._limits.moving.isdisjoint(node.args[1::2]):
            # Only the piece that applies in the end has to have a limit.
            return () if self._has_open_input(node) and self._limit(node) else node.args
        return node.args

    def _has_open_input(self, node: Node) -> bool:
        if node not in self._unsettled:
            timed = (arg for arg in node.args if arg in self._limits.timed)
            self._unsettled[node] = (
                any(self._descent.take(arg, partial(self._has_open_input, arg)) for arg in timed)
                if node in self._limits.moving
                else self._limit(node) is None
            )
        return self._unsettled[node]

    def _value(self, node: Node) -> Number | None:
        if graph.leaves([node], "variable"):
            return None
        with suppress(UnreadableError, UnsupportedError):
            real.sign(value := self._stored.shown(node))
            return value
        return None

    def _best_time(self, inputs: list[Node]) -> Fraction:
        """It depends on the values that shape the inputs, and on the signs of their multipliers."""
        shaping = graph.plus(self._shaping(inputs))
        stored = self._stored.values_in(shaping, HELD_INPUT).values()
        for name in graph.leaves(inputs, "parameter"):
            self._stored.hold_sign(graph.parameter(name), HELD_INPUT)
        marks = sorted({x for x in stored if isinstance(x, Fraction) and x > 0})[:20]
        best, most = Fraction(0), (-1, -1, -1)
        for time in [*_TIMES, *(x * Fraction(101, 100) for x in marks)]:
            values = [self._value(_at(node, time)) for node in inputs]
            signs = [real.sign(value) for value in values if value is not None]
            if (merit := (len(signs), sum(map(abs, signs)), signs.count(1))) > most:
                best, most = time, merit
            if most[1] == len(inputs) and (most[2] == len(inputs) or time >= 100):
                break
        return best

    def _inputs(self, held: dict[Node, Node]) -> Iterator[Input]:
        for node, new in held.items():
            for part in self._named_parts(node):
                label = part.label.id if part.op == "named" else formula(part, 60)
                limit = self._found[node] and self._limit(part)
                value = self._value(new if part is node else limit or _at(part, self.time))
                yield Input(label, value, limit is not None)

    def _named_parts(self, node: Node) -> list[Node]:
        """The rules through which time enters, if it enters in no other way."""
        timed = self._limits.timed

        def is_rule(item: Node) -> bool:
            return item.op == "named" and item.label.kind != "reaction"

        ends = graph.ordered([node], lambda n: () if is_rule(n) or n not in timed else n.args)
        parts = [item for item in ends if item in timed and (is_rule(item) or item.op == "time")]
        limited = self._found[node] is None or all(map(self._limit, parts))
        return parts if limited and all(map(is_rule, parts)) else [node]


def _at(node: Node, time: Fraction | None) -> Node:
    """A delay reads an earlier time, but an input that is held is the same at all times."""
    moment = graph.number(time or 0)
    return graph.rewritten([node], lambda item: moment if item.op == "time" else None)[node]

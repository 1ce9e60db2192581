"""The flows as sums of products, so that what makes a variable is apart from what uses it up."""

import copy
from collections.abc import Hashable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TypeAlias
from weakref import WeakKeyDictionary

from sbml_signcond import deadline
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Node
from sbml_signcond.system.model import Flow, System
from sbml_signcond.system.real import Number

# A product is the sorted numbers of its factors, with ~number for one that divides.
Sum: TypeAlias = dict[tuple[int, ...], Fraction | int]

# Repeated squaring would double the length of a product each time.
_MOST_FACTORS = 200
_MOST_PARTS = 24
_KEEP_SIGN = {"plus", "times", "divide", "min", "max", "parameter", "num"}


class Parts:
    """`nodes` are the distinct products, and `columns` say what each does to the variables.

    A part is `wavering` if it may pass through zero while the variables stay positive.
    """

    def __init__(self, system: System) -> None:
        self._signed = {variable.id for variable in system.variables if variable.signed}
        self._flows, self._ids = system.flows, system.ids
        self._values: Mapping[str, Number] = system.values
        self._numbers: dict[Hashable, int] = {}
        self._factors: list[Node] = []
        self._wavers: list[bool] = []
        self._varies: list[bool] = []
        self._of: dict[Node, int] = {}
        self._sums: dict[Node, Sum] = {}
        for node in graph.ordered(system.rates):
            self._of[node] = self._number(node)
            self._sums[node] = self._expanded(node)
        indices = {name: index for index, name in enumerate(system.ids)}
        columns: dict[tuple[int, ...], Sparse] = {}
        for flow in system.flows:
            deadline.check()
            for product, weight in self._sums[flow.rate].items():
                column = columns.setdefault(product, {})
                for name, count in flow.change.items():
                    index = indices[name]
                    column[index] = column.get(index, 0) + weight * real.plain(count)
        columns = {p: {i: c for i, c in column.items() if c} for p, column in columns.items()}
        self._products = products = [product for product, column in columns.items() if column]
        self.nodes = [self._node(product) for product in products]
        self.columns = [columns[product] for product in products]
        self.wavering = [any(n >= 0 and self._wavers[n] for n in p) for p in products]

    @cached_property
    def shapes(self) -> list[tuple[Number, tuple[int, ...]]]:
        """Each part at the system's values, as a constant times a product that others may share."""
        found, exact = [], Exact(self._values.__getitem__)
        for product in self._products:
            varying = tuple(n for n in product if self._varies[max(n, ~n)])
            try:
                constant = exact.value(self._node(tuple(n for n in product if n not in varying)))
                found.append((constant, varying))
            except (UnreadableError, UnsupportedError):
                found.append((real.ONE, product))
        return found

    def fits(self, system: System) -> bool:
        """Whether these are the parts of a system, which may have other values."""
        if system.flows is not self._flows or system.ids != self._ids:
            return False
        return {variable.id for variable in system.variables if variable.signed} == self._signed

    def at(self, values: Mapping[str, Number]) -> "Parts":
        """The same parts, with the `shapes` at other values."""
        other = copy.copy(self)
        other._values = values
        vars(other).pop("shapes", None)
        return other

    def summands(self, flow: Flow) -> list[tuple[Fraction | int, Node]]:
        """The rate of one flow as a sum of products, each with its weight."""
        found = self._sums[flow.rate].items()
        return [(weight, self._node(product)) for product, weight in found if weight]

    def _number(self, node: Node) -> int:
        """Equal expressions get one number."""
        args = tuple(self._of[arg] for arg in node.args)
        if node.op in ("named", "delay"):
            return args[0]
        key = (node.op, args, node.label)
        if key not in self._numbers:
            self._numbers[key] = len(self._factors)
            self._factors.append(node)
            self._varies.append(node.op == "variable" or any(self._varies[n] for n in args))
            self._wavers.append(self._varies[-1] and self._may_waver(node, args))
        return self._numbers[key]

    def _may_waver(self, node: Node, args: tuple[int, ...]) -> bool:
        if node.op == "variable":
            return node.label in self._signed
        if node.op in ("exp", "power"):
            return node.op == "power" and self._wavers[args[0]]
        negative = any(arg.op == "num" and real.sign(arg.label) < 0 for arg in node.args)
        return negative or node.op not in _KEEP_SIGN or any(self._wavers[n] for n in args)

    def _whole(self, node: Node) -> Sum:
        return {(self._of[node],): 1}

    def _expanded(self, node: Node) -> Sum:
        op, args = node.op, node.args
        if op in ("named", "delay"):
            return self._sums[args[0]]
        if op == "num" and isinstance(node.label, Fraction):
            return {(): real.plain(node.label)} if node.label else {}
        if op in ("plus", "minus") and self._varies[self._of[node]]:
            total: Sum = {}
            for place, arg in enumerate(args, 1):
                sign = -1 if op == "minus" and place == len(args) else 1
                for product, weight in self._sums[arg].items():
                    total[product] = total.get(product, 0) + sign * weight
            return total if len(total) <= 50 * _MOST_PARTS else self._whole(node)
        if op == "times":
            total = {(): 1}
            for arg in args:
                total = _product(total, self._factor(arg, len(total)))
            return total
        if op == "divide":
            return _product(self._factor(args[0], 1), {(~self._of[args[1]],): 1})
        return self._whole(node)

    def _factor(self, node: Node, others: int) -> Sum:
        """Only a difference is worth multiplying out."""
        found = self._sums[node]
        if any(len(product) > _MOST_FACTORS for product in found):
            return self._whole(node)
        if len(found) < 2:
            return found
        small = others == 1 or others * len(found) <= _MOST_PARTS
        return found if small and self._wavers[self._of[node]] else self._whole(node)

    def _node(self, product: tuple[int, ...]) -> Node:
        # Constants go together, so that they are multiplied once.
        above = [n for n in product if n >= 0]
        constant = graph.times(*(self._factors[n] for n in above if not self._varies[n]))
        top = graph.times(constant, *(self._factors[n] for n in above if self._varies[n]))
        below = [self._factors[~n] for n in product if n < 0]
        return graph.apply("divide", top, graph.times(*below)) if below else top


def _product(first: Sum, second: Sum) -> Sum:
    total: Sum = {}
    for left, a in first.items():
        for right, b in second.items():
            key = tuple(sorted(left + right))
            total[key] = total.get(key, 0) + a * b
    return total


_KNOWN: WeakKeyDictionary[System, Parts] = WeakKeyDictionary()


def parts_of(system: System) -> Parts:
    """They are worked out once for all the values at which a system is in use."""
    if system not in _KNOWN:
        known = (_KNOWN.get(other) for reference in _KNOWN.keyrefs() if (other := reference()))
        same = next((parts for parts in known if parts and parts.fits(system)), None)
        _KNOWN[system] = same.at(system.values) if same else Parts(system)
    return _KNOWN[system]

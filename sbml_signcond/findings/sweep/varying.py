"""A setting in which one stored value moves, with all that the file computes from it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from sbml_signcond.numerics.arrays import matrix
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import Parameter, System, graph, real
from sbml_signcond.system.floats import Array, Floats
from sbml_signcond.system.graph import Node

_FREE = "the varied value"
_LINEAR_REACH = 3.0


@dataclass(frozen=True)
class Range:
    """Its coordinate is 0 in the middle, and logarithmic unless it holds zero."""

    low: float
    high: float

    @property
    def logarithmic(self) -> bool:
        return self.low > 0 or self.high < 0

    @property
    def reach(self) -> float:
        return abs(np.log(self.high / self.low)) / 2 if self.logarithmic else _LINEAR_REACH

    def value(self, coordinate: float) -> float:
        if self.logarithmic:
            return self.low * np.sqrt(self.high / self.low) * np.exp(coordinate)
        return (self.low + self.high + (self.high - self.low) * coordinate / self.reach) / 2

    def coordinate(self, value: float) -> float:
        if self.logarithmic:
            return np.log(value / self.value(0)) if value * self.low > 0 else np.inf
        return (2 * value - self.low - self.high) / (self.high - self.low) * self.reach


class Varying:
    """A model's equations and class, as functions of one stored value.

    `name` is a parameter, or a variable whose initial value moves.
    """

    def __init__(self, setting: Setting, name: str, span: Range) -> None:
        self.setting, self.name, self.span = setting, name, span
        system, free, middle = setting.system, graph.parameter(_FREE), Fraction(span.value(0))
        if not span.logarithmic:
            slope = graph.number(Fraction(span.value(1)) - middle)
            free = graph.plus([graph.number(middle), graph.times(slope, free)])
        self._starts = {v.id: graph.number(v.initial or 0) for v in system.variables}
        self._moved = {name: free}
        moved = {p: self._value(p) for p in system.parameters if self._follows(p)}
        self.system = _replaced(system, moved, middle if span.logarithmic else Fraction(0))

    def _follows(self, name: str) -> bool:
        return name == self.name or self.name in self.setting.system.inputs([name])

    def _value(self, name: str) -> Node:
        """A parameter, or a variable's initial value, as an expression in the varied one."""
        if name not in self._moved:
            system = self.setting.system
            item = system.parameters.get(name) or system.variables[system.ids.index(name)]
            if item.definition is None or not self._follows(name):
                return self._starts.get(name) or graph.parameter(name)
            read = {n.label for n in graph.ordered([item.definition]) if n.op in graph.LEAVES}
            values = {other: self._value(other) for other in read}
            self._moved[name] = graph.substituted([item.definition], values)[item.definition]
        return self._moved[name]

    @cached_property
    def _drifts(self) -> list[Node]:
        found = []
        for law, total in zip(self.setting.laws, self.setting.totals, strict=True):
            parts = [graph.number(-total)]
            for index, weight in law.items():
                variable = self.system.variables[index]
                amount = graph.apply("divide", self._value(variable.id), variable.scale)
                parts.append(graph.times(graph.number(weight), amount))
            moves = _FREE in graph.leaves(parts, "parameter")
            found.append(graph.plus(parts) if moves else graph.ZERO)
        return found

    @cached_property
    def rates(self) -> Rates:
        return Rates(self.system, [_FREE], self._drifts)

    @property
    def matters(self) -> bool:
        return _FREE in graph.leaves([*self.system.rates, *self._drifts], "parameter")

    def keeps_laws(self) -> bool:
        """Whether the laws hold at other values too, as tried at a few points."""
        rates, random = self.rates, np.random.default_rng(0)
        fluxes = rates.evaluate(random.normal(size=(8, rates.size + 1)))[:, rates.parts]
        laws = matrix(self.setting.laws, rates.size)
        return not (
            abs(fluxes @ (laws @ rates.N).T) > 1e-9 * abs(fluxes) @ (abs(laws) @ abs(rates.N)).T
        ).any()

    def at(self, value: Fraction) -> Setting:
        system = self.setting.system.with_values({self.name: value}, recompute=True)
        start = [variable.initial or real.ONE * 0 for variable in system.variables]
        return Setting(system, [], []).through(start, self.setting.laws)

    def shown(self, points: Array) -> Array:
        """What each variable's id means in the file's math."""
        system, values = self.system, self.rates.values(points)
        volumes = [variable.volume or graph.ONE for variable in system.variables]
        return values[:, :-1] / Floats(volumes, [*system.ids, _FREE], system.values).values(values)


def _replaced(system: System, values: dict[str, Node], stored: Fraction) -> System:
    extras = [node for v in system.variables for node in (v.scale, v.volume) if node]
    new = graph.substituted([*system.rates, *system.assigned.values(), *extras], values)
    return replace(
        system,
        variables=tuple(
            replace(v, scale=new[v.scale], volume=v.volume and new[v.volume])
            for v in system.variables
        ),
        flows=tuple(replace(flow, rate=new[flow.rate]) for flow in system.flows),
        parameters={**system.parameters, _FREE: Parameter(_FREE, stored)},
        assigned={name: new[node] for name, node in system.assigned.items()},
    )

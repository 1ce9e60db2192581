"""A network as flows that can each be scaled alone: by a parameter of the file, or by a factor."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sbml_signcond.network import Network
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import System, graph
from sbml_signcond.system.floats import Array, Floats, to_float
from sbml_signcond.system.graph import Node

# A shape is tried at this many times its value, and at that fraction.
_REACH = 1e3


class Flows(NamedTuple):
    """The rates of a network, with the constant (the knob) that scales each.

    Each rate is in proportion to its knob, if it has one. The state `centre` is in the domain.

    `shapes` are parameters that change one rate each and leave its sign, as Michaelis constants do.
    """

    system: System
    columns: list[Sparse]
    rates: list[Node]
    knobs: list[str | None]
    centre: Array
    shapes: Sequence[str] = ()


def by_factors(network: Network, directions: Sequence[str]) -> Flows | None:
    """The knobs are these `directions`."""
    system, allowed = network.as_system(), set(directions)
    parts: dict[tuple[str | None, str, frozenset[tuple[int, Fraction]]], list[Node]] = {}
    for term, column, flow in zip(network.terms, network.columns, system.flows, strict=True):
        knob = term.direction if term.direction in allowed else None
        sign = 1 if knob or term.forward else -1
        change = frozenset((index, sign * count) for index, count in column.items())
        rate = graph.times(graph.number(sign), flow.rate)
        parts.setdefault((knob, "" if knob else term.reaction, change), []).append(rate)
    uses, rates = Counter(knob for knob, _, _ in parts), list(map(graph.plus, parts.values()))
    if not directions or (centre := _centre(system, rates)) is None:
        return None
    knobs = [knob if uses[knob] == 1 else None for knob, _, _ in parts]
    return Flows(system, [dict(change) for _, _, change in parts], rates, knobs, centre)


def by_parameters(network: Network, parameters: Sequence[str]) -> Flows | None:
    """The knobs are those of the `parameters` that multiply one reaction and occur nowhere else."""
    system = network.system
    rates, own = list(system.rates), _private(system, parameters)
    if (centre := _centre(system, rates)) is None:
        return None
    names = [name for found in own for name in found]
    floats = Floats(rates, [*system.ids, *names], system.values)
    stored = np.concatenate([centre, [to_float(system.values[name]) for name in names]])
    knobs: list[str | None] = [None] * len(rates)
    shapes, places = [], {name: place for place, name in enumerate(names, len(centre))}
    # No two rates share one of these, so each evaluation tries one of every rate.
    for turn in range(max(map(len, own), default=0)):
        tried = {j: found[turn] for j, found in enumerate(own) if turn < len(found)}
        points = np.tile(stored, (3, 1))
        points[:, [places[name] for name in tried.values()]] *= [[1], [_REACH], [1 / _REACH]]
        first, *others = floats.values(points)
        ratios = np.array(others) / first
        scales = np.isclose(ratios.T * [1 / _REACH, _REACH], 1, 1e-9).all(axis=1)
        for j, name in tried.items():
            if scales[j]:
                knobs[j] = knobs[j] or name
            elif (ratios[:, j] > 0).all():
                shapes.append(name)
    indices = {name: index for index, name in enumerate(system.ids)}
    columns = [{indices[name]: n for name, n in flow.change.items()} for flow in system.flows]
    return Flows(system, columns, rates, knobs, centre, shapes) if any(knobs) else None


def _private(system: System, parameters: Sequence[str]) -> list[list[str]]:
    """For each rate, the parameters that nothing else reads."""
    read = [graph.leaves([rate], "parameter") for rate in system.rates]
    uses = Counter(name for names in read for name in names)
    uses.update([*system.inputs(uses), *graph.leaves(system.assigned.values(), "parameter")])
    fit = {n for n in parameters if uses[n] == 1 and isinstance(system.values[n], Fraction)}
    return [[name for name in names if name in fit] for names in read]


def _centre(system: System, rates: Sequence[Node]) -> Array | None:
    """The initial state, with something in place of each zero, if it is in the domain."""
    if any(variable.signed for variable in system.variables):
        return None
    initial = np.array([to_float(variable.initial or 0) for variable in system.variables])
    typical = np.median(initial[initial > 0]) if initial.any() else 1.0
    shares = [(1, 1), (1, 0.01), (0.5, 1e-3), (0.1, 1e-5), (1e-3, 1e-8)]
    states = np.array([np.where(initial, initial * a, typical * b) for a, b in shares])
    values = Floats([*rates, *system.assigned.values()], system.ids, system.values).values(states)
    inside = np.isfinite(values).all(axis=1) & (values[:, len(rates) :] > 0).all(axis=1)
    return states[inside.argmax()] if inside.any() else None

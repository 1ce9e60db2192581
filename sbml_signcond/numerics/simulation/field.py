"""The right-hand side of a system's differential equations, at one point at a time."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray, IntArray
from sbml_signcond.numerics.simulation.schedule import TimeSchedule
from sbml_signcond.system import System, graph
from sbml_signcond.system.compiled import UNDEFINED, Compiled
from sbml_signcond.system.floats import Floats
from sbml_signcond.system.graph import Node
from sbml_signcond.system.slopes import add_slopes
from sbml_signcond.system.tape import Tape

# The name of time among the inputs. No id of a file has brackets.
_TIME = "(time)"
_NEWTON_STEPS = 50
# Compiling the Jacobian takes about as long as this many calls without it.
_COMPILED_FROM = 60


class VectorField:
    """dx/dt = f(t, x), for the variables that have a differential equation.

    The unknowns of algebraic rules are solved for at each call, from their last values.

    Parameters
    ----------
    system
        Its expressions may read `graph.TIME`.
    start
        A value for each variable of the system.

    Attributes
    ----------
    moving
        The places of x among the system's variables.
    start
        The first x.
    reads
        Whether the rate of one variable, a row, depends on another, a column.
    schedule
        How the rates depend on time.
    cost
        The number of operations in one call.
    """

    def __init__(self, system: System, start: FloatArray) -> None:
        self._system = system
        is_unknown = np.array([variable.algebraic for variable in system.variables], dtype=bool)
        self.moving, solved = np.flatnonzero(~is_unknown), np.flatnonzero(is_unknown)
        self.start, self._unknowns = start[self.moving], start[solved]
        self._order = order = [*self.moving, *solved]
        self._inputs = [*(system.ids[index] for index in order), _TIME]
        self._roots = _with_time([system.derivatives[index] for index in order])
        self._tape = tape = Tape(self._roots, self._inputs, system.values)
        compiled = Compiled(tape, tape.outputs)
        self._function, self.cost = compiled.function, len(tape.steps)
        self._least = np.where(self.start < 0, -np.inf, 0.0)
        size, masks = len(self.moving), compiled.reads
        is_timed = any(mask >> len(order) for mask in masks)
        self.schedule = TimeSchedule(tape, len(order)) if is_timed else None
        bits = [list(f"{mask:0{len(order) + 1}b}"[::-1]) for mask in masks]
        reads = np.array(bits).reshape(len(order), len(order) + 1) == "1"
        through_rules = np.outer(reads[:size, size:-1].any(axis=1), reads[size:, :size].any(axis=0))
        self.reads = reads[:size, :size] | through_rules
        self._has_rules, self._jacobians_taken = bool(len(solved)), 0
        if self._has_rules:
            self.cost *= 20

    @cached_property
    def _floats(self) -> Floats:
        return Floats(self._roots, self._inputs, self._system.values)

    @cached_property
    def _slopes(self) -> tuple[IntArray, Callable[..., list[float]]]:
        """The places in the flat Jacobian that can be nonzero, and a function for their values."""
        size = len(self.moving)
        found = [slope for slope in add_slopes(self._tape) if slope.column < size]
        places = np.array([slope.row * size + slope.column for slope in found], dtype=int)
        return places, Compiled(self._tape, [slope.slot for slope in found]).function

    def rates(self, time: float, state: FloatArray) -> Sequence[float] | FloatArray:
        """NaN where they are undefined."""
        if self._has_rules:
            return self._solved(time, state)[0]
        try:
            return self._function(*state.tolist(), time)
        except UNDEFINED:
            # Rounding may take a variable below zero, where a root of it has no value.
            state = np.maximum(state, self._least)
        with suppress(*UNDEFINED):
            return self._function(*state.tolist(), time)
        return self._floats.values(np.append(state, time)[None])[0]

    def is_defined(self, time: float, state: FloatArray) -> bool:
        """Whether the rates have values at the state as it is."""
        point = np.concatenate([state, self._unknowns, [time]])
        return bool(np.isfinite(self._floats.values(point[None])).all())

    def jacobian(self, time: float, state: FloatArray) -> FloatArray:
        """A slope that is undefined counts as zero."""
        if self._has_rules:
            return self._solved(time, state)[1]
        self._jacobians_taken += 1
        if self._jacobians_taken > _COMPILED_FROM:
            found = self._compiled_jacobian(time, state)
            if found is None:
                found = self._compiled_jacobian(time, np.maximum(state, self._least))
            if found is not None:
                return found
        slopes = self._floats.jacobians(np.append(state, time)[None])[1][0]
        if not np.isfinite(slopes).all():
            clipped = np.append(np.maximum(state, self._least), time)
            slopes = self._floats.jacobians(clipped[None])[1][0]
            slopes[~np.isfinite(slopes)] = 0.0
        return slopes[:, :-1]

    def _compiled_jacobian(self, time: float, state: FloatArray) -> FloatArray | None:
        """None if a slope is undefined."""
        places, function = self._slopes
        try:
            entries = function(*state.tolist(), time)
        except UNDEFINED:
            return None
        matrix = np.zeros((len(state), len(state)))
        matrix.put(places, entries)
        return matrix if math.isfinite(sum(entries)) else None

    def _solved(self, time: float, state: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The rates and their Jacobian, after Newton's method on the algebraic rules."""
        size, unknowns = len(state), self._unknowns
        for _ in range(_NEWTON_STEPS):
            point = np.concatenate([state, unknowns, [time]])
            values, slopes = (part[0] for part in self._floats.jacobians(point[None]))
            slopes = np.nan_to_num(slopes[:, :-1], posinf=0.0, neginf=0.0)
            sides = np.column_stack([values[size:], slopes[size:, :size]])
            try:
                solution = np.linalg.solve(slopes[size:, size:], sides)
            except np.linalg.LinAlgError:
                break
            unknowns = unknowns - solution[:, 0]
            rounding = 1e-14 * abs(solution[:, 1:]) @ abs(state)
            if (abs(solution[:, 0]) <= 1e-8 * abs(unknowns) + rounding).all():
                self._unknowns, effect = unknowns, slopes[:size, size:] @ solution
                return values[:size] - effect[:, 0], slopes[:size, :size] - effect[:, 1:]
        return np.full(size, np.nan), np.zeros((size, size))

    def complete(self, times: FloatArray, states: FloatArray, start: FloatArray) -> FloatArray:
        """Rows with all of the system's variables. The unknowns are followed from `start`."""
        if not self._has_rules:
            return states
        found = np.empty((len(times), len(self._order)))
        self._unknowns = start[self._order[len(self.moving) :]]
        for row, time, state in zip(found, times, states, strict=True):
            self._solved(time, state)
            row[self._order] = np.append(state, self._unknowns)
        return found


def evaluate(
    system: System, nodes: Sequence[Node], times: FloatArray, states: FloatArray
) -> FloatArray:
    """The values of expressions along a time course, with a row for each time."""
    floats = Floats(_with_time(nodes), [*system.ids, _TIME], system.values)
    points = np.column_stack([states, times])
    # In pieces, as each step of the expressions is held for all points at once.
    return np.vstack([floats.values(points[i : i + 500]) for i in range(0, len(points), 500)])


def _with_time(nodes: Sequence[Node]) -> list[Node]:
    time = graph.variable(_TIME)
    new = graph.rewritten(nodes, lambda node: time if node.op == "time" else None)
    return [new[node] for node in nodes]

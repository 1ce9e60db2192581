"""Simulates a model from its stored start, and records what it does."""

import dataclasses
from collections.abc import Collection, Sequence

import numpy as np
from msgspec.structs import replace

from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.long_run.course import greatest, significant, telling_steps, thinned
from sbml_signcond.findings.long_run.evidence import Run
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.network.serial import fraction
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.simulation import Behaviour, Cycle, simulate
from sbml_signcond.numerics.simulation.field import evaluate
from sbml_signcond.sbml.importer import resolve
from sbml_signcond.sbml.timed import timed_system
from sbml_signcond.sbml.units import time_unit
from sbml_signcond.system import System, graph, real
from sbml_signcond.system.floats import to_float

# The integrator's matrices are dense.
MOST_VARIABLES = 800


def search(context: SearchContext) -> None:
    with context.step("The simulation"), np.errstate(all="ignore"):
        context.record.run = _run(context)


def _run(context: SearchContext) -> Run:
    record, system, reader = context.record, context.network.system, context.reader
    if system.has_delays:
        return Run(missing="delays")
    if len(system.variables) > MOST_VARIABLES:
        return Run(missing="size")
    if all(variable.algebraic for variable in system.variables):
        return Run(missing="static")
    if not _has_values(system):
        return Run(missing="values")
    run, species = Run(shown=record.options.show), set(system.assigned)
    if reader is not None:
        system, run = _as_written(context, run)
        quantities = reader.model.quantities
        assigned = {name: node for name, node in system.assigned.items() if name in quantities}
        system = dataclasses.replace(system, assigned=assigned)
        species = {name for name in assigned if quantities[name].kind == "species"}
        if system.has_delays or not _has_values(system):
            return Run(missing="delays" if system.has_delays else "values")
    species |= {variable.id for variable in system.variables if variable.kind == "species"}
    return _Summary(system, simulate(system), species).fill(run, record.states or ())


def _has_values(system: System) -> bool:
    """The unknown of an algebraic rule needs none."""
    volumes = [variable.volume for variable in system.variables if variable.volume]
    nodes = graph.ordered([*system.derivatives, *volumes])
    numbers = [
        node.label if node.op == "num" else system.values[node.label]
        for node in nodes
        if node.op in ("num", "parameter")
    ]
    numbers += [variable.initial for variable in system.variables if not variable.algebraic]
    return not any(number is None or real.open_ids(number) for number in numbers)


def _as_written(context: SearchContext, run: Run) -> tuple[System, Run]:
    """The system to simulate: with the file's own inputs, unless an option has fixed the time."""
    reader, system, notes = context.reader, context.network.system, context.record.notes
    assert reader is not None
    options = reader.options
    shown = resolve(reader.model, options.show, "show") if options.show else None
    run = replace(run, shown=shown, time_unit=time_unit(reader.document))
    is_timed = "held_input" in notes
    if is_timed and (options.at_time is not None or options.after_events):
        return system, replace(run, inputs="held")
    has_dropped = "dropped_unread" in notes or "bookkeeping" in notes
    if not (is_timed or has_dropped or shown in reader.model.assignments):
        return system, run
    whole = written = timed_system(reader.configured(options), shown)
    while idle := [name for name in written.unread if name not in system.ids]:
        written = written.dropping(idle)
    left_out = [name for name in whole.ids if name not in written.ids]
    return written, replace(run, left_out=left_out, inputs="followed" if is_timed else None)


class _Summary:
    """A simulation in the file's terms: concentrations, and the values that rules assign."""

    def __init__(self, system: System, found: Behaviour, species: Collection[str]) -> None:
        self._system, self._found, self._species = system, found, species
        self._nodes = [
            graph.apply("divide", graph.variable(v.id), v.volume)
            if v.volume
            else graph.variable(v.id)
            for v in system.variables
        ]
        self._nodes += system.assigned.values()
        self._ids = [*system.ids, *system.assigned]

    def _table(self, times: FloatArray, states: FloatArray) -> FloatArray:
        if all(node.op == "variable" for node in self._nodes) and not self._system.assigned:
            return states
        return evaluate(self._system, self._nodes, times, states)

    def _by_variable(self, row: FloatArray) -> dict[str, float]:
        """Only the variables that have converged."""
        moving = {*self._found.growing, *self._found.drifting}
        pairs = zip(self._system.ids, row, strict=False)
        return {name: significant(x) for name, x in pairs if name not in moving and np.isfinite(x)}

    def fill(self, run: Run, listed: Sequence[State]) -> Run:
        found, system = self._found, self._system
        table = self._table(found.times, found.states)
        steps = slice(telling_steps(found, np.isin(system.ids, list(found.growing))))
        run = replace(
            run,
            outcome=found.kind,
            missing=None if found.kind else "failed" if found.has_failed else "unclear",
            end=significant(found.end, 3),
            unstable=found.is_unstable,
            growing=list(found.growing),
            falling=[name for name, sign in found.growing.items() if sign < 0],
            in_amount=[v.id for v in system.variables if v.volume and v.id in found.growing],
            drifting=list(found.drifting),
            course=thinned(self._ids, found.times[steps], table[steps]),
        )
        sound = table[: found.resolved]
        if found.cycle:
            orbit = self._table(found.cycle.times, found.cycle.states)
            run, sound = self._with_cycle(run, found.cycle, orbit), np.vstack([sound, orbit])
        if found.rest is not None:
            run = self._with_rest(run, found.rest, abs(table).max(axis=0), listed)
            sound = np.vstack([sound, table[-1]])
        return replace(run, negative=self._negative(sound))

    def _with_cycle(self, run: Run, cycle: Cycle, table: FloatArray) -> Run:
        return replace(
            run,
            period=significant(cycle.period, 5),
            minima=self._by_variable(-greatest(cycle.times, -table)),
            maxima=self._by_variable(greatest(cycle.times, table)),
            orbit=thinned(self._ids, cycle.times - cycle.times[0], table),
        )

    def _with_rest(
        self, run: Run, rest: FloatArray, peaks: FloatArray, listed: Sequence[State]
    ) -> Run:
        ids, row = self._system.ids, self._table(np.array([self._found.end]), rest[None])[0]
        values = self._by_variable(row)
        # An amount that stays in a compartment which shrinks to nothing.
        if crowded := [name for name, x in zip(ids, row, strict=False) if np.isinf(x)]:
            return replace(run, outcome="grows", growing=[*run.growing, *crowded], values=values)
        floors = dict(zip(ids, 1e-10 * np.nan_to_num(peaks), strict=False))

        def is_here(state: State) -> bool:
            return state.values.keys() == values.keys() and all(
                abs(to_float(fraction(state.values[name])) - x) <= 2e-5 * abs(x) + floors[name]
                for name, x in values.items()
            )

        numbers = (number for number, state in enumerate(listed, 1) if is_here(state))
        return replace(run, values=values, state=next(numbers, None))

    def _negative(self, table: FloatArray) -> list[str]:
        """The species that start at zero or above, and go below by more than rounding can."""
        table = np.nan_to_num(table, nan=0.0, posinf=0.0, neginf=0.0)
        noise = 1e-6 * np.maximum.accumulate(abs(table)) + 1e-10 * abs(table[0]).max()
        is_below = (table < -noise).any(axis=0)
        return [
            name
            for name, first, below in zip(self._ids, table[0], is_below, strict=True)
            if name in self._species
            and first >= 0
            and (below or self._found.growing.get(name) == -1)
        ]

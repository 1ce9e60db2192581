"""The steps of SciPy's LSODA, which switches by itself between stiff and non-stiff methods."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.simulation.field import VectorField
from sbml_signcond.numerics.simulation.schedule import LAST_TIME

_MOST_FAILURES = 8
# What a new start of the integrator costs, in steps.
_RESTART = 5
# Doubles resolve processes that are at most this many times slower than the quickest.
RESOLVED = 1e13
_STALLED, _BATCH = 1000, 250


class Accuracy(NamedTuple):
    """How closely a course is followed and judged.

    Attributes
    ----------
    tolerance
        The integrator's relative tolerance.
    closed
        A cycle returns to within this share of each variable's range, in each of several periods.
    smallest
        The least swing of a cycle, as a share of the values. The integrator's own error can keep
        a weakly damped ring going at a tiny size.
    """

    tolerance: float
    closed: float
    smallest: float


FINE, ROUGH = Accuracy(1e-8, 2e-5, 1e-4), Accuracy(1e-6, 3e-4, 3e-3)


class Trajectory:
    """A time course from time zero, which grows on request.

    Parameters
    ----------
    field
        The equations and their start.
    floors
        The absolute tolerance of each variable. They rise where the integrator fails.

    Attributes
    ----------
    longest_step
        A bound on the steps, from the next `rewind` on.
    times, states
        Each step that was taken. A state is a row. The steps after a `rewind` overwrite them.
    work
        The steps, with an allowance for each restart.
    leaps
        The index of each state that `leap` has put in.
    has_ended
        Whether no further step can be taken.
    """

    def __init__(self, field: VectorField, floors: FloatArray, accuracy: Accuracy) -> None:
        self.accuracy = accuracy
        self.field, self.floors, self.longest_step = field, floors, math.inf
        self._table = np.append(0.0, field.start)[None]
        self.times, self.states = self._table[:, 0], self._table[:, 1:]
        self.work, self.has_ended = 0, False
        self.leaps: list[int] = []
        self._solver: Any = None
        self._origin = self._resume = 0.0
        self._failures = 0

    @property
    def first_usable(self) -> int:
        """The first index after all leaps, and after the last change that the inputs announce."""
        schedule = self.field.schedule
        changed = self.times.searchsorted(schedule.last_change) if schedule else 0
        return int(max([changed, *self.leaps[-1:]]))

    def rewind(self, index: int) -> None:
        """Forget the steps after this one. The work that they took still counts."""
        self.times, self.states = self.times[: index + 1], self.states[: index + 1]
        self.leaps = [leap for leap in self.leaps if leap <= index]
        self._solver, self._resume, self.has_ended = None, float(self.times[-1]), False

    def leap(self, time: float, state: FloatArray) -> None:
        """Go back to this time, and on from this state."""
        self.rewind(int(self.times.searchsorted(time)) - 1)
        self.leaps.append(len(self.times))
        self._append([time], state[None])
        self._resume = time

    def own_rates(self, index: int = -1) -> FloatArray:
        """How quickly each variable acts on itself at this step, per unit of time."""
        return abs(self.field.jacobian(float(self.times[index]), self.states[index]).diagonal())

    @property
    def resolved_until(self) -> float:
        """The time from which the rounding errors of the quickest process may add up."""
        return RESOLVED / (float(self.own_rates().max()) or 1 / LAST_TIME)

    def resolved_steps(self) -> int:
        """How many steps came before the rounding errors of the quickest process could add up."""

        def is_late(index: int) -> bool:
            return bool(self.times[index] * self.own_rates(index).max(initial=0.0) > RESOLVED)

        count = len(self.times)
        return bisect_left(range(count), True, key=is_late) if count > 1 and is_late(-1) else count

    def has_stalled(self) -> bool:
        """Whether rounding keeps the steps short, though the course is smooth."""
        times, states = self.times[-_STALLED:], self.states[-_STALLED::20]
        if len(times) < _STALLED or times[-1] > 3 * times[0]:
            return False
        path = abs(np.diff(states, axis=0)).sum(axis=0)
        slack = 1e-3 * abs(states[-1]) + 1e6 * self.floors
        is_smooth = path < 1.1 * np.minimum(abs(states[-1] - states[0]), 2 * abs(states[0])) + slack
        return bool(is_smooth.all()) and times[-1] > self.resolved_until

    def _begin(self, state: FloatArray) -> Any:
        """Its time starts at zero, so that it can take the shortest steps after a switch."""
        from sbml_signcond.numerics.simulation.lsoda import DirectLSODA

        field, schedule = self.field, self.field.schedule
        self._origin = origin = self._resume
        stop, self._resume = schedule.next_stop(origin) if schedule else (LAST_TIME, LAST_TIME)
        self.work += _RESTART
        if stop <= origin:
            return None
        longest = min(self.longest_step, schedule.longest_step if schedule else math.inf)
        rates = abs(np.array(field.rates(origin, state)))
        fastest = abs(field.jacobian(origin, state).diagonal()).max()
        speed = (rates / (1e-4 * abs(state) + 1e4 * self.floors)).max() + 10 * fastest
        first = 1 / speed if 0 < speed < math.inf else 1e-6
        return DirectLSODA(
            (lambda t, x: field.rates(min(origin + t, stop), x)) if schedule else field.rates,
            0.0,
            state,
            stop - origin,
            first_step=min(first, stop - origin, longest, 1e-3 if schedule else math.inf),
            max_step=longest,
            rtol=self.accuracy.tolerance,
            atol=self.floors,
            jac=lambda t, x: field.jacobian(min(origin + t, stop), x),
        )

    def advance(self, steps: int, until: float = math.inf) -> None:
        """Take that many steps, or fewer if they pass the time `until` or the course ends."""
        first, goal = len(self.times) - 1, self.work + steps
        while self.work < goal and self.times[-1] <= until and not self.has_ended:
            if self._solver is None:
                self.has_ended = self._resume >= LAST_TIME
                self._solver = None if self.has_ended else self._begin(self.states[-1].copy())
            else:
                self._take_steps(min(goal - self.work, _BATCH), until)
        times, states = self.times[first:], self.states[first:]
        if len(times) > _STALLED / 2 and times[-1] - times[0] < 1e-4 * times[0]:
            # No progress, as at a pole of a rate or where a switch chatters.
            slack = 1e-3 * abs(states[-1]) + 1e6 * self.floors
            if (np.ptp(states, axis=0) < slack).all():
                self._fail()

    def _take_steps(self, count: int, until: float) -> None:
        """They are checked afterwards, all at once, as a check costs as much as a step."""
        solver, origin, times, states = self._solver, self._origin, [], []
        for _ in range(count):
            solver.step()
            times.append(time := origin + solver.t)
            states.append(solver.y)
            if solver.status != "running" or time > until:
                break
        table = np.array(states)
        is_lost = ~np.isfinite((table * table).sum(axis=1))
        is_lost[-1] |= solver.status == "failed"
        sound = int(is_lost.argmax()) if is_lost.any() else len(times)
        self.work += min(sound + 1, len(times))
        self._append(times[:sound], table[:sound])
        if sound < len(times):
            self._fail()
        elif solver.status == "finished":
            self._solver = None

    def _append(self, times: Sequence[float], states: FloatArray) -> None:
        first, end = len(self.times), len(self.times) + len(times)
        if end > len(self._table):
            # By column, since most tests of a course go along its variables.
            larger = np.empty((2 * end, self._table.shape[1]), order="F")
            larger[:first] = self._table[:first]
            self._table = larger
        self._table[first:end, 0], self._table[first:end, 1:] = times, states
        self.times, self.states = self._table[:end, 0], self._table[:end, 1:]

    def _fail(self) -> None:
        """Start the integrator anew from the last step, or give up."""
        self._failures += 1
        self.has_ended = self._failures > _MOST_FAILURES
        # Rounding in a rate may be more than the floor of a variable near zero.
        self.floors = self.floors * 4
        self._solver, self._resume = None, float(self.times[-1])

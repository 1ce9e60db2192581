"""The steps of SciPy's LSODA, which switches by itself between stiff and non-stiff methods."""

import math
from bisect import bisect_left
from typing import Any

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.simulation.field import VectorField
from sbml_signcond.numerics.simulation.schedule import LAST_TIME

RELATIVE_TOLERANCE = 1e-8
_MOST_FAILURES = 8
# What a new start of the integrator costs, in steps.
_RESTART = 5
# Doubles resolve processes that are at most this many times slower than the quickest.
RESOLVED = 1e13
_STALLED = 1000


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
        Each step that was taken. A state is a row.
    work
        The steps, with an allowance for each restart.
    leaps
        The index of each state that `leap` has put in.
    has_ended
        Whether no further step can be taken.
    """

    def __init__(self, field: VectorField, floors: FloatArray) -> None:
        self.field, self.floors, self.longest_step = field, floors, math.inf
        self.times, self.states = np.zeros(1), field.start[None]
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
        self.times, self.states = np.append(self.times, time), np.vstack([self.states, state])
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
        from scipy.integrate import LSODA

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
        return LSODA(
            (lambda t, x: field.rates(min(origin + t, stop), x)) if schedule else field.rates,
            0.0,
            state,
            stop - origin,
            first_step=min(first, stop - origin, longest, 1e-3 if schedule else math.inf),
            max_step=longest,
            rtol=RELATIVE_TOLERANCE,
            atol=self.floors,
            jac=lambda t, x: field.jacobian(min(origin + t, stop), x),
        )

    def advance(self, steps: int, until: float = math.inf) -> None:
        """Take that many steps, or fewer if they pass the time `until` or the course ends."""
        times, states = [float(self.times[-1])], [self.states[-1]]
        goal = self.work + steps
        while self.work < goal and times[-1] <= until and not self.has_ended:
            if (solver := self._solver) is None:
                self.has_ended = self._resume >= LAST_TIME
                self._solver = None if self.has_ended else self._begin(states[-1])
                continue
            solver.step()
            self.work += 1
            if solver.status == "failed" or not math.isfinite(solver.y.dot(solver.y)):
                self._fail(times[-1])
                continue
            times.append(self._origin + solver.t)
            states.append(solver.y)
            if solver.status == "finished":
                self._solver = None
        self.times = np.append(self.times, times[1:])
        self.states = np.concatenate([self.states[:-1], np.array(states)])
        if len(times) > _STALLED / 2 and times[-1] - times[0] < 1e-4 * times[0]:
            # No progress, as at a pole of a rate or where a switch chatters.
            slack = 1e-3 * abs(states[-1]) + 1e6 * self.floors
            if (np.ptp(self.states[-len(times) :], axis=0) < slack).all():
                self._fail(times[-1])

    def _fail(self, time: float) -> None:
        """Start the integrator anew from the last step, or give up."""
        self._failures += 1
        self.has_ended = self._failures > _MOST_FAILURES
        # Rounding in a rate may be more than the floor of a variable near zero.
        self.floors = self.floors * 4
        self._solver, self._resume = None, time

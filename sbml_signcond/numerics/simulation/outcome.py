"""Following a system until it is clear what it does."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.simulation import growth
from sbml_signcond.numerics.simulation.cycles import Cycle, Returns
from sbml_signcond.numerics.simulation.field import VectorField
from sbml_signcond.numerics.simulation.rest import NEGLIGIBLE, Rest, find_rest
from sbml_signcond.numerics.simulation.schedule import LAST_TIME
from sbml_signcond.numerics.simulation.trajectory import Trajectory
from sbml_signcond.system import System
from sbml_signcond.system.floats import to_float

Kind = Literal["settles", "oscillates", "grows", "irregular"]
# The absolute tolerance, as a share of a variable's initial value; and for a second try.
_FLOOR, _DEEP_FLOOR = 1e-14, 1e-60
# The steps of a run are bounded by its operations, counting an overhead for each step.
_OPERATIONS, _OVERHEAD, _FEWEST_STEPS = 3e7, 400, 8000


@dataclass(frozen=True)
class Behaviour:
    """What a simulation did. A state has all variables of the system, in their order.

    Attributes
    ----------
    kind
        None if it could not be told.
    times, states
        The steps from the start, as far as none were skipped. A state is a row.
    end
        The last time that was reached.
    rest
        The state at which it settles. If it `grows`, the limit of the other variables, if known.
    is_unstable
        Whether a small disturbance leads away from `rest`. Symmetry can keep a course there.
    cycle
        The periodic orbit, if it `oscillates`.
    growing
        The variables that grow without bound, each with its sign. They may stand beside a cycle.
    drifting
        The variables beside a cycle that have not converged, and on which it does not depend.
    has_failed
        Whether the integrator could not go on, as where a rate is undefined.
    """

    kind: Kind | None
    times: FloatArray
    states: FloatArray
    end: float
    rest: FloatArray | None = None
    is_unstable: bool = False
    cycle: Cycle | None = None
    growing: dict[str, int] = field(default_factory=dict)
    drifting: Sequence[str] = ()
    has_failed: bool = False


def simulate(
    system: System, start: Sequence[float] | FloatArray | None = None, effort: float = 1.0
) -> Behaviour:
    """Integrate a system until it rests, repeats itself or grows, or its steps are used up.

    Parameters
    ----------
    system
        The equations, which may read `graph.TIME`. A delay in them is taken as zero.
    start
        The value of each variable at time zero. By default, its initial value, or 1 for none.
    effort
        A factor on the number of steps, which is at most 75,000 for the smallest systems.

    Returns
    -------
    Behaviour
        The outcome and the time course.

    Examples
    --------
    >>> from fractions import Fraction
    >>> from sbml_signcond.system import Flow, System, Variable, graph
    >>> x, one = graph.variable("x"), Fraction(1)
    >>> flows = Flow("in", graph.number(2), {}, {"x": one}), Flow("out", x, {"x": one}, {})
    >>> found = simulate(System((Variable("x"),), flows), [0.5])
    >>> found.kind, round(float(found.rest[0]), 5)
    ('settles', 2.0)
    """
    if start is None:
        start = [1.0 if v.initial is None else to_float(v.initial) for v in system.variables]
    with np.errstate(all="ignore"), warnings.catch_warnings():
        # LSODA warns of a failed step, which is handled.
        warnings.filterwarnings("ignore", message="lsoda", category=UserWarning)
        return _Simulation(system, np.array(start, dtype=float), effort).run()


class _Simulation:
    def __init__(self, system: System, start: FloatArray, effort: float) -> None:
        self._start, self._field = start, VectorField(system, start)
        self._ids = [system.ids[index] for index in self._field.moving]
        steps = max(_FEWEST_STEPS, _OPERATIONS / (self._field.cost + _OVERHEAD))
        self._steps = deadline.tries(int(effort * steps))
        sizes = abs(self._field.start)
        # A variable that starts at zero is taken to be as scarce as the scarcest other one.
        scarcest = sizes[sizes > 1e-20 * sizes.max(initial=0.0)].min(initial=1.0)
        self._course = Trajectory(self._field, _FLOOR * np.where(sizes > 0, sizes, scarcest))
        self._deepened = np.zeros(len(sizes), dtype=bool)
        self._may_leap = True

    def run(self) -> Behaviour:
        if not (self._ids and np.isfinite(self._field.rates(0.0, self._field.start)).all()):
            return self._behaviour(None, has_failed=True)
        while True:
            deadline.check()
            course = self._course
            stretch = max(100, (len(course.times) - max(course.leaps, default=0)) // 4)
            course.advance(min(stretch, 2000), until=100 * course.times[-1] or math.inf)
            is_last = course.has_ended or course.work >= self._steps or self._has_stalled()
            if (lost := self._lost()).any():
                if is_last:
                    return self._behaviour(None)
                self._start_again(lost)
            elif found := self._judge(is_last):
                return found
            elif is_last:
                return self._behaviour(
                    None, has_failed=course.has_ended and course.times[-1] < LAST_TIME / 2
                )

    def _stiffness(self) -> float:
        """The present time, in units of the fastest process."""
        time, state = float(self._course.times[-1]), self._course.states[-1]
        return time * float(abs(self._field.jacobian(time, state).diagonal()).max())

    def _has_stalled(self) -> bool:
        """Whether rounding keeps the steps short, though the course has long been smooth."""
        times, states = self._course.times, self._course.states
        recent = times.searchsorted(times[-1] / 3)
        if len(times) - recent < 500 or self._stiffness() < 1e13:
            return False
        path = abs(np.diff(states[recent::20], axis=0)).sum(axis=0)
        slack = 1e-3 * abs(states[-1]) + 1e6 * self._course.floors
        return bool((path < 1.1 * abs(states[-1] - states[recent]) + slack).all())

    def _lost(self) -> FloatArray:
        """Marks the variables that fell below their floors and multiplied again from there.

        When such a variable comes back, and with which sign, is decided by rounding.
        """
        course = self._course
        sizes = abs(course.states) / course.floors
        was_there = np.logical_or.accumulate(sizes > 1e3 * NEGLIGIBLE)
        has_gone = np.logical_or.accumulate(was_there & (sizes < NEGLIGIBLE))
        is_back = has_gone & (sizes > 1e3 * NEGLIGIBLE)
        lost = is_back.any(axis=0) & ~self._deepened
        for index in np.flatnonzero(lost):
            step = is_back[:, index].argmax()
            time, state = float(course.times[step]), course.states[step]
            rate = self._field.rates(time, state)[index]
            supply = self._field.rates(time, np.where(has_gone[step], 0.0, state))[index]
            lost[index] = abs(supply) < 0.1 * abs(rate)
        return has_gone[-1] & ~self._deepened if lost.any() else lost

    def _start_again(self, deeper: FloatArray, longest_step: float = math.inf) -> None:
        old = self._course
        floors = np.where(deeper & ~self._deepened, _DEEP_FLOOR / _FLOOR, 1.0) * old.floors
        self._deepened |= deeper
        self._course = Trajectory(self._field, floors, min(longest_step, old.longest_step))
        self._course.work = old.work

    def _judge(self, is_last: bool) -> Behaviour | None:
        course = self._course
        time, state = float(course.times[-1]), course.states[-1]
        below = (state < -1e6 * course.floors) & (self._field.start >= 0)
        if below.any() and not self._field.is_defined(time, np.where(below, state, abs(state))):
            return self._behaviour(None, has_failed=True)
        if rest := find_rest(course):
            return self._at_rest(rest)
        if (growing := self._growing(is_last)).any():
            return self._behaviour("grows", np.sign(state) * growing)
        returns = Returns(course)
        if found := returns.cycle(is_last):
            cycle, directions = found
            states = self._field.complete(cycle.times, cycle.states, self._start)
            return self._behaviour("oscillates", directions, cycle=replace(cycle, states=states))
        if is_last:
            is_irregular = not course.has_ended and returns.is_irregular()
            return self._behaviour("irregular") if is_irregular else None
        if self._may_leap and (ahead := returns.shortcut()) is not None:
            course.leap(float(returns.times[-1]), ahead)
        return None

    def _at_rest(self, rest: Rest) -> Behaviour | None:
        """Long implicit steps can come to rest at an unstable state, so that is tried again."""
        course = self._course
        if course.leaps and not self._field.reads.any(axis=0).all():
            # What no rate reads has missed its gains in the periods that were skipped.
            self._may_leap = False
            self._start_again(np.zeros_like(self._deepened))
            return None
        is_start = not np.ptp(course.states[:, rest.piling == 0], axis=0).any()
        if rest.escape and not is_start:
            faded = (rest.state == 0) & course.states.any(axis=0) & rest.is_invaded
            step = 0.5 / abs(rest.escape)
            if (faded & ~self._deepened).any() or course.longest_step > 2 * step:
                self._start_again(faded, step)
                return None
            moving = (abs(course.states - rest.state) > 1e-5 * abs(rest.state))[:, rest.piling == 0]
            arrival = course.times[moving.any(axis=1)].max(initial=0.0)
            if rest.is_invaded or (course.times[-1] - arrival) * rest.escape.real < 50:
                return None
        state = self._field.complete(
            np.append(course.times, course.times[-1]),
            np.vstack([course.states, rest.state]),
            self._start,
        )[-1]
        found = self._behaviour("grows" if rest.piling.any() else "settles", rest.piling)
        return replace(found, rest=state, is_unstable=rest.escape is not None)

    def _growing(self, is_last: bool) -> FloatArray:
        course = self._course
        found = growth.exploded(course)
        if is_last and not found.any():
            is_long = course.times[-1] > LAST_TIME / 2 or self._stiffness() > 1e9
            return growth.rising(course) & is_long
        return found

    def _behaviour(
        self,
        kind: Kind | None,
        directions: FloatArray | None = None,
        cycle: Cycle | None = None,
        has_failed: bool = False,
    ) -> Behaviour:
        course = self._course
        unbroken = slice(min(course.leaps, default=None))
        times, states = course.times[unbroken], course.states[unbroken]
        states = np.where(abs(states) > NEGLIGIBLE * course.floors, states, 0.0)
        signs = {} if directions is None else dict(zip(self._ids, directions, strict=True))
        return Behaviour(
            kind,
            times,
            self._field.complete(times, states, self._start),
            float(course.times[-1]),
            cycle=cycle,
            growing={name: int(sign) for name, sign in signs.items() if abs(sign) > 0},
            drifting=[name for name, sign in signs.items() if math.isnan(sign)],
            has_failed=has_failed,
        )

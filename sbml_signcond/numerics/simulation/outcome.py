"""Following a system until it is clear what it does."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.numerics.arrays import BoolArray, FloatArray
from sbml_signcond.numerics.simulation import growth
from sbml_signcond.numerics.simulation.cycles import Cycle, Returns
from sbml_signcond.numerics.simulation.field import VectorField
from sbml_signcond.numerics.simulation.losses import Losses
from sbml_signcond.numerics.simulation.rest import NEGLIGIBLE, Rest, find_rest
from sbml_signcond.numerics.simulation.schedule import LAST_TIME
from sbml_signcond.numerics.simulation.trajectory import FINE, ROUGH, Accuracy, Trajectory
from sbml_signcond.system import System
from sbml_signcond.system.floats import to_float

Kind = Literal["settles", "oscillates", "grows", "irregular"]
# The absolute tolerance, as a share of a variable's initial value, and a factor for a second try.
_FLOOR, _DEEPER = 1e-14, 1e-46
# The steps of a run are bounded by its operations, counting an overhead for each step.
_OPERATIONS, _OVERHEAD, _FEWEST_STEPS = 3e7, 400, 8000
# A course that nearly repeats itself gets this many times the steps.
_EXTENSION = 3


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
    resolved
        The number of the first steps in which rounding cannot have moved a conserved total.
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
    resolved: int
    rest: FloatArray | None = None
    is_unstable: bool = False
    cycle: Cycle | None = None
    growing: dict[str, int] = field(default_factory=dict)
    drifting: Sequence[str] = ()
    has_failed: bool = False


def simulate(
    system: System,
    start: Sequence[float] | FloatArray | None = None,
    effort: float = 1.0,
    rough: bool = False,
) -> Behaviour:
    """Integrate a system until it rests, repeats itself or grows, or its steps are used up.

    Parameters
    ----------
    system
        The equations, which may read `graph.TIME`. A delay in them is taken as zero.
    start
        The value of each variable at time zero. By default, its initial value, or 1 for none.
    effort
        A factor on the number of steps, which is about 70,000 for the smallest systems.
    rough
        Whether three digits of a period will do. That takes a third of the steps, but may miss
        a small cycle, or take a slowly fading ring for one.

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
        return _Simulation(
            system, np.array(start, dtype=float), effort, ROUGH if rough else FINE
        ).run()


class _Simulation:
    def __init__(
        self, system: System, start: FloatArray, effort: float, accuracy: Accuracy
    ) -> None:
        self._start, self._field = start, VectorField(system, start)
        self._ids = [system.ids[index] for index in self._field.moving]
        steps = max(_FEWEST_STEPS, _OPERATIONS / (self._field.cost + _OVERHEAD))
        self._steps = deadline.tries(int(effort * steps))
        sizes = abs(self._field.start)
        # A variable that starts at zero is taken to be as scarce as the scarcest other one.
        scarcest = sizes[sizes > 1e-20 * sizes.max(initial=0.0)].min(initial=1.0)
        floors = _FLOOR * np.where(sizes > 0, sizes, scarcest)
        self._course = Trajectory(self._field, floors, accuracy)
        self._losses = Losses(self._course)
        self._deepened = np.zeros(len(sizes), dtype=bool)
        self._may_leap, self._is_extended = True, False
        self._coarse: Behaviour | None = None

    def run(self) -> Behaviour:
        course = self._course
        if not (self._ids and np.isfinite(self._field.rates(0.0, self._field.start)).all()):
            return self._behaviour(None, has_failed=True)
        while True:
            deadline.check()
            taken = len(course.times) - max(course.leaps, default=0)
            course.advance(min(max(100, taken // 4), 4000), 100 * course.times[-1] or math.inf)
            if course.work >= self._steps and not self._is_extended and Returns(course).is_regular:
                self._steps, self._is_extended = _EXTENSION * self._steps, True
            is_last = course.has_ended or course.work >= self._steps or course.has_stalled()
            if not self._recover_lost() and (found := self._judge(is_last)):
                return found
            if course.work >= self._steps or (is_last and self._is_at_end()):
                has_failed = course.has_ended and float(course.times[-1]) < LAST_TIME / 2
                return self._coarse or self._behaviour(None, has_failed=has_failed)

    def _is_at_end(self) -> bool:
        """The course may have been rewound since it ended."""
        return self._course.has_ended or self._course.has_stalled()

    def _recover_lost(self) -> bool:
        """Go back, with lower floors, if a variable fell below its own and multiplied again."""
        if (found := self._losses.find(self._deepened)) is None:
            return False
        gone, step = found
        self._deepen(gone)
        self._rewind(step)
        return True

    def _rewind(self, step: int) -> None:
        self._course.rewind(step)
        self._losses = Losses(self._course)

    def _deepen(self, chosen: BoolArray) -> None:
        self._course.floors = self._course.floors * np.where(chosen, _DEEPER, 1.0)
        self._deepened |= chosen

    def _judge(self, is_last: bool) -> Behaviour | None:
        course = self._course
        time, state = float(course.times[-1]), course.states[-1]
        below = (state < -1e6 * course.floors) & (self._field.start >= 0)
        if below.any() and not self._field.is_defined(time, np.where(below, state, abs(state))):
            return self._behaviour(None, has_failed=True)
        if rest := find_rest(course, is_last):
            return self._at_rest(rest)
        returns = Returns(course)
        if found := returns.cycle(is_last):
            cycle, directions = found
            states = self._field.complete(cycle.times, cycle.states, self._start)
            return self._behaviour("oscillates", directions, cycle=replace(cycle, states=states))
        if (growing := self._growing(returns, is_last)).any():
            return self._behaviour("grows", np.sign(state) * growing)
        if is_last:
            is_irregular = not course.has_ended and returns.is_irregular()
            return self._behaviour("irregular") if is_irregular else None
        is_slow = course.work > self._steps / 4 or self._is_extended
        if is_slow and self._may_leap and (ahead := returns.shortcut()) is not None:
            course.leap(float(returns.times[-1]), ahead)
        return None

    def _growing(self, returns: Returns, is_last: bool) -> BoolArray:
        course = self._course
        if (growing := growth.exploded(course)).any():
            # Beside an oscillation of the others, there is time until the doubles run out.
            is_clear = is_last or abs(course.states[-1]).max() > 1e100
            return growing & (is_clear or not returns.swings_beside(growing))
        if course.times[-1] > min(course.resolved_until / (100 if is_last else 1), LAST_TIME / 2):
            growing = growth.rising(course)
        return growing & (not returns.swings_beside(growing))

    def _at_rest(self, rest: Rest) -> Behaviour | None:
        """None if the rest may come from the method, in which case the course is taken anew."""
        course = self._course
        if course.leaps and not self._field.reads.any(axis=0).all():
            # What no rate reads has missed its gains in the periods that were skipped.
            self._may_leap = False
            self._rewind(course.leaps[0] - 1)
            return None
        is_start = not np.ptp(course.states[:, rest.piling == 0], axis=0).any()
        if rest.escape and not is_start and not self._stays(rest, rest.escape):
            return None
        state = self._field.complete(
            np.append(course.times, course.times[-1]),
            np.vstack([course.states, rest.state]),
            self._start,
        )[-1]
        found = self._behaviour("grows" if rest.piling.any() else "settles", rest.piling)
        found = replace(found, rest=state, is_unstable=rest.escape is not None)
        peaks = abs(course.states).max(axis=0)
        is_scarce = (peaks > 0) & (peaks < 1e7 * course.floors)
        if self._coarse or not is_scarce.any():
            return found
        # The floors were too high for these variables. If they are only noise, lower ones fail.
        self._coarse, self._steps = found, min(self._steps, 4 * course.work)
        course.floors = np.where(is_scarce, np.maximum(1e-10 * peaks, 1e-200), course.floors)
        self._rewind(0)
        return None

    def _stays(self, rest: Rest, escape: complex) -> bool:
        """Long implicit steps can hold a course at an unstable state, so short ones must too."""
        course, step = self._course, 0.5 / abs(escape)
        faded = (rest.state == 0) & course.states.any(axis=0) & rest.is_invaded & ~self._deepened
        if faded.any() or course.longest_step > 2 * step:
            self._deepen(faded)
            course.longest_step = min(course.longest_step, step)
            self._rewind(0)
            return False
        is_away = abs(course.states - rest.state) > 1e-5 * abs(rest.state) + course.floors
        arrival = course.times[is_away[:, rest.piling == 0].any(axis=1)].max(initial=0.0)
        return not rest.is_invaded and (course.times[-1] - arrival) * escape.real > 50

    def _behaviour(
        self,
        kind: Kind | None,
        directions: FloatArray | None = None,
        cycle: Cycle | None = None,
        has_failed: bool = False,
    ) -> Behaviour:
        course = self._course
        unbroken = slice(min(course.leaps, default=None))
        times, states = course.times[unbroken].copy(), course.states[unbroken]
        states = np.where(abs(states) > NEGLIGIBLE * course.floors, states, 0.0)
        signs = {} if directions is None else dict(zip(self._ids, directions, strict=True))
        return Behaviour(
            kind,
            times,
            self._field.complete(times, states, self._start),
            float(course.times[-1]),
            course.resolved_steps(),
            cycle=cycle,
            growing={name: int(sign) for name, sign in signs.items() if abs(sign) > 0},
            drifting=[name for name, sign in signs.items() if math.isnan(sign)],
            has_failed=has_failed,
        )

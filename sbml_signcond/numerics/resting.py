"""Where trajectories come to rest, by Euler steps that are as long as the rates' curvature allows.

Such steps damp oscillations, so a trajectory may end at the unstable state inside a cycle. Near
a saddle they may also jump to its other side. So this finds steady states, and says nothing of
their basins.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sbml_signcond.numerics.arrays import BoolArray, FloatArray
from sbml_signcond.numerics.classes import CompatibilityClass
from sbml_signcond.numerics.dynamics import Dynamics
from sbml_signcond.numerics.integration import EulerStep, Judgement, Linearisation, integrate
from sbml_signcond.numerics.rates import Rates

# The relative error that steps aim at. They are rejected at twice as much.
_TOLERANCE = 0.15
_MOST_REJECTIONS = 12


class TrajectoryEnd(NamedTuple):
    """The last `state`, which variables are `dying` out, and whether the others are `resting`."""

    state: FloatArray
    dying: BoolArray
    resting: bool


def come_to_rest(
    rates: Rates,
    setting: CompatibilityClass,
    starts: FloatArray,
    steps: int,
    *,
    typical: FloatArray,
    held: BoolArray | None = None,
    signed: Sequence[int] = (),
) -> list[TrajectoryEnd]:
    """Follow trajectories until they rest, run away, or have used their steps.

    Parameters
    ----------
    rates, setting
        The system, and the class that the starts are in.
    starts
        One state in each row. The first is the one that matters most: once it has ended, the
        others go on only for the first third of the steps.
    steps
        The most steps.
    typical
        A positive size for each variable. Errors far below the smallest do not count.
    held
        For each start, marks the variables that stay zero.
    signed
        The numbers of the variables that may turn negative.
    """
    floor = 1e-6 * typical.min()
    dynamics = Dynamics(rates, setting, typical, floor=1e-9 * floor)
    if held is None:
        held = np.zeros(starts.shape, dtype=bool)
    control = _ErrorControl(dynamics, starts, held, signed, floor, steps // 3)
    states = integrate(dynamics, control, starts, steps)
    ends = zip(states, control.dying, control.resting.tolist(), strict=True)
    return [TrajectoryEnd(*parts) for parts in ends]


class _ErrorControl:
    """Keeps each step near the fully implicit one, and notes what dies out and what rests."""

    def __init__(
        self,
        dynamics: Dynamics,
        starts: FloatArray,
        held: BoolArray,
        signed: Sequence[int],
        floor: float,
        fewest_steps: int,
    ) -> None:
        self._dynamics, self._held, self._floor = dynamics, held, floor
        self._fewest_steps = fewest_steps
        self._unsigned = ~np.isin(np.arange(starts.shape[1]), signed)
        self._divisors = np.where(dynamics.mass, dynamics.mass, np.inf)
        self._peaks, self._runaway = abs(starts), 1e15 * abs(starts).max(initial=1.0)
        self._rejections = np.zeros(len(starts), dtype=int)
        self.dying, self.resting = held.copy(), np.zeros(len(starts), dtype=bool)

    def _speeds(self, jacobians: FloatArray) -> FloatArray:
        """For each state, the fastest rate at which a variable relaxes by itself."""
        return (abs(jacobians[:, self._dynamics.diagonal]) / self._divisors).max(axis=1)

    def first_times(self, linearisation: Linearisation) -> FloatArray:
        self._first_speeds = speeds = self._speeds(linearisation.jacobians)
        return 0.1 / np.where(speeds > 0, speeds, 1.0)

    def ends(self, step: EulerStep) -> FloatArray:
        """A variable that would turn negative falls to a hundredth instead."""
        moved = np.where(self._held[step.trajectories], 0.0, step.states + step.changes)
        self._crossed = (moved < 0) & self._unsigned
        return np.where(self._crossed, 1e-2 * step.states, moved)

    def judge(self, step: EulerStep, ends: FloatArray, there: Linearisation) -> Judgement:
        errors, moving = self._errors(step, ends, there), step.trajectories
        accepted = errors < 2 * _TOLERANCE
        self._note_progress(step, ends, there, accepted)
        times = step.times * np.clip(np.sqrt(_TOLERANCE / errors), 0.2, 20.0)
        self._rejections[moving] = np.where(accepted, 0, self._rejections[moving] + 1)
        going = ~self.resting & (self._rejections < _MOST_REJECTIONS)
        going = (going & (self._peaks.max(axis=1) < self._runaway))[moving] & (times < 1e60)
        if step.number > self._fewest_steps and not (moving[0] == 0 and going[0]):
            going[:] = False
        return Judgement(accepted, times, going)

    def _errors(self, step: EulerStep, ends: FloatArray, there: Linearisation) -> FloatArray:
        """The relative size of the next Newton correction towards the fully implicit step."""
        dynamics, states = self._dynamics, step.states
        defects = there.rates - dynamics.mass / step.times[:, None] * (ends - states)
        corrections = dynamics.solve(step.matrices, defects, ends)
        # A variable that only now appears has no size to measure an error by.
        appearing = (corrections > 0) & (abs(states) < 1e-2 * corrections)
        counted = ~self._held[step.trajectories] & ~appearing
        errors = (counted * abs(corrections) / (abs(states) + abs(ends) + self._floor)).max(axis=1)
        # A step that is too long for a growing variable sends it the wrong way.
        too_long = (step.matrices[:, dynamics.diagonal] < 0) & ~dynamics.replaced
        wrong = self._crossed & too_long & (step.linearisation.rates > 0) & (states > 0)
        return np.where(np.isfinite(errors) & ~wrong.any(axis=1), errors, np.inf)

    def _note_progress(
        self, step: EulerStep, ends: FloatArray, there: Linearisation, accepted: BoolArray
    ) -> None:
        """A trajectory rests when a step far longer than its fastest time scale hardly moves it."""
        taken, before, after = step.trajectories[accepted], step.states[accepted], ends[accepted]
        sizes = abs(after)
        self._peaks[taken] = peaks = np.maximum(self._peaks[taken], sizes)
        dying = (sizes <= 0.9 * abs(before)) & (sizes <= 1e-7 * peaks) | (sizes < 1e-60)
        shifts = np.where(dying, 0.0, abs(after - before) / sizes).max(axis=1)
        speeds = self._speeds(there.jacobians[accepted])
        spans = step.times[accepted] * np.maximum(speeds, 1e-6 * self._first_speeds[taken])
        still = (spans > 1e8) & (shifts < np.minimum(1e-3, 1e-14 * spans))
        self.dying[taken], self.resting[taken] = dying, still | ~there.rates[accepted].any(axis=1)

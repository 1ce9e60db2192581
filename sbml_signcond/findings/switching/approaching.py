"""Brings the values of a stable pair towards given ranges, and keeps both states on the way.

The ranges begin wide enough to hold the values, and narrow step by step. Those that are pushed
inwards are made up for by the others, so that the two states move as little as they can. A state
near a fold is very sensitive, so the values slide along the fold and do not cross it.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.findings.stored_states.faces import bits
from sbml_signcond.findings.switching.exploring import Explorer, Trial
from sbml_signcond.numerics.arrays import FloatArray

_STEPS, _CORRECTIONS = 40, 5
# In logarithms: how much the ranges narrow in one step, and how far the states are pushed apart.
_LONGEST, _SHORTEST, _PUSHES = 1.0, 0.004, (0.6, 0.15, 0.0)
# What a change of a value costs, beside the same change of a state.
_STIFFNESS = 0.3


class Approacher(Explorer):
    """An explorer whose bounds are a goal. It only proposes."""

    def approach(self, start: Trial) -> Iterator[Trial]:
        """The trial with two stable states that came nearest, and then some that came less near."""
        if len(start.points) != 2 or not len(start.shifts):
            return
        self._goal = low, high = self._low, self._high
        self._low, self._high = np.full_like(low, -np.inf), np.full_like(high, np.inf)
        trials = self._narrowing(start)
        for trial in trials[::-1][:5:2]:
            # Rounding needs a margin, except within the goal, whose ends are round.
            margin = self._excess(trial) and self._excess(trial) + 0.02
            self._low, self._high = low - margin, high + margin
            yield self._pruned(trial)

    def _excess(self, trial: Trial) -> float:
        low, high = self._goal
        return float(np.maximum(low - trial.shifts, trial.shifts - high).max(initial=0.0))

    def _narrowing(self, start: Trial) -> list[Trial]:
        """Trials with two stable states, each nearer to the goal than the one before."""
        # The start may come with totals, or with factors, that these knobs must first make up for.
        for _ in range(_CORRECTIONS):
            (trial,) = self._judged([start], scatters=False)
            if trial.cost == 0:
                break
            start = start._replace(shifts=self._moved(start, np.inf, 0.0).shifts)
        else:
            return []
        trials, reach = [trial], _LONGEST / 2
        for _ in range(_STEPS):
            deadline.check()
            if not (excess := self._excess(trial)) or reach < _SHORTEST:
                break
            margins = [max(excess - step, 0.0) for step in (reach, reach / 3, 0.0)]
            options = [self._moved(trial, *option) for option in product(margins, _PUSHES)]
            kept = (item for item in self._judged(options, scatters=False) if item.cost == 0)
            trial = next(kept, trial)
            gain = excess - self._excess(trial)
            reach = min(1.5 * reach, _LONGEST) if gain > reach / 2 else reach / 2
            trials += [trial] if gain > 0 else []
        return trials

    def _moved(self, trial: Trial, margin: float, push: float) -> Trial:
        """With the values in the goal widened by `margin`, and the states as they then follow."""
        # SciPy is slow to load.
        from scipy.optimize import lsq_linear

        shifts = trial.shifts
        apart = np.nan_to_num(trial.points[0] - trial.points[1], nan=0.0, posinf=0.0, neginf=0.0)
        apart *= push / max(float(np.linalg.norm(apart)), 1e-9)
        first, second = responses = [self._response(point, shifts) for point in trial.points]
        matrix = np.vstack([first[:, 1:], second[:, 1:], _STIFFNESS * np.eye(len(shifts))])
        wanted = np.concatenate([apart - first[:, 0], -apart - second[:, 0], 0 * shifts])
        low, high = self._goal[0] - margin, self._goal[1] + margin
        step = lsq_linear(matrix, wanted, (low - shifts - 1e-9, high - shifts + 1e-9), "bvls").x
        moves = (np.clip(item @ np.append(1.0, step), -3.0, 3.0) for item in responses)
        points = [point + move for point, move in zip(trial.points, moves, strict=True)]
        return Trial(np.clip(shifts + step, low, high), points, np.inf)

    def _response(self, point: FloatArray, shifts: FloatArray) -> FloatArray:
        """In columns: Newton's step towards the steady state, and its derivative by each knob."""
        present, size = np.isfinite(point), self._size
        response = np.zeros((size, 1 + len(shifts)))
        if present.any() and (equations := self._equations.get(bits(np.flatnonzero(present)))):
            residuals, slopes = equations.evaluate(np.append(point, shifts)[None])
            rows = np.hstack([residuals[0][:, None], slopes[0]])
            rows = np.nan_to_num(rows, nan=0.0, posinf=0.0, neginf=0.0)
            by_state, sides = rows[:, 1 : size + 1], np.delete(rows, np.s_[1 : size + 1], axis=1)
            response[present] = -np.linalg.lstsq(by_state[:, present], sides, rcond=None)[0]
        return response

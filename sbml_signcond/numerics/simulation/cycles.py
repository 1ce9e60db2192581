"""Whether a time course repeats itself, from its returns to a Poincaré section."""

from dataclasses import dataclass

import numpy as np

from sbml_signcond.numerics.arrays import BoolArray, FloatArray, IntArray
from sbml_signcond.numerics.simulation.trajectory import Trajectory

# The periods in which a cycle must close.
_PERIODS = 3
_NEARLY_CLOSED, _SIMILAR = 1e-3, 5e-2
_MANY_RETURNS = 30
_NODES = 6
# The periods that must agree before some are skipped.
_EVIDENCE = 6


@dataclass(frozen=True)
class Cycle:
    """One `period` of a periodic orbit, with a row of `states` for each of the `times`."""

    period: float
    times: FloatArray
    states: FloatArray


class Returns:
    """The points at which the later part of a course crosses a section upwards.

    The section is the middle of the range of the variable that swings most slowly.

    Attributes
    ----------
    times, points
        The crossings. There are none if no variable swings.
    """

    def __init__(self, course: Trajectory) -> None:
        self._course, self._is_read = course, course.field.reads.any(axis=0)
        self._closed, first = course.accuracy.closed, course.first_usable
        first += (len(course.times) - first) * (1 if course.leaps else 2) // 5
        self._times, self._states = times, states = course.times[first:], course.states[first:]
        self.times, self.points = times[:0], states[:0]
        self._swings = np.zeros(states.shape[1], dtype=bool)
        if len(times) < 10 * _NODES:
            return
        low, high = states.min(axis=0), states.max(axis=0)
        sizes, levels = np.maximum(high, -low), (low + high) / 2
        ups = (states[:-1] < levels) & (states[1:] >= levels)
        ups[:_NODES] = ups[-_NODES:] = False
        counts, middle = ups.sum(axis=0), len(times) * 2 // 3
        self._swings = (counts > _PERIODS) & ups[middle:].any(axis=0) & ups[:-middle].any(axis=0)
        self._swings &= high - low > 1e-5 * sizes + 1e5 * course.floors
        if (self._swings & self._is_read).any():
            self._swings &= self._is_read
        if not self._swings.any():
            return
        # What only fades away need not be followed down to its floor.
        is_fading = abs(states[middle:]).max(axis=0) < 0.9 * abs(states[:-middle]).max(axis=0)
        faded = 1e-3 * abs(course.states).max(axis=0) * (is_fading & ~self._swings)
        self._units = high - low + 1e-2 * sizes + 1e7 * course.floors + faded
        depths = (high - low) / self._units
        clear = self._swings & (depths > 0.2 * depths[self._swings].max())
        # A ring that has become small must still be judged by its own size.
        self._units = np.where(clear, np.minimum(self._units, 3 * (high - low)), self._units)
        chosen = int(np.where(clear, counts - depths / 2, np.inf).argmin())
        self._cross(np.flatnonzero(ups[:, chosen]), chosen, levels[chosen])

    def _cross(self, steps: IntArray, variable: int, level: float) -> None:
        """Find each crossing by bisection, on the polynomial through the steps around it."""
        around = steps[:, None] + np.arange(_NODES) - (_NODES // 2 - 1)
        begins, lengths = self._times[steps], self._times[steps + 1] - self._times[steps]
        nodes = (self._times[around] - begins[:, None]) / lengths[:, None]
        is_other = ~np.eye(_NODES, dtype=bool)
        divisors = (nodes[:, :, None] - nodes[:, None, :]).prod(axis=2, where=is_other)

        def weights(shares: FloatArray) -> FloatArray:
            gaps = np.where(is_other, (shares[:, None] - nodes)[:, None, :], 1.0)
            return gaps.prod(axis=2) / divisors

        shares, values = np.full(len(steps), 0.5), self._states[around, variable]
        for halving in range(2, 28):
            shares += np.sign(level - (weights(shares) * values).sum(axis=1)) * 0.5**halving
        self.times = begins + shares * lengths
        self.points = np.einsum("kj,kjn->kn", weights(shares), self._states[around])

    @property
    def is_regular(self) -> bool:
        """Whether the course swings, and has nearly repeated itself or had too few chances."""
        is_short = self._swings.any() and len(self.times) < _MANY_RETURNS // 2
        return bool(is_short or self._course.leaps) or self._lag(_SIMILAR / 2) is not None

    def swings_beside(self, others: BoolArray) -> bool:
        """Whether a variable that is not marked keeps going up and down."""
        return bool((self._swings & ~others).any())

    def _lag(self, tolerance: float) -> int | None:
        """The least number of crossings after which the swinging variables are back."""
        most = (len(self.times) - 1) // _PERIODS
        if most < 1:
            return None
        gaps = (self.points[-1] - self.points[-2 : -2 - most : -1]) / self._units
        close = np.flatnonzero(abs(gaps[:, self._swings]).max(axis=1) < tolerance)
        return int(close[0]) + 1 if close.size else None

    def _gains(self, lag: int) -> FloatArray:
        """What each of the last periods has added to each variable, the latest first."""
        return -np.diff(self.points[::-lag][: _PERIODS + 1], axis=0)

    def _piling(self, lag: int) -> BoolArray:
        """Marks the variables that gain no less in each period than in the one before."""
        gains = self._gains(lag)
        # The gain of a variable that no rate reads depends on the others alone, so it cannot wane.
        least_ratio = np.where(self._is_read, 1 - self._closed, 0.999)
        keeps_up = (gains[:-1] / gains[1:] > least_ratio).all(axis=0)
        return keeps_up & ~self._swings & (abs(gains[0]) > self._closed * self._units)

    def _nearly_closed(self, lag: int) -> BoolArray:
        """Marks the variables whose gains are small, and shrink fast enough to stay small in sum.

        A damped ring fails this, as its gains add up to its whole amplitude.
        """
        gains = abs(np.diff(self.points[::-lag], axis=0)) / self._units
        half = len(gains) // 2
        late, early = gains[:half].sum(axis=0), gains[half : 2 * half].sum(axis=0)
        is_small = gains[:_PERIODS].max(axis=0) < _NEARLY_CLOSED
        return is_small & (late**2 < 10 * _NEARLY_CLOSED * (early - late))

    def cycle(self, is_last: bool = False) -> tuple[Cycle, FloatArray] | None:
        """The cycle, if the course has converged on one, and the direction of what piles up.

        At the end of a run, variables may still drift if the others do not depend on them.
        Their direction is NaN.
        """
        if (lag := self._lag(_NEARLY_CLOSED)) is None:
            return None
        points, times = self.points[::-lag], self.times[::-lag]
        is_open = ~(np.ptp(points[: _PERIODS + 1], axis=0) <= self._closed * self._units)
        if is_last:
            is_open &= ~self._nearly_closed(lag)
        period = float(times[0] - times[_PERIODS]) / _PERIODS
        is_even = np.ptp(np.diff(times[: _PERIODS + 1])) < 1e-3 * period
        if (is_open & self._swings).any() or not is_even:
            return None
        reads, piling = self._course.field.reads, self._piling(lag) & is_open
        direction = np.sign(self._gains(lag)[0])
        # What is being used up may yet matter when it is gone.
        piling &= ~self._is_read | (direction * points[0] > 0)
        if reads[np.ix_(~is_open, is_open)].any():
            # Then only what has doubled or halved, with no effect on the others, is left aside.
            has_doubled = (abs(np.log2(points[0] / points)) > 1)[:, is_open].all(axis=1)
            since = points[: has_doubled.argmax() + 1]
            is_unmoved = np.ptp(since, axis=0) <= _NEARLY_CLOSED * self._units
            if not (has_doubled.any() and is_unmoved[~is_open].all()):
                return None
        if (is_open & ~piling).any() and not is_last:
            return None
        inside = (self._times > times[1]) & (self._times < times[0])
        cycle = Cycle(
            period,
            np.concatenate([[times[1]], self._times[inside], [times[0]]]),
            np.vstack([points[1], self._states[inside], points[0]]),
        )
        least = self._course.accuracy.smallest
        is_wide = np.ptp(cycle.states, axis=0) > least * abs(cycle.states).max(axis=0)
        if not (is_wide & self._swings).any():
            return None
        return cycle, np.where(is_open & ~piling, np.nan, direction * piling)

    def shortcut(self) -> FloatArray | None:
        """A point of the section some periods ahead, if the returns converge geometrically.

        This is Aitken's extrapolation. A leap could reach another attractor, so it is short, and
        is made only where many returns have kept to one line and one ratio.
        """
        if (lag := self._lag(_SIMILAR)) is None or len(self.times) <= _EVIDENCE * lag:
            return None
        gains = -np.diff(self.points[::-lag], axis=0)[: 3 * _EVIDENCE]
        gains *= self._is_read & ~self._piling(lag)
        later, earlier = gains[:-1] / self._units, gains[1:] / self._units
        ratios = (later * earlier).sum(axis=1) / (earlier**2).sum(axis=1)
        ratio = float(np.median(ratios))
        misfits = np.linalg.norm(later - ratio * earlier, axis=1) / np.linalg.norm(later, axis=1)
        # A leap costs the periods that are needed to judge the course again.
        is_slow = abs(later[0]).max() * abs(ratio) ** _EVIDENCE > self._closed / _PERIODS
        if not (abs(ratio) < 1 and is_slow and misfits.max() < 0.05):
            return None
        point, gain = self.points[-1], gains[0]
        if ratio < 0:
            return point + ratio / (1 - ratio) * gain
        room = np.where(gain * point < 0, 0.8 * abs(point / gain), np.inf)
        periods = min(
            ratio / (1 - ratio),
            0.2 / abs(later[0, self._swings]).max(),
            2 / misfits.max(),
            room[abs(later[0]) > self._closed / 10].min(initial=np.inf),
        )
        is_useful = periods > min(_EVIDENCE, 0.9 * ratio / (1 - ratio))
        return point + np.minimum(periods, room) * gain if is_useful else None

    def is_irregular(self) -> bool:
        """Whether many returns keep to one range, and come near earlier ones without repeating."""
        count = len(self.times)
        if count < _MANY_RETURNS:
            return False
        is_read = self._is_read
        early, late = (half[:, is_read] for half in np.array_split(self._states, 2))
        shift = abs(early.max(axis=0) - late.max(axis=0)) + abs(early.min(0) - late.min(0))
        if not (shift < 0.25 * self._units[is_read]).all():
            return False
        points = (self.points / self._units)[:, is_read]
        recent = points[-count // 4 :]
        lags = range(1, count // 2)
        if min(abs(recent - points[-len(recent) - n : -n]).max() for n in lags) < _SIMILAR / 5:
            return False
        nearest = [abs(recent - point).max(axis=1).min() for point in points[: count // 4]]
        typical = np.median(abs(recent - recent.mean(axis=0)).max(axis=1))
        return bool(np.median(nearest) < typical)

"""Whether a time course grows without bound. Each test marks the variables that do."""

import numpy as np

from sbml_signcond.numerics.arrays import BoolArray
from sbml_signcond.numerics.simulation.trajectory import Trajectory

# More than this many times the largest initial value, or 1, is beyond any unit of amount.
HUGE = 1e30
_DECADES = 6


def exploded(course: Trajectory) -> BoolArray:
    """Those that rose along with a variable which is now `HUGE` times the size of the start."""
    sizes = abs(course.states)
    if sizes[-1].max() < HUGE * max(1.0, sizes[0].max()):
        return np.zeros(sizes.shape[1], dtype=bool)
    peaks = np.maximum.accumulate(sizes)
    largest = peaks[:, sizes[-1].argmax()]
    early, late = (largest.searchsorted(largest[-1] / HUGE**power) for power in (0.4, 0.2))
    first, second = peaks[late] - peaks[early], peaks[-1] - peaks[late]
    return (second >= 0.9 * first) & (second > 0.05 * peaks[-1])


def rising(course: Trajectory) -> BoolArray:
    """Those that follow a power or the logarithm of time, while the others converge.

    One of them must have done so over six powers of ten. A start from zero looks the same, so
    this says something only when the course is very long.
    """
    times = course.times[-1] * 10.0 ** np.arange(-_DECADES, 1)
    nothing = np.zeros(course.states.shape[1], dtype=bool)
    if times[0] <= course.times[min(course.first_usable + 1, len(course.times) - 1)]:
        return nothing
    # A process that is yet to act may end the growth, unless it is itself dying away.
    now = course.own_rates()
    before = course.own_rates(int(course.times.searchsorted(times[-2])) - 1)
    if ((now > 0.7 * before) & (now * times[-1] < 0.05) & (course.states[-1] != 0)).any():
        return nothing
    moments, logs = np.log(course.times[1:]), np.log(abs(course.states[1:]) + course.floors)
    sizes = np.exp([np.interp(np.log(times), moments, column) for column in logs.T]).T
    gains = np.diff(sizes, axis=0)
    ratios = gains[1:] / gains[:-1]
    keeps_up = (gains[1:] > 1e-3 * sizes[2:]) & (ratios > 0.97)
    # The first sign of saturation is a shortfall in the gains that itself grows.
    earlier, shortfall = 1 - ratios[-2:] / ratios[-3:-1]
    is_steady = (abs(shortfall) < 0.1) & (shortfall < np.maximum(3 * earlier, 2e-3))
    growing = keeps_up[-2:].all(axis=0) & is_steady & (sizes[-1] > 1e6 * course.floors)
    is_converging = abs(gains[-1]) < np.maximum(0.97 * abs(gains[-2]), 1e-3 * sizes.max(axis=0))
    is_converging |= sizes[-1] <= 1e6 * course.floors
    is_clear = (growing & keeps_up.all(axis=0)).any() and (growing | is_converging).all()
    return growing if is_clear else nothing

"""Whether a time course grows without bound. Each test marks the variables that do."""

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.simulation.trajectory import Trajectory

# More than this many times the largest initial value, or 1, is beyond any unit of amount.
HUGE = 1e30
_DECADES = 6


def exploded(course: Trajectory) -> FloatArray:
    """Those that rose along with a variable which is now `HUGE` times the size of the start."""
    sizes = abs(course.states)
    if sizes[-1].max() < HUGE * max(1.0, sizes[0].max()):
        return np.zeros(sizes.shape[1], dtype=bool)
    peaks = np.maximum.accumulate(sizes)
    largest = peaks[:, sizes[-1].argmax()]
    early, late = (largest.searchsorted(largest[-1] / HUGE**power) for power in (0.4, 0.2))
    first, second = peaks[late] - peaks[early], peaks[-1] - peaks[late]
    return (second >= 0.9 * first) & (second > 0.05 * peaks[-1])


def rising(course: Trajectory) -> FloatArray:
    """Those that follow a power or the logarithm of time, over its last six powers of ten.

    A start from zero looks the same, so this says something only when the course is very long.
    """
    times = course.times[-1] * 10.0 ** np.arange(-_DECADES, 1)
    found = np.zeros(course.states.shape[1], dtype=bool)
    if times[0] <= course.times[min(course.first_usable + 1, len(course.times) - 1)]:
        return found
    logs = np.log(course.times[1:])
    for index, column in enumerate(abs(course.states[1:].T)):
        sizes = np.exp(np.interp(np.log(times), logs, np.log(column + course.floors[index])))
        gains = np.diff(sizes)
        if (gains > 1e-3 * sizes[1:]).all():
            ratios = gains[1:] / gains[:-1]
            found[index] = ratios.min() > 0.97 and ratios[-1] > 0.9 * ratios[-2]
    return found

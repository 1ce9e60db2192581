"""Variables that fall below their tolerance and then multiply again.

When such a variable comes back, and with which sign, would be decided by rounding.
"""

import numpy as np

from sbml_signcond.numerics.arrays import BoolArray
from sbml_signcond.numerics.simulation.rest import NEGLIGIBLE
from sbml_signcond.numerics.simulation.trajectory import Trajectory


class Losses:
    """Watches a course as it grows, and looks at each step once."""

    def __init__(self, course: Trajectory) -> None:
        self._course, self._seen = course, 0
        # For each variable: the last step before it was lost at which it was large, or -1.
        self._last_large = np.full(len(course.floors), -1)
        self._has_gone = np.zeros(len(course.floors), dtype=bool)
        self._has_returned = self._has_gone.copy()

    def find(self, exempt: BoolArray) -> tuple[BoolArray, int] | None:
        """The variables that were lost when one came back, and a step before any of them was."""
        course = self._course
        first, self._seen = min(self._seen, len(course.times) - 1), len(course.times)
        sizes = abs(course.states[first:]) / course.floors
        is_large = sizes > 1e3 * NEGLIGIBLE
        was_large = np.logical_or.accumulate(is_large) | (self._last_large >= 0)
        has_gone = np.logical_or.accumulate(was_large & (sizes < NEGLIGIBLE) & ~exempt)
        has_gone |= self._has_gone
        is_present = is_large & ~has_gone
        latest = self._seen - 1 - is_present[::-1].argmax(axis=0)
        self._last_large = np.where(is_present.any(axis=0), latest, self._last_large)
        is_back = has_gone & is_large
        returning = is_back.any(axis=0) & ~self._has_returned
        self._has_gone, self._has_returned = has_gone[-1], self._has_returned | returning
        for index in np.flatnonzero(returning).tolist():
            step = int(is_back[:, index].argmax())
            time, state = float(course.times[first + step]), course.states[first + step]
            rate = course.field.rates(time, state)[index]
            supply = course.field.rates(time, np.where(has_gone[step], 0.0, state))[index]
            if abs(supply) < 0.1 * abs(rate):
                return has_gone[step], int(self._last_large[has_gone[step]].min())
        return None

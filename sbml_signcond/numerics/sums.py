"""Weighted sums of a sample's expressions, each as ln(positive part / negative part)."""

import numpy as np

from sbml_signcond.numerics.arrays import BoolArray, FloatArray, scattered
from sbml_signcond.numerics.rates import Rates, Sample


class Sums:
    """Sums that are to be zero, in a form that has no unit and is nearly linear in ln x.

    Parameters
    ----------
    rates, group
        The expressions that are summed, such as `rates.parts`.
    weights
        A row for each sum, and a column for each expression of the group.
    padded
        Marks the slopes, among `Sample.entries`, of expressions that may pass through zero. A sum
        of such alone has no ratio, so the sizes of these slopes are added to both its sides.

    Attributes
    ----------
    rows, columns
        For each of the `terms`, the sum and the coordinate whose derivative it is part of.
    """

    def __init__(self, rates: Rates, group: slice, weights: FloatArray, padded: BoolArray) -> None:
        self._group, self._height, self._width = group, len(weights), rates.floats.shape[1]
        sources, columns = rates.floats.pattern
        entries = np.arange(len(sources))[rates.floats.entries_of(group)]
        spread = weights[:, sources[entries] - group.start]
        self.rows, found = spread.nonzero()
        self._entries, self._weights = entries[found], spread[self.rows, found, None]
        self._sources, self.columns = sources[self._entries] - group.start, columns[self._entries]
        is_loss = self._weights[:, 0] < 0
        self._own = self.rows + self._height * is_loss
        self._other = self.rows + self._height * ~is_loss
        self._split = np.maximum(np.concatenate([weights, -weights]), 0.0)
        self._padded = entries[padded[entries]]
        self._padding = abs(spread[:, padded[entries]])

    def sides(self, sample: Sample) -> FloatArray:
        """By sum and point, the positive parts, and after them the negative ones."""
        values, height = sample.values.T[self._group], self._height
        if sample.has_negatives:
            down = self._split @ np.maximum(-values, 0.0)
            sides = self._split @ np.maximum(values, 0.0) + np.roll(down, height, axis=0)
        else:
            sides = self._split @ values
        if len(self._padded):
            padding = self._padding @ abs(sample.entries.T.take(self._padded, 0))
            sides[:height] += padding
            sides[height:] += padding
        return sides

    def terms(self, sample: Sample, sides: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The logarithms by point, and the terms of their derivatives by term and point."""
        below = sides.take(self._own, 0)
        if sample.has_negatives:
            negative = (sample.values.T[self._group] < 0).take(self._sources, 0)
            below = np.where(negative, sides.take(self._other, 0), below)
        terms = sample.entries.T.take(self._entries, 0) * self._weights / below
        return np.log(sides[: self._height] / sides[self._height :]).T, terms

    def ratios(self, sample: Sample, sides: FloatArray) -> tuple[FloatArray, FloatArray]:
        """For each point, the logarithms and their derivatives by all coordinates."""
        logs, terms = self.terms(sample, sides)
        places = (self.rows * self._width + self.columns)[:, None]
        return logs, scattered(terms, places, (len(logs), self._height, self._width))

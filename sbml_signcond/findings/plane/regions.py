"""The regions into which curves cut the plane, on a fine grid of cells."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby, pairwise

import numpy as np
from scipy import ndimage

from sbml_signcond.findings.sweep.axes import Range
from sbml_signcond.findings.sweep.evidence import Point

_CELLS = 360
# A region is too thin to be told from its curves unless a cell is this far from all of them.
_LEAST_DEPTH = 2


class RegionGrid:
    """Regions have numbers from 1. The cells that a curve passes have 0.

    The cells are even in the coordinates of the `spans`.
    """

    def __init__(self, spans: Sequence[Range], curves: Iterable[Sequence[Point]]) -> None:
        self._spans = spans
        is_free = np.ones((_CELLS, _CELLS), dtype=bool)
        for curve in curves:
            for a, b in pairwise(map(self._place, curve)):
                passed = np.linspace(a, b, 2 + int(2 * abs(b - a).max()))
                is_free[tuple(np.clip(passed, 0, _CELLS - 1).astype(int).T)] = False
        self._numbers, self._count = ndimage.label(is_free)
        self._depths = ndimage.distance_transform_edt(np.pad(is_free, 1))[1:-1, 1:-1]

    def _place(self, point: Sequence[float | Fraction]) -> np.ndarray:
        pairs = zip(self._spans, point, strict=True)
        shares = [(span.coordinate(value) / span.reach + 1) / 2 for span, value in pairs]
        return _CELLS * np.clip(shares, 0.0, 1.0)

    def _coordinate(self, axis: int, place: float) -> float:
        return self._spans[axis].reach * (2 * place / _CELLS - 1)

    def number_at(self, point: Sequence[float | Fraction]) -> int:
        """That of the region, or 0 near a curve or the border."""
        cell = tuple(np.minimum(self._place(point), _CELLS - 1).astype(int))
        return int(self._numbers[cell]) if self._depths[cell] >= _LEAST_DEPTH else 0

    def centres(self) -> Iterator[tuple[int, list[Fraction]]]:
        """For each region, the widest first, short values that are deep within it."""
        numbers = range(1, self._count + 1)
        cells = ndimage.maximum_position(self._depths, self._numbers, numbers) if numbers else []
        for cell in sorted(cells, key=lambda cell: -self._depths[cell]):
            if (depth := self._depths[cell]) >= _LEAST_DEPTH:
                reach = max(0.4, (depth - _LEAST_DEPTH) / 2)
                point = [
                    span.short_between(
                        *(self._coordinate(axis, cell[axis] + 0.5 + x) for x in (-reach, reach))
                    )
                    for axis, span in enumerate(self._spans)
                ]
                if self.number_at(point) == self._numbers[cell]:
                    yield self.number_at(point), point

    def boxes(self, numbers: Sequence[int]) -> Iterator[tuple[Point, Point]]:
        """Opposite corners of boxes that cover these regions. Equal columns of cells are joined."""

        def corner(*places: int) -> Point:
            a, b = (self._spans[n].value(self._coordinate(n, x)) for n, x in enumerate(places))
            return a, b

        inside = np.isin(self._numbers, [number for number in numbers if number])
        edges = (np.flatnonzero(np.diff(column, prepend=False, append=False)) for column in inside)
        first = 0
        for runs, same in groupby(edges, key=lambda found: found.tolist()):
            last = first + len(list(same))
            for low, high in zip(runs[::2], runs[1::2], strict=True):
                yield corner(first, low), corner(last, high)
            first = last

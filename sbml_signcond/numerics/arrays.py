"""The types of arrays, and two ways to build matrices."""

from collections.abc import Iterable

import numpy as np

from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system.arrays import BoolArray, FloatArray, IntArray
from sbml_signcond.system.floats import to_float

__all__ = ["BoolArray", "FloatArray", "IntArray", "matrix", "scattered"]


def matrix(rows: Iterable[Sparse], width: int) -> FloatArray:
    """Round exact sparse rows to a dense matrix with `width` columns."""
    items = list(rows)
    result = np.zeros((len(items), width))
    for number, row in enumerate(items):
        result[number, list(row)] = [to_float(entry) for entry in row.values()]
    return result


def scattered(terms: FloatArray, places: IntArray, shape: tuple[int, int, int]) -> FloatArray:
    """Add up terms into one dense matrix for each point.

    Parameters
    ----------
    terms
        By term and point, and optionally by copy of the term.
    places
        By term and copy, the cell that it is added to: row * width + column.
    shape
        The number of points, and the height and width of each matrix.
    """
    count, height, width = shape
    cells = places[:, None, :] + height * width * np.arange(count)[:, None]
    sums = np.bincount(cells.ravel(), terms.ravel(), count * height * width)
    # With no term at all, the zeros are integers.
    return sums.astype(float, copy=False).reshape(shape)

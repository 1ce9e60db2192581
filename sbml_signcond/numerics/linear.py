"""Linear systems, dense or sparse. SciPy is slow to load, so it is imported on first use."""

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray, IntArray

# From this size on, Cholesky's method saves more time than loading SciPy takes.
_CHOLESKY_FROM = 44


def solve_dense(matrices: FloatArray, sides: FloatArray) -> FloatArray:
    """Solve a stack of linear systems, of which some may be singular.

    Parameters
    ----------
    matrices
        Square matrices, of shape (count, n, n).
    sides
        Right-hand sides, of shape (count, n) or (count, n, k).

    Returns
    -------
    FloatArray
        The solutions, in the shape of `sides`. Those of singular systems are NaN.
    """
    if sides.ndim == 2:
        return solve_dense(matrices, sides[:, :, None])[:, :, 0]
    try:
        return np.linalg.solve(matrices, sides)
    except np.linalg.LinAlgError:
        result = np.full(sides.shape, np.nan, matrices.dtype)
        regular = np.isfinite(np.linalg.slogdet(matrices)[1])
        result[regular] = np.linalg.solve(matrices[regular], sides[regular])
        return result


def solve_positive_definite(matrices: FloatArray, sides: FloatArray) -> FloatArray:
    """Solve a stack of symmetric positive definite systems, each with one right-hand side.

    Raises
    ------
    numpy.linalg.LinAlgError
        If one of them is singular after all.
    """
    if sides.shape[1] >= _CHOLESKY_FROM:
        from scipy.linalg.lapack import dposv

        found = [dposv(a.T, b, lower=True)[1:] for a, b in zip(matrices, sides, strict=True)]
        if not any(failed for _, failed in found):
            return np.array([solution for solution, _ in found]).reshape(sides.shape)
    return np.linalg.solve(matrices, sides[:, :, None])[:, :, 0]


def solve_sparse(
    rows: IntArray, columns: IntArray, entries: FloatArray, side: FloatArray
) -> FloatArray:
    """Solve one sparse square system by LU factorisation, with its rows scaled to one size.

    Parameters
    ----------
    rows, columns, entries
        The matrix. Entries at one place add up.
    side
        The right-hand side.

    Returns
    -------
    FloatArray
        The solution, or NaN if the matrix is singular or not finite.
    """
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import splu

    size = len(side)
    row_sizes = np.bincount(rows, abs(entries), size)
    if not (np.isfinite(row_sizes) & (row_sizes > 0)).all():
        return np.full(size, np.nan)
    scaled = csc_array((entries / row_sizes[rows], (rows, columns)), (size, size))
    try:
        return splu(scaled).solve(side / row_sizes)
    except RuntimeError:
        return np.full(size, np.nan)

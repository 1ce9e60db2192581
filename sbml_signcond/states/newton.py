"""Newton's method for steady states, from many starts at once."""

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.states.equations import Equations
from sbml_signcond.system.floats import Array

# States whose coordinates all differ by less are taken for one.
DISTINCT = 1e-3
_CONVERGED = 1e-7


def solved(matrices: Array, sides: Array) -> Array:
    """The solution of each linear system, or NaN where there is none. A side may be a matrix."""
    if sides.ndim == 2:
        return solved(matrices, sides[:, :, None])[:, :, 0]
    try:
        return np.linalg.solve(matrices, sides)
    except np.linalg.LinAlgError:
        result = np.full(sides.shape, np.nan, matrices.dtype)
        regular = np.isfinite(np.linalg.slogdet(matrices)[1])
        result[regular] = np.linalg.solve(matrices[regular], sides[regular])
        return result


def iterate(
    equations: Equations, starts: Array, steps: int, longest: float = 1.0
) -> tuple[Array, Array]:
    """Where each start leads in steps of bounded length, and which have converged.

    The equations must have been adapted. Free parameters stay as they are.
    """
    points, active = starts.copy(), equations.active
    converged, moving = np.zeros(len(points), dtype=bool), np.arange(len(points))
    for _ in range(steps if equations.is_square else 0):
        deadline.check()
        residuals, slopes = equations.evaluate(points[moving])
        changes = solved(slopes[:, :, active], residuals)
        lengths = abs(changes).max(axis=1, initial=0.0)
        usable = np.isfinite(lengths)
        changes = changes[usable] / np.maximum(1.0, lengths[usable, None] / longest)
        points[np.ix_(moving[usable], active)] -= changes
        converged[moving[lengths < _CONVERGED]] = True
        if not len(moving := moving[usable & (lengths >= _CONVERGED)]):
            break
    return points, converged


def newton(equations: Equations, start: Array, steps: int = 15) -> Array | None:
    """The regular steady state near a point. Assigned values may have any sign there."""
    equations.adapt(start)
    (point,), (converged,) = iterate(equations, start[None], steps)
    return point if converged else None

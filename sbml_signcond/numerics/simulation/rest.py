"""Whether a time course has come to rest."""

from dataclasses import dataclass

import numpy as np

from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.simulation.trajectory import RESOLVED, Trajectory

# How far, relative to its size, a variable at rest may be from a steady state.
_NEAR = 1e-6
# Below this many absolute tolerances, a value cannot be told from zero.
NEGLIGIBLE = 100
_GONE = 1e-7
# Irrational multiples of the present time, so that they meet a periodic input in many phases.
_LATER = np.geomspace(1.01, 1e6, 61) * np.sqrt(1.001)


@dataclass(frozen=True)
class Rest:
    """A steady `state` of all variables but the `piling` ones, which no rate reads.

    `escape` is the eigenvalue of the fastest way to leave it, if the variables that the course
    has used give one. `is_invaded` tells that this way starts from values that count as zero.
    """

    state: FloatArray
    piling: FloatArray
    escape: complex | None
    is_invaded: bool


def find_rest(course: Trajectory, is_last: bool = False) -> Rest | None:
    """None unless the course has been still for a while, and Newton's method would not move it.

    Stillness alone would pass a slow decay, but Newton's step then goes all the way to its end.
    A decay such as 1/t outlasts any run. So at the end, what is all but gone and still falling
    counts as zero.
    """
    field, time, first = course.field, float(course.times[-1]), course.first_usable
    if first >= len(course.times) - 1:
        return None
    since = course.times.searchsorted(0.7 * time + 0.3 * course.times[first], "right") - 1
    state, zero = course.states[-1], NEGLIGIBLE * course.floors
    if is_last:
        gone = _GONE * abs(course.states).max(axis=0)
        is_falling = abs(state) < 0.5 * abs(course.states[course.times.searchsorted(time / 100)])
        zero = np.where(is_falling & (abs(state) < gone), np.maximum(zero, gone), zero)
    units = abs(state) + zero / _NEAR
    is_read = field.reads.any(axis=0)
    # A variable that no rate reads sums up the errors of the others.
    slack = np.where(is_read, _NEAR, 100 * _NEAR) * units
    is_still = np.ptp(course.states[max(first, since) :], axis=0) <= slack
    if not is_still[is_read].all():
        return None
    rates, jacobian = np.array(field.rates(time, state)), field.jacobian(time, state)
    # A slow supply to a quick process seems to end when it is lost in the rounding of that.
    late = course.times.searchsorted(10 * RESOLVED / abs(jacobian.diagonal()))
    before = course.states[np.minimum(late, len(course.times) - 1), np.arange(len(state))]
    if (abs(state) - abs(before) > 0.01 * units).any():
        return None
    slopes = jacobian * units
    sizes = abs(slopes).sum(axis=1)
    cleared = np.where(abs(state) > zero, state, 0.0)
    lasting = np.array(field.rates(time, cleared))
    piling = ~is_read & (abs(lasting) > 1e3 * _NEAR * sizes) & (abs(rates - lasting) < abs(lasting))
    if not (is_still | piling).all() or not np.isfinite(rates).all():
        return None
    if not _is_steady(rates[~piling], slopes[~piling]):
        return None
    if field.schedule:
        allowed = np.where(piling, 1e-6 * abs(rates), 10 * _NEAR * sizes)
        later = (np.array(field.rates(float(time * factor), state)) for factor in _LATER)
        if not all((abs(other - rates) <= allowed).all() for other in later):
            return None
    used = is_read & course.states.any(axis=0)
    faded = used & (cleared == 0)
    invasion = _escape(jacobian[np.ix_(faded, faded)])
    escape = invasion or _escape(jacobian[np.ix_(used, used)])
    return Rest(cleared, np.where(piling, np.sign(lasting), 0), escape, invasion is not None)


def _is_steady(rates: FloatArray, slopes: FloatArray) -> bool:
    """Whether a short step makes all rates zero. The least one serves on a continuum too."""
    sizes = abs(slopes).sum(axis=1)
    if (abs(rates) > 10 * _NEAR * sizes).any():
        return False
    if not rates.any():
        return True
    sizes[sizes == 0] = 1.0
    matrix, side = slopes / sizes[:, None], rates / sizes
    step = np.linalg.lstsq(matrix, side, rcond=1e-13)[0]
    return bool(abs(step).max() <= _NEAR and abs(matrix @ step - side).max() <= 1e-12)


def _escape(jacobian: FloatArray) -> complex | None:
    if not jacobian.size:
        return None
    values = np.linalg.eigvals(jacobian)
    rightmost = complex(values[values.real.argmax()])
    # Conservation laws give eigenvalues that are zero but for rounding.
    return rightmost if rightmost.real > 1e-7 * abs(values).max() + 1e-300 else None

"""From the many steps of a simulation to the few numbers that a result keeps."""

from collections.abc import Sequence

import numpy as np

from sbml_signcond.findings.long_run.evidence import TimeCourse
from sbml_signcond.numerics.arrays import BoolArray, FloatArray
from sbml_signcond.numerics.simulation import Behaviour

# A stored course has at most this many values, unless that leaves too few times.
_MOST_VALUES, _FEWEST_TIMES, _MOST_TIMES = 5000, 30, 500
# Straight lines between the kept points are within this share of each range.
_DRAWING_ERROR = 0.004


def significant(value: float, digits: int = 6) -> float:
    """Rounded, so that a result has no digits that are only the integrator's error."""
    return float(f"{value:.{digits}g}") + 0.0


def thinned(ids: Sequence[str], times: FloatArray, table: FloatArray) -> TimeCourse:
    """The points that shape the curves, by the method of Ramer, Douglas and Peucker.

    `table` has a column for each id. A column that is undefined somewhere is left out.
    """
    defined = np.flatnonzero(np.isfinite(table).all(axis=0)).tolist()
    ids, table = [ids[column] for column in defined], table[:, defined]
    most = np.clip(_MOST_VALUES // max(len(ids), 1), _FEWEST_TIMES, _MOST_TIMES)
    # Steps are short where curves bend, so every few of many still show each bend.
    if (stride := len(times) // (10 * most)) > 1:
        rows = np.append(np.arange(0, len(times) - 1, stride), len(times) - 1)
        times, table = times[rows], table[rows]
    scaled = table / (np.ptp(table, axis=0) + 1e-4 * abs(table).max(axis=0) + 1e-300)
    kept, steps = np.unique([0, len(times) - 1]), np.arange(len(times) - 1)
    while 1 < len(kept) < most:
        pieces = kept.searchsorted(steps, "right") - 1
        left, right = kept[pieces], kept[pieces + 1]
        shares = (times[steps] - times[left]) / (times[right] - times[left] + 1e-300)
        lines = scaled[left] + shares[:, None] * (scaled[right] - scaled[left])
        errors = abs(lines - scaled[steps]).max(axis=1, initial=0.0)
        worst = np.maximum.reduceat(errors, kept[:-1])
        is_added = (errors == worst[pieces]) & (errors > max(_DRAWING_ERROR, worst.max() / 8))
        if not (added := np.flatnonzero(is_added)).size:
            break
        kept = np.union1d(kept, added[np.argsort(-errors[added])][: most - len(kept)])
    columns = ([significant(x, 5) for x in column] for column in table[kept].T.tolist())
    return TimeCourse(
        [significant(time, 7) for time in times[kept]], dict(zip(ids, columns, strict=True))
    )


def telling_steps(found: Behaviour, is_growing: BoolArray) -> int:
    """How many of the first steps show what happens. A run to rest lasts far longer than that."""
    times, states = found.times, found.states
    if found.cycle:
        return int(times.searchsorted(8 * found.cycle.period)) + 1
    if found.kind not in ("settles", "grows"):
        return min(len(times), 4000)
    is_away = abs(states - states[-1]) > 0.02 * np.ptp(states, axis=0) + 1e-5 * abs(states[-1])
    last = int(np.flatnonzero(is_away[:, ~is_growing].any(axis=1)).max(initial=0))
    if is_growing.any():
        sizes = abs(states[:, is_growing]).max(axis=1) / (abs(states[0]).max() or 1.0)
        last = max(min(last, int((sizes < 1e4).sum())), int((sizes < 20).sum()))
    return int(times.searchsorted(1.5 * times[min(last + 1, len(times) - 1)])) + 1


def greatest(times: FloatArray, table: FloatArray) -> FloatArray:
    """The maximum of each column, from a parabola through the three highest neighbouring steps."""
    columns = np.arange(table.shape[1])
    middle = np.clip(table.argmax(axis=0), 1, len(times) - 2)
    before, at, after = (table[middle + shift, columns] for shift in (-1, 0, 1))
    back, ahead = times[middle] - times[middle - 1], times[middle + 1] - times[middle]
    rise, fall = (at - before) / back, (after - at) / ahead
    slope, bend = (rise * ahead + fall * back) / (back + ahead), (fall - rise) / (back + ahead)
    gain = -(slope**2) / (4 * bend)
    # At a kink, or on a plateau, the parabola would overshoot.
    is_smooth = (rise > 0) & (fall < 0) & (gain < np.maximum(at - before, at - after) / 4)
    return table.max(axis=0) + np.where(is_smooth, gain, 0.0)

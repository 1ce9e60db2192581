"""Which of a sweep's variables the tables and plots show, and how it is called."""

from collections.abc import Iterator, Mapping

import numpy as np

from sbml_signcond.errors import UsageError, option
from sbml_signcond.findings.sweep.evidence import Sweep
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.numbers import clipped


def ends_of(sweep: Sweep) -> tuple[float, float]:
    assert sweep.range is not None
    return sweep.range


def axis_label(key: str, names: Names, units: Mapping[str, str]) -> str:
    """The name, and the unit if the file declares one."""
    if key not in units:
        return names.of(key)
    return f"{clipped(names.of(key), max(20, 45 - len(units[key])))} ({units[key]})"


def value_text(value: float, ends: tuple[float, float], digits: int = 6) -> str:
    """With further digits where the ends of the range share their first ones."""
    shared = -np.log10((ends[1] - ends[0]) / max(map(abs, ends)))
    return f"{value:.{digits + max(0, int(shared) - 1)}g}"


def spread_values(sweep: Sweep) -> list[float]:
    """Values all over the range, and one in each bistable part."""
    low, high = ends_of(sweep)
    spread = (np.geomspace if low > 0 or high < 0 else np.linspace)(low, high, 9)
    return sorted([*spread, *((a + b) / 2 for a, b in sweep.bistable)])


def crossings(sweep: Sweep, value: float) -> Iterator[FloatArray]:
    """The states of the curves at a value, by interpolation."""
    for stretch in sweep.stretches:
        values, states = np.array(stretch.values), np.array(stretch.states, dtype=float)
        order, tolerance = values.argsort(), 1e-6 * abs(value) + 1e-12 * np.ptp(values)
        if values.min() - tolerance <= value <= values.max() + tolerance:
            yield np.array([np.interp(value, values[order], column[order]) for column in states.T])


def shown_index(sweep: Sweep, names: Names, show: str | None = None) -> int:
    """The one that is asked for; or that whose branches lie furthest apart, or that moves most."""
    if (asked := show or sweep.shown) is not None:
        for labels in (sweep.variables, [names.of(key) for key in sweep.variables]):
            if asked in labels:
                return labels.index(asked)
        raise UsageError(
            f"The sweep has no variable {asked!r}. It has {names.listed(sweep.variables)}. "
            f"For an assigned value, give {option('show')} to the analysis."
        )
    if not sweep.stretches:
        return 0
    states = np.array([state for piece in sweep.stretches for state in piece.states], dtype=float)
    scores = 1e-3 * _spread(states)
    for value in spread_values(sweep):
        if found := list(crossings(sweep, value)):
            scores += _spread(np.array(found))
    for cycle in (cycle for family in sweep.cycles for cycle in family):
        scores += 0.1 * _spread(np.array([cycle.minima, cycle.maxima], dtype=float))
    return int(scores.round(6).argmax())


def _spread(states: FloatArray) -> FloatArray:
    return np.ptp(states, axis=0) / (abs(states).max(axis=0) + 1e-300)

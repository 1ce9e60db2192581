"""The plot of a sweep, and its data as frames. This imports NumPy."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from sbml_signcond.errors import UsageError, option
from sbml_signcond.findings.sweep.evidence import CycleRange, Landmark, Sweep
from sbml_signcond.findings.sweep.readout import (
    axis_label,
    crossings,
    ends_of,
    shown_index,
    spread_values,
)
from sbml_signcond.findings.sweep.wording import KINDS
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.plots import (
    CYCLE,
    Bands,
    Coordinates,
    LinePlot,
    Markers,
    MarkerShape,
    Series,
    VerticalLine,
    axis_for,
)
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas

_SHAPES: dict[str, MarkerShape] = {"fold": "diamond", "hopf": "triangle", "branch": "square"}


def required(record: Record, key: str = "stretches") -> Sweep:
    """The record's sweep, which must have something under this key."""
    if record.sweep is None or not getattr(record.sweep, key):
        why = record.sweep.missing if record.sweep else f"it needs {option('vary')} with one value"
        what = {"stretches": "sweep", "rows": "table of a sweep"}.get(key, key)
        raise UsageError(f"This result has no {what}: {why or 'none was found'}.", "no_sweep")
    return record.sweep


def curves_frame(record: Record) -> "pandas.DataFrame":
    """A row for each computed point, with a column for each variable."""
    import pandas

    sweep = required(record)
    pairs = [(s, *point) for s in sweep.stretches for point in zip(s.values, s.states, strict=True)]
    kinds = {(mark.value, *mark.state): mark.kind for mark in sweep.landmarks}
    keys = [(s.branch, s.stability, kinds.get((value, *x), ""), value) for s, value, x in pairs]
    index = pandas.MultiIndex.from_tuples(keys, names=["branch", "stability", "landmark", "value"])
    return pandas.DataFrame([state for *_, state in pairs], index, sweep.variables, dtype=float)


def rows_frame(record: Record) -> "pandas.DataFrame":
    """A row for each proven state that is isolated."""
    import pandas

    from sbml_signcond.presentation.frames import floats

    sweep, keys, rows = required(record, "rows"), [], []
    for row in sweep.rows:
        value, is_complete = float(Fraction(row.set[sweep.id])), row.counted_by is not None
        for number, state in enumerate(row.states):
            if not state.continuum:
                keys.append((value, state.stability or "undecided", state.positive, is_complete))
                rows.append([*floats(state.values).values(), *row.readouts[number : number + 1]])
    levels = ["value", "stability", "positive", "count_complete"]
    index = pandas.MultiIndex.from_tuples(keys, names=levels)
    return pandas.DataFrame(rows, index, sweep.variables, dtype=float)


def cycles_frame(record: Record) -> "pandas.DataFrame":
    """Two rows for each simulated cycle: the least and the greatest value of each variable."""
    import pandas

    sweep, keys, rows = required(record, "cycles"), [], []
    for number, family in enumerate(sweep.cycles, 1):
        for cycle in family:
            keys += [(number, cycle.value, cycle.period, word) for word in ("least", "greatest")]
            rows += [cycle.minima, cycle.maxima]
    index = pandas.MultiIndex.from_tuples(keys, names=["family", "value", "period", "extreme"])
    return pandas.DataFrame(rows, index, sweep.variables, dtype=float)


def plot(sweep: Sweep, names: Names, show: str | None = None) -> LinePlot:
    """One variable along the varied value."""
    shown, (low, high) = shown_index(sweep, names, show), ends_of(sweep)
    lines = [
        Series(s.stability, _defined(zip(s.values, (x[shown] for x in s.states), strict=True)))
        for s in sweep.stretches
    ]
    extremes = [points for family in sweep.cycles for points in _extremes(sweep, family, shown)]
    marked: dict[str, list[Coordinates]] = {}
    for mark in sweep.landmarks:
        marked.setdefault(mark.kind, []).extend(_defined([(mark.value, mark.state[shown])]))
    markers = [Markers(KINDS[kind], points, _SHAPES[kind]) for kind, points in marked.items()]
    lines += [Series(CYCLE, points) for points in extremes if len(points) > 1]
    if single := [points[0] for points in extremes if len(points) == 1]:
        markers.append(Markers("extreme of a single cycle", single, "circle"))
    # A branch that runs off to infinity must not set the scale.
    heights = [x[shown] for value in spread_values(sweep) for x in crossings(sweep, value)]
    heights += [y for points in (*marked.values(), *extremes) for _, y in points]
    heights = [y for y in heights if np.isfinite(y)] or [y for s in lines for _, y in s.points]
    is_wide = bool(heights) and 0 < 30 * min(heights) < max(heights)
    stored = None
    if sweep.stored is not None and low <= sweep.stored <= high:
        stored = VerticalLine("stored value", sweep.stored)
    x_label, y_label = (
        axis_label(k, names, sweep.units) for k in (sweep.id, sweep.variables[shown])
    )
    return LinePlot(
        "Steady states (numerical)",
        axis_for([low, high], x_label, logarithmic=low > 0),
        axis_for(heights or [0.0], y_label, logarithmic=is_wide, margin=0.06),
        lines,
        markers,
        Bands("bistable", sweep.bistable) if sweep.bistable else None,
        stored,
    )


def _defined(points: Iterable[tuple[float, float | None]]) -> list[Coordinates]:
    return [(x, y) for x, y in points if y is not None]


def _extremes(sweep: Sweep, family: list[CycleRange], shown: int) -> Iterator[list[Coordinates]]:
    """The least values, and then the greatest. They start at a Hopf point that sheds the cycle."""
    born = [mark for mark in sweep.landmarks if _sheds(mark, family, sweep)]
    for rows in ([c.minima for c in family], [c.maxima for c in family]):
        points = [(c.value, row[shown]) for c, row in zip(family, rows, strict=True)]
        yield sorted(_defined([*points, *((mark.value, mark.state[shown]) for mark in born)]))


def _sheds(mark: Landmark, family: list[CycleRange], sweep: Sweep) -> bool:
    """Whether its small cycles are stable, and a like one is at the next point of its branch."""
    if not (mark.proof and mark.proof.stable_cycle):
        return False
    nearest = min(family, key=lambda cycle: abs(cycle.value - mark.value))
    pieces = [s for s in sweep.stretches if s.stability == "unstable"]
    nearby = [s.values[:4] for s in pieces if s.states[0] == mark.state]
    nearby += [s.values[-4:] for s in pieces if s.states[-1] == mark.state]
    is_next = any(nearest.value in values for values in nearby)
    return is_next and 0.5 < nearest.period / mark.proof.period < 2

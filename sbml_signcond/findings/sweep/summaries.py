"""The steady states along one value, as sentences, a table and a plot. This imports NumPy."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from msgspec import structs

from sbml_signcond.errors import UsageError, option
from sbml_signcond.findings.sweep.evidence import Stretch, Sweep
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.plots import (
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

KINDS = {"fold": "fold", "hopf": "Hopf point", "branch": "branch point"}
_SHAPES: dict[str, MarkerShape] = {"fold": "diamond", "hopf": "triangle", "branch": "square"}
_ROWS = 9


def required(record: Record) -> Sweep:
    if record.sweep is None or not record.sweep.stretches:
        why = record.sweep.missing if record.sweep else f"it needs {option('vary')}"
        raise UsageError(f"This result has no sweep: {why or 'no state was found'}.", "no_sweep")
    return record.sweep


def named(sweep: Sweep, names: Names) -> Sweep:
    """A copy for showing, with the file's names in place of ids."""
    return structs.replace(
        sweep, id=names.of(sweep.id), variables=[*map(names.of, sweep.variables)]
    )


def _ends(sweep: Sweep) -> tuple[float, float]:
    assert sweep.range is not None
    return sweep.range


def sentences(sweep: Sweep) -> Iterator[str]:
    if sweep.missing:
        yield f"{sweep.id} was not varied, as {sweep.missing}."
        return
    low, high = _ends(sweep)
    start = f"{sweep.id}, stored as {sweep.stored:.6g},"
    yield f"As {start} moves from {low:.6g} to {high:.6g} (numerical):"
    if not sweep.stretches:
        yield "No isolated steady state was found."
        return
    spans = " and ".join(f"from {a:.5g} to {b:.5g}" for a, b in sweep.bistable)
    yield f"Bistable {spans}." if spans else "No bistable range was found."
    for kind, name in KINDS.items():
        if values := {f"{m.value:.5g}": None for m in sweep.landmarks if m.kind == kind}:
            noun = name if len(values) == 1 else f"{name}s"
            yield f"{noun[0].upper()}{noun[1:]} at {', '.join(values)}."
    for value, side, name in dict.fromkeys(_thresholds(sweep)):
        yield f"The steady {name} goes to infinity as {sweep.id} {side} to {value}, a threshold."
    yield "Some branches were cut short." if sweep.cut_short else "Other branches may exist."


def _thresholds(sweep: Sweep) -> Iterator[tuple[str, str, str]]:
    """Where a branch runs off to infinity: the value, how it is approached, and a variable."""
    for stretch in sweep.stretches:
        values, sizes = np.array(stretch.values), abs(np.array(stretch.states))
        for order in (slice(None), slice(None, None, -1)):
            end, gaps, along = values[order][0], values[order] - values[order][0], sizes[order]
            # Near a pole, a variable rises a hundredfold while the value hardly moves.
            near = np.logical_and.accumulate(abs(gaps) < 1e-2 * abs(end)).sum()
            if not 2 < near < len(values) or abs(gaps[1]) > 1e-4 * abs(end):
                continue
            rises = along[0] / (along[:near].min(axis=0) + 1e-300)
            rises *= (along[0] > 1.2 * along[2]) & (along[0] > 10 * along[-1])
            if rises.max() > 100:
                side = "falls" if gaps[near] > 0 else "rises"
                yield f"{end:.4g}", side, sweep.variables[int(rises.argmax())]


def shown_variable(sweep: Sweep) -> int:
    """The index of the variable whose branches lie furthest apart, or else that moves most."""
    states = np.array([state for stretch in sweep.stretches for state in stretch.states])
    sizes = abs(states).max(axis=0) + 1e-300
    scores = 1e-3 * np.ptp(states, axis=0) / sizes
    for value in _values(sweep):
        if len(found := np.array([state for _, state in _crossings(sweep, value)])):
            scores += np.ptp(found, axis=0) / (abs(found).max(axis=0) + 1e-300)
    return int(scores.round(6).argmax())


def _values(sweep: Sweep) -> list[float]:
    """The values for a table: evenly spread, the stored one, and one in each bistable range."""
    low, high = _ends(sweep)
    spread = (np.geomspace if low > 0 or high < 0 else np.linspace)(low, high, _ROWS)
    inner = [*spread[1:-1], *((a + b) / 2 for a, b in sweep.bistable)]
    own = [sweep.stored] if sweep.stored is not None and low <= sweep.stored <= high else []
    near = (float(f"{value:.3g}") for value in inner if not np.isclose(value, own, 0.01, 0).any())
    return sorted({low, high, *own, *(value for value in near if low < value < high)})


def _crossings(sweep: Sweep, value: float) -> Iterator[tuple[Stretch, list[float]]]:
    for stretch in sweep.stretches:
        values, states = np.array(stretch.values), np.array(stretch.states)
        order, tolerance = values.argsort(), 1e-6 * abs(value) + 1e-12 * np.ptp(values)
        if values.min() - tolerance <= value <= values.max() + tolerance:
            yield stretch, [np.interp(value, values[order], column[order]) for column in states.T]


def rows(sweep: Sweep) -> list[tuple[str, ...]]:
    """A heading, and then one variable's values by stability. They are interpolated."""
    shown, words = shown_variable(sweep), sorted({s.stability for s in sweep.stretches})
    found = [(sweep.id, *(f"{word} {sweep.variables[shown]}" for word in words))]
    for value in _values(sweep):
        states = sorted((x[shown], stretch.stability) for stretch, x in _crossings(sweep, value))
        cells = (", ".join(f"{x:.3g}" for x, own in states if own == word) for word in words)
        found.append((f"{value:.6g}", *cells))
    return found


def frame(sweep: Sweep) -> "pandas.DataFrame":
    """A row for each computed point, with a column for each variable."""
    import pandas

    pairs = [(s, *point) for s in sweep.stretches for point in zip(s.values, s.states, strict=True)]
    kinds = {(mark.value, *mark.state): mark.kind for mark in sweep.landmarks}
    keys = [(s.branch, s.stability, kinds.get((value, *x), ""), value) for s, value, x in pairs]
    index = pandas.MultiIndex.from_tuples(keys, names=["branch", "stability", "landmark", "value"])
    return pandas.DataFrame([state for *_, state in pairs], index, sweep.variables)


def plot(sweep: Sweep) -> LinePlot:
    """One variable along the varied value."""
    shown, (low, high) = shown_variable(sweep), _ends(sweep)
    heights = [x[shown] for value in _values(sweep) for _, x in _crossings(sweep, value)]
    heights += [mark.state[shown] for mark in sweep.landmarks]
    heights = heights or [state[shown] for state in sweep.stretches[0].states]
    is_wide = 0 < 30 * min(heights) < max(heights)
    lines = [
        Series(s.stability, [(v, x[shown]) for v, x in zip(s.values, s.states, strict=True)])
        for s in sweep.stretches
    ]
    marked: dict[str, list[Coordinates]] = {}
    for mark in sweep.landmarks:
        marked.setdefault(mark.kind, []).append((mark.value, mark.state[shown]))
    stored = None
    if sweep.stored is not None and low <= sweep.stored <= high:
        stored = VerticalLine("stored value", sweep.stored)
    return LinePlot(
        "Steady states (numerical)",
        axis_for([low, high], sweep.id, logarithmic=low > 0),
        axis_for(heights, sweep.variables[shown], logarithmic=is_wide, margin=0.06),
        lines,
        [Markers(KINDS[kind], points, _SHAPES[kind]) for kind, points in marked.items()],
        Bands("bistable", sweep.bistable) if sweep.bistable else None,
        stored,
    )

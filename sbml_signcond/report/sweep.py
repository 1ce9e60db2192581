"""The steady states along one value, as sentences, as a table and as a picture."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from msgspec import structs

from sbml_signcond.errors import UsageError, option
from sbml_signcond.findings.sweep.evidence import Branch, Point, Stretch, Sweep
from sbml_signcond.report.names import Names
from sbml_signcond.report.pictures.scales import Axis, LinearAxis, clipped
from sbml_signcond.report.text import one_line
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas

KINDS = {"fold": "fold", "hopf": "Hopf point", "branch": "branch point"}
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
            yield f"{name[0].upper()}{name[1:]}{'s' * (len(values) > 1)} at {', '.join(values)}."
    yield "Some branches were cut short." if sweep.cut_short else "Other branches may exist."


def shown_variable(sweep: Sweep) -> int:
    """The one whose branches lie furthest apart, and then the one that moves most."""
    states = np.array([state for stretch in sweep.stretches for state in stretch.states])
    sizes = abs(states).max(axis=0) + 1e-300
    scores = 1e-3 * np.ptp(states, axis=0) / sizes
    for value in _values(sweep):
        if len(found := np.array([state for _, state in _crossings(sweep, value)])):
            scores += np.ptp(found, axis=0) / (abs(found).max(axis=0) + 1e-300)
    return int(scores.round(6).argmax())


def _values(sweep: Sweep) -> list[float]:
    """Evenly spread, with the stored value and one in each bistable range."""
    low, high = _ends(sweep)
    spread = (np.geomspace if low > 0 or high < 0 else np.linspace)(low, high, _ROWS)
    inner = [*spread[1:-1], *((a + b) / 2 for a, b in sweep.bistable)]
    own = [sweep.stored] if sweep.stored is not None and low <= sweep.stored <= high else []
    near = (float(f"{value:.3g}") for value in inner if not np.isclose(value, own, 0.01, 0).any())
    return sorted({low, high, *own, *(value for value in near if low < value < high)})


def _crossings(sweep: Sweep, value: float) -> Iterator[tuple[Stretch, list[float]]]:
    for stretch in sweep.stretches:
        values, states = np.array(stretch.values), np.array(stretch.states)
        order, room = values.argsort(), 1e-6 * abs(value) + 1e-12 * np.ptp(values)
        if values.min() - room <= value <= values.max() + room:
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


def lines(sweep: Sweep) -> Iterator[str]:
    if sweep.stretches:
        table = [tuple(map(one_line, row)) for row in rows(sweep)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        for row in table:
            yield "".join(f"  {x:>{width}}" for x, width in zip(row, widths, strict=True)).rstrip()


def frame(sweep: Sweep) -> "pandas.DataFrame":
    """A row for each computed point, with a column for each variable."""
    import pandas

    pairs = [(s, *point) for s in sweep.stretches for point in zip(s.values, s.states, strict=True)]
    kinds = {(mark.value, *mark.state): mark.kind for mark in sweep.landmarks}
    keys = [(s.branch, s.stability, kinds.get((value, *x), ""), value) for s, value, x in pairs]
    index = pandas.MultiIndex.from_tuples(keys, names=["branch", "stability", "landmark", "value"])
    return pandas.DataFrame([state for *_, state in pairs], index, sweep.variables)


@dataclass(frozen=True)
class Picture:
    """All in positions on the axes. `marks` are by their names."""

    x: Axis
    y: Axis
    branches: list[Branch]
    marks: dict[str, list[Point]]
    bistable: list[Point]
    stored: float | None


def picture(sweep: Sweep) -> Picture:
    shown, (low, high) = shown_variable(sweep), _ends(sweep)
    heights = [x[shown] for value in _values(sweep) for _, x in _crossings(sweep, value)]
    heights += [mark.state[shown] for mark in sweep.landmarks]
    heights = heights or [state[shown] for state in sweep.stretches[0].states]
    label = clipped(sweep.variables[shown], 48)
    x = (Axis if low > 0 else LinearAxis).between(low, high, 0.0, clipped(sweep.id, 48))
    wide = 0 < 30 * min(heights) < max(heights)
    y = (Axis if wide else LinearAxis).between(min(heights), max(heights), 0.06, label)

    def placed(value: float, state: list[float]) -> Point:
        return x.position(value), y.position(state[shown])

    marks: dict[str, list[Point]] = {}
    for mark in sweep.landmarks:
        marks.setdefault(KINDS[mark.kind], []).append(placed(mark.value, mark.state))
    return Picture(
        x,
        y,
        [Branch(s.stability, list(map(placed, s.values, s.states))) for s in sweep.stretches],
        marks,
        [(x.position(a), x.position(b)) for a, b in sweep.bistable],
        x.position(sweep.stored)
        if sweep.stored is not None and low <= sweep.stored <= high
        else None,
    )

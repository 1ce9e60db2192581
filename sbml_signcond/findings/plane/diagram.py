"""The diagram of two values as sentences, a table, a plot and frames. This imports SciPy."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING

from sbml_signcond.errors import UsageError, flag, option
from sbml_signcond.findings.plane.evidence import PlaneDiagram
from sbml_signcond.findings.plane.regions import RegionGrid
from sbml_signcond.findings.sweep.axes import Range
from sbml_signcond.findings.sweep.evidence import CountedStates, Point
from sbml_signcond.findings.sweep.readout import axis_label, value_text
from sbml_signcond.findings.sweep.wording import KINDS, count, exact_text, restriction_sentence
from sbml_signcond.network.text import listing
from sbml_signcond.presentation.blocks import DataTable, table
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.plots import LinePlot, Markers, Series, Shading, axis_for
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas

# By the number of stable states, the boundary included.
_BEHAVIOURS = ("no stable state found", "one stable state", "bistable", "three or more stable")
_ON_THE_BOUNDARY = "one stable state, on the boundary"
_SHADES = dict(zip([*_BEHAVIOURS, _ON_THE_BOUNDARY], (3, 0, 1, 4, 5), strict=True))


def required(record: Record) -> PlaneDiagram:
    if record.plane is None or record.plane.missing:
        why = record.plane.missing if record.plane else f"it needs {option('vary')} with two values"
        raise UsageError(f"This result has no plane: {why}.", "no_sweep")
    return record.plane


def _behaviour(row: CountedStates) -> str:
    if row.stable_counts == (0, 1):
        return _ON_THE_BOUNDARY
    return _BEHAVIOURS[min(sum(row.stable_counts), 3)]


def _place(row: CountedStates) -> Point:
    a, b = (float(Fraction(value)) for value in row.set.values())
    return a, b


def _rows(plane: PlaneDiagram) -> Iterator[tuple[int, CountedStates]]:
    for number, region in enumerate(plane.regions, 1):
        yield from ((number, row) for row in (region.point, region.dissent) if row)


def opening(plane: PlaneDiagram, names: Names) -> str:
    if plane.missing:
        return f"{names.listed(plane.ids)} were not varied, as {plane.missing}."
    first, second = (
        f"from {value_text(ends[0], ends)} to {value_text(ends[1], ends)}" for ends in plane.ranges
    )
    a, b = map(names.of, plane.ids)
    points = " (proven states at a point of each region)" if plane.regions else ""
    return f"As {a} moves {first} and {b} {second}{points}:"


def regions_table(plane: PlaneDiagram, names: Names) -> list[DataTable]:
    heads = ["region", *map(names.of, plane.ids)]
    columns = [(head, "number") for head in heads]
    columns += [("positive states", "text"), ("stable", "number")]
    columns.append(("stable on the boundary", "number"))
    rows = [
        (
            str(number),
            *map(exact_text, row.set.values()),
            count(row),
            str(row.stable_counts[0]),
            str(row.stable_counts[1] or ""),
        )
        for number, row in _rows(plane)
    ]
    return [table("", columns, rows)] if rows else []


def sentences(plane: PlaneDiagram, names: Names) -> Iterator[str]:
    if plane.missing:
        return
    if plane.regions and plane.restrictions:
        yield restriction_sentence(plane.restrictions, names)
    found = [
        f"{len(curves)} {'curve' if len(curves) == 1 else 'curves'} of {KINDS[kind]}s"
        for kind, curves in plane.curves.items()
        if curves
    ]
    if found:
        yield f"The regions lie between {listing(found)} (numerical)."
    else:
        yield "No fold, Hopf point or branch point was found (numerical)."
    for cusp in plane.cusps:
        values = zip(plane.ids, cusp, plane.ranges, strict=True)
        place = ", ".join(f"{names.of(key)} = {value_text(x, ends, 5)}" for key, x, ends in values)
        yield f"Cusp at {place}."
    for number, region in enumerate(plane.regions, 1):
        if region.dissent:
            yield f"The two points of region {number} differ, so a curve between them was missed."
    if plane.cut_short and not plane.regions:
        yield f"The search was cut short. A longer {flag('timeout')} may help."
    else:
        yield "Some curves were cut short." if plane.cut_short else "Other curves may exist."


def plot(plane: PlaneDiagram, names: Names) -> LinePlot:
    """A region is shaded by what is proven at its point, unless a second point differs."""
    assert plane.stored is not None
    spans = [
        Range(name, stored, *ends)
        for name, stored, ends in zip(plane.ids, plane.stored, plane.ranges, strict=True)
    ]
    grid = RegionGrid(spans, (curve for curves in plane.curves.values() for curve in curves))
    numbers: dict[str, list[int]] = {}
    for row in (region.point for region in plane.regions if not region.dissent):
        numbers.setdefault(_behaviour(row), []).append(grid.number_at(_place(row)))
    areas = [Shading(x, _SHADES[x], list(grid.boxes(own))) for x, own in numbers.items()]
    lines = [Series(KINDS[kind], curve) for kind, own in plane.curves.items() for curve in own]
    is_inside = all(span.low <= span.stored <= span.high for span in spans)
    markers = [
        Markers("cusp", plane.cusps, "diamond"),
        Markers("stored values", [plane.stored] if is_inside else [], "square"),
        Markers("states proven here", [_place(row) for _, row in _rows(plane)], "circle"),
    ]
    x, y = (
        axis_for([span.low, span.high], axis_label(span.name, names, plane.units), span.low > 0)
        for span in spans
    )
    title = "Regions of behaviour (numerical)"
    return LinePlot(title, x, y, lines, markers, areas=[area for area in areas if area.boxes])


def curves_frame(record: Record) -> "pandas.DataFrame":
    """A row for each point of each curve, and for each cusp."""
    import pandas

    plane = required(record)
    curves = plane.curves | {"cusp": [[point] for point in plane.cusps]}
    rows = [
        (kind, number, *point)
        for kind, own in curves.items()
        for number, curve in enumerate(own, 1)
        for point in curve
    ]
    index = pandas.MultiIndex.from_tuples([row[:2] for row in rows], names=["kind", "curve"])
    return pandas.DataFrame([row[2:] for row in rows], index, list(plane.ids), dtype=float)


def regions_frame(record: Record) -> "pandas.DataFrame":
    """A row for each point at which the states are proven."""
    import pandas

    rows = list(_rows(plane := required(record)))
    cells = [
        (*_place(r), sum(s.positive for s in r.states), sum(r.stable_counts), bool(r.counted_by))
        for _, r in rows
    ]
    columns = [*plane.ids, "positive_states", "stable_states", "count_complete"]
    return pandas.DataFrame(cells, pandas.Index([n for n, _ in rows], name="region"), columns)

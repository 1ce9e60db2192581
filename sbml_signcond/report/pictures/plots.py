"""Matplotlib's drawing of the pictures. Only `figures` imports this, as it needs the extra."""

import io
import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path

from sbml_signcond.findings.sweep.evidence import Branch
from sbml_signcond.report.pictures import diagram as graphs
from sbml_signcond.report.pictures import layout
from sbml_signcond.report.pictures.bifurcation import Diagram
from sbml_signcond.report.pictures.regions import Line, Plane
from sbml_signcond.report.pictures.scales import Axis, clipped
from sbml_signcond.report.pictures.states import Pair, axis_of
from sbml_signcond.report.sweep import Picture
from sbml_signcond.report.text import one_line

BLUE, ORANGE, GREY, INK, WASH = "#0b62a8", "#b84a00", "#6a717c", "#1b2330", "#e9f1f9"
# Names from a model are never read as mathtext or TeX.
_PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
_BRANCHES = {"stable": (BLUE, "-"), "unstable": (ORANGE, "--"), "undetermined": (GREY, ":")}
_STATES: list[dict[str, Any]] = [
    {"marker": "o", "color": INK, "linestyle": "", "zorder": 4},
    {"marker": "s", "color": INK, "linestyle": "", "zorder": 3, "markerfacecolor": "white"},
]
_MARKS = {"fold": "D", "Hopf point": "^", "branch point": "s"}
_MOST_PAIRS = 30
_PIXELS = 96
_GAP = 24


class NotebookFigure(Figure):
    """A notebook shows this even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()


def _axes(width: float, height: float) -> tuple[Figure, Any]:
    figure = NotebookFigure(figsize=(width, height), layout="constrained")
    return figure, figure.add_subplot()


def _scale(target: Any, axis: Axis) -> None:
    """Data are logarithms, which also hold values beyond a double. The ticks show the values."""
    ticks = axis.ticks()
    target.set_ticks([place for place, _ in ticks], [label for _, label in ticks])
    target.set_label_text(one_line(axis.label), **_PLAIN)
    target.axes.set(**{f"{target.axis_name}lim": (axis.low, axis.high)})


def _branches(branches: list[Branch]) -> tuple[Figure, Any]:
    figure, axes = _axes(6.4, 4.2)
    named = set()
    for branch in branches:
        colour, style = _BRANCHES[branch.stability]
        label = None if branch.stability in named else branch.stability
        axes.plot(*zip(*branch.points, strict=True), color=colour, linestyle=style, label=label)
        named.add(branch.stability)
    return figure, axes


def sweep(picture: Picture) -> Figure:
    figure, axes = _branches(picture.branches)
    for number, ends in enumerate(picture.bistable):
        axes.axvspan(*ends, color=WASH, label=None if number else "bistable")
    for name, places in picture.marks.items():
        axes.plot(*zip(*places, strict=True), _MARKS[name], color=GREY, markersize=5, label=name)
    if picture.stored is not None:
        axes.axvline(picture.stored, color=GREY, linewidth=0.8, label="stored value")
    _scale(axes.xaxis, picture.x)
    _scale(axes.yaxis, picture.y)
    axes.set_title("Steady states (numerical)")
    axes.legend()
    return figure


def bifurcation(diagram: Diagram) -> Figure:
    figure, axes = _branches(diagram.branches)
    if diagram.folds:
        axes.plot(*zip(*diagram.folds, strict=True), "D", color=GREY, markersize=4, label="fold")
    for number, (point, marker) in enumerate(zip(diagram.states, _STATES, strict=True), 1):
        axes.plot(*point, label=f"state {number}", **marker)
    _scale(axes.xaxis, diagram.x)
    _scale(axes.yaxis, diagram.y)
    axes.set_title("Bifurcation diagram (numerical, logarithmic axes)")
    axes.legend()
    return figure


def states(everything: list[Pair], stabilities: list[str]) -> Figure:
    pairs = everything[:_MOST_PAIRS]
    figure, axes = _axes(6.4, 1.6 + 0.3 * len(pairs))
    rows, columns = range(len(pairs)), list(zip(*(pair.logs for pair in pairs), strict=True))
    axes.hlines(rows, *columns, color=GREY, linewidth=1)
    for index, logs in enumerate(columns):
        label = f"state {index + 1}: {stabilities[index]}"
        axes.plot(logs, rows, label=label, **_STATES[index])
    axes.set_yticks(rows, [one_line(clipped(pair.label, 36)) for pair in pairs], **_PLAIN)
    axes.set_ylim(len(pairs) - 0.5, -0.5)
    _scale(axes.xaxis, axis_of(pairs))
    part = f"\n(the {len(pairs)} of {len(everything)} variables that differ most)"
    axes.set_title("Two steady states" + part * (len(pairs) < len(everything)))
    figure.legend(loc="outside lower center", ncols=2, fontsize="small")
    return figure


def regions(found: list[Line | Plane]) -> Figure:
    count, flat = len(found), isinstance(found[0], Line)
    columns = 1 if flat else min(count, 2)
    rows = -(-count // columns)
    size = (6.4, 1.6 * rows) if flat else (4.0 * columns, 4.4 * rows)
    figure = NotebookFigure(figsize=size, layout="constrained")
    for number, region in enumerate(found, 1):
        axes = figure.add_subplot(rows, columns, number)
        texts = (one_line(clipped(text, 160)) for text in (region.title, region.summary))
        title = "\n".join(textwrap.fill(text, 80 if flat else 44) for text in texts)
        axes.set_title(title, fontsize="medium", **_PLAIN)
        axes.set_xlabel(one_line(region.symbols[0]), **_PLAIN)
        if isinstance(region, Line):
            _line(axes, region)
        else:
            _plane(axes, region)
    return figure


def _line(axes: Any, region: Line) -> None:
    axes.axhline(0, color=GREY, linewidth=1)
    for ends in region.intervals:
        axes.plot(ends, (0, 0), color=BLUE, linewidth=5, solid_capstyle="butt")
    for value, _, inside in region.points:
        axes.plot(value, 0, "o", color=BLUE, markersize=9, mfc=BLUE if inside else "white", mew=2)
    axes.set_xticks([p[0] for p in region.points], [p[1] for p in region.points], **_PLAIN)
    axes.set(xlim=(region.low, region.high), yticks=[], frame_on=False)


def _plane(axes: Any, region: Plane) -> None:
    outlines = (
        Path([(x, y), (x + w, y), (x + w, y + h), (x, y + h), (x, y)], closed=True)
        for x, y, w, h in region.blocks
    )
    area = Path.make_compound_path(*outlines)
    axes.add_patch(PathPatch(area, facecolor=WASH, edgecolor=BLUE, linewidth=0, hatch="\\\\"))
    axes.axhline(0, color=GREY, linewidth=0.8)
    axes.axvline(0, color=GREY, linewidth=0.8)
    limits = (-region.bound, region.bound)
    axes.set(xlim=limits, ylim=limits, aspect="equal")
    axes.set_ylabel(one_line(region.symbols[1]), **_PLAIN)


def _corners(panels: list[layout.Panel]) -> list[layout.Point]:
    """Panels fill rows from the left, each with room for its heading."""
    corners, x, y, bottom = [], 0.0, float(_GAP), 0.0
    for panel in panels:
        if x and x + panel.width > layout.WIDEST:
            x, y = 0.0, bottom + 2 * _GAP
        corners.append((x, y))
        x, bottom = x + panel.width + 2 * _GAP, max(bottom, y + panel.height)
    return corners


def graph(diagram: graphs.Diagram) -> Figure:
    """One unit of the data is one pixel of the layout, so that labels fit their boxes."""
    panels = [layout.panel(diagram, index) for index in range(len(diagram.classes))]
    placed = list(zip(_corners(panels), panels, strict=True))
    legend = [diagram.key] + [diagram.thick] * any(panel.marked for panel in panels)
    width = max(420, *(x + panel.width for (x, _), panel in placed)) + _GAP
    bottom = max(y + panel.height for (_, y), panel in placed) + _GAP / 2
    height = bottom + _GAP * len(legend)
    figure = NotebookFigure(figsize=(width / _PIXELS, height / _PIXELS))
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-_GAP / 2, width - _GAP / 2), ylim=(height, 0))
    axes.set_axis_off()
    for corner, panel in placed:
        _panel(axes, diagram.part, panel, *corner)
    axes.text(0, bottom, "\n".join(legend), color=GREY, fontsize=8, va="top", **_PLAIN)
    return figure


def _panel(axes: Any, part: str, panel: layout.Panel, left: float, top: float) -> None:
    def moved(points: list[layout.Point]) -> list[layout.Point]:
        return [(left + x, top + y) for x, y in points]

    axes.text(left, top - 5, f"{part} {panel.number}", color=GREY, fontsize=8)
    for link in panel.links:
        colour, thickness = (ORANGE, 2.6) if link.marked else (GREY, 0.9)
        curve = Path(moved(link.curve), [Path.MOVETO, *[Path.CURVE4] * 3])
        axes.add_artist(PathPatch(curve, fill=False, edgecolor=colour, linewidth=thickness))
        for head in link.heads:
            axes.add_artist(Polygon(moved(head), color=colour, linewidth=0))
    font = {"family": "monospace", "fontsize": layout.FONT * 72 / _PIXELS, **_PLAIN}
    for box in panel.boxes:
        corner = (left + box.x - box.width / 2, top + box.y - box.height / 2)
        rounded = "round,pad=0,rounding_size=5"
        axes.add_artist(FancyBboxPatch(corner, box.width, box.height, rounded, fc=WASH, ec=GREY))
        for text, y, kinetic in box.lines:
            style = {"color": BLUE} if kinetic else {"color": INK, "weight": "bold"}
            axes.text(left + box.x, top + y, text, ha="center", va="center", **font, **style)

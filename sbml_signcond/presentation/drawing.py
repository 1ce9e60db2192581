"""Matplotlib's drawing of plots and tables. Import it only where a figure is asked for."""

import io
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from sbml_signcond.presentation.axes import Axis
from sbml_signcond.presentation.blocks import DataTable
from sbml_signcond.presentation.numbers import clipped
from sbml_signcond.presentation.plots import Coordinates, LinePlot
from sbml_signcond.presentation.text import one_line

BLUE, ORANGE, GREY, INK, WASH = "#0b62a8", "#b84a00", "#6a717c", "#1b2330", "#e9f1f9"
# Names from a model are never read as mathtext or TeX.
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
# As in the style sheet of the page.
_LINES = {
    "stable": (BLUE, "-"),
    "unstable": (ORANGE, "--"),
    "undetermined": (GREY, ":"),
    "cycle": ("#0b7350", "-"),
    "line0": (BLUE, "-"),
    "line1": (ORANGE, "--"),
    "line2": ("#0b7350", "-."),
    "line3": ("#8048a3", ":"),
    "line4": ("#7d6400", "-"),
    "line5": (INK, "--"),
}
_SHADES = (GREY, BLUE, ORANGE, "#0b7350", "#8048a3", "#7d6400")
_MARKERS = {"diamond": "D", "triangle": "^", "square": "s", "circle": "o"}
_PLOT_WIDTH, _PLOT_HEIGHT = 6.4, 4.2
_TABLE_ROWS, _TABLE_COLUMNS, _LONGEST_CELL = 60, 30, 32


class NotebookFigure(Figure):
    """A notebook shows this even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png")
        return stream.getvalue()


def new_figure(width: float = _PLOT_WIDTH, height: float = _PLOT_HEIGHT) -> tuple[Figure, Any]:
    """A figure of this size in inches, and its one pair of axes."""
    figure = NotebookFigure(figsize=(width, height), layout="constrained")
    return figure, figure.add_subplot()


def set_scale(target: Any, axis: Axis) -> None:
    """Data are positions on the `axis`, as logarithms can exceed a double. Ticks show values."""
    ticks = axis.ticks()
    target.set_ticks([place for place, _ in ticks], [label for _, label in ticks])
    target.set_label_text(one_line(axis.label), **PLAIN)
    target.axes.set(**{f"{target.axis_name}lim": (axis.low, axis.high)})


def draw_line(axes: Any, positions: Sequence[Coordinates], label: str, style: str) -> None:
    """Of the lines with one label, only the first enters the legend."""
    colour, dashes = _LINES[style]
    is_new = all(line.get_label() != label for line in axes.lines)
    xs, ys = [x for x, _ in positions], [y for _, y in positions]
    axes.plot(xs, ys, color=colour, linestyle=dashes, label=label if is_new else None)


def line_plots(plots: Sequence[LinePlot]) -> Figure:
    """The plots, one below the other."""
    height = sum(_PLOT_HEIGHT * (1.4 if plot.areas else 1) for plot in plots)
    figure = NotebookFigure(figsize=(_PLOT_WIDTH, height), layout="constrained")
    for number, plot in enumerate(plots, 1):
        _line_plot(figure.add_subplot(len(plots), 1, number), plot)
    return figure


def _line_plot(axes: Any, plot: LinePlot) -> None:
    # The legend is made by hand, as Matplotlib would leave out a name that starts with "_".
    legend, styles = {}, plot.styles
    for line in plot.series:
        draw_line(axes, plot.placed(line.points), line.label, styles[line.label])
        legend[line.label] = axes.lines[-1]
    for area in plot.areas:
        # As one path, the boxes have no seams between them.
        boxes = (Path([*corners, corners[0]], closed=True) for corners in plot.outlines(area))
        fill = {"facecolor": _SHADES[area.shade], "alpha": 0.2, "linewidth": 0, "snap": False}
        legend[area.label] = axes.add_patch(PathPatch(Path.make_compound_path(*boxes), **fill))
    if bands := plot.bands:
        for ends in bands.ranges:
            legend[bands.label] = axes.axvspan(*map(plot.x.position, ends), color=WASH)
    for group in plot.markers:
        if group.points:
            xs, ys = zip(*plot.placed(group.points), strict=True)
            style = {"color": GREY, "markersize": 5, "label": group.label}
            (legend[group.label],) = axes.plot(xs, ys, _MARKERS[group.shape], **style)
    if vertical := plot.vertical:
        at = plot.x.position(vertical.x)
        legend[vertical.label] = axes.axvline(at, color=GREY, linewidth=0.8)
    set_scale(axes.xaxis, plot.x)
    set_scale(axes.yaxis, plot.y)
    axes.set_title(one_line(plot.title), **PLAIN)
    if labels := [label for label in legend if label]:
        # Shaded areas leave no room for it inside.
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.18), "ncols": 2}
        place = below | {"frameon": False, "fontsize": "small"} if plot.areas else {}
        box = axes.legend([legend[label] for label in labels], ["?"] * len(labels), **place)
        for text, label in zip(box.get_texts(), labels, strict=True):
            text.set(text=one_line(label), **PLAIN)


def data_table(table: DataTable) -> Figure:
    """The table as a picture. Its title says so if rows or columns are left out."""
    cells = [
        [one_line(clipped(text, _LONGEST_CELL)) for _, text in row[:_TABLE_COLUMNS]]
        for row in [table.heads, *table.rows[:_TABLE_ROWS]]
    ]
    widths = [max(map(len, column)) + 2 for column in zip(*cells, strict=True)]
    figure, axes = new_figure(max(4.0, 0.09 * sum(widths)), 0.9 + 0.25 * len(cells))
    axes.set_axis_off()
    shares = [width / sum(widths) for width in widths]
    drawn = axes.table(cells, colWidths=shares, cellLoc="center", bbox=(0, 0, 1, 1))
    drawn.auto_set_font_size(False)
    for (row, _), cell in drawn.get_celld().items():
        cell.set(edgecolor=GREY, linewidth=0.4, facecolor="white" if row else WASH)
        cell.set_text_props(fontsize=9, **PLAIN)
    is_cut = table.omitted or len(table.rows) > _TABLE_ROWS or len(table.heads) > _TABLE_COLUMNS
    remark = "\n(the first rows and columns)" if is_cut else ""
    axes.set_title(one_line(table.caption) + remark, fontsize="medium", **PLAIN)
    return figure

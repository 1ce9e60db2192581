"""Matplotlib's drawing of a graph. Import it only where a figure is asked for."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch, PathPatch, Polygon
from matplotlib.path import Path

from sbml_signcond.presentation.drawing import BLUE, GREY, INK, ORANGE, PLAIN, WASH, NotebookFigure
from sbml_signcond.report.pictures import layout
from sbml_signcond.report.pictures.diagram import Diagram

_PIXELS = 96
_GAP = 24


def _corners(panels: list[layout.Panel]) -> list[layout.Point]:
    """Panels fill rows from the left, each with room for its heading."""
    corners, x, y, bottom = [], 0.0, float(_GAP), 0.0
    for panel in panels:
        if x and x + panel.width > layout.WIDEST:
            x, y = 0.0, bottom + 2 * _GAP
        corners.append((x, y))
        x, bottom = x + panel.width + 2 * _GAP, max(bottom, y + panel.height)
    return corners


def graph(diagram: Diagram) -> Figure:
    """One unit of the data is one pixel of the layout, so that labels fit their boxes."""
    panels = [layout.panel(diagram, index) for index in range(len(diagram.classes))]
    placed = list(zip(_corners(panels), panels, strict=True))
    legend = [diagram.key]
    if any(panel.marked for panel in panels):
        legend.append(diagram.thick)
    width = max(420, *(x + panel.width for (x, _), panel in placed)) + _GAP
    bottom = max(y + panel.height for (_, y), panel in placed) + _GAP / 2
    height = bottom + _GAP * len(legend)
    figure = NotebookFigure(figsize=(width / _PIXELS, height / _PIXELS))
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-_GAP / 2, width - _GAP / 2), ylim=(height, 0))
    axes.set_axis_off()
    for corner, panel in placed:
        _panel(axes, diagram.part, panel, *corner)
    axes.text(0, bottom, "\n".join(legend), color=GREY, fontsize=8, va="top", **PLAIN)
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
    font = {"family": "monospace", "fontsize": layout.FONT * 72 / _PIXELS, **PLAIN}
    for box in panel.boxes:
        corner = (left + box.x - box.width / 2, top + box.y - box.height / 2)
        rounded = "round,pad=0,rounding_size=5"
        axes.add_artist(FancyBboxPatch(corner, box.width, box.height, rounded, fc=WASH, ec=GREY))
        for text, y, kinetic in box.lines:
            style = {"color": BLUE} if kinetic else {"color": INK, "weight": "bold"}
            axes.text(left + box.x, top + y, text, ha="center", va="center", **font, **style)

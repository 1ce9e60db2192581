"""Matplotlib's drawing of the regions. Import it only where a figure is asked for."""

import textwrap
from typing import Any

from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from sbml_signcond.findings.orders.regions import Line, Plane
from sbml_signcond.presentation.drawing import BLUE, GREY, PLAIN, WASH, NotebookFigure
from sbml_signcond.presentation.numbers import clipped
from sbml_signcond.presentation.text import one_line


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
        axes.set_title(title, fontsize="medium", **PLAIN)
        axes.set_xlabel(one_line(region.symbols[0]), **PLAIN)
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
    axes.set_xticks([p[0] for p in region.points], [p[1] for p in region.points], **PLAIN)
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
    axes.set_ylabel(one_line(region.symbols[1]), **PLAIN)

"""Matplotlib's drawing of a witness. Import it only where a figure is asked for."""

from typing import Any

from matplotlib.figure import Figure

from sbml_signcond.findings.witness.bifurcation import BifurcationDiagram
from sbml_signcond.findings.witness.pairs import Pair, axis_of
from sbml_signcond.presentation.drawing import GREY, INK, PLAIN, draw_line, new_figure, set_scale
from sbml_signcond.presentation.numbers import clipped
from sbml_signcond.presentation.text import one_line

_STATES: list[dict[str, Any]] = [
    {"marker": "o", "color": INK, "linestyle": "", "zorder": 4},
    {"marker": "s", "color": INK, "linestyle": "", "zorder": 3, "markerfacecolor": "white"},
]
_MOST_PAIRS = 30


def bifurcation(diagram: BifurcationDiagram) -> Figure:
    figure, axes = new_figure()
    for branch in diagram.branches:
        draw_line(axes, branch.points, branch.stability, branch.stability)
    if diagram.folds:
        axes.plot(*zip(*diagram.folds, strict=True), "D", color=GREY, markersize=4, label="fold")
    for number, (point, marker) in enumerate(zip(diagram.states, _STATES, strict=True), 1):
        axes.plot(*point, label=f"state {'AB'[number - 1]}", **marker)
    set_scale(axes.xaxis, diagram.x)
    set_scale(axes.yaxis, diagram.y)
    axes.set_title("Bifurcation diagram (numerical, logarithmic axes)")
    axes.legend()
    return figure


def states(everything: list[Pair], stabilities: list[str]) -> Figure:
    pairs = everything[:_MOST_PAIRS]
    figure, axes = new_figure(6.4, 1.6 + 0.3 * len(pairs))
    rows, columns = range(len(pairs)), list(zip(*(pair.logs for pair in pairs), strict=True))
    axes.hlines(rows, *columns, color=GREY, linewidth=1)
    for index, logs in enumerate(columns):
        label = f"state {'AB'[index]}: {stabilities[index]}"
        axes.plot(logs, rows, label=label, **_STATES[index])
    axes.set_yticks(rows, [one_line(clipped(pair.label, 36)) for pair in pairs], **PLAIN)
    axes.set_ylim(len(pairs) - 0.5, -0.5)
    set_scale(axes.xaxis, axis_of(pairs))
    part = f"\n(the {len(pairs)} of {len(everything)} variables that differ most)"
    axes.set_title("Two steady states" + (part if len(pairs) < len(everything) else ""))
    figure.legend(loc="outside lower center", ncols=2, fontsize="small")
    return figure

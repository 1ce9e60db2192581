"""A plot of lines, which a page draws as SVG and `Result.figure` with Matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

from sbml_signcond.presentation.axes import Axis, LinearAxis
from sbml_signcond.presentation.numbers import clipped

Coordinates = tuple[float, float]
MarkerShape = Literal["diamond", "triangle", "square", "circle"]
# Lines with these labels look the same in every plot. Others take the next of a few styles.
STABILITIES = ("stable", "unstable", "undetermined")
CYCLE = "least and greatest on the cycle"
LINE_STYLES = 6
SHADES = 6
_LONGEST_LABEL = 48


@dataclass(frozen=True)
class Series:
    """A line through `points`. Lines with one `label` share a style and an entry in the legend."""

    label: str
    points: Sequence[Coordinates]


@dataclass(frozen=True)
class Markers:
    """Single points of one kind."""

    label: str
    points: Sequence[Coordinates]
    shape: MarkerShape = "diamond"


@dataclass(frozen=True)
class Bands:
    """Shaded `ranges` of the horizontal axis."""

    label: str
    ranges: Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Shading:
    """An area that is made of `boxes`, each given by two opposite corners.

    `shade` numbers its colour, from 0 to `SHADES` - 1.
    """

    label: str
    shade: int
    boxes: Sequence[tuple[Coordinates, Coordinates]]


@dataclass(frozen=True)
class VerticalLine:
    label: str
    x: float


@dataclass(frozen=True)
class LinePlot:
    """All coordinates are finite values, also on a logarithmic axis.

    `line_plot` chooses the axes. The `title` heads a figure, and a page has the section's.
    """

    kind: ClassVar[str] = "plot"
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    markers: Sequence[Markers] = ()
    bands: Bands | None = None
    vertical: VerticalLine | None = None
    areas: Sequence[Shading] = ()

    def placed(self, points: Sequence[Coordinates]) -> list[Coordinates]:
        """The points' positions on the axes."""
        return [(self.x.position(x), self.y.position(y)) for x, y in points]

    def outlines(self, area: Shading) -> list[list[Coordinates]]:
        """The positions of the four corners of each box."""
        return [self.placed([(a, b), (c, b), (c, d), (a, d)]) for (a, b), (c, d) in area.boxes]

    @property
    def styles(self) -> dict[str, str]:
        """For each label of a line: a stability, `cycle`, or one of `line0` to `line5`."""
        labels = dict.fromkeys(line.label for line in self.series)
        styles = {label: label for label in STABILITIES if label in labels}
        if CYCLE in labels:
            styles[CYCLE] = "cycle"
        others = [label for label in labels if label not in styles]
        return styles | {label: f"line{n % LINE_STYLES}" for n, label in enumerate(others)}


def axis_for(values: Sequence[float], label: str, logarithmic: bool, margin: float = 0.0) -> Axis:
    """An axis that spans the values, widened at each end by the share `margin` of its length."""
    kind = Axis if logarithmic else LinearAxis
    return kind.between(min(values), max(values), margin, clipped(label, _LONGEST_LABEL))


def line_plot(
    title: str,
    x_label: str,
    y_label: str,
    series: Sequence[Series],
    markers: Sequence[Markers] = (),
    *,
    log_x: bool = False,
    log_y: bool = False,
) -> LinePlot:
    """A plot whose axes span all points. There must be at least one.

    Examples
    --------
    >>> plot = line_plot("Decay (numerical)", "time", "value", [Series("A", [(0, 4), (2, 1)])])
    >>> plot.x.low, plot.x.high
    (0.0, 2.0)
    """
    points = [point for line in series for point in line.points]
    points += [point for group in markers for point in group.points]
    x = axis_for([x for x, _ in points], x_label, log_x)
    y = axis_for([y for _, y in points], y_label, log_y, margin=0.06)
    return LinePlot(title, x, y, series, markers)

"""Curves of steady states, as continuation finds them and pictures show them. None is proven."""

from dataclasses import dataclass

Point = tuple[float, float]


@dataclass(frozen=True)
class Knob:
    """A quantity to vary: a `parameter`, the `factor` on a direction, or a conserved `total`.

    `log` is ln |value| at the witness.
    """

    kind: str
    name: str
    log: float
    negative: bool = False


@dataclass(frozen=True)
class Branch:
    """A stretch of the curve that is `stable`, `unstable` or `undetermined` throughout."""

    stability: str
    points: list[Point]


@dataclass(frozen=True)
class Curve:
    """The curve through the two `states` of a witness, within the ranges `x` and `y`.

    Points hold the logarithms, to base ten, of the varied quantity and of `variable`.
    """

    knob: Knob
    variable: str
    x: tuple[float, float]
    y: tuple[float, float]
    branches: list[Branch]
    folds: list[Point]
    states: list[Point]
    connected: bool

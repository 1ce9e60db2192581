"""Curves of steady states, as continuation finds them and pictures show them. None is proven."""

from dataclasses import dataclass
from typing import Literal

from msgspec import Struct

from sbml_signcond.findings.spec import FindingSpec, Unproven

Point = tuple[float, float]


@dataclass(frozen=True)
class Knob:
    """A quantity to vary: a `parameter`, the `factor` on a direction, or a conserved `total`.

    `log` is ln |value| at the witness. A total has `weights` on variables.
    """

    kind: str
    name: str
    log: float
    negative: bool = False
    weights: tuple[tuple[str, object], ...] = ()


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


class Stretch(Struct, frozen=True):
    """A piece of a branch with one numerical stability. Each of its `values` has a state."""

    branch: int
    stability: str
    positive: bool
    values: list[float]
    states: list[list[float]]


class Landmark(Struct, frozen=True):
    """A fold, a Hopf point, or a point where another branch crosses."""

    kind: Literal["fold", "hopf", "branch"]
    value: float
    state: list[float]


class Sweep(Struct, frozen=True):
    """The steady states as the value of `id` moves. It is numerical, and carries no evidence.

    A state lists the `variables` in order. `missing` says why nothing was followed.
    """

    id: str
    stored: float | None = None
    range: tuple[float, float] | None = None
    variables: list[str] = []
    stretches: list[Stretch] = []
    landmarks: list[Landmark] = []
    bistable: list[tuple[float, float]] = []
    cut_short: bool = False
    missing: str | None = None


SWEEP = FindingSpec(
    "sweep",
    applies=lambda record: record.options.vary,
    check=Unproven("its curves are numerical, and carry no evidence"),
    in_quick=True,
)

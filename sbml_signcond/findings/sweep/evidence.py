"""Curves of steady states along one value. They are numerical; rows and Hopf points are proven."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.findings.stored_states.evidence import Method, State
from sbml_signcond.network.serial import Vector
from sbml_signcond.proofs.claims import Claim

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

Point = tuple[float, float]
# A number for each of a sweep's `variables`. Only an assigned value can be undefined, and None.
Readings = list[float | None]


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
    states: list[Readings]


class HopfProof(Struct, frozen=True):
    """The `state` is stable at one value and unstable at the other, and a complex pair crosses.

    The `state` has the variables of the proof. The `period` is that of the smallest oscillations,
    and `stable_cycle` says whether they are stable, by the first Lyapunov coefficient.
    """

    stable_at: str
    unstable_at: str
    state: list[float]
    period: float
    stable_cycle: bool | None


class Takeover(Struct, frozen=True):
    """Numerical: where a state on the boundary starts to let these absent `invaders` grow.

    They grow on one `side` of the point. The branch that has them leaves `forward`, to that same
    side, or `backward`, so that it exists where a trace of them still dies out.
    """

    invaders: list[str]
    side: Literal["above", "below"]
    direction: Literal["forward", "backward"] | None


class Landmark(Struct, frozen=True, omit_defaults=True):
    """A fold, a Hopf point, or a point where another branch crosses.

    It is numerical, unless it has a `proof`.
    """

    kind: Literal["fold", "hopf", "branch"]
    value: float
    state: Readings
    proof: HopfProof | None = None
    takeover: Takeover | None = None


class CountedStates(Struct, frozen=True):
    """Proven `states` of the model with the exact values in `set`.

    `counted_by` is what shows that no positive one is left out. If an assigned value is shown,
    `readouts` has it at each state, or None where it is undefined.
    """

    set: Vector
    states: list[State]
    counted_by: Method | None
    readouts: Readings = []

    @property
    def stable_counts(self) -> tuple[int, int]:
        """How many stable states are positive, and how many are on the boundary."""
        stable = [state.positive for state in self.states if state.stability == "stable"]
        return stable.count(True), stable.count(False)


class CycleRange(Struct, frozen=True):
    """Numerical: the cycle on which a simulation ends, with the extremes of each variable."""

    value: float
    period: float
    minima: Readings
    maxima: Readings


class Sweep(Struct, frozen=True):
    """The steady states as the value of `id` moves. `missing` says why nothing was followed.

    A state lists the `variables` in order. The last is `shown`, if that is an assigned value.
    The `rows` are proven, and their counts cover the states that keep the `restrictions` positive.
    Each list in `cycles` has neighbouring values. A `bistable` range may go on beyond those of its
    ends that are `open_ends`. A switch is `irreversible` if such a range reaches from a threshold
    to zero. Version 0.2.0 wrote none of the keys after `missing`.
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
    rows: list[CountedStates] = []
    restrictions: list[str] = []
    cycles: list[list[CycleRange]] = []
    open_ends: list[float] | None = None
    irreversible: bool = False
    shown: str | None = None
    units: dict[str, str] = {}


def _check(record: "Record", context: CheckContext) -> Iterator[Claim]:
    if record.sweep is not None:
        # Reading a result must not load NumPy.
        from sbml_signcond.findings.sweep import checks

        yield from checks.claims(record, record.sweep, context)


SWEEP = FindingSpec(
    "sweep",
    applies=lambda record: isinstance(record.options.vary, str),
    check=_check,
    in_quick=True,
)

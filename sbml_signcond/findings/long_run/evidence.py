"""What a simulation from the stored start does. It is numerical, and no claim rests on it."""

from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from sbml_signcond.findings.spec import FindingSpec, Unproven

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

Outcome = Literal["settles", "oscillates", "grows", "irregular"]


class TimeCourse(Struct, frozen=True):
    """Enough points to draw a run: for each id, its value at each of the `times`."""

    times: list[float]
    values: dict[str, list[float]]


class Run(Struct, frozen=True):
    """A simulation from the stored start, without events. Ids mean what they do in the file's math.

    If there is no `outcome`, `missing` says why: the run was not made (`values`, `delays`, `size`,
    or `static` for no differential equation), could not go on (`failed`), or showed nothing clear
    by the time `end` (`unclear`).

    `values` is where it settles, or where the variables that are not `growing` do. `state` is the
    number of that point in `states`, counted from 1, and `unstable` tells that only an exact start
    leads there. A cycle has a `period`, its `minima` and `maxima`, and an `orbit` over one period.
    Beside it, variables may be `growing`, or still `drifting`. Of the growing ones, `falling` has
    those that go to minus infinity, and `in_amount` those whose compartment changes.

    `negative` has the species that turn negative, and `left_out` the variables that were dropped.
    Time-dependent `inputs` are `followed` as the file writes them, or `held` as an option asks.
    `shown` is the id that `--show` names.
    """

    outcome: Outcome | None = None
    missing: Literal["values", "delays", "size", "static", "failed", "unclear"] | None = None
    end: float | None = None
    time_unit: str | None = None
    values: dict[str, float] | None = None
    state: int | None = None
    unstable: bool = False
    period: float | None = None
    minima: dict[str, float] | None = None
    maxima: dict[str, float] | None = None
    growing: list[str] = []
    falling: list[str] = []
    in_amount: list[str] = []
    drifting: list[str] = []
    negative: list[str] = []
    left_out: list[str] = []
    inputs: Literal["followed", "held"] | None = None
    shown: str | None = None
    course: TimeCourse | None = None
    orbit: TimeCourse | None = None


def _columns(record: "Record") -> dict[str, object]:
    run = record.run or Run()
    return {"long_run": run.outcome, "period": run.period}


LONG_RUN = FindingSpec(
    "long_run",
    applies=lambda record: record.network and not record.network.symbols,
    check=Unproven("a simulation is numerical"),
    columns=_columns,
)

"""The diagram of two values. Its curves are numerical, and each region has a proven point."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from msgspec import Struct

from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.findings.sweep.evidence import CountedStates, Point
from sbml_signcond.proofs.claims import Claim

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

_NUMERICAL = "its curves, its cusps and the extent of its regions are numerical"


class PlaneRegion(Struct, frozen=True):
    """A part of the plane between curves, with the proven states at one `point` of it.

    If other stable states were proven at a second point, that is the `dissent`: a curve between
    the two was missed.
    """

    point: CountedStates
    dissent: CountedStates | None = None


class PlaneDiagram(Struct, frozen=True):
    """The steady states as the values of two `ids` move. `missing` says why none were followed.

    `folds`, `hopf` and `branch_points` each have curves, whose points are pairs of the two values.
    The counts of the `regions` cover the states that keep the `restrictions` positive.
    """

    ids: tuple[str, str]
    stored: Point | None = None
    ranges: list[tuple[float, float]] = []
    folds: list[list[Point]] = []
    hopf: list[list[Point]] = []
    branch_points: list[list[Point]] = []
    cusps: list[Point] = []
    regions: list[PlaneRegion] = []
    restrictions: list[str] = []
    units: dict[str, str] = {}
    cut_short: bool = False
    missing: str | None = None

    @property
    def curves(self) -> dict[str, list[list[Point]]]:
        """By the kind of landmark."""
        return {"fold": self.folds, "hopf": self.hopf, "branch": self.branch_points}


def _check(record: "Record", context: CheckContext) -> Iterator[Claim]:
    if (plane := record.plane) is None:
        return
    # Reading a result must not load NumPy.
    from sbml_signcond.findings.sweep.checks import row_claims

    yield Claim("plane", None, _NUMERICAL)
    if rows := [row for region in plane.regions for row in (region.point, region.dissent) if row]:
        yield from row_claims(
            "regions of the plane", record, context, plane.ids, rows, plane.restrictions
        )


PLANE = FindingSpec(
    "plane",
    applies=lambda record: isinstance(record.options.vary, list),
    check=_check,
    in_quick=True,
)

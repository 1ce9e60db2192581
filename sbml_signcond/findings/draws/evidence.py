"""Counts of behaviours at drawn values. They are numerical, and no claim rests on them."""

from typing import TYPE_CHECKING

from msgspec import Struct

from sbml_signcond.findings.spec import FindingSpec, Unproven
from sbml_signcond.network.serial import Vector

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record


class DrawnShares(Struct, frozen=True):
    """Of `count` seeded draws from the ranges, how many are `bistable` and how many `oscillating`.

    A draw is bistable if two stable states are found, and oscillates if a simulation from its
    start ends on a cycle. For the `unclear` ones, that simulation showed nothing in its steps.
    `bistable_at` and `oscillating_at` have the first such draw. The ids in `unmoved` have a range
    but are not drawn, since the form of the equations rests on them.
    """

    count: int
    bistable: int
    oscillating: int
    unclear: int
    bistable_at: Vector | None = None
    oscillating_at: Vector | None = None
    unmoved: list[str] = []


def _applies(record: "Record") -> bool:
    return bool(record.has_ranges and record.network and not record.network.symbols)


DRAWS = FindingSpec("draws", applies=_applies, check=Unproven("the draws are judged numerically"))

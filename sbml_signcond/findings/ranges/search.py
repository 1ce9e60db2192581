"""Looks for a stable pair and a Hopf point within the ranges, and else for the nearest outside.

With ranges, the findings `switching` and `oscillation` leave their witnesses to this one.
"""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Generic, TypeVar

from msgspec import structs

from sbml_signcond.findings.bounds import Bounds, Ends, bounds_of
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.draws.search import stable_states
from sbml_signcond.findings.oscillation import search as oscillation
from sbml_signcond.findings.oscillation.evidence import Oscillation, may_have_hopf_point
from sbml_signcond.findings.ranges.distance import excess, rational
from sbml_signcond.findings.ranges.evidence import (
    NearestHopf,
    NearestSwitch,
    Outside,
    ValueRanges,
    ends_as_text,
)
from sbml_signcond.findings.switching import finding
from sbml_signcond.findings.switching import search as switching
from sbml_signcond.findings.switching.pairs import Switching, may_start_anew
from sbml_signcond.network import Network
from sbml_signcond.network.serial import fraction
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.witness.changes import Changes

Witness = TypeVar("Witness", Switching, Oscillation)
# If no witness is found within the ranges, they are widened by these factors in turn.
_WIDENINGS = (Fraction(3, 2), Fraction(3), Fraction(10), Fraction(100))
# The search within the ranges takes so many times the steps of one in wider ranges.
_EFFORT = 3
# A range that holds zero is searched down to this share of the stored value.
_SMALLEST = Fraction(1, 10**6)


def search(context: SearchContext) -> None:
    record, network = context.record, context.network
    bounds = bounds_of(network, record.options.restored(), context.reader)
    assert bounds is not None
    if network.system.has_delays:
        return
    record.ranges = ValueRanges(ends_as_text(bounds), _unmoved(network, bounds))
    pairs, points = switch_search(record, network, bounds), hopf_search(record, network, bounds)
    # Both answers come before the nearest witnesses, which may use up the time.
    for is_inside in (True, False):
        if record.switch_reason:
            with context.step("The search for a switch in the ranges"):
                try:
                    pairs.within() if is_inside else pairs.around()
                finally:
                    _record_pair(record, pairs)
        if may_have_hopf_point(record) and not record.oscillation:
            with context.step("The search for a Hopf point in the ranges"):
                try:
                    points.within() if is_inside else points.around()
                finally:
                    _record_point(record, points)


class RangeSearch(Generic[Witness]):
    """Keeps the `best` witness so far: one within the ranges, or else the nearest.

    Parameters
    ----------
    bounded
        Takes the ends of the values that may move, an effort, and a witness to start from.
    unbounded
        The search over all values.
    nearer
        Brings a witness outside the ranges nearer to them.
    """

    def __init__(
        self,
        network: Network,
        bounds: Bounds,
        bounded: Callable[[dict[str, Ends], int, Witness | None], Witness | None],
        unbounded: Callable[[], Witness | None],
        nearer: Callable[[Witness], Witness | None] = lambda _: None,
    ) -> None:
        self._network, self._bounds = network, bounds
        self._bounded: Callable[[dict[str, Ends], int, Witness | None], Witness | None] = bounded
        self._unbounded: Callable[[], Witness | None] = unbounded
        self._nearer: Callable[[Witness], Witness | None] = nearer
        self.best: Witness | None = None

    @property
    def outside(self) -> Outside | None:
        return Outside.of(self._network, self._bounds, self.best) if self.best else None

    def _factor(self, witness: Witness) -> Fraction | float:
        return excess(self._network, self._bounds, witness).factor

    def _needs_more_than(self, factor: Fraction | int) -> bool:
        return self.best is None or self._factor(self.best) > factor

    def offer(self, witness: Witness | None) -> None:
        if witness and (self.best is None or self._factor(witness) < self._factor(self.best)):
            self.best = witness

    def _try(self, widening: Fraction, effort: int) -> None:
        if self._needs_more_than(widening):
            ends = _searched_ends(self._network, self._bounds, widening)
            self._take(self._bounded(ends, effort, self.best))

    def _take(self, witness: Witness | None) -> None:
        self.offer(witness)
        if witness and self._needs_more_than(1):
            self.offer(self._nearer(witness))

    def within(self) -> None:
        self._try(Fraction(1), _EFFORT)

    def around(self) -> None:
        """Over all values, and in ever wider ranges."""
        self._take(self._unbounded())
        for widening in _WIDENINGS:
            self._try(widening, 1)
        # Once more, halfway to the nearest.
        if self.best and 1 < (factor := self._factor(self.best)) < _WIDENINGS[-1]:
            self._try(Fraction(math.sqrt(factor)), 1)


def switch_search(record: Record, network: Network, bounds: Bounds) -> RangeSearch[Switching]:
    """It starts from the stored pair, from a bistable draw, or from the verdict's witness."""

    def bounded(ends: dict[str, Ends], effort: int, near: Switching | None) -> Switching | None:
        start = near or record.witness
        hint = _drawn_hint(record, network) or (finding.SwitchHint.of(start) if start else None)
        return finding.find_switch(network, hint, effort, _floats(ends), record.verdict != "none")

    def nearer(pair: Switching) -> Switching | None:
        ends = _searched_ends(network, bounds, Fraction(1))
        return finding.approach(network, finding.SwitchHint.of(pair), _floats(ends))

    found = RangeSearch(network, bounds, bounded, lambda: switching.find(record, network), nearer)
    if record.switch_reason:
        found.offer(finding.stored_pair(network, record.states or ()))
    return found


def hopf_search(record: Record, network: Network, bounds: Bounds) -> RangeSearch[Oscillation]:
    """Only within the ranges, where the user has chosen the values, may one reverse an effect."""

    def plain(found: Oscillation | None) -> Oscillation | None:
        is_plain = found and not (found.warning and Outside.of(network, bounds, found))
        return found if is_plain else None

    def bounded(ends: dict[str, Ends], effort: int, _: Oscillation | None) -> Oscillation | None:
        return plain(oscillation.find(record, network, ends, effort))

    return RangeSearch(network, bounds, bounded, lambda: plain(oscillation.find(record, network)))


def _floats(ends: dict[str, Ends]) -> dict[str, tuple[float, float]]:
    return {name: (float(low), float(high)) for name, (low, high) in ends.items()}


def _drawn_hint(record: Record, network: Network) -> finding.SwitchHint | None:
    if record.draws is None or record.draws.bistable_at is None:
        return None
    values = {name: fraction(x) for name, x in record.draws.bistable_at.items()}
    states = [
        dict(zip(network.species, map(Fraction, state.tolist()), strict=True))
        for state in stable_states(network, values)
    ]
    return finding.SwitchHint(values, {}, states)


def _record_pair(record: Record, found: RangeSearch[Switching]) -> None:
    assert record.ranges is not None
    if found.best and (outside := found.outside):
        nearest = NearestSwitch(outside, found.best)
        record.ranges = structs.replace(record.ranges, nearest_switch=nearest)
    elif found.best:
        record.ranges = structs.replace(record.ranges, nearest_switch=None)
        record.switching, record.switch_reason = found.best, None


def _record_point(record: Record, found: RangeSearch[Oscillation]) -> None:
    assert record.ranges is not None
    if found.best and (outside := found.outside):
        nearest = NearestHopf(outside, structs.replace(found.best, cycle=None))
        record.ranges = structs.replace(record.ranges, nearest_hopf=nearest)
    elif found.best:
        record.ranges = structs.replace(record.ranges, nearest_hopf=None)
        oscillation.take(record, found.best)


def _unmoved(network: Network, bounds: Bounds) -> list[str]:
    """The values with a range that matter to the steady states, and that no witness may change."""
    changes, system = Changes(network), network.system
    weighed = {system.ids[index] for law in network.moieties for index in law}
    read = {*system.read, *system.held, *weighed}
    movable = {*changes.parameters, *(name for name in weighed if may_start_anew(changes, name))}
    return sorted(bounds.values.keys() & (read | system.inputs(read)) - movable)


def _searched_ends(network: Network, bounds: Bounds, widening: Fraction) -> dict[str, Ends]:
    """The searches keep each value's sign, and cannot move several values by one factor."""
    stored, found = network.system.values_and_starts, {}
    tied = {name for group in bounds.together for name in group}
    for name, (low, high) in bounds.values.items():
        if name not in stored or name in tied:
            continue
        value = rational(stored[name]) or Fraction(0)
        sign = -1 if (value or high) < 0 else 1
        least, most = sorted((sign * low, sign * high))
        if most > 0:
            least = least if least > 0 else _SMALLEST * min(abs(value) or most, most)
            ends = _rounded_inwards(least / widening, most * widening)
            found[name] = (ends[0], ends[1]) if sign > 0 else (-ends[1], -ends[0])
    return found


def _rounded_inwards(low: Fraction, high: Fraction) -> Ends:
    """Witnesses often lie at an end, and must still be inside when written with few digits."""
    for digits in (3, 6, 9):
        first, last = (
            Fraction(Context(digits, mode).divide(Decimal(x.numerator), Decimal(x.denominator)))
            for x, mode in ((low, ROUND_CEILING), (high, ROUND_FLOOR))
        )
        if last - first >= Fraction(9, 10) * (high - low):
            return first, last
    return low, high

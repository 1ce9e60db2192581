"""Whether the values of a witness lie in the ranges, and how far they are outside if not."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from sbml_signcond.findings.bounds import Bounds, Ends
from sbml_signcond.findings.oscillation.evidence import Oscillation
from sbml_signcond.findings.switching.pairs import Switching, Values
from sbml_signcond.network import Network
from sbml_signcond.network.serial import fraction
from sbml_signcond.proofs.enclosure import BITS
from sbml_signcond.system import real


class Excess(NamedTuple):
    """The value with this `id` is beyond its range by a `factor`, which is 1 within it.

    A value without a range must stay as it is stored. The factor is infinite where none would
    do: for a zero, another sign, or factors on rates. A total has no id.
    """

    factor: Fraction | float
    id: str | None = None


def excess(network: Network, bounds: Bounds, witness: Switching | Oscillation) -> Excess:
    """The largest, in exact arithmetic. Of a Hopf point, the whole segment counts."""
    if isinstance(witness, Switching):
        has_factors, sets = bool(witness.factors), [witness.values]
    else:
        point, has_factors = witness.point, witness.needs_factors
        ends = map(fraction, (point.stable_at, point.unstable_at))
        sets = [witness.values, *({**point.values, point.knob: end} for end in ends)]
    if has_factors:
        return Excess(math.inf)
    found = (item for values in sets for item in _excesses(network, bounds, values))
    return max([Excess(1), *found], key=lambda item: item.factor)


def _excesses(network: Network, bounds: Bounds, values: Values) -> Iterator[Excess]:
    system = network.system
    stored = system.values_and_starts
    moved = system.with_values(values, recompute=True).values_and_starts
    for name in dict.fromkeys([*bounds.values, *values]):
        # A value that the equations do not read may be anywhere in its range.
        if name not in stored or (name not in bounds.values and moved[name] == stored[name]):
            continue
        old = rational(stored[name])
        ends = bounds.values.get(name) or (None if old is None else (old, old))
        yield Excess(_beyond(rational(moved[name]), ends), name)
    for law, ends in bounds.totals:
        if ends and any(moved[system.ids[i]] != stored[system.ids[i]] for i in law):
            yield Excess(_beyond(_total(network, law, moved), ends))


def _total(
    network: Network, law: Mapping[int, Fraction], starts: Mapping[str, real.Number | None]
) -> Fraction | None:
    total: real.Number = Fraction(0)
    for index, weight in law.items():
        if (start := starts[network.species[index]]) is None:
            return None
        total = total + weight * start / network.variables[index].scale
    return rational(total)


def rational(value: real.Number | None) -> Fraction | None:
    """An irrational value is rounded to 32 digits. None for one that the file leaves open."""
    if value is None or real.open_ids(value):
        return None
    if isinstance(value, Fraction):
        return value
    with real.precision(BITS):
        return Fraction(real.ball(value).mid().str(32, radius=False))


def _beyond(value: Fraction | None, ends: Ends | None) -> Fraction | float:
    if value is None or ends is None:
        return math.inf
    nearest = min(max(value, ends[0]), ends[1])
    if value == nearest:
        return 1
    return max(value / nearest, nearest / value) if value * nearest > 0 else math.inf

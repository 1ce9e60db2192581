"""How far `--within`, `--range` and `--petab-bounds` let a model's values move, and draws there."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from sbml_signcond.base.options import Options
from sbml_signcond.errors import UsageError, option
from sbml_signcond.network import Network
from sbml_signcond.sbml.importer import Reader, resolve
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real
from sbml_signcond.system.real import Number
from sbml_signcond.verdicts.witness.changes import Changes

Ends = tuple[Fraction, Fraction]
_DIGITS = 6


@dataclass(frozen=True)
class Bounds:
    """The values that may move. All others stay, or follow those that they are computed from.

    Attributes
    ----------
    values
        The lower and the upper end of each parameter and initial value that may move, by its id
        as `--set` takes it. Only the range of a PEtab problem can hold zero.
    totals
        Each of `Network.moieties` with the ends of its total, in the units of
        `Changes.stored_class`. The ends are equal if it stays, and None if the file gives no total.
    together
        Groups of initial values that must move by one factor, because a total is their difference.
    """

    values: Mapping[str, Ends]
    totals: Sequence[tuple[Sparse, Ends | None]] = ()
    together: Sequence[Sequence[str]] = ()

    def draws(self, count: int, seed: int = 0) -> Iterator[dict[str, Fraction]]:
        """Sets of all the `values`, uniform in their logarithms. More draws begin with the same."""
        random = Random(seed)
        for _ in range(count):
            shares = {name: random.random() for name in self.values}
            drawn = {name: _between(*ends, shares[name]) for name, ends in self.values.items()}
            for first, *others in self.together:
                # The end nearer to zero is the stored value over the factor of `--within`.
                least = {name: min(self.values[name], key=abs) for name in (first, *others)}
                drawn |= {name: drawn[first] / least[first] * least[name] for name in others}
            yield drawn


def has_ranges(options: Options) -> bool:
    """Whether any of the three options is given."""
    return bool(options.within or options.ranges or options.petab_bounds)


def bounds_of(network: Network, options: Options, reader: Reader | None = None) -> Bounds | None:
    """None if no option gives a range. With the model's `reader`, ranges may go by names too.

    A `--range` comes before PEtab's bounds, and these come before `--within`.
    """
    if not has_ranges(options):
        return None
    changes = Changes(network)
    given = _petab_ranges(changes) if options.petab_bounds else {}
    for name, ends in options.ranges.items():
        if reader is None and name not in network.system.values_and_starts:
            raise UsageError(f"In {option('ranges')}: the model has no value with the id '{name}'.")
        given[resolve(reader.model, name, "ranges") if reader else name] = ends
    near = _near(changes, options.within, given) if options.within else {}
    totals = [
        (law, None if total is None else _total_ends(network, law, total, given, near, options))
        for law, total in changes.stored_class
    ]
    return Bounds(near | given, totals, _groups(network, near))


def _petab_ranges(changes: Changes) -> dict[str, Ends]:
    origin, read = changes.network.origin, changes.network.system.values_and_starts
    if origin is None or origin[0].tabled is None:
        message = f"{option('petab_bounds')} is for a PEtab problem, and this input is none."
        raise UsageError(message)
    return {
        name: (Fraction(str(low)), Fraction(str(high)))
        for name, (low, high) in origin[0].tabled.bounds.items()
        if name in read and name not in changes.kept
    }


def _near(changes: Changes, factor: Fraction, given: Mapping[str, Ends]) -> dict[str, Ends]:
    """What a witness may change, and the initial values that make up the totals not kept."""
    network, system = changes.network, changes.network.system
    staying = {system.ids[index] for law, _ in changes.kept_totals for index in law}
    staying |= system.inputs(staying) | changes.kept | changes.scope.fixed
    # What the form of the model rests on, such as an exponent, must not follow an initial value.
    staying |= system.inputs(changes.scope.fixed)
    starts = [system.ids[index] for index in sorted(set().union(*network.moieties))]
    stored = {
        name: value
        for name in (*changes.parameters, *starts)
        if name not in staying and (value := _rational(system.values_and_starts[name]))
    }
    return {
        name: _around(value, factor)
        for name, value in stored.items()
        if name not in given and system.inputs([name]).isdisjoint([*stored, *given])
    }


def _rational(value: Number | None) -> Fraction | None:
    if value is None or real.open_ids(value):
        return None
    return value if isinstance(value, Fraction) else Fraction(f"{float(value):.15g}")


def _around(value: Fraction, factor: Fraction) -> Ends:
    return min(value / factor, value * factor), max(value / factor, value * factor)


def _total_ends(
    network: Network,
    law: Sparse,
    total: Fraction,
    given: Mapping[str, Ends],
    near: Mapping[str, Ends],
    options: Options,
) -> Ends:
    """With a range on a member, the members that follow other values count as staying."""
    members = {network.species[index]: index for index in law}
    if members.keys().isdisjoint(given):
        moves = not near.keys().isdisjoint([*members, *network.system.inputs(members)])
        return _around(total, options.within if options.within and moves else Fraction(1))
    low = high = total
    for name, index in members.items():
        if ends := given.get(name) or near.get(name):
            variable = network.variables[index]
            weight = _rational(law[index] / variable.scale) or 0
            steps = [weight * (end - (_rational(variable.initial) or 0)) for end in ends]
            low, high = low + min(steps), high + max(steps)
    return low, high


def _groups(network: Network, near: Mapping[str, Ends]) -> list[list[str]]:
    groups: list[set[str]] = []
    for law in network.moieties:
        weights = {network.species[i]: y for i, y in law.items() if network.species[i] in near}
        if len({y * near[name][0] > 0 for name, y in weights.items()}) > 1:
            joined = set(weights).union(*(group for group in groups if group & weights.keys()))
            groups = [*(group for group in groups if group.isdisjoint(joined)), joined]
    return [sorted(group) for group in groups]


def _between(low: Fraction, high: Fraction, share: float) -> Fraction:
    """A short decimal, so that a table shows exactly the value that was used."""
    if low * high <= 0:
        value = float(low) + share * float(high - low)
    else:
        first, last = (math.log(abs(x.numerator)) - math.log(x.denominator) for x in (low, high))
        value = math.exp(first + share * (last - first)) * (1 if low > 0 else -1)
    for digits in (_DIGITS, 2 * _DIGITS):
        rounded = Fraction(f"{value:.{digits}g}")
        if low <= rounded <= high and (high - low) * 10 ** (digits - 3) > abs(rounded):
            return rounded
    return low + Fraction(f"{share:.{_DIGITS}f}") * (high - low)

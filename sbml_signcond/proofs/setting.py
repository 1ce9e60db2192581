"""A system at fixed constants, with one of its classes."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import nmod_mat

from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import System, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.parts import parts_of
from sbml_signcond.system.real import Number

_PRIME = 2**31 - 1


@dataclass(frozen=True, eq=False)
class Setting:
    """The class is where each law's sum of weight * x / scale equals its total.

    Whoever makes a setting answers for the laws: the system must conserve them.
    """

    system: System
    laws: Sequence[Sparse]
    totals: Sequence[Number]

    @cached_property
    def scales(self) -> list[Number]:
        exact = Exact(self.system.values.__getitem__)
        return [exact.value(variable.scale) for variable in self.system.variables]

    @cached_property
    def rows(self) -> list[Sparse]:
        """For each variable, what each flow does to it."""
        indices = {name: index for index, name in enumerate(self.system.ids)}
        columns = [
            {indices[name]: real.plain(count) for name, count in flow.change.items()}
            for flow in self.system.flows
        ]
        return sparse.transpose(columns, len(indices))

    def reduced(self, sizes: Mapping[int, float]) -> "ReducedLaws":
        """The laws where only the variables in `sizes` are not zero, each led by its largest.

        No small total then hides as the difference of large ones.
        """
        count = len(self.system.variables)
        marked = [
            {**{i: y for i, y in law.items() if i in sizes}, count + number: 1}
            for number, law in enumerate(self.laws)
        ]
        order = [max(sizes.get(i, 0.0), -1e300) for i in range(count)] + [-2e300] * len(marked)
        found = ReducedLaws({}, {}, {}, True)
        for pivot, row in sparse.reduced(marked, order).items():
            mixture = {i - count: y for i, y in row.items() if i >= count}
            total = sum((self.totals[n] * y for n, y in mixture.items()), Fraction(0))
            if pivot < count:
                found.laws[pivot] = {i: y for i, y in row.items() if i < count}
                found.totals[pivot], found.mixtures[pivot] = total, mixture
            elif total:
                found.consistent = False
        return found

    def independent(self, sizes: Mapping[int, float]) -> list[int]:
        """Variables whose balances imply those of the others, which have the largest `sizes`."""
        laws = [{i: y for i, y in law.items() if i in sizes} for law in self.laws]
        order = [sizes.get(index, 0.0) for index in range(len(self.system.variables))]
        pivots = sparse.triangular(laws, order)
        return [index for index in sizes if index not in pivots]

    def hidden_laws(self, active: Set[int], live: Iterable[int]) -> list[Sparse]:
        """Further sums of the `active` variables that the `live` parts of the flows conserve.

        They come from parts that vanish, and from constants that happen to balance.
        """
        parts = parts_of(self.system)
        merged: dict[object, Sparse] = {}
        for number in live:
            constant, shape = parts.shapes[number]
            for atoms, weight in real.summands(constant):
                column = merged.setdefault((atoms, shape), {})
                for index in active & parts.columns[number].keys():
                    column[index] = column.get(index, 0) + weight * parts.columns[number][index]
        columns = [{i: c for i, c in column.items() if c} for column in merged.values()]
        # What is zero at the leading variables of the known laws is independent of them.
        fixed = set(range(len(self.rows))) - set(
            self.independent(dict.fromkeys(sorted(active), 0.0))
        )
        columns += [{index: 1} for index in fixed]
        size = len(self.rows)
        return [] if _has_full_rank(columns, size) else sparse.kernel(columns, size)

    def through(self, state: Sequence[Number], laws: Sequence[Sparse]) -> "Setting":
        """The part of the class where these further sums are as in the state."""
        amounts = {i: state[i] / self.scales[i] for law in laws for i in law}
        totals = [sparse.dot(law, amounts) + Fraction(0) for law in laws]
        return Setting(self.system, [*self.laws, *laws], [*self.totals, *totals])

    def is_steady(self, state: Sequence[Number]) -> bool:
        """Whether exactly this state is steady and in the class."""
        exact = self.exact(state)
        rates = dict(enumerate(map(exact.value, self.system.rates)))
        amounts = {index: state[index] / scale for index, scale in enumerate(self.scales)}
        within = [sparse.dot(law, amounts) for law in self.laws] == list(self.totals)
        return within and not any(sparse.dot(row, rates) for row in self.rows)

    def exact(self, state: Sequence[Number]) -> Exact:
        values = dict(zip(self.system.ids, state, strict=True))
        return Exact({**self.system.values, **values}.__getitem__)


def _has_full_rank(rows: Sequence[Sparse], width: int) -> bool:
    """A quick test that errs only towards no, as a rank modulo a prime is never higher."""
    matrix = nmod_mat(len(rows), width, _PRIME)
    for number, row in enumerate(rows):
        for index, entry in sparse.primitive(row).items():
            matrix[number, index] = entry % _PRIME
    return matrix.rank() == width


@dataclass
class ReducedLaws:
    """All by leading variable. `mixtures` writes each law in terms of the setting's."""

    laws: dict[int, Sparse]
    totals: dict[int, Number]
    mixtures: dict[int, Sparse]
    consistent: bool

"""A system at fixed constants, with one of its classes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import System
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.real import Number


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
        columns = [{indices[name]: n for name, n in f.change.items()} for f in self.system.flows]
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


@dataclass
class ReducedLaws:
    """All by leading variable. `mixtures` writes each law in terms of the setting's."""

    laws: dict[int, Sparse]
    totals: dict[int, Number]
    mixtures: dict[int, Sparse]
    consistent: bool

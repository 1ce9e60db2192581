"""The steady states of a class as a square system of equations.

Each is ln(positive part / negative part) of a balance or of a conservation law, so all have one
scale, and most are nearly linear in ln x. Use them within `np.errstate(all="ignore")`.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sbml_signcond.evidence.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.states.rates import Rates, Sample, matrix
from sbml_signcond.states.sums import Sums
from sbml_signcond.system.floats import Array, to_float


class Rows(NamedTuple):
    """`balances` weigh the parts and `laws` the amounts. `mixtures` weigh the totals' drifts.

    The balances are combinations of those of the variables in `kept`. `flows` and `amounts`
    evaluate the balances and the laws.
    """

    balances: Array
    kept: list[int]
    laws: Array
    totals: Array
    mixtures: Array
    flows: Sums
    amounts: Sums


class Equations:
    """The variables with the numbers `zeros` are exactly zero, and `active` lists the others."""

    def __init__(self, rates: Rates, setting: Setting, zeros: Iterable[int] = ()) -> None:
        self.rates, self.setting, self.zeros = rates, setting, frozenset(zeros)
        self.active = np.array([i for i in range(rates.size) if i not in self.zeros], dtype=int)
        self._known: dict[bytes, Rows] = {}
        self.rows: Rows

    def adapt(self, point: Array | None) -> None:
        """Take equations in which nothing small at this point hides behind what is large.

        Without a point, all is taken to be of one size.
        """
        rates = self.rates
        values = (
            np.ones(rates.drifts.stop) if point is None else abs(rates.evaluate(point[None])[0])
        )
        sizes = np.log(values, out=np.full_like(values, -1e300), where=values > 0)
        sizes[rates.wavering] = np.maximum(sizes[rates.wavering], -700.0)
        ranks = [np.argsort(sizes[part], kind="stable") for part in (rates.parts, rates.amounts)]
        if (key := np.concatenate(ranks).tobytes()) not in self._known:
            self._known[key] = self._rows(sizes[rates.parts].tolist(), sizes[rates.amounts])
        self.rows = self._known[key]

    def _rows(self, fluxes: list[float], amounts: Array) -> Rows:
        rates, setting, active = self.rates, self.setting, self.active.tolist()
        live = rates.rows
        if self.zeros:
            live = [{j: c for j, c in row.items() if fluxes[j] > -1e300} for row in live]
        busy = {i: max((fluxes[j] for j in live[i]), default=0.0) for i in active}
        kept = setting.independent(busy)
        balances = matrix(sparse.reduced((live[i] for i in kept), fluxes).values(), len(fluxes))
        found = setting.reduced({index: amounts[index] for index in active})
        laws = matrix(found.laws.values(), rates.size)
        return Rows(
            balances,
            kept,
            laws,
            np.array([to_float(total) for total in found.totals.values()]),
            matrix(found.mixtures.values(), len(setting.laws)),
            Sums(rates, rates.parts, balances, self._passing),
            Sums(rates, rates.amounts, laws, self._passing),
        )

    @cached_property
    def _passing(self) -> Array:
        """Marks the slopes, by active variables, of parts and amounts that may pass zero."""
        rates, (rows, columns) = self.rates, self.rates.floats.pattern
        passes, moves = (np.zeros(size, dtype=bool) for size in rates.floats.shape)
        passes[rates.wavering], passes[rates.amounts] = True, rates.plain[: rates.size]
        moves[self.active] = True
        return passes[rows] & moves[columns]

    @property
    def is_square(self) -> bool:
        """Too few balances mean further conserved sums, and so no isolated state."""
        return len(self.rows.balances) == len(self.rows.kept)

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        """For each point, the residuals and their derivatives by all coordinates."""
        sample = self.rates.sample(points)
        if not len(self.rows.laws):
            return self.balanced(sample)
        balances, laws = self.balanced(sample), self.conserved(sample)
        return np.concatenate([balances[0], laws[0]], 1), np.concatenate([balances[1], laws[1]], 1)

    def balanced(self, sample: Sample) -> tuple[Array, Array]:
        """The residuals of the balances alone, with their derivatives."""
        return self.rows.flows.ratios(sample, self.rows.flows.sides(sample))

    def conserved(self, sample: Sample) -> tuple[Array, Array]:
        """The residuals of the class alone, with their derivatives."""
        rates, rows, height = self.rates, self.rows, len(self.rows.laws)
        sides, totals = rows.amounts.sides(sample), rows.totals[:, None]
        if drifts := rates.drifts.stop > rates.drifts.start:
            totals = totals + rows.mixtures @ sample.values.T[rates.drifts]
        sides[:height] -= np.minimum(totals, 0.0)
        sides[height:] += np.maximum(totals, 0.0)
        logs, slopes = rows.amounts.ratios(sample, sides)
        if drifts:
            below = np.where(totals < 0, sides[:height], sides[height:]).T
            slopes -= rows.mixtures @ sample.slopes(rates.drifts) / below[:, :, None]
        return logs, slopes

    def allowed(self, point: Array) -> bool:
        """Whether the assigned values are positive, or on a face not negative."""
        if not self.rates.system.assigned:
            return True
        values = self.rates.evaluate(point[None])[0, self.rates.assigned]
        return bool((values >= 0).all() if self.zeros else (values > 0).all())

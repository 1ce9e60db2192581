"""The steady states of a class as a square system of equations.

Each is ln(positive part / negative part) of a balance or of a conservation law, so all have one
scale, and most are nearly linear in ln x. Use them within `np.errstate(all="ignore")`.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sbml_signcond.evidence.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.states.rates import Rates, Sample, matrix
from sbml_signcond.system.floats import Array, to_float


class Rows(NamedTuple):
    """`balances` weigh the parts and `laws` the amounts. `mixtures` weigh the totals' drifts.

    The balances are combinations of those of the variables in `kept`.
    """

    balances: Array
    kept: list[int]
    laws: Array
    totals: Array
    mixtures: Array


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
        balances = sparse.reduced((live[index] for index in kept), fluxes)
        found = setting.reduced({index: amounts[index] for index in active})
        return Rows(
            matrix(balances.values(), len(fluxes)),
            kept,
            matrix(found.laws.values(), rates.size),
            np.array([to_float(total) for total in found.totals.values()]),
            matrix(found.mixtures.values(), len(setting.laws)),
        )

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
        rates, weights = self.rates, self.rows.balances
        values, slopes = sample.values[:, rates.parts], sample.slopes[:, rates.parts]
        above, below = _sides(weights, values, slopes)
        if len(wavering := rates.wavering):
            # A part that passes through zero gives no ratio, unless both sides are padded.
            sizes = abs(slopes[:, wavering][:, :, self.active]).sum(axis=2)
            padding = sizes @ abs(weights[:, wavering]).T
            above[:, :, 0] += padding
            below[:, :, 0] += padding
        return _ratios(above, below)

    def conserved(self, sample: Sample) -> tuple[Array, Array]:
        """The residuals of the class alone, with their derivatives."""
        rates, rows = self.rates, self.rows
        values, slopes = sample.values[:, rates.amounts], sample.slopes[:, rates.amounts]
        above, below = _sides(rows.laws, values, slopes)
        totals = np.zeros_like(above)
        totals[:, :, 0] = rows.totals
        if rates.drifts.stop > rates.drifts.start:
            totals[:, :, 0] += sample.values[:, rates.drifts] @ rows.mixtures.T
            totals[:, :, 1:] = rows.mixtures @ sample.slopes[:, rates.drifts]
        below += totals * (totals[:, :, :1] >= 0)
        above -= totals * (totals[:, :, :1] < 0)
        if (plain := rates.plain[: rates.size]).any():
            padding = (np.einsum("bii->bi", slopes[:, :, : rates.size]) * plain) @ abs(rows.laws).T
            above[:, :, 0] += padding
            below[:, :, 0] += padding
        return _ratios(above, below)

    def allowed(self, point: Array) -> bool:
        """Whether the assigned values are positive, or on a face not negative."""
        if not self.rates.system.assigned:
            return True
        values = self.rates.evaluate(point[None])[0, self.rates.assigned]
        return bool((values >= 0).all() if self.zeros else (values > 0).all())


def _sides(weights: Array, values: Array, slopes: Array) -> tuple[Array, Array]:
    """The positive and the negative part of each weighted sum, each followed by its slopes."""
    both = np.concatenate([values[:, :, None], slopes], axis=2)
    gains, losses = np.maximum(weights, 0.0), np.maximum(-weights, 0.0)
    if not (negative := values < 0).any():
        return _times(gains, both), _times(losses, both)
    down = -both * negative[:, :, None]
    up = both + down
    return _times(gains, up) + _times(losses, down), _times(losses, up) + _times(gains, down)


def _times(weights: Array, stack: Array) -> Array:
    if weights.size < 20_000:
        return weights @ stack
    from scipy.sparse import csr_array

    rows = csr_array(weights)
    return np.array([rows @ part for part in stack]).reshape(len(stack), len(weights), -1)


def _ratios(above: Array, below: Array) -> tuple[Array, Array]:
    top, bottom = above[:, :, :1], below[:, :, :1]
    return np.log(top / bottom)[:, :, 0], above[:, :, 1:] / top - below[:, :, 1:] / bottom

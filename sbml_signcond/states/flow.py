"""Where trajectories come to rest, by linearly implicit Euler steps from many starts at once.

Steps are as long as the rates' curvature allows. That damps oscillations, so a trajectory may
end at the unstable state inside a cycle. It finds states, and says nothing of their basins.
"""

from typing import NamedTuple

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.evidence.setting import Setting
from sbml_signcond.states.newton import solved
from sbml_signcond.states.rates import Rates, matrix
from sbml_signcond.system.floats import Array, to_float

_TOLERANCE = 0.15


class End(NamedTuple):
    """`dying` marks the variables that are on their way to zero."""

    state: Array
    dying: Array
    resting: bool


class Flow:
    """Only the `leaky` variables may turn negative."""

    def __init__(self, rates: Rates, setting: Setting, leaky: list[int], typical: Array) -> None:
        self._rates, size = rates, rates.size
        self._leaky = np.isin(np.arange(size), leaky)
        weights = np.array([1 / to_float(scale) for scale in setting.scales])
        self._mass = weights * ~rates.algebraic
        found = setting.reduced(dict(enumerate(np.log(typical * weights))))
        self._pivots = list(found.laws)
        self._laws = matrix(found.laws.values(), size) * weights
        self._totals = np.array([to_float(total) for total in found.totals.values()])
        self._floor = 1e-6 * typical.min()
        rows, columns = rates.floats.pattern
        entries = np.flatnonzero(rows < rates.parts.stop)
        targets, places = np.nonzero(rates.N[:, rows[entries]])
        cells = targets * size + columns[entries[places]]
        order = np.argsort(cells, kind="stable")
        self._entries, self._counts = (
            entries[places][order],
            rates.N[targets, rows[entries[places]]][order],
        )
        self._cells, self._runs = np.unique(cells[order], return_index=True)

    def _field(self, states: Array) -> tuple[Array, Array]:
        rates = self._rates
        values, entries = rates.floats.entries(states)
        parts = entries[:, self._entries] * self._counts
        parts[~np.isfinite(parts)] = 0.0
        jacobians = np.zeros((len(states), rates.size**2))
        if len(self._cells):
            jacobians[:, self._cells] = np.add.reduceat(parts, self._runs, axis=1)
        return values[:, rates.parts] @ rates.N.T, jacobians.reshape(-1, rates.size, rates.size)

    def _speeds(self, jacobians: Array) -> Array:
        own = abs(np.einsum("bii->bi", jacobians)) / np.where(self._mass, self._mass, np.inf)
        return own.max(axis=1)

    def _change(self, matrices: Array, sides: Array, states: Array) -> Array:
        sides[:, self._pivots] = self._totals - states @ self._laws.T
        units = abs(states) + 1e-9 * self._floor
        scaled = matrices * units[:, None, :]
        sizes = abs(scaled).max(axis=2)
        return solved(scaled / sizes[:, :, None], sides / sizes) * units

    def _step(
        self, states: Array, held: Array, times: Array, field: tuple[Array, Array]
    ) -> tuple[Array, tuple[Array, Array], Array]:
        """The next states, the field there, and how far they are from the implicit step's."""
        inertia, matrices = self._mass / times[:, None], -field[1]
        np.einsum("bii->bi", matrices)[:] += inertia
        matrices[:, self._pivots] = self._laws
        moved = np.where(held, 0.0, states + self._change(matrices, field[0].copy(), states))
        crossed = (moved < 0) & ~self._leaky
        # A step that is too long for a growing variable sends it the wrong way.
        wrong = crossed & (field[0] > 0) & (np.einsum("bii->bi", matrices) < 0) & (states > 0)
        moved = np.where(crossed, 1e-2 * states, moved)
        reached = self._field(moved)
        rest = self._change(matrices, reached[0] - inertia * (moved - states), moved)
        counted = ~held & ~((rest > 0) & (abs(states) < 1e-2 * rest))
        errors = (counted * abs(rest) / (abs(states) + abs(moved) + self._floor)).max(axis=1)
        return moved, reached, np.where(np.isfinite(errors) & ~wrong.any(axis=1), errors, np.inf)

    def ends(self, starts: Array, held: Array, steps: int) -> list[End]:
        """The variables that are `held` stay zero. The others go on while the first one does."""
        states, peaks = starts.copy(), abs(starts)
        dying, resting = held.copy(), np.zeros(len(starts), dtype=bool)
        changes, jacobians = self._field(states)
        speeds = self._speeds(jacobians)
        times, moving = 0.1 / np.where(speeds > 0, speeds, 1.0), np.arange(len(starts))
        limit, failures = 1e15 * abs(starts).max(initial=1.0), np.zeros(len(starts))
        for step in range(steps):
            deadline.check()
            before = states[moving]
            field = changes[moving], jacobians[moving]
            moved, field, errors = self._step(before, held[moving], times[moving], field)
            good = errors < 2 * _TOLERANCE
            taken, before, moved = moving[good], before[good], moved[good]
            states[taken], changes[taken], jacobians[taken] = moved, field[0][good], field[1][good]
            peaks[taken] = np.maximum(peaks[taken], abs(moved))
            small = abs(moved) <= 1e-7 * peaks[taken]
            dying[taken] = (abs(moved) <= 0.9 * abs(before)) & small | (abs(moved) < 1e-60)
            shifts = np.where(dying[taken], 0.0, abs(moved - before) / abs(moved)).max(axis=1)
            spans = times[taken] * np.maximum(self._speeds(field[1][good]), 1e-6 * speeds[taken])
            resting[taken] = (spans > 1e8) & (shifts < np.minimum(1e-3, 1e-14 * spans))
            resting[taken] |= ~changes[taken].any(axis=1)
            times[moving] *= np.clip(np.sqrt(_TOLERANCE / errors), 0.2, 20.0)
            failures[moving] = np.where(good, 0, failures[moving] + 1)
            going = ~resting & (failures < 12) & (peaks.max(axis=1) < limit) & (times < 1e60)
            moving = np.flatnonzero(going)
            if not len(moving) or (not going[0] and step > steps // 3):
                break
        return [End(*parts) for parts in zip(states, dying, resting.tolist(), strict=True)]

"""Where walkers start, and how a Hopf point that they find gets fewer and smaller changes."""

from collections.abc import Iterator, Sequence

import numpy as np

from sbml_signcond.findings.oscillation.knobs import Knobs
from sbml_signcond.findings.oscillation.walkers import HopfBracket, Walkers
from sbml_signcond.numerics.arrays import BoolArray, FloatArray

# The logarithms of the factors with which a single knob is first tried, each both ways.
_SINGLE_CHANGES = (1.0, 2.3, 4.6)
# The spreads of random starts, in the logarithms.
_SPREADS = (0.5, 1.0, 1.5, 2.0, 3.0)
# A change by this logarithm counts as much as one further value that changes.
_ONE_MORE_VALUE = 4.0
_STEPS, _SHORT_STEPS, _ROUNDS = 30, 12, 12


class HopfExplorer:
    """Proposes Hopf points. It is seeded, and bounded by the work of its `walkers`.

    Parameters
    ----------
    states
        Positive steady states at the stored values, as far as they are known.

    Attributes
    ----------
    stored
        Those of them, as points, that are steady at the knobs' base values.
    """

    def __init__(self, knobs: Knobs, states: Sequence[Sequence[float]]) -> None:
        self.knobs, self.walkers = knobs, Walkers(knobs)
        self._random, self._size, self._count = (
            np.random.default_rng(0),
            knobs.size,
            len(knobs.names),
        )
        self._crowd = int(np.clip(1.5 / self.walkers.weight, 4, 32))
        guesses = [*states[:3], knobs.typical_state()]
        points = np.array(
            [knobs.rates.point(np.array(state)) for state in guesses[: len(states) or 1]]
        )
        knobs.equations.adapt(points[0] if states else None)
        steady = self.walkers.settle(points, self._free(len(points), False), 30)
        self.stored = steady[np.isfinite(steady).all(axis=1)]
        self._centres = self.stored if len(self.stored) else points
        self._has_begun = False

    def _free(self, count: int, value: bool) -> BoolArray:
        return np.full((count, self._count), value)

    def brackets(self, work: float) -> Iterator[HopfBracket]:
        """First with a single change, then with any. Each has been made as simple as it can be."""
        failures, work = 0, self.walkers.spent + work
        while self.walkers.spent < work and failures < 2:
            is_first, self._has_begun = not self._has_begun, True
            starts, free = self._single() if is_first and len(self.stored) else self._scattered()
            # Where no random start leads to a regular state, there is likely none.
            failures = 0 if len(starts) else failures + 1
            found = sorted(self.walkers.cross(starts, free, _STEPS), key=self._cost)
            # The simplest may lie at the very end of a curve of Hopf points, where proofs fail.
            yield from map(self._simplified, found[:1] + found[1:][-1:])

    def _nearest(self, points: FloatArray, free: BoolArray) -> tuple[FloatArray, BoolArray]:
        """The most promising of these starts, made steady. Half are taken as they come."""
        points = self.walkers.settle(points, free)
        distances = self.walkers.damping(points).distance
        usable = np.flatnonzero(np.isfinite(distances))
        best = usable[np.argsort(distances[usable], kind="stable")][: self._crowd // 2]
        rows = [*best, *(row for row in usable if row not in best)][: self._crowd]
        return points[rows], free[rows]

    def _single(self) -> tuple[FloatArray, BoolArray]:
        """The stored states, with all knobs free, or with one of those that matter most."""
        stored, size = self.stored, self._size
        now = self.walkers.damping(stored, with_gradient=True)
        nearest = now.distance.argmin()
        effects = abs(self.walkers.by_knobs(stored[nearest], now.gradient[nearest]))
        masks = np.eye(self._count, dtype=bool)[np.argsort(-effects, kind="stable")[: self._crowd]]
        changes = np.outer([1, -1], _SINGLE_CHANGES).T.ravel()
        moved = np.tile(stored[nearest], (len(changes) * len(masks), 1))
        moved[:, size:] += np.kron(changes[:, None], masks)
        far, _ = self._nearest(moved, self._free(len(moved), False))
        near = np.tile(stored[nearest], (len(masks) // 2 + 1, 1))
        free = [self._free(len(stored), True), masks[: len(near)], far[:, size:] != 0]
        return np.vstack([stored, near, far]), np.vstack(free)

    def _scattered(self) -> tuple[FloatArray, BoolArray]:
        random, count = self._random, 4 * self._crowd
        points = self._centres[random.integers(len(self._centres), size=count)]
        points = points + random.choice(_SPREADS, (count, 1)) * random.normal(size=points.shape)
        return self._nearest(points, self._free(count, True))

    def _cost(self, bracket: HopfBracket) -> float:
        changes = np.maximum(abs(bracket.stable), abs(bracket.unstable))[self._size :]
        return np.count_nonzero(changes) + changes.sum() / _ONE_MORE_VALUE

    def _simplified(self, best: HopfBracket) -> HopfBracket:
        for _ in range(_ROUNDS):
            if self._cost(best) < 2:
                break
            starts, free = self._simpler(best)
            starts = self.walkers.settle(starts, free)
            found = self.walkers.cross(starts, free, _SHORT_STEPS, _SHORT_STEPS)
            better = min(found, key=self._cost, default=best)
            if self._cost(better) > self._cost(best) - 0.1:
                break
            best = better
        return best

    def _simpler(self, bracket: HopfBracket) -> tuple[FloatArray, BoolArray]:
        """Starts with some of the changes undone, and the others whole or in part."""
        point, size = bracket.unstable, self._size
        changes, effects = point[size:], self.walkers.by_knobs(point, bracket.gradient)
        moved = np.flatnonzero((changes != 0) | (bracket.stable[size:] != 0))
        shares = [round(share * len(moved)) for share in (0.3, 0.6, 0.8, 0.9, 1.0)]
        counts = sorted({1, 2, *shares}, reverse=True)
        sets: dict[frozenset[int], None] = {}
        for weights in (abs(changes * effects) + 1e-9 * abs(changes), abs(changes)):
            order = moved[np.argsort(-weights[moved], kind="stable")].tolist()
            sets |= dict.fromkeys(frozenset(order[:count]) for count in counts)
        sets |= dict.fromkeys(frozenset(order) - {knob} for knob in reversed(order[1:] + order[:1]))
        chosen = [knobs for knobs in sets if knobs][: max(self._crowd // 2, 12)]
        free = np.array([[knob in knobs for knob in range(self._count)] for knobs in chosen])
        centre = self._centres[0]
        whole = np.hstack([np.tile(point[:size], (len(free), 1)), changes * free])
        parts = (1.0, 0.7, 0.3) if self._crowd > 16 else (1.0, 0.7)
        starts = [centre + part * (whole - centre) for part in parts]
        return np.vstack(starts), np.tile(free, (len(parts), 1))

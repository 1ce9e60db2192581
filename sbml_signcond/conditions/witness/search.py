"""The search for steady states that share a class, from seeded starts in batches."""

from collections.abc import Iterator, Sequence

import numpy as np

from sbml_signcond.conditions.witness import rounding
from sbml_signcond.conditions.witness.problem import CONVERGED, Problem
from sbml_signcond.conditions.witness.rational import rational_witness
from sbml_signcond.conditions.witness.space import Space
from sbml_signcond.conditions.witness.starts import Starts
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.network import Network
from sbml_signcond.system.floats import Array

STEPS = 60
# A search stops after this many starts, or earlier where they would pass this many operations.
MOST_STARTS = 368
MOST_WORK = 2e9
_WIDEST = 40.0
_MOST_SINGULAR = 12


def work_of(network: Network) -> int:
    """About the operations in one step from one start."""
    return 2 * len(network.variables) * (len(network.variables) + len(network.terms)) ** 2


class Search:
    """`singular` collects the pairs of states that are not isolated."""

    def __init__(self, space: Space, hints: Sequence[Array] = (), seed: int = 0) -> None:
        self.space, self.starts = space, Starts(space, hints, seed)
        self.batch = int(np.clip(3e6 // work_of(space.network), 2, 128))
        self.budget = int(min(MOST_STARTS, MOST_WORK // work_of(space.network)))
        self.singular: list[Array] = []
        self._turn = 0
        self._problem = self._near(self.starts.centre)

    def _near(self, single: Array) -> Problem:
        return Problem(self.space, 2, single, self.space.changes.kept_totals)

    def solutions(self, points: Array, gaps: Array, knobs: Array) -> Iterator[Array]:
        """For each of the best points that converge, its states with their knobs."""
        problem, totals = self._problem, (0, len(self.space.changes.kept_totals))
        points, moving = np.pad(points, ((0, 0), totals)), np.pad(knobs, totals)
        points, errors, _ = problem.solve(points, gaps, STEPS, moving)
        singles = problem.singles(points)
        spreads = abs(singles - self.starts.centre)[:, :, : self.space.size].max(axis=(1, 2))
        close = np.flatnonzero((errors < 1e-6) & (spreads < _WIDEST))
        for i in close[np.argsort(spreads[close], kind="stable")][:4]:
            # A residual also shrinks as a flux dies out. Adapted rows are not fooled.
            strict = self._near(singles[i, 0])
            point, (error,), _ = strict.solve(points[i][None], gaps[i][None], 16, moving)
            if error <= CONVERGED:
                yield strict.singles(point)[0]

    def pairs(self, share: float = 1.0) -> Iterator[Array]:
        """Pairs of regular states, for a share of the budget."""
        space, left = self.space, share * self.budget
        while left > 0 and len(self.singular) < _MOST_SINGULAR:
            # Small systems cost less each in large batches, but most need only a few starts.
            count, turn = min(self.batch, 16 << self._turn), self._turn
            points, gaps = self.starts.draw(count, turn, 0.25 if turn else 0.5)
            moving = space.plain_knobs | (left < share * self.budget / 2)
            left, self._turn = left - count, turn + 1
            for singles in self.solutions(points, gaps, moving):
                if any(rounding.is_singular(space, single) for single in singles):
                    self.singular.append(singles)
                else:
                    yield singles

    def witness(self, share: float = 1.0) -> TwoStates | None:
        found = (rounding.rounded(self.space, singles) for singles in self.pairs(share))
        return next(filter(None, (entry for _, entry in zip(range(12), found, strict=False))), None)

    def tuned(self) -> TwoStates | None:
        exact = (rational_witness(self.space, singles) for singles in self.singular)
        return next(filter(None, exact), None)

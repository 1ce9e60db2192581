"""The search for steady states that share a class, from seeded starts in batches."""

from collections.abc import Iterator, Sequence

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.system.floats import Array
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.proof import ExactWitness
from sbml_signcond.verdicts.witness.search import rounding
from sbml_signcond.verdicts.witness.search.problem import CONVERGED, WitnessProblem
from sbml_signcond.verdicts.witness.search.space import SearchSpace
from sbml_signcond.verdicts.witness.search.starts import Starts

STEPS = 60
_FAILED_PROOF = 100
# After this much effort, residuals that fall slowly are followed to their end.
_PATIENT_FROM = 1000
# For each variable.
_MOST_STARTS = 60
_WIDEST = 40.0
_MOST_SINGULAR = 12


def work_of(network: Network) -> int:
    """About the operations in one dense step from one start."""
    return 2 * len(network.variables) * (len(network.variables) + len(network.terms)) ** 2


class BatchSearch:
    """Solves for two steady states of one class, from many seeded starts at once.

    `singular` collects the pairs of states that are not isolated.
    """

    def __init__(self, space: SearchSpace, hints: Sequence[Array] = ()) -> None:
        self.space, self.starts = space, Starts(space, hints)
        self._batch = int(np.clip(3 / space.weight, 2, 96))
        self.singular: list[Array] = []
        self._turn, self._left = 0, deadline.tries(_MOST_STARTS) * min(space.size + 2, 15)
        # Which equations lead to a solution differs from model to model, so batches take turns.
        self._problems = [self._near(self.starts.centre), self._near(None)]

    def _near(self, single: Array | None) -> WitnessProblem:
        return WitnessProblem(self.space, 2, single, self.space.changes.kept_totals)

    def solutions(self, points: Array, gaps: Array, knobs: Array) -> Iterator[Array]:
        """For each of the best points that converge, its states with their knobs."""
        problem = self._problems[self._turn % 3 == 2]
        problem.is_patient = self.space.spent > _PATIENT_FROM
        totals = np.zeros((len(points), len(self.space.changes.kept_totals)))
        points, moving = np.hstack([points, totals]), np.hstack([knobs, totals])
        points, errors, _ = problem.solve(points, gaps, STEPS, moving)
        singles = problem.singles(points)
        spreads = abs(singles - self.starts.centre)[:, :, : self.space.size].max(axis=(1, 2))
        close = np.flatnonzero((errors < 1e-3) & (spreads < _WIDEST))
        close = close[np.lexsort([spreads[close], errors[close] > 100 * CONVERGED])]
        for i in close[: np.clip((errors <= 100 * CONVERGED).sum(), 1, 4)]:
            # A residual also shrinks as a flux dies out. Adapted rows are not fooled, and lead on.
            strict = self._near(singles[i, 0])
            point, (error,), _ = strict.solve(points[i][None], gaps[i][None], 20, moving[i])
            if error <= CONVERGED:
                yield strict.singles(point)[0]

    def _batches(
        self, effort: float, like: ExactWitness | None
    ) -> Iterator[tuple[Array, Array, Array]]:
        space, until = self.space, self.space.spent + effort
        if like:
            yield *self.starts.imitating(like), np.array([space.plain_knobs] * 2)
        while space.spent < until and self._left > 0 and len(self.singular) < _MOST_SINGULAR:
            # Small systems cost less each in large batches, but most need only a few starts.
            count, turn = min(self._batch, 12 << min(self._turn, 3)), self._turn
            self._turn, self._left = turn + 1, self._left - count
            points, gaps = self.starts.draw(count, turn, 0.5)
            yield points, gaps, self.starts.eases(count) * (space.plain_knobs | (turn % 3 == 2))

    def witness(self, effort: float, like: ExactWitness | None = None) -> TwoStates | None:
        """It begins near the witness `like`, which has factors."""
        for batch in self._batches(effort, like):
            for singles in self.solutions(*batch):
                if any(rounding.is_singular(self.space, single) for single in singles):
                    self.singular.append(singles)
                elif found := rounding.rounded(self.space, singles):
                    return found
                else:
                    self.space.spent += _FAILED_PROOF
        return None

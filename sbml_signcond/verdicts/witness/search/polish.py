"""From any witness to one that a modeller can use: stable, and near the stored values."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress

import numpy as np

from sbml_signcond.network.writing import direction_factor
from sbml_signcond.numerics.arrays import matrix
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system.floats import Array, to_float
from sbml_signcond.verdicts.witness.changes import Changes, one_way_rates
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.proof import ExactWitness
from sbml_signcond.verdicts.witness.search import rounding
from sbml_signcond.verdicts.witness.search.batches import work_of
from sbml_signcond.verdicts.witness.search.descent import TOLERANCE, Candidates, MarginDescent
from sbml_signcond.verdicts.witness.search.margins import SADDLE
from sbml_signcond.verdicts.witness.search.problem import WitnessProblem
from sbml_signcond.verdicts.witness.search.space import SearchSpace
from sbml_signcond.verdicts.witness.search.starts import Starts

_KNEES = [10.0] * 5 + np.geomspace(3.0, 0.1, 12).tolist()


def _placed(changes: Changes, witness: ExactWitness) -> tuple[SearchSpace, Array]:
    """Its states with their knobs, in a space that keeps its forward reactions so."""
    forward = list(one_way_rates(changes.network))
    space = SearchSpace(changes, bool(witness.factors), forward)
    rates, factors = space.rates, {direction_factor(k): x for k, x in witness.factors.items()}
    values = {**rates.system.values, **witness.parameters, **factors}
    rows = [[*state, *(values[name] for name in rates.free)] for state in witness.states]
    pair = rates.coordinates(np.array([list(map(to_float, row)) for row in rows]))
    # Some net rates are zero in every steady state.
    sample, last = rates.sample(pair), rates.assigned.stop
    ends = slice(last - len(forward), last)
    clear = (sample.values[:, ends] > 1e-8 * abs(sample.slopes(ends)).sum(axis=2)).all(axis=0)
    if not clear.all():
        space = SearchSpace(changes, space.by_factors, list(compress(forward, clear)))
    return space, pair


class Polish:
    """A switch has a saddle between its stable states, so it is sought as three states.

    `known` are steady states at the stored constants.
    """

    def __init__(self, changes: Changes, entry: TwoStates, known: Sequence[Array] = ()) -> None:
        witness, work = entry.exact(changes.network), work_of(changes.network)
        space, self._pair = _placed(changes, witness)
        self.space, rates = space, space.rates
        self._known = [rates.point(state) for state in known]
        self._starts = Starts(space, [(self._pair[1] - self._pair[0])[: space.size]], 1)
        self._anchors = list(self._stored_totals())
        loose = [(law, total) not in changes.kept_totals for law, total in self._anchors]
        turned = abs(self._pair[0, space.size :]) > 1e-9
        self._movable = np.append(space.plain_knobs | turned, np.array(loose, dtype=bool))
        self._gap = 0.4 * space.size**0.25
        self._width = int(np.clip(4e5 // work, 1, 8))
        self._batch = int(np.clip(1e6 // work, 2, 24))
        self._turns = int(np.clip(2e7 // work, 0, 3))

    def _stored_totals(self) -> Iterator[tuple[Sparse, Fraction]]:
        """A total that has to change is drawn to the size of the others."""
        space = self.space
        amounts = space.values(self._starts.initial[: space.size]) / space.scales
        for law, total in space.changes.stored_class:
            typical = (matrix([law], space.size) @ amounts)[0]
            yield law, rounding.short(typical, 1) if total is None else total

    def _descent(self, count: int, near: Array) -> MarginDescent:
        return MarginDescent(
            WitnessProblem(self.space, count, near, self._anchors), self._movable, self._gap
        )

    def _extended(self) -> Array:
        """The pair with a third state on either side, or between."""
        a, b = self._pair
        sides = [[a, b, b + far * (b - a)] for far in (1, 3)]
        sides += [[a - far * (b - a), a, b] for far in (1, 3)]
        return np.array([[a, (a + b) / 2, b], *sides])[[1, 3, 0, 2, 4][: self._batch]]

    def _drawn(self, turn: int) -> Array:
        size, points = self.space.size, self._starts.draw(self._batch, turn, 0.5, 3)[0]
        states = points[:, : 3 * size].reshape(-1, 3, size)
        for row in range(0, self._batch // 2, 2) if self._known else ():
            known = self._known[row // 2 % len(self._known)][:size]
            states[row] += known - states[row, row % 3]
        return np.concatenate([states, np.repeat(points[:, None, 3 * size :], 3, axis=1)], axis=2)

    def _solved(self, descent: MarginDescent, singles: Array) -> Candidates:
        problem = descent.problem
        points, gaps = problem.points(singles), np.full(len(singles), -self._gap)
        points[:, problem.totals] *= self._movable[self.space.knobs :]
        solved = problem.solve(points, gaps, 40, self._movable, 8, TOLERANCE)
        spreads = abs(problem.singles(solved.points) - self._starts.centre).max(axis=(1, 2))
        solved.errors[spreads > 40] = np.inf
        return descent.judged(solved)

    def _switch(self) -> tuple[MarginDescent, Candidates] | None:
        descent = self._descent(3, self._pair[0])
        for turn in range(max(1, self._turns)):
            starts = [self._extended()] if turn == 0 else []
            # Drawn even if it is not used, so that later draws do not depend on the effort.
            drawn = self._drawn(turn)
            if self._turns:
                starts.append(drawn)
            found = self._solved(descent, np.concatenate(starts))
            found = found.take((found.instability < SADDLE).sum(axis=1) >= 2)
            if len(found.points):
                order = np.argsort(descent.cost(found, 1.0) * (3 - found.stable))
                found = descent.lowered(
                    found.take(order[: self._width]), _KNEES, self._movable, True
                )
                if (found.stable == 2).any():
                    return descent, found
        return None

    def candidates(self) -> Iterator[TwoStates | None]:
        """The most promising first."""
        if not self.space.rates.system.has_delays and (switch := self._switch()):
            yield from self._finished(*switch)
        descent = self._descent(2, self._pair[0])
        given = descent.corrected(descent.problem.points(self._pair[None]), 4, self._movable)
        if len((found := descent.judged(given)).points):
            yield from self._finished(descent, descent.lowered(found, _KNEES, self._movable))

    def _finished(self, descent: MarginDescent, found: Candidates) -> Iterator[TwoStates | None]:
        found, problem = descent.best(found, self._width, 0.1), descent.problem
        descent = self._descent(problem.count, problem.singles(found.points)[0, 1])
        pruned = descent.pruned(found, 2 * self._width + 2)
        moving = pruned.points[:, problem.shifts] != 0
        least = descent.lowered(pruned, [1e3] * 4, moving)
        for group in (least, pruned, found):
            yield self._rounded(descent, group) if group.stable[0] >= found.stable[0] else None

    def _rounded(self, descent: MarginDescent, group: Candidates) -> TwoStates | None:
        problem, moving = descent.problem, group.points[0, descent.problem.shifts] != 0
        singles = problem.singles(descent.corrected(group.points[:1], 4, moving).points)[0]
        shifted = moving[self.space.knobs :]
        totals = [(y, None if s else t) for (y, t), s in zip(self._anchors, shifted, strict=True)]
        return rounding.rounded(self.space, singles, totals, group.stable[0] == 2)

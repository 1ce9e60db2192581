"""Two steady states in one class: a seeded search proposes them, and the interval step decides."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from sbml_signcond.conditions.level import LevelTest
from sbml_signcond.conditions.witness import rounding
from sbml_signcond.conditions.witness.knobs import Knobs, choices
from sbml_signcond.conditions.witness.rational import rational_witness
from sbml_signcond.conditions.witness.search import (
    CONVERGED,
    Problem,
    adapted_balances,
    adapted_laws,
    shortest,
)
from sbml_signcond.conditions.witness.starts import Starts
from sbml_signcond.conditions.work import Work
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.evidence.pair import PairFailure
from sbml_signcond.network import Network
from sbml_signcond.network.numeric import Array, Numeric
from sbml_signcond.states.rates import Rates

STEPS = 60
# The search stops after this many starts, or earlier where they would pass this many operations.
MOST_STARTS = 480
MOST_WORK = 2e9
_WIDEST = 40.0
_MOST_SINGULAR = 24


def _work(network: Network) -> int:
    """About the operations in one step from one start."""
    return 2 * len(network.variables) * (len(network.variables) + len(network.terms)) ** 2


class _Search:
    def __init__(
        self, network: Network, candidate: Sequence[int], failure: PairFailure | None
    ) -> None:
        self.network, self.failure = network, failure
        self.model = model = Numeric(network)
        self.starts = Starts(network, model, candidate)
        self.batch = int(np.clip(3e6 // _work(network), 2, 128))
        self.budget = int(min(MOST_STARTS, MOST_WORK // _work(network)))
        self.singular: list[Array] = []
        self._rates: dict[tuple[str, ...], Rates] = {}

    def _problem(self, knobs: Knobs, point: Array | None = None) -> Problem:
        network, model = self.network, self.model
        if point is None:
            return Problem(network, model, knobs, network.balances.values(), network.invariants)
        state, shift = point[: model.size], knobs.effect @ point[2 * model.size :]
        balances = adapted_balances(network, model, state, shift)
        return Problem(network, model, knobs, balances, adapted_laws(network, model, state))

    def _batches(self, knobs: Knobs, starts: int, near: Array | None) -> Iterator[Any]:
        size = self.model.size
        if near is not None:
            point = np.append(near[: 2 * size], knobs.settings(near[2 * size :]))
            yield point[None], np.array([np.linalg.norm(point[:size] - point[size : 2 * size])])
        if self.failure is not None:
            yield self.starts.balanced(knobs, self.failure)
        turn = 0
        while starts > 0:
            # Small systems cost less each in large batches, but most need only a few starts.
            count = min(self.batch, 16 << turn)
            yield self.starts.draw(knobs, count, turn)
            starts, turn = starts - count, turn + 1

    def _solutions(self, problem: Problem, points: Array, gaps: Array) -> Iterator[Array]:
        points, errors = problem.solve(points, gaps, STEPS)
        spreads = abs(points[:, : 2 * self.model.size] - np.tile(self.starts.centre, 2)).max(axis=1)
        close = np.flatnonzero((errors < 1e-6) & (spreads < _WIDEST))
        for index in close[np.argsort(spreads[close], kind="stable")][:4]:
            # A residual also shrinks as a flux dies out. Adapted rows are not fooled.
            strict = self._problem(problem.knobs, points[index])
            (point,), (error,) = strict.solve(points[index][None], gaps[index][None], 16)
            if error <= CONVERGED:
                yield point

    def polished(self, knobs: Knobs, point: Array) -> Array:
        """Move along the solutions to states further apart and to values nearer the stored ones."""
        size, problem = self.model.size, self._problem(knobs, point)
        target = np.concatenate([self.starts.centre, self.starts.centre, np.zeros(len(knobs))])
        strides = np.array([0.7, 0.3, 0.1])[: max(1, self.batch // 2)]
        for _ in range(4 if self.batch > 2 else 1):
            change = point[size : 2 * size] - point[:size]
            gap = np.linalg.norm(change)
            gaps = gap * (1 + strides * (abs(change).max() < 3.0))
            _, jacobian = problem.residuals(point[None], np.array([gap]))
            wish = target - point
            wish -= shortest(jacobian, jacobian @ wish, np.zeros(1))[0]
            points, errors = problem.solve(point + strides[:, None] * wish, gaps, 12)
            if errors.min() > CONVERGED:
                break
            point = points[np.flatnonzero(errors <= CONVERGED)[0]]
        return point

    def _proposal(self, knobs: Knobs, point: Array) -> rounding.Proposal | None:
        if (key := (*knobs.parameters, *knobs.directions)) not in self._rates:
            self._rates[key] = rounding.rates_of(self.network, knobs)
        given = self.network, self.model, self._rates[key], knobs
        plain = rounding.shortest_proposal(*given, point)
        if plain is None:
            return None
        better = rounding.shortest_proposal(*given, self.polished(knobs, point))
        with suppress(np.linalg.LinAlgError):
            (better or plain).seek_stable_states()
        return better or plain

    def find(self, knobs: Knobs, starts: int, near: Array | None = None) -> tuple[Any, Array]:
        """The evidence, and its states followed by the shift of each term; or two Nones."""
        problem, size = self._problem(knobs), self.model.size
        for points, gaps in self._batches(knobs, starts, near):
            found: list[tuple[rounding.Proposal, Array]] = []
            for point in self._solutions(problem, points, gaps):
                where = np.append(point[: 2 * size], knobs.effect @ point[2 * size :])
                if (proposal := self._proposal(knobs, point)) is None:
                    self.singular.append(where)
                    continue
                found.insert(0 if proposal.bistable else len(found), (proposal, where))
                if proposal.bistable or self.batch < 4:
                    break
            for proposal, where in found:
                if data := proposal.proven():
                    return data, where
            if len(self.singular) > _MOST_SINGULAR:
                break
        return None, None

    def best(self) -> TwoStates | None:
        """A witness with the best knobs that give one."""
        *narrower, widest = choices(self.network)
        few = min(self.budget, 3 * self.batch, 48)
        if narrower and (data := self.find(narrower[0], few)[0]):
            return data
        data, where = self.find(widest, self.budget)
        for knobs in narrower:
            if better := self.find(knobs, 1 if data else few, where)[0]:
                return better
        exact = (rational_witness(self.network, where) for where in self.singular[:_MOST_SINGULAR])
        return data or next(filter(None, exact), None)


def find_witness(work: Work) -> TwoStates:
    """It starts from the level test's pattern, and from the vectors that refute uniqueness."""
    network, uniqueness = work.network, work.evidence.uniqueness
    if _work(network) * 4 > MOST_WORK:
        return TwoStates.missing("The network is too large for the search.")
    failure = uniqueness.failure if uniqueness and network.weakly_reversible else None
    candidate, found = work.kept(LevelTest).solution, None
    # Numbers beyond the range of doubles end the search; they are no fault of the model.
    with np.errstate(all="ignore"), suppress(OverflowError, np.linalg.LinAlgError):
        found = _Search(network, candidate, failure.exact() if failure else None).best()
    return found or TwoStates.missing("The search found no rate constants with two steady states.")

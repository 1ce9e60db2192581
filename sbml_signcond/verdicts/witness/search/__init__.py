"""Two steady states in one class: a seeded search proposes them, and the interval step decides."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.system.floats import Array
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.proof import ExactWitness
from sbml_signcond.verdicts.witness.search.batches import BatchSearch, work_of
from sbml_signcond.verdicts.witness.search.large import beside_fold
from sbml_signcond.verdicts.witness.search.rational import tuned_witness
from sbml_signcond.verdicts.witness.search.space import SearchSpace
from sbml_signcond.verdicts.work import Work

# Beyond this, dense steps are left out.
_MOST_WORK = 4e7
# On fewer variables, they try so many starts that a fold adds nothing.
_FOLDS_FROM = 10


@contextmanager
def in_doubles() -> Iterator[None]:
    """Numbers beyond the range of doubles end a search; they are no fault of the model."""
    with np.errstate(all="ignore"), suppress(OverflowError, np.linalg.LinAlgError):
        yield


class WitnessSearch:
    """Keeps the `best` witness so far. Searches go on where they stopped."""

    def __init__(self, changes: Changes, hints: Sequence[Array]) -> None:
        self.changes, self._hints = changes, hints
        self.best: TwoStates | None = None
        self._forward: tuple[str, ...] = ()
        self._searches: dict[tuple[bool, tuple[str, ...]], BatchSearch] = {}

    def run(self) -> None:
        """An effort of 1 is one step on a small system."""
        self._dense(False, 400)
        if not self.best or self.best.backward:
            self._dense(True, 200)
        for by_factors in (False, True):
            if not self.best:
                self._fold(by_factors)
        for turn, effort in enumerate((500, 1000, 500, 5000, 1000)):
            if not self.best:
                self._dense(turn % 2 == 1, deadline.tries(effort))
        if self.best and self.best.factors:
            self._dense(False, 0, self.best.exact(self.changes.network))
        for search in self._searches.values():
            with in_doubles():
                self._take(None if self.best else tuned_witness(search.space, search.singular))

    def replace_factors(self, entry: TwoStates) -> TwoStates:
        """Another try in the file's own parameters, which changes no verdict."""
        self.best = entry
        self._dense(False, 800)
        if self.best.factors:
            self._fold(False)
        return self.best

    def _fold(self, by_factors: bool) -> None:
        if len(self.changes.network.variables) >= _FOLDS_FROM:
            with in_doubles():
                self._take(beside_fold(self.changes, by_factors))

    def _take(self, found: TwoStates | None) -> None:
        if found and (not self.best or found.rank > self.best.rank):
            self.best = found

    def _dense(self, by_factors: bool, effort: float, like: ExactWitness | None = None) -> None:
        """It tries again, with less effort, while further reactions run backwards."""
        changes = self.changes
        if work_of(changes.network) > _MOST_WORK or (by_factors and not changes.directions):
            return
        with in_doubles():
            for share in (1.0, 0.5, 0.5, 0.5):
                if (key := (by_factors, self._forward)) not in self._searches:
                    self._searches[key] = BatchSearch(SearchSpace(changes, *key), self._hints)
                self._take(found := self._searches[key].witness(share * effort, like))
                if not (found and found.backward):
                    break
                self._forward = (*self._forward, *found.backward)


def seek(network: Network, hints: Sequence[Array] = ()) -> TwoStates:
    """In the file's own parameters, else with factors, else exactly tuned.

    `hints` are likely differences of the logarithms of the two states.
    """
    (search := WitnessSearch(Changes(network), hints)).run()
    summary = "The search found no constants with two steady states."
    if search.changes.kept:
        summary += " It left alone the values that were set or kept."
    return search.best or TwoStates.missing(summary)


def find_witness(work: Work) -> TwoStates:
    """It starts from the level test's pattern, and from the vector that refutes uniqueness."""
    level, uniqueness = work.evidence.level_test, work.evidence.uniqueness
    vectors = [level.candidate if level else None]
    if uniqueness and uniqueness.failure and work.network.weakly_reversible:
        vectors.insert(0, uniqueness.failure.z)
    hints = [
        np.array([float(Fraction(vector.get(name, 0))) for name in work.network.species])
        for vector in vectors
        if vector
    ]
    return seek(work.network, hints)

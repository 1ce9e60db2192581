"""Two steady states in one class: a seeded search proposes them, and the interval step decides."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction

import numpy as np

from sbml_signcond.conditions.witness.large import beside_fold
from sbml_signcond.conditions.witness.search import MOST_WORK, Search, work_of
from sbml_signcond.conditions.witness.space import Space
from sbml_signcond.conditions.work import Work
from sbml_signcond.evidence.changes import Changes
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.network import Network
from sbml_signcond.system.floats import Array

# With fewer starts than this in their budget, dense steps are left out.
_FEWEST_STARTS = 16


@contextmanager
def in_doubles() -> Iterator[None]:
    """Numbers beyond the range of doubles end a search; they are no fault of the model."""
    with np.errstate(all="ignore"), suppress(OverflowError, np.linalg.LinAlgError):
        yield


def _forward(search: Search, hints: Sequence[Array], share: float) -> TwoStates | None:
    """A witness; if possible, one in which no irreversible reaction runs backwards."""
    space = search.space
    best = found = search.witness(share)
    for _ in range(3):
        if found is None or not found.backward:
            break
        space = Space(space.changes, space.by_factors, [*space.forward, *found.backward])
        found = Search(space, hints).witness(share / 3)
    return found if found and not found.backward else best


def seek(network: Network, hints: Sequence[Array] = ()) -> TwoStates:
    """In the file's own parameters, else with factors, else exactly tuned.

    `hints` are likely differences of the logarithms of the two states.
    """
    changes, found = Changes(network), None
    is_small = work_of(network) * _FEWEST_STARTS <= MOST_WORK
    with in_doubles():
        if is_small:
            found = _forward(Search(Space(changes, False), hints), hints, 0.65)
    with in_doubles():
        if found is None and is_small and changes.directions:
            search = Search(Space(changes, True), hints)
            found = _forward(search, hints, 0.65) or search.tuned()
    with in_doubles():
        found = found or beside_fold(changes, False) or beside_fold(changes, True)
    kept = " It left alone the values that were set or kept." * bool(changes.kept)
    return found or TwoStates.missing(
        f"The search found no constants with two steady states.{kept}"
    )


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

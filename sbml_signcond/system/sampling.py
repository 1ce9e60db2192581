"""Random states at which some expressions seem positive. Floating point only proposes them."""

from collections.abc import Iterator, Sequence
from itertools import count, islice
from random import Random

import numpy as np

from sbml_signcond.system.floats import Array, Floats, to_float
from sbml_signcond.system.graph import Node
from sbml_signcond.system.model import System

_ROUNDS, _BATCH = 60, 64


class Sampler:
    """States of a system within `bounds`, which read no variable that ranges over all reals."""

    def __init__(self, system: System, bounds: Sequence[Node]) -> None:
        self._floats = Floats(bounds, system.ids, system.values)
        self._signed = [variable.signed for variable in system.variables]
        starts = [abs(to_float(variable.initial or 0)) for variable in system.variables]
        self._start = np.clip(starts, 0, 1e100)

    def points(self, random: Random) -> Iterator[list[float]]:
        """Near 1 and near the initial state in turn, or as near the latter as the bounds allow."""
        generator, start = np.random.default_rng(random.getrandbits(64)), self._start
        for turn in count():
            if self._floats.shape[0]:
                small = 1e-3 * start[start > 0].min(initial=1.0)
                point = _inside(self._floats, np.where(start > 0, start, small), generator)
            else:
                point = np.where((start > 0) & (turn % 2 == 1), start, 1.0)
                point = point * np.exp(generator.uniform(-2, 2, len(start)))
            yield (
                point * np.where(self._signed, generator.choice([1, -1], len(start)), 1)
            ).tolist()

    def has_states(self) -> bool:
        """Whether a search finds a state at which all the expressions are positive."""
        points = islice(self.points(Random(0)), 3)
        return any((self._floats.values([point]) > 0).all() for point in points)


def _inside(floats: Floats, point: Array, generator: np.random.Generator) -> Array:
    """A walk that keeps the most expressions positive, and goes on a little once all are."""
    best, extra = -1, 3
    for _ in range(_ROUNDS):
        widths = 10 ** generator.uniform(-3, 0.7, (_BATCH, 1))
        moved = generator.random((_BATCH, len(point))) < generator.uniform(0.05, 1, (_BATCH, 1))
        trials = point * np.exp(widths * moved * generator.normal(size=moved.shape))
        scores = (floats.values(trials) > 0).sum(axis=1)
        if scores.max() >= best:
            best, point = scores.max(), trials[scores.argmax()]
        if (extra := extra - (best == floats.shape[0])) == 0:
            break
    return point

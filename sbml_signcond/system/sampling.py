"""Random states at which some expressions seem positive. Floating point only proposes them."""

from collections.abc import Iterator, Sequence
from random import Random

import numpy as np

from sbml_signcond.system.floats import Array, Floats
from sbml_signcond.system.graph import Node

_ROUNDS, _BATCH = 60, 64


def proposals(
    bounds: Sequence[Node],
    ids: Sequence[str],
    start: Sequence[float],
    signed: Sequence[bool],
    random: Random,
) -> Iterator[list[float]]:
    """Near 1 and near `start` in turn. Only the `signed` variables may be negative."""
    generator = np.random.default_rng(random.getrandbits(64))
    floats = Floats(bounds, ids, {}) if bounds else None
    known = np.clip(np.nan_to_num(np.abs(start)), 0, 1e100)
    for turn in range(_ROUNDS):
        centre = np.where((known > 0) & (turn % 2 == 1), known, 1.0)
        if floats is not None:
            centre = np.where(known > 0, known, 1e-3 * known[known > 0].min(initial=1.0))
            centre = _inside(floats, centre, generator)
        flips = np.where(signed, generator.choice([1.0, -1.0], len(ids)), 1.0)
        point = (
            centre if floats is not None else centre * np.exp(generator.uniform(-2, 2, len(ids)))
        )
        yield (point * flips).tolist()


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

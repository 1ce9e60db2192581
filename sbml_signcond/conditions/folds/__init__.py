"""Two steady states of a large network, with sparse floating point. It only proposes.

Any state is steady with any balanced fluxes, for suitable factors on the directions. Between two
such points whose Jacobians differ in sign lies a fold, and beside a fold one class has two states.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.conditions.folds import sampling, switching
from sbml_signcond.conditions.folds.balanced import Balanced, Point
from sbml_signcond.network import Network
from sbml_signcond.system.floats import Array

_MOST_FOLDS = 6


class Proposal(NamedTuple):
    """With these `factors` on directions, the `states` are steady and have these `totals`."""

    factors: dict[str, Fraction]
    totals: list[Fraction]
    states: list[Array]


def proposals(network: Network, directions: Sequence[str]) -> Iterator[Proposal]:
    """Only these `directions` take factors. The totals are those of the network's invariants."""
    if (model := Balanced.of(network, directions)) is None:
        return
    pairs = sampling.opposites(model, np.random.default_rng(0))
    for _, (first, second) in zip(range(deadline.budget(_MOST_FOLDS)), pairs, strict=False):
        found = switching.two_states(model, first, second)
        if found and (proposal := _rounded(model, *found)):
            yield proposal


def _rounded(model: Balanced, point: Point, other: Array) -> Proposal | None:
    """With the fewest digits at which both states remain."""
    exact = model.constants(point)
    for digits in (3, 5, 8, 13):
        factors, totals = ([f"{x:.{digits - 1}e}" for x in part] for part in exact)
        constants = np.array(factors, dtype=float), np.array(totals, dtype=float)
        first, second = (model.steady(start, *constants) for start in (point.logs, other))
        if first is None or second is None:
            continue
        if 3 * abs(first - second).max() > abs(point.logs - other).max():
            named = zip(model.directions, map(Fraction, factors), strict=False)
            changed = {name: factor for name, factor in named if factor != 1}
            return Proposal(changed, list(map(Fraction, totals)), list(np.exp([first, second])))
    return None

"""Two steady states of a large network, with sparse floating point. It only proposes.

Any state is steady with any balanced fluxes, for suitable factors on the flows. Between two
such points whose Jacobians differ in sign lies a fold, and near a fold one class has two states.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.system.floats import Array
from sbml_signcond.verdicts.witness.search.folds import sampling, switching
from sbml_signcond.verdicts.witness.search.folds.balanced import Balanced, BalancedPoint
from sbml_signcond.verdicts.witness.search.folds.flows import Flows

_MOST_FOLDS = 6


class Proposal(NamedTuple):
    """A witness in floating point, which is yet to be proven.

    With these `factors` on knobs and shapes, the `states` are steady and have these `totals`.
    """

    factors: dict[str, Fraction]
    totals: list[Fraction]
    states: list[Array]


def proposals(network: Network, flows: Flows | None) -> Iterator[Proposal]:
    """The totals are those of the network's invariants."""
    if flows is None:
        return
    model = Balanced(network, flows)
    pairs = sampling.opposites(model, np.random.default_rng(0))
    for first, second in islice(pairs, deadline.tries(_MOST_FOLDS)):
        found = switching.two_states(model, first, second)
        if found and (proposal := _rounded(model, *found)):
            yield proposal


def _rounded(model: Balanced, point: BalancedPoint, other: Array) -> Proposal | None:
    """With the fewest digits at which both states remain."""
    size, centre = model.size, model.centre
    exact = (np.exp(point.logs - centre)[size:], *model.constants(point))
    for digits in (3, 5, 8, 13):
        texts = [[f"{x:.{digits - 1}e}" for x in part] for part in exact]
        shapes, factors, totals = (np.array(part, dtype=float) for part in texts)
        starts = (np.append(x[:size], centre[size:] + np.log(shapes)) for x in (point.logs, other))
        first, second = (model.steady(start, factors, totals) for start in starts)
        if first is None or second is None:
            continue
        if 3 * abs(first - second).max() > abs(point.logs - other).max():
            names = [*model.flows.shapes, *model.flows.knobs]
            named = zip(names, map(Fraction, texts[0] + texts[1]), strict=True)
            changed = {name: factor for name, factor in named if name and factor != 1}
            return Proposal(changed, list(map(Fraction, texts[2])), list(np.exp([first, second])))
    return None

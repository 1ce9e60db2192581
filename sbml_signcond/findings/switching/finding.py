"""Looks for values at which a model has two stable states in one class."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations, islice, tee
from typing import NamedTuple

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.findings.switching.approaching import Approacher
from sbml_signcond.findings.switching.exploring import Bounds, Explorer
from sbml_signcond.findings.switching.pairs import ChangedModel, Switching, Values, may_start_anew
from sbml_signcond.findings.switching.starting import REFUSALS, proven_pair, selecting_class
from sbml_signcond.network import Network
from sbml_signcond.network.serial import fraction
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.system.floats import to_float
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.search import in_doubles
from sbml_signcond.verdicts.witness.search.space import SearchSpace, starts_within

# Beyond this, only given states are tried.
MOST_VARIABLES = 40
_GENERATIONS = 8
_MOST_PROOFS = 6
_MOST_STORED_PAIRS = 6


class SwitchHint(NamedTuple):
    """Where to begin: values to `set`, `factors` on directions, and `states` by variable ids.

    It may come from another network. Ids that this one lacks are passed over.
    """

    set: Values
    factors: Values
    states: Sequence[Values]

    @classmethod
    def of(cls, found: Switching | TwoStates) -> "SwitchHint":
        """From the stable pair of a similar model, or from the witness of a verdict."""
        if isinstance(found, Switching):
            values, states = found.set, [{**s.values, **s.amounts} for s in found.states]
        else:
            values, states = found.parameters or {}, [dict(s.values) for s in found.states]
        exact, factors, *points = (
            {name: fraction(x) for name, x in texts.items()}
            for texts in (values, found.factors or {}, *states)
        )
        return cls(exact, factors, points)


def stored_pair(network: Network, states: Sequence[State]) -> Switching | None:
    """The two stable ones among the states at the stored values that are farthest apart."""
    stable = [state for state in states if state.stability == "stable" and state.is_meaningful]

    def distance(pair: tuple[State, State]) -> tuple[int, float]:
        first, second = (np.array([to_float(x) for x in state.point]) for state in pair)
        shares = abs(first - second) / (abs(first) + abs(second) + 1e-300)
        return sum(not state.negative for state in pair), float(shares.sum())

    found = None
    for pair in sorted(combinations(stable, 2), key=distance, reverse=True)[:_MOST_STORED_PAIRS]:
        with suppress(*REFUSALS):
            model = ChangedModel(Changes(network), {}, {})
            proven = model.pair([state.point for state in pair], [state.exact for state in pair])
            if not proven.backward:
                return proven
            found = found or proven
    return found


def witness_pair(network: Network, witness: TwoStates) -> Switching | None:
    """The witness of the verdict as a switch, if both of its states are stable."""
    if not witness.bistable or witness.reverses:
        return None
    hint = SwitchHint.of(witness)
    changes = Changes(network, keeps_effects=True)
    return proven_pair(changes, hint.set, hint.factors, _states(network, hint))


def find_switch(
    network: Network,
    hint: SwitchHint | None = None,
    effort: float = 1.0,
    bounds: Bounds | None = None,
    has_positive_states: bool = True,
) -> Switching | None:
    """Look for values with two stable states in one class, of which either may be on the boundary.

    The search is seeded. It changes only what a witness may, and reverses no effect.

    Parameters
    ----------
    network
        The model.
    hint
        Values and states to try first, and to search around, beside the stored values.
    effort
        In proportion to the number of steps. With 0, little more than the hint is tried.
    bounds
        The lowest and the highest value of some parameters and initial values. If given, all
        others stay as they are stored, and no factors are used. Only then may the pair have an
        irreversible reaction that runs backwards, if no other is found.
    has_positive_states
        False saves time where the verdict is `none`.

    Returns
    -------
    Switching or None
        A proven pair, which `Switching.check` confirms. None says nothing.

    Examples
    --------
    >>> from sbml_signcond import read_antimony
    >>> rivals = read_antimony('''
    ...     -> U; U*(1 - U - a*W); -> W; W*(1 - W - b*U); a = 0.5; b = 2; U = 1; W = 1''')
    >>> list(find_switch(rivals).set)
    ['a']
    >>> find_switch(rivals, bounds={"a": (0.1, 0.9)}) is None
    True
    """
    if network.system.has_delays or len(network.variables) > MOST_VARIABLES:
        return None
    changes = Changes(network, keeps_effects=True)
    generations = max(1, deadline.tries(round(effort * _GENERATIONS)))
    backward = None
    with in_doubles(), suppress(*REFUSALS):
        proposals = _proposals(changes, hint, generations, bounds, has_positive_states)
        first, second = tee(islice(proposals, _MOST_PROOFS))
        # Values at which the search at fixed constants finds both states are worth a few tries.
        for must_show, candidates in ((True, first), (False, second)):
            for candidate in candidates:
                found = proven_pair(changes, *candidate, bounds is None, must_show)
                if found and _is_within(network, found, bounds):
                    if not found.backward:
                        return found
                    backward = backward or found
    # Within bounds that the user has chosen, it is the model that lets a reaction run backwards.
    return None if bounds is None else backward


def approach(network: Network, hint: SwitchHint, bounds: Bounds) -> Switching | None:
    """From two stable states at other values, a proven pair within the bounds or nearer to them."""
    if network.system.has_delays or len(network.variables) > MOST_VARIABLES:
        return None
    changes = Changes(network, keeps_effects=True)
    with in_doubles(), suppress(*REFUSALS):
        space = SearchSpace(changes, by_factors=False)
        explorer = Approacher(space, starts_within(network.system, bounds), bounds, True)
        if explorer.is_hopeless:
            return None
        for trial in explorer.approach(explorer.placed(hint.set, {}, _states(network, hint))):
            for candidate in explorer.rounded(trial):
                if found := proven_pair(changes, *candidate, moves_start=False):
                    return found
    return None


def _proposals(
    changes: Changes,
    hint: SwitchHint | None,
    generations: int,
    bounds: Bounds | None,
    has_positive_states: bool,
) -> Iterator[tuple[Values, Values, list[FloatArray]]]:
    """In the file's own values; then with factors, if the hint needs them."""
    network = changes.network
    states = _states(network, hint) if hint else []
    for by_factors in (False, True) if hint and hint.factors and bounds is None else (False,):
        start = _start(changes, states) if bounds is None else starts_within(network.system, bounds)
        explorer = Explorer(SearchSpace(changes, by_factors), start, bounds, has_positive_states)
        if explorer.is_hopeless:
            return
        seeds = [explorer.placed({}, {}, [])]
        if hint:
            seeds.insert(0, explorer.placed(hint.set, hint.factors, states))
        for trial in explorer.search(seeds, generations):
            yield from explorer.rounded(trial)


def _states(network: Network, hint: SwitchHint) -> list[FloatArray]:
    return [
        np.array([to_float(state.get(name, Fraction(0))) for name in network.species])
        for state in hint.states
    ]


def _start(changes: Changes, states: Sequence[FloatArray]) -> Values:
    """Initial values for the class of the given states; or else to leave no total empty."""
    network = changes.network
    if states and (found := selecting_class(changes, {}, states[0])) is not None:
        return found
    empty = (law for law, total in changes.stored_class if total is None)
    names = (network.species[min(law)] for law in empty)
    return {name: Fraction(1) for name in names if may_start_anew(changes, name)}


def _is_within(network: Network, found: Switching, bounds: Bounds | None) -> bool:
    if bounds is None:
        return True
    values = {**network.system.values_and_starts, **found.values}
    inside = (
        low <= to_float(values.get(name) or 0) <= high
        for name, (low, high) in bounds.items()
        if name in values
    )
    return not found.factors and found.set.keys() <= bounds.keys() and all(inside)

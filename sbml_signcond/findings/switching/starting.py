"""From numerical states to a proven pair, with values that show it when they are set."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, islice

import numpy as np

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.stored_states.proposing import StateProposer
from sbml_signcond.findings.switching.pairs import (
    ChangedModel,
    Switching,
    Values,
    constants_of,
    may_start_anew,
    plain_value,
)
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.system import real
from sbml_signcond.system.floats import to_float
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.search import in_doubles
from sbml_signcond.verdicts.witness.search.rounding import short

# On more variables, it takes too long to try out from which start a search finds both states.
_MOST_REHEARSED = 100
REFUSALS = (FaultError, UnreadableError, UnsupportedError)


def proven_pair(
    changes: Changes,
    values: Values,
    factors: Values,
    states: Sequence[FloatArray],
    moves_start: bool = True,
    must_show: bool = False,
) -> Switching | None:
    """The evidence for two states of one class that look stable, if they are proven so.

    `values` has the new parameters. With `moves_start`, the initial values that select the class
    are added here. Of several starts it takes the first from which the search at fixed constants
    finds both states, so that a user who sets the values sees them. If there is none, it
    takes the first, unless the values `must_show` the pair.
    """
    first = None
    for start in _starts(changes, values, states) if moves_start else [{}]:
        with suppress(*REFUSALS):
            model = ChangedModel(changes, completed(changes, {**values, **start}), factors)
            centres = [model.certifier.encloser.refined(state.tolist()) for state in states]
            is_tried = not factors and len(states[0]) <= _MOST_REHEARSED
            if not is_tried or _finds_both(model.setting, centres):
                return model.pair(centres)
            first = first or (model, centres)
    with suppress(*REFUSALS):
        return first[0].pair(first[1]) if first and not must_show else None
    return None


def completed(changes: Changes, values: Values) -> dict[str, Fraction]:
    """Also the constants that the file leaves open, or would compute from new initial values."""
    stored = changes.network.system
    parameters = {name: value for name, value in values.items() if name in stored.parameters}
    constants = constants_of(stored)
    missing = frozenset().union(*(real.open_ids(stored.values[name]) for name in constants))
    found = {**dict.fromkeys(sorted(missing), real.ONE), **values}
    expected = stored.with_values(parameters, recompute=True).values
    moved = stored.with_values(found, recompute=True).values
    for name in constants:
        value = plain_value(expected[name])
        if moved[name] != value and isinstance(value, Fraction):
            found[name] = value
    return found


def _starts(changes: Changes, values: Values, states: Sequence[FloatArray]) -> Iterator[Values]:
    """Initial values in the class of the states: the fewest, the saddle, each, and halfway."""
    between: Iterable[FloatArray] = ()
    if (few := selecting_class(changes, values, states[0])) is not None:
        yield few
        between = _between(changes, {**values, **few}, states)
    system = changes.network.system.with_values(values, recompute=True)
    for state in chain(between, states, [(states[0] + states[1]) / 2]):
        near = {
            variable.id: short(x, 4)
            for variable, x in zip(system.variables, state.tolist(), strict=True)
            if may_start_anew(changes, variable.id) and variable.signed == (x < 0)
        }
        near = {name: x for name, x in near.items() if x != system.values_and_starts[name]}
        if (rest := selecting_class(changes, {**values, **near}, state, by_size=True)) is not None:
            yield {**near, **rest}


def _between(changes: Changes, values: Values, states: Sequence[FloatArray]) -> list[FloatArray]:
    """A steady state between two stable ones. It is mostly a saddle, which leads to both."""
    with suppress(*REFUSALS), in_doubles():
        proposer = StateProposer(ChangedModel(changes, completed(changes, values), {}).setting)
        for state in states:
            proposer.remember(state)
        return [item.values for item in islice(proposer.neighbours(), 1)]
    return []


def selecting_class(
    changes: Changes, values: Values, state: FloatArray, by_size: bool = False
) -> dict[str, Fraction] | None:
    """The few initial values to set besides `values`, so that the start has a state's totals.

    Each total is made up by one variable: the largest of the state if `by_size`, and else one that
    starts positive and is in few totals. If one would turn negative, the totals' other variables
    start at zero. None if that does not help.
    """
    network = changes.network
    system = network.system.with_values(values, recompute=True)
    laws, variables = network.moieties, system.variables
    scales = [_rational(variable.scale) for variable in network.variables]
    weighed = sorted(set().union(*laws))
    initial = {i: _rational(variables[i].initial) / scales[i] for i in weighed}
    target = {i: Fraction(float(state[i])) / scales[i] for i in weighed}
    movable = [i for i in weighed if may_start_anew(changes, variables[i].id)]
    totals = [_short_total(law, initial, target, scales[min(law)]) for law in laws]
    if by_size:
        movable.sort(key=lambda i: -abs(target[i]))
    else:
        movable.sort(key=lambda i: (sum(i in law for law in laws), not initial[i]))
    wrong = [law for law, t in zip(laws, totals, strict=True) if sparse.dot(law, initial) != t]
    emptied = {i: Fraction(0) for i in movable if any(i in law for law in wrong)}
    for base in (initial, initial | emptied):
        if (amounts := _made_up(laws, totals, base, movable)) is not None:
            found = {i: x * scales[i] for i, x in amounts.items()}
            if all((x < 0) == variables[i].signed for i, x in found.items()):
                new = (i for i in found if amounts[i] != initial[i] or variables[i].initial is None)
                return {variables[i].id: found[i] for i in new}
    return None


def _rational(value: real.Number | None) -> Fraction:
    """A missing value counts as 1."""
    if isinstance(value, Fraction):
        return value
    return real.ONE if value is None else Fraction(to_float(value))


def _short_total(
    law: sparse.Sparse, initial: sparse.Sparse, target: sparse.Sparse, unit: Fraction
) -> Fraction:
    """The state's total up to rounding: the initial one if that is it, or else a short number."""
    total, stored = sparse.dot(law, target), sparse.dot(law, initial)
    noise = sum(abs(weight * target[index]) for index, weight in law.items()) / 10**11
    if abs(total - stored) <= noise:
        return Fraction(stored)
    numbers = (short(float(total * unit), digits) / unit for digits in range(1, 17))
    return next((x for x in chain([Fraction(0)], numbers) if abs(x - total) <= noise), total)


def _made_up(
    laws: Sequence[sparse.Sparse], totals: Sequence[Fraction], base: sparse.Sparse, order: list[int]
) -> sparse.Sparse | None:
    """`base` with these totals, by changes in the first variables of `order` that can make them."""
    width = len(order)
    rows = [
        {place: law[index] for place, index in enumerate(order) if index in law}
        | ({width: gap} if (gap := total - sparse.dot(law, base)) else {})
        for law, total in zip(laws, totals, strict=True)
    ]
    solved = sparse.reduced(rows, list(range(0, -width - 1, -1)))
    if width in solved:
        return None
    steps = {order[p]: Fraction(row.get(width, 0)) / row[p] for p, row in solved.items()}
    return {index: value + steps.get(index, 0) for index, value in base.items()}


def _finds_both(setting: Setting, centres: Sequence[Sequence[Fraction]]) -> bool:
    """Whether the search at fixed constants proposes both. Its rounds keep their order."""
    missing = [np.array([float(x) for x in centre]) for centre in centres]
    spreads = (3.0, 6.0, 12.0)[: 1 if len(setting.rows) > 60 else 3]
    with in_doubles():
        proposer = StateProposer(setting)
        inside = [*map(proposer.scatter, spreads), proposer.neighbours()]
        rounds = [proposer.follow(4), *(inside if any(map(all, centres)) else ())]
        for found in chain(*rounds, proposer.boundary()):
            missing = [state for state in missing if not np.allclose(found.values, state, 1e-4, 0)]
            if not missing:
                return True
    return False

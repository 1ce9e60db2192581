"""An exact witness, for steady states that the interval step cannot isolate.

Some models have a whole curve of steady states wherever they have two. With both states rounded
to rationals, the balances are linear in one factor for each direction, and can be solved exactly.
"""

from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from sbml_signcond.conditions.witness.rounding import fits_doubles, short
from sbml_signcond.conditions.witness.space import Space
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.evidence.claims import FaultError, require
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.evidence.setting import Setting
from sbml_signcond.evidence.witness import Witness, prove
from sbml_signcond.network import Network
from sbml_signcond.signs import sparse
from sbml_signcond.system.floats import Array

MOST_VARIABLES = 30


def rational_witness(space: Space, singles: Array) -> TwoStates | None:
    """From two states of a space of factors, each with its knobs."""
    network, values = space.network, space.rates.values(singles)
    scales = (variable.scale for variable in network.variables)
    if space.size > MOST_VARIABLES or not all(isinstance(scale, Fraction) for scale in scales):
        return None
    for digits in (1, 2, 4) if np.isfinite(values).all() else ():
        with suppress(FaultError, UnreadableError, UnsupportedError):
            states = _states(network, values[0, : space.size], values[1, : space.size], digits)
            knobs = [short(x, digits) for x in values[0, space.size :]]
            witness = _solved(space, states, dict(zip(space.rates.free, knobs, strict=True)))
            if fits_doubles(witness):
                return TwoStates.of(witness, network, prove(space.changes, witness))
    return None


def _states(network: Network, first: Array, second: Array, digits: int) -> list[list[Any]]:
    start = [short(x, digits) for x in first]
    scales = [variable.scale for variable in network.variables]
    change = {
        i: (short(second[i], digits) - start[i]) / scale
        for i, scale in enumerate(scales)
        if abs(second[i] - first[i]) > 1e-6 * abs(first[i])
    }
    change = sparse.completed(network.invariants, change)
    return [start, [x + change.get(i, 0) * scales[i] for i, x in enumerate(start)]]


def _solved(space: Space, states: list[list[Any]], guess: dict[str, Fraction]) -> Witness:
    """The last unknown multiplies the directions that take no factor, and must come out as 1."""
    network, names = space.network, space.rates.free[len(space.parameters) :]
    parameters = {name: guess[name] for name in space.parameters}
    setting = Setting(network.as_system().with_values(parameters), [], [])
    places = {direction: place for place, direction in enumerate(space.directions)}
    owners = [places.get(term.direction, len(places)) for term in network.terms]
    rows = []
    for state in states:
        fluxes = list(map(setting.exact(state).value, setting.system.rates))
        require(all(isinstance(flux, Fraction) for flux in fluxes), "a rate is irrational")
        parts = [{owner: flux} for owner, flux in zip(owners, fluxes, strict=True)]
        rows += [sparse.combination(row, parts) for row in network.balances.values()]
    found = sparse.completed(rows, dict(enumerate([*map(guess.get, names), 1])))
    require(unit := found.get(len(places), 0), "the directions without factors do not balance")
    factors = {name: Fraction(found.get(place, 0)) / unit for place, name in enumerate(names)}
    stored = space.rates.system.values
    changed = {name: x for name, x in (parameters | factors).items() if x != stored[name]}
    start = setting.through(states[0], network.invariants)
    return Witness(*space.named(changed), start.laws, start.totals, states, Fraction(0))  # type: ignore[arg-type]

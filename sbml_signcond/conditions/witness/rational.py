"""An exact witness, for steady states that the interval step cannot isolate.

Some models have a whole curve of steady states wherever they have two. With both states rounded
to rationals, the balances are linear in one factor for each direction, and can be solved exactly.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from sbml_signcond.conditions.witness.rounding import fits_doubles, short
from sbml_signcond.errors import UnsupportedError
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.evidence.witness import Witness, check_witness
from sbml_signcond.network import Network
from sbml_signcond.network.evaluate import EXACT, Point
from sbml_signcond.network.numeric import Array
from sbml_signcond.signs import sparse

MOST_VARIABLES = 30


def rational_witness(network: Network, where: Array) -> TwoStates | None:
    """`where` holds ln x of both states, then the shift in the logarithm of each term."""
    size = len(network.variables)
    if size > MOST_VARIABLES or not all(isinstance(v.scale, Fraction) for v in network.variables):
        return None
    first, second, factors = np.split(np.exp(where), [size, 2 * size])
    if not np.isfinite(np.exp(abs(where))).all():
        return None
    for digits in (1, 2, 4):
        states = _states(network, first, second, digits)
        try:
            witness = _solved(network, states, factors, digits)
        except UnsupportedError:
            return None
        if (
            witness is not None
            and fits_doubles(witness)
            and check_witness(network, witness) is None
        ):
            return TwoStates.of(witness, network)
    return None


def _states(network: Network, first: Array, second: Array, digits: int) -> list[list[Any]]:
    start = [short(x, digits) for x in first]
    scales = [variable.scale for variable in network.variables]
    change = {
        i: (short(second[i], digits) - start[i]) / scale
        for i, scale in enumerate(scales)
        if abs(np.log(second[i] / first[i])) > 1e-6
    }
    change = sparse.completed(network.invariants, change)
    return [start, [x + change.get(i, 0) * scales[i] for i, x in enumerate(start)]]


def _solved(network: Network, states: list[list[Any]], guess: Array, digits: int) -> Witness | None:
    if min(map(min, states)) <= 0:
        return None
    firsts: dict[str, int] = {}
    owners = [firsts.setdefault(term.direction, j) for j, term in enumerate(network.terms)]
    rows = []
    for state in states:
        point = Point(network.factors, state, EXACT)
        fluxes = [point.value(term.rate) for term in network.terms]
        if not all(isinstance(flux, Fraction) for flux in fluxes):
            return None
        parts = [{owner: flux} for owner, flux in zip(owners, fluxes, strict=True)]
        rows += [sparse.combination(row, parts) for row in network.balances.values()]
    values = sparse.completed(rows, {j: short(guess[j], digits) for j in firsts.values()})
    factors = {direction: Fraction(values.get(j, 0)) for direction, j in firsts.items()}
    amounts = {
        i: x / v.scale for i, (x, v) in enumerate(zip(states[0], network.variables, strict=True))
    }
    totals = [sparse.dot(law, amounts) for law in network.invariants]
    return Witness(*_settings(network, factors), network.invariants, totals, states, Fraction(0))


def _settings(
    network: Network, factors: dict[str, Fraction]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The factors as values of the file's parameters, if each direction has one to itself."""
    users: dict[str, list[tuple[str, Fraction]]] = {}
    sizes: dict[str, int] = {}
    for term in network.terms:
        sizes[term.direction] = sizes.get(term.direction, 0) + 1
        for name, exponent in term.parameters:
            users.setdefault(name, []).append((term.direction, exponent))
    own = {
        used[0][0]: name
        for name, used in users.items()
        if used == [(used[0][0], 1)] * sizes[used[0][0]]
        and isinstance(network.parameters[name], Fraction)
    }
    changed = {direction: factor for direction, factor in factors.items() if factor != 1}
    if not own.keys() >= changed.keys():
        return {}, changed
    return {own[d]: network.parameters[own[d]] * factor for d, factor in changed.items()}, {}

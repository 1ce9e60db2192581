"""Draws values from the ranges, and looks at the steady states and at a simulation for each."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import chain

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.bounds import Bounds, bounds_of
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.draws.evidence import DrawnShares
from sbml_signcond.findings.stored_states.faces import bits
from sbml_signcond.findings.stored_states.proposing import StateProposer
from sbml_signcond.network import Network
from sbml_signcond.network.text import decimal_text
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.simulation import simulate
from sbml_signcond.numerics.stability import spectrum
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import real
from sbml_signcond.system.floats import Floats
from sbml_signcond.verdicts.witness.changes import Changes

MOST_VARIABLES = 80
# The number of draws times that of the variables, and the limits on the former.
_WORK, _FEWEST, _MOST = 400, 10, 40
# As a share of the steps of the simulation from the stored start.
_EFFORT = 0.25
_FAILURES = (ArithmeticError, np.linalg.LinAlgError, UnreadableError, UnsupportedError)


def search(context: SearchContext) -> None:
    record, network = context.record, context.network
    bounds = bounds_of(network, record.options.restored(), context.reader)
    has_values = record.states is not None and not (record.run and record.run.missing == "values")
    is_small = len(network.variables) <= MOST_VARIABLES
    if bounds and has_values and is_small and not network.system.has_delays:
        with context.step("Drawing values from the ranges"):
            record.draws = shares(network, bounds, may_switch=record.no_switch is None)


def shares(network: Network, bounds: Bounds, may_switch: bool = True) -> DrawnShares | None:
    """Count the bistable and the oscillating draws. None if there is no value to draw."""
    system = network.system
    fixed = {*Changes(network).scope.fixed, *system.held}
    fixed |= system.inputs(fixed)
    moving = (bounds.values.keys() & system.values_and_starts.keys()) - fixed
    if not moving:
        return None
    count = deadline.tries(int(np.clip(_WORK / len(network.variables), _FEWEST, _MOST)))
    bistable, oscillating, unclear = [], [], 0
    for drawn in bounds.draws(count):
        deadline.check()
        values = {name: x for name, x in drawn.items() if name in moving}
        texts = {name: decimal_text(x) for name, x in values.items()}
        if may_switch and len(stable_states(network, values)) >= 2:
            bistable.append(texts)
        outcome = None
        with suppress(*_FAILURES):
            outcome = simulate(system.with_values(values, recompute=True), effort=_EFFORT).kind
        if outcome == "oscillates":
            oscillating.append(texts)
        unclear += outcome in (None, "irregular")
    first, second = (next(iter(found), None) for found in (bistable, oscillating))
    unmoved = sorted(bounds.values.keys() & fixed)
    return DrawnShares(count, len(bistable), len(oscillating), unclear, first, second, unmoved)


def stable_states(network: Network, values: Mapping[str, Fraction]) -> list[FloatArray]:
    """Up to two states in the class of the start that look stable with these values."""
    stable: list[FloatArray] = []
    with np.errstate(all="ignore"), suppress(*_FAILURES):
        system = network.system.with_values(values, recompute=True)
        start = [real.ONE if v.initial is None else v.initial for v in system.variables]
        proposer = StateProposer(Setting(system, [], []).through(start, network.invariants))
        assigned = Floats(list(system.assigned.values()), system.ids, system.values)
        scattered = map(proposer.scatter, (3.0, 8.0))
        for found in chain(
            proposer.follow(4), *scattered, proposer.neighbours(), proposer.boundary()
        ):
            state = found.values
            is_negative = ((state < 0) & ~proposer.rates.plain).any()
            if found.continuum or not found.regular or is_negative:
                continue
            if system.assigned and (assigned.values(state[None]) < 0).any():
                continue
            equations = proposer.equations(bits(np.flatnonzero(state)), state)
            is_new = not any(np.allclose(state, other, 1e-3, 0) for other in stable)
            if is_new and spectrum(equations, proposer.rates.point(state)).stability == "stable":
                stable.append(state)
            if len(stable) == 2:
                break
    return stable

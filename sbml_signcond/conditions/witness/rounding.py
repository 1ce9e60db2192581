"""From a numerical solution to short numbers, and to a witness that the interval step accepts."""

from dataclasses import replace
from decimal import Context
from fractions import Fraction
from itertools import chain, combinations

import numpy as np

from sbml_signcond.conditions.witness.knobs import Knobs
from sbml_signcond.conditions.witness.states import DISTINCT, System, adapted_laws
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.evidence.witness import (
    BITS,
    Equations,
    Witness,
    approximate_inverse,
    check_witness,
)
from sbml_signcond.network import Network
from sbml_signcond.network.numeric import Array, Numeric, log, matrix
from sbml_signcond.system import real

_DIGITS = (2, 3, 4, 6, 9, 13)
_CENTRE_DIGITS = 36


def short(value: float, digits: int) -> Fraction:
    return Fraction(Context(prec=digits).create_decimal_from_float(float(value)))


def fits_doubles(witness: Witness) -> bool:
    """A witness is of use only if a simulator can hold its numbers."""
    numbers = chain(witness.parameters.values(), witness.factors.values(), *witness.states)
    return all(1e-300 < abs(number) < 1e300 for number in numbers)


class Proposal:
    """Short rate constants and totals, with the steady states found for them."""

    def __init__(
        self, network: Network, model: Numeric, knobs: Knobs, point: Array, digits: int
    ) -> None:
        self._network = network
        first, second, settings = np.split(point, [model.size, 2 * model.size])
        stored = [network.parameters[name] for name in knobs.parameters]
        stored += [real.ONE] * len(knobs.directions)
        values = [
            short(float(old) * np.exp(setting), digits)
            for old, setting in zip(stored, settings, strict=True)
        ]
        laws = adapted_laws(network, model, np.maximum(first, second))
        amounts = matrix(laws, model.size) @ (np.exp(first) / model.scales)
        totals = [short(total, digits) for total in amounts]
        names = [*knobs.parameters, *knobs.directions]
        changed = [(i, names[i], x) for i, x in enumerate(values) if x != stored[i]]
        self.witness = Witness(
            {name: x for i, name, x in changed if i < len(knobs.parameters)},
            {name: x for i, name, x in changed if i >= len(knobs.parameters)},
            laws,
            totals,
        )
        shift = knobs.effect @ [
            log(new) - log(old) for new, old in zip(values, stored, strict=True)
        ]
        self.system = System(network, model, shift, laws, np.array(totals, dtype=float))
        self.states: list[Array] = []
        self.growth: list[tuple[float, str, Array]] = []
        for state in (first, second):
            self._add(self.system.newton(state))

    def _add(self, state: Array | None) -> None:
        if state is not None and all(abs(state - other).max() > DISTINCT for other in self.states):
            self.states.append(state)
            self.growth.append(self.system.growth(state))

    def _stable(self, index: int) -> bool:
        return self.growth[index][1] == "stable"

    def seek_stable_states(self) -> None:
        """An unstable state often lies between two stable ones."""
        for state, (rate, word, vector) in list(zip(self.states, self.growth, strict=True)):
            others = [other for i, other in enumerate(self.states) if self._stable(i)]
            push = 0.1 * vector / abs(vector).max()
            if others and push @ (others[0] - state) > 0:
                push = -push
            for sign in (1, -1):
                if word == "unstable" and sum(map(self._stable, range(len(self.states)))) < 2:
                    self._add(self.system.settle(state + sign * push, rate))

    def pairs(self) -> list[tuple[int, int]]:
        """Pairs of states, the most stable and then the farthest apart first."""

        def merit(pair: tuple[int, int]) -> tuple[int, float]:
            gap = abs(self.states[pair[0]] - self.states[pair[1]]).max()
            return sum(map(self._stable, pair)), gap

        return sorted(combinations(range(len(self.states)), 2), key=merit, reverse=True)

    @property
    def bistable(self) -> bool:
        return all(map(self._stable, self.pairs()[0]))

    def proven(self) -> TwoStates | None:
        """The evidence, if the interval step accepts it."""
        for pair in self.pairs()[:2]:
            with real.precision(BITS):
                equations = Equations(self._network, self.witness)
                centres = [_refined(equations, self.states[index]) for index in pair]
            witness = replace(self.witness, states=centres)
            if (
                all(centres)
                and fits_doubles(witness)
                and check_witness(self._network, witness) is None
            ):
                growth = (self.growth[index] for index in pair)
                estimates = [(word, float(f"{rate:.3g}")) for rate, word, _ in growth]
                return TwoStates.of(witness, self._network, estimates)
        return None


def _refined(equations: Equations, start: Array) -> list[Fraction]:
    """The steady state to many more digits than a double has; empty on failure."""
    state = [real.ball(Fraction(value)) for value in np.exp(start)]
    equations.adapt(state)
    try:
        inverse = approximate_inverse(equations.jacobian(state))
    except ZeroDivisionError:
        return []
    for _ in range(12):
        steps = (inverse * equations.residual(state)).entries()
        state = [(x * (-step).exp()).mid() for x, step in zip(state, steps, strict=True)]
        if all(abs(step) < 1e-33 for step in steps):
            return [Fraction(x.str(_CENTRE_DIGITS, radius=False)) for x in state]
    return []


def shortest_proposal(
    network: Network, model: Numeric, knobs: Knobs, point: Array
) -> Proposal | None:
    """The shortest rounding that keeps two regular steady states."""
    for digits in _DIGITS:
        try:
            proposal = Proposal(network, model, knobs, point, digits)
        except (np.linalg.LinAlgError, OverflowError, ValueError):
            return None
        if len(proposal.states) == 2:
            return proposal
    return None

"""From a numerical solution to short numbers, and to a witness that the interval step accepts."""

from dataclasses import replace
from decimal import Context
from fractions import Fraction
from itertools import chain, combinations

import numpy as np

from sbml_signcond.conditions.witness.knobs import Knobs
from sbml_signcond.conditions.witness.search import adapted_laws
from sbml_signcond.evidence.claims import FaultError
from sbml_signcond.evidence.enclosure import Encloser
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.evidence.setting import Setting
from sbml_signcond.evidence.witness import Witness, check_witness
from sbml_signcond.network import Network
from sbml_signcond.network.numeric import Array, Numeric, matrix
from sbml_signcond.network.writing import direction_factor
from sbml_signcond.states.equations import Equations
from sbml_signcond.states.growth import Growth, growth, settle
from sbml_signcond.states.newton import DISTINCT, newton
from sbml_signcond.states.rates import Rates
from sbml_signcond.system import real

_DIGITS = (2, 3, 4, 6, 9, 13)


def short(value: float, digits: int) -> Fraction:
    return Fraction(Context(prec=digits).create_decimal_from_float(float(value)))


def fits_doubles(witness: Witness) -> bool:
    """A witness is of use only if a simulator can hold its numbers."""
    numbers = chain(witness.parameters.values(), witness.factors.values(), *witness.states)
    return all(1e-300 < abs(number) < 1e300 for number in numbers)


def rates_of(network: Network, knobs: Knobs) -> Rates:
    return Rates(network.as_system(), [*knobs.parameters, *map(direction_factor, knobs.directions)])


class Proposal:
    """Short rate constants and totals, with the steady states found for them."""

    def __init__(
        self,
        network: Network,
        model: Numeric,
        rates: Rates,
        knobs: Knobs,
        point: Array,
        digits: int,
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
        self._equations = Equations(rates, Setting(rates.system, laws, totals))
        self.states: list[Array] = []
        self.growth: list[Growth] = []
        for state in (first, second):
            start = rates.coordinates(np.append(np.exp(state), np.array(values, dtype=float)))
            self._add(newton(self._equations, start))

    def _add(self, state: Array | None) -> None:
        if (
            state is not None
            and all(abs(state - other).max() > DISTINCT for other in self.states)
            and self._equations.allowed(state)
        ):
            self.states.append(state)
            self.growth.append(growth(self._equations, state))

    def _stable(self, index: int) -> bool:
        return self.growth[index].word == "stable"

    def seek_stable_states(self) -> None:
        """An unstable state often lies between two stable ones."""
        for state, found in list(zip(self.states, self.growth, strict=True)):
            others = [other for i, other in enumerate(self.states) if self._stable(i)]
            push = 0.1 * found.direction / abs(found.direction).max()
            if others and push @ (others[0] - state) > 0:
                push = -push
            for sign in (1, -1):
                if found.word == "unstable" and sum(map(self._stable, range(len(self.states)))) < 2:
                    self._add(settle(self._equations, state + sign * push, found.rate))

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
        network, rates = self._network, self._equations.rates
        encloser = Encloser(self.witness.setting(network))
        for pair in self.pairs()[:2]:
            try:
                centres = [
                    encloser.refined(rates.values(self.states[i])[: rates.size]) for i in pair
                ]
            except FaultError:
                continue
            witness = replace(self.witness, states=centres)
            if fits_doubles(witness) and check_witness(network, witness, encloser) is None:
                found = (self.growth[index] for index in pair)
                estimates = [
                    (g.word, float(f"{g.rate:.3g}") if len(g.eigenvalues) else None) for g in found
                ]
                return TwoStates.of(witness, network, estimates)
        return None


def shortest_proposal(
    network: Network, model: Numeric, rates: Rates, knobs: Knobs, point: Array
) -> Proposal | None:
    """The shortest rounding that keeps two regular steady states."""
    for digits in _DIGITS:
        try:
            proposal = Proposal(network, model, rates, knobs, point, digits)
        except (np.linalg.LinAlgError, OverflowError, ValueError):
            return None
        if len(proposal.states) == 2:
            return proposal
    return None

"""Rate constants with two steady states in one class, and the interval step that proves them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sbml_signcond.evidence.claims import FaultError
from sbml_signcond.evidence.enclosure import RADIUS, Box, Encloser
from sbml_signcond.evidence.setting import Setting
from sbml_signcond.network import Network
from sbml_signcond.network.writing import direction_factor
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.real import Number


@dataclass(frozen=True)
class Witness:
    """New values for the file's `parameters`, and `factors` on directions of reactions.

    The class is where each law's sum of weight * x / scale equals its total. A state is the
    centre of a box that holds the steady state: each ln x is within `radius` of the centre's.
    With radius 0 the states are exact.
    """

    parameters: Mapping[str, Fraction]
    factors: Mapping[str, Fraction]
    laws: Sequence[Sparse]
    totals: Sequence[Fraction]
    states: Sequence[Sequence[Fraction]] = ()
    radius: Fraction = RADIUS

    def constants(self, network: Network) -> list[Number]:
        """The rate constant of each term."""
        ratios = {name: x / network.parameters[name] for name, x in self.parameters.items()}
        constants = []
        for term in network.terms:
            constant = term.rate.constant * self.factors.get(term.direction, real.ONE)
            for name, exponent in term.parameters:
                constant = constant * real.power(ratios.get(name, 1), exponent)
            constants.append(constant)
        return constants

    def setting(self, network: Network, by_terms: bool = False) -> Setting:
        """In the file's system; or in the network's terms, which alone have factors."""
        system = network.as_system() if self.factors or by_terms else network.system
        factors = {direction_factor(name): value for name, value in self.factors.items()}
        return Setting(system.with_values({**self.parameters, **factors}), self.laws, self.totals)


def _check_choices(network: Network, witness: Witness) -> str | None:
    for name, value in witness.parameters.items():
        if name not in network.parameters:
            return f"'{name}' is not a parameter that only scales rates"
        if real.sign(value) * real.sign(network.parameters[name]) <= 0:
            return f"the value of '{name}' lacks the sign of the stored one"
    for name, value in witness.factors.items():
        if name not in network.scalable_directions or value <= 0:
            return f"'{name}' is no direction that takes a factor, or its factor is not positive"
    count = len(network.variables) - network.rank
    if any(sparse.combination(law, network.rows) for law in witness.laws):
        return "a law of the class is not conserved"
    if not len(witness.laws) == sparse.rank(witness.laws) == count:
        return f"the class needs {count} independent conservation laws"
    signed = [variable.signed for variable in network.system.variables]
    values = (x for state in witness.states for x, s in zip(state, signed, strict=True) if not s)
    if len(witness.states) != 2 or min(values, default=1) <= 0 or witness.radius < 0:
        return "two positive states and a radius from 0 up are needed"
    return None


def _check_exact(setting: Setting, witness: Witness) -> str | None:
    system = setting.system
    for number, state in enumerate(witness.states, 1):
        exact = Exact({**system.values, **dict(zip(system.ids, state, strict=True))}.__getitem__)
        rates = dict(enumerate(map(exact.value, system.rates)))
        if any(sparse.dot(row, rates) for row in setting.rows):
            return f"state {number} is not steady"
        amounts = {index: state[index] / scale for index, scale in enumerate(setting.scales)}
        if [sparse.dot(law, amounts) for law in witness.laws] != list(witness.totals):
            return f"state {number} is not in the class"
        for name, node in system.assigned.items():
            if real.sign(exact.value(node)) <= 0:
                return f"'{name}' is not positive in state {number}"
    return "the two states are equal" if witness.states[0] == witness.states[1] else None


def check_witness(
    network: Network, witness: Witness, encloser: Encloser | None = None
) -> str | None:
    """None if each of two disjoint boxes holds a steady state of the class; else what is wrong.

    A search that has the `encloser` of the witness's setting may pass it.
    """
    if fault := _check_choices(network, witness):
        return fault
    if not witness.radius:
        return _check_exact(witness.setting(network), witness)
    encloser = encloser or Encloser(witness.setting(network))
    boxes: list[Box] = []
    for number, state in enumerate(witness.states, 1):
        try:
            boxes.append(encloser.enclose(state, witness.radius))
        except FaultError as fault:
            return f"{fault} of state {number}"
        for name, value in boxes[-1].assigned.items():
            if not value > 0:
                return f"'{name}' is not positive in state {number}"
    return None if boxes[0].is_apart_from(boxes[1]) else "the two boxes overlap"

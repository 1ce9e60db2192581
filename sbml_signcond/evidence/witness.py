"""Rate constants with two steady states in one class, and the interval step that proves them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, arb_mat

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.network.evaluate import BALLS, EXACT, Point
from sbml_signcond.network.terms import Product
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real
from sbml_signcond.system.real import Number

BITS = 192
RADIUS = Fraction(1, 10**30)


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


class Equations:
    """The balances and the class, as many equations as variables. Use it within `BITS`."""

    def __init__(self, network: Network, witness: Witness) -> None:
        self._network, self._witness = network, witness
        self._rates = [
            Product(constant, term.rate.powers)
            for constant, term in zip(witness.constants(network), network.terms, strict=True)
        ]
        self._scales = [real.ball(variable.scale) for variable in network.variables]
        self._balances = list(network.balances.values())

    def adapt(self, state: Sequence[arb]) -> None:
        """Take balances in which no small flux hides behind the cancellation of large ones."""
        point = Point(self._network.factors, state, BALLS)
        sizes = [float(point.value(rate).mid().log()) for rate in self._rates]
        self._balances = list(sparse.reduced(self._network.rows, sizes).values())

    def _amounts(self, state: Sequence[arb]) -> list[dict[int, arb]]:
        laws = self._witness.laws
        return [{i: real.ball(y) * state[i] / self._scales[i] for i, y in w.items()} for w in laws]

    def residual(self, state: Sequence[arb]) -> arb_mat:
        point = Point(self._network.factors, state, BALLS)
        fluxes = [point.value(rate) for rate in self._rates]
        values = [sum(c * fluxes[j] for j, c in row.items()) for row in self._balances]
        for amounts, total in zip(self._amounts(state), self._witness.totals, strict=True):
            values.append(sum(amounts.values()) - real.ball(total))
        return arb_mat([[value] for value in values])

    def jacobian(self, state: Sequence[arb]) -> list[dict[int, arb]]:
        """The derivative of `residual` by ln x."""
        point = Point(self._network.factors, state, BALLS)
        parts = []
        for rate in self._rates:
            flux = point.value(rate)
            parts.append({index: flux * slope for index, slope in point.slopes(rate).items()})
        rows = []
        for balance in self._balances:
            row: dict[int, arb] = {}
            for j, c in balance.items():
                for index, entry in parts[j].items():
                    row[index] = row[index] + c * entry if index in row else c * entry
            rows.append(row)
        return rows + self._amounts(state)


def as_matrix(rows: Sequence[Mapping[int, arb]]) -> arb_mat:
    result = arb_mat(len(rows), len(rows))
    for number, row in enumerate(rows):
        for index, entry in row.items():
            result[number, index] = entry
    return result


def approximate_inverse(rows: Sequence[Mapping[int, arb]]) -> arb_mat:
    """Any matrix would be sound in the interval step; a good one makes it succeed."""
    import numpy as np

    values = np.zeros((len(rows), len(rows)))
    for number, row in enumerate(rows):
        values[number, list(row)] = [float(entry) for entry in row.values()]
    with np.errstate(all="ignore"):
        sizes = abs(values).max(axis=1)
        try:
            inverse = np.linalg.inv(values / sizes[:, None]) / sizes
            if abs(inverse @ values - np.eye(len(rows))).sum(axis=1).max() < 1e-3:
                return arb_mat(inverse.tolist())
        except np.linalg.LinAlgError:
            pass
    identity = as_matrix([{index: arb(1)} for index in range(len(rows))])
    return as_matrix(rows).mid().solve(identity, algorithm="approx").mid()


def _encloses(equations: Equations, centre: list[arb], box: list[arb], radius: arb) -> bool:
    """Krawczyk's test in ln x: the Newton map sends the box into its own interior."""
    equations.adapt(centre)
    rows = equations.jacobian(box)
    try:
        inverse = approximate_inverse(rows)
    except ZeroDivisionError:
        return False
    spread = inverse * as_matrix(rows)
    for index in range(len(rows)):
        spread[index, index] -= 1
    unit = arb_mat([[arb(0, 1) * radius]] * len(rows))
    image = inverse * equations.residual(centre) + spread * unit
    return all(abs(entry) < radius for entry in image.entries())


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
    if len(witness.states) != 2 or min(map(min, witness.states)) <= 0 or witness.radius < 0:
        return "two positive states and a radius from 0 up are needed"
    return None


def _check_exact(network: Network, witness: Witness) -> str | None:
    constants = witness.constants(network)
    for number, state in enumerate(witness.states, 1):
        point = Point(network.factors, state, EXACT)
        rates = (Product(k, t.rate.powers) for k, t in zip(constants, network.terms, strict=True))
        if sparse.combination(dict(enumerate(map(point.value, rates))), network.columns):
            return f"state {number} is not steady"
        amounts = {i: state[i] / variable.scale for i, variable in enumerate(network.variables)}
        if [sparse.dot(law, amounts) for law in witness.laws] != list(witness.totals):
            return f"state {number} is not in the class"
        for guard in network.guards:
            if real.sign(sum(map(point.value, guard.parts))) <= 0:
                return f"'{guard.id}' is not positive in state {number}"
    return "the two states are equal" if witness.states[0] == witness.states[1] else None


def check_witness(network: Network, witness: Witness) -> str | None:
    """None if each of two disjoint boxes holds a steady state of the class; else what is wrong."""
    if fault := _check_choices(network, witness):
        return fault
    if not witness.radius:
        return _check_exact(network, witness)
    with real.precision(BITS):
        equations, radius = Equations(network, witness), real.ball(witness.radius)
        boxes = []
        for number, state in enumerate(witness.states, 1):
            deadline.check()
            centre = [real.ball(value) for value in state]
            boxes.append([value * (arb(0, 1) * radius).exp() for value in centre])
            if not _encloses(equations, centre, boxes[-1], radius):
                return f"the interval step finds no steady state in the box of state {number}"
            point = Point(network.factors, boxes[-1], BALLS)
            for guard in network.guards:
                if not sum(point.value(part) for part in guard.parts) > 0:
                    return f"'{guard.id}' is not positive in state {number}"
        if not any(a < b or b < a for a, b in zip(*boxes, strict=True)):
            return "the two boxes overlap"
    return None

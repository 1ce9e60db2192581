"""A second opinion on the algebra: the network and the system must be one ODE."""

from collections.abc import Iterator
from random import Random

from flint import arb

from sbml_signcond import deadline
from sbml_signcond.evidence.claims import require
from sbml_signcond.network import Network
from sbml_signcond.network.writing import Written
from sbml_signcond.system import System, real
from sbml_signcond.system.balls import Balls

BITS = 256
POINTS = 3
_MOST_TRIES = 40


def sample_points(system: System, random: Random) -> Iterator[list[arb]]:
    """Near 1 and near the initial state in turn; later ever nearer, as domains may be narrow."""
    for turn in range(_MOST_TRIES):
        width, point = 2.0 if turn < 4 else 0.5 ** (turn // 2), []
        for variable in system.variables:
            known = variable.initial and (turn % 2 or turn >= 4)
            centre = real.ball(variable.initial or 1) if known else arb(min(1.0, width**2))
            sign = random.choice((1, -1)) if variable.signed and turn < 4 else 1
            point.append((centre * sign * arb(random.uniform(-width, width)).exp()).mid())
        yield point


def has_interior(network: Network) -> bool:
    """Whether a positive state is found at which all differences of the domain are positive."""
    system = network.as_system()
    nodes = Written(network.variables, network.factors).nodes
    bounds = Balls([nodes[index] for index in network.domain], system.ids, {})
    with real.precision(BITS):
        points = sample_points(system, Random(0))
        shrunk = ([x * arb(share) for x in point] for point in points for share in (1, 0.9, 1e-3))
        return any(all(value > 0 for value in bounds.values(point)) for point in shrunk)


def check_agreement(network: Network, system: System, random: Random) -> str:
    """Raises `FaultError` unless each derivative is the same in both, at random points."""
    require(network.species == system.ids, "the network and the system have other variables")
    sides = [Balls(s.derivatives, s.ids, s.values) for s in (network.as_system(), system)]
    counts = dict.fromkeys(system.ids, 0)
    with real.precision(BITS):
        for point in sample_points(system, random):
            deadline.check()
            for name, ours, theirs in zip(counts, *(s.values(point) for s in sides), strict=True):
                if ours.is_finite() and theirs.is_finite():
                    require(
                        ours.overlaps(theirs), f"the derivative of '{name}' is not the system's"
                    )
                    counts[name] += 1
            if min(counts.values()) >= POINTS:
                break
    for name, count in counts.items():
        require(count, f"no point was found at which the derivative of '{name}' is defined")
    return "the network has the system's derivatives at fresh random points, in ball arithmetic"

"""A second opinion on the algebra: the network and the system must be one ODE."""

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random

from flint import arb

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.network.writing import Written
from sbml_signcond.proofs.claims import require
from sbml_signcond.system import System, real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.graph import Node

BITS = 256
POINTS = 3
_MOST_TRIES = 24


def sample_points(
    system: System, random: Random, bounds: Sequence[Node] = ()
) -> Iterator[list[arb]]:
    """Random states at which the `bounds` are positive. Use them within `BITS`."""
    from sbml_signcond.system.sampling import Sampler

    balls = Balls(bounds, system.ids, system.values)
    for point in islice(Sampler(system, bounds).points(random), _MOST_TRIES):
        exact = [arb(x) for x in point]
        if all(value > 0 for value in balls.values(exact)):
            yield exact


def _points(network: Network, random: Random) -> Iterator[list[arb]]:
    """Points of the domain, outside which the two views may differ."""
    nodes = Written(network.variables, network.factors).nodes
    return sample_points(network.system, random, [nodes[index] for index in network.domain])


def has_interior(network: Network) -> bool:
    """Whether a positive state is found at which all differences of the domain are positive."""
    with real.precision(BITS):
        return any(_points(network, Random(0)))


def check_agreement(network: Network, system: System, random: Random) -> str:
    """Raises `FaultError` unless each derivative is the same in both, at random points."""
    require(network.species == system.ids, "the network and the system have other variables")
    sides = [Balls(s.derivatives, s.ids, s.values) for s in (network.as_system(), system)]
    counts = dict.fromkeys(system.ids, 0)
    with real.precision(BITS):
        for point in _points(network, random):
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

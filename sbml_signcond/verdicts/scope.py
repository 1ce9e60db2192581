"""Which of a file's values a verdict covers, and the check of that."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from random import Random

from msgspec import Struct

from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.pruning import reached
from sbml_signcond.network.terms import Function, Opaque, Product
from sbml_signcond.proofs.claims import given, require
from sbml_signcond.system import System, real
from sbml_signcond.verdicts import verdict
from sbml_signcond.verdicts.table import Evidence


class Scope(Struct, frozen=True, omit_defaults=True):
    """The verdict stands when the `free` ids take any positive values, all at once.

    `held` says for each other id that the rates read why it keeps its stored value. The
    `conditions` are the stored comparisons, such as `a0 < a`, that the reading `signs` keeps.
    """

    free: list[str]
    held: dict[str, str]
    conditions: list[str] = []


def scope_of(network: Network, evidence: Evidence) -> Scope | None:
    """What the normal form holds, and what the tests behind the verdict hold besides."""
    found, method = verdict.conclude(network, evidence)
    if found not in DECIDED or found == "multiple":
        return None
    if network.scope is None:
        return Scope(list(network.parameters), {})
    entries = dict(evidence.items())
    grounds = verdict.grounds(network, evidence, method)
    return scope_of_network(network, *(entries[name].relies_on(network) for name in grounds))


def scope_of_network(network: Network, *relied_on: Mapping[str, str]) -> Scope:
    """What the normal form holds, and the further values that proofs rely on, with the reasons."""
    if network.scope is None and network.derived_from is None:
        return Scope(list(network.parameters), {})
    system = network.system
    own = given(network.scope or NormalForm(system, network.reading).network.scope, "the scope")
    held = dict(own.held)
    for name, reason in (item for values in relied_on for item in values.items()):
        held.setdefault(name, reason)
        held = dict.fromkeys(system.inputs([name]), f"sets {name}") | held
    free = [name for name in own.free if name not in held]
    held = {name: held[name] for name in system.parameters if name in held}
    return Scope(free, held | dict.fromkeys(system.infinite, "infinite"), list(own.conditions))


def shape_of(network: Network) -> Iterator[object]:
    """All that the tests read of a network, which is all but its positive constants."""
    size = len(network.variables)
    yield [(term.source, term.target, term.rate.powers) for term in network.terms]
    yield [guard.id for guard in network.guards]
    bounds = [Product(real.ONE, ((index, 1),)) for index in network.domain]
    for index in sorted(reached(network, [*bounds, *(term.rate for term in network.terms)])):
        if index >= size:
            factor = network.factors[index - size]
            yield type(factor), [(real.sign(part.constant), part.powers) for part in factor.parts]
            yield factor.kind if isinstance(factor, Function) else factor.parameters
            yield isinstance(factor, Opaque) and (factor.vanishes, factor.jumps)


def _bounds(network: Network) -> list[str]:
    return [name for name, node in network.system.assigned.items() if node.op != "named"]


def random_values(system: System, names: Iterable[str], random: Random) -> dict[str, Fraction]:
    """Positive values over seven orders of magnitude. A computed one may be left to its inputs."""
    values = {}
    for name in names:
        item = system.parameters[name]
        # A value that the file leaves open stands for all positive ones already.
        if not (real.open_ids(item.value) or (item.definition and random.random() < 0.5)):
            values[name] = Fraction(random.randint(1, 999), 10 ** random.randint(0, 4))
    return values


def _moved(network: Network, values: dict[str, Fraction]) -> Network | None:
    """None if a constant, such as a high power, grows too long to hold exactly at these values."""
    try:
        system = network.system.with_values(values, recompute=True)
        return NormalForm(system, network.reading).network
    except UnsupportedError as error:
        if values and error.code == "too_complex":
            return None
        raise


def check_scope(stated: Scope | None, network: Network, evidence: Evidence, random: Random) -> str:
    """Derive the scope again, and see that other free values leave the network's shape alone."""
    if network.derived_from is None:
        require(stated == scope_of(network, evidence), "it is not that of the verdict")
        return "each rate constant is a parameter of its own"
    system, shape = network.system, list(shape_of(network))
    derived = NormalForm(system, network.reading).network
    is_same = list(shape_of(derived)) == shape and derived.independent >= network.independent
    require(is_same, "the network is not the normal form of the system")
    expected = scope_of(derived, evidence)
    if stated is None or expected is None:
        require(stated is expected, "it is missing" if expected else "this verdict has none")
        return "this verdict has none"
    for name in sorted({*stated.free} - {*expected.free}):
        require(False, f"'{name}' is not free: {expected.held.get(name, 'no rate reads it')}")
    for name in sorted({*expected.free, *expected.held} - {*stated.free, *stated.held}):
        require(False, f"'{name}' is neither free nor held")
    require(stated.conditions == expected.conditions, "its conditions are not the reading's")
    require(stated.held.keys().isdisjoint(stated.free), "a value is both free and held")
    values = random_values(system, stated.free, random)
    moved = _moved(network, values)
    # Other values may need another domain, or none, which says nothing against the stated one.
    while moved is None or (values and derived.domain and _bounds(moved) != _bounds(derived)):
        values = dict(random.sample(sorted(values.items()), len(values) // 2))
        moved = _moved(network, values)
    require(list(shape_of(moved)) == shape, "other free values give another network")
    return f"fresh random values for {len(values)} free ids change nothing that the tests read"

"""Networks with fewer variables."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from sbml_signcond.network.model import Network
from sbml_signcond.network.terms import Factor, Guard, Powers, Product, with_parts
from sbml_signcond.system import real


def reached(network: Network, products: Iterable[Product]) -> set[int]:
    """The variables and further factors that these products depend on."""
    size = len(network.variables)
    found: set[int] = set()
    waiting = list(products)
    while waiting:
        for index, _ in waiting.pop().powers:
            if index not in found:
                found.add(index)
                waiting += network.factors[index - size].parts if index >= size else ()
    return found


def without_unused_factors(network: Network) -> Network:
    return keep_variables(network, range(len(network.variables)))


def keep_variables(network: Network, kept: Sequence[int]) -> Network:
    """Drop the other variables, which no remaining rate may read, and all that is then unused."""
    size, wanted = len(network.variables), set(kept)
    terms = [term for term in network.terms if not wanted.isdisjoint(term.change)]

    def survives(parts: Iterable[Product]) -> bool:
        return all(index in wanted or index >= size for index in reached(network, parts))

    guards = [guard for guard in network.guards if survives(guard.parts)]
    bounds = [Product(real.ONE, ((index, 1),)) for index in network.domain]
    products = [term.rate for term in terms] + [part for guard in guards for part in guard.parts]
    products += [bound for bound in bounds if survives([bound])]
    factors = sorted(index for index in reached(network, products) if index >= size)
    if len(kept) + len(factors) == size + len(network.factors):
        return network
    numbers = {old: new for new, old in enumerate([*kept, *factors])}

    def side(entries: Powers) -> Powers:
        return tuple((numbers[index], count) for index, count in entries if index in wanted)

    def product(item: Product) -> Product:
        return Product(item.constant, tuple((numbers[index], e) for index, e in item.powers))

    def factor(index: int) -> Factor:
        item = network.factors[index - size]
        return with_parts(item, map(product, item.parts))

    named = {name for term in terms for name, _ in term.parameters}
    return replace(
        network,
        derived_from=network.derived_from if len(kept) == size else None,
        variables=tuple(network.variables[index] for index in kept),
        terms=tuple(
            replace(t, source=side(t.source), target=side(t.target), rate=product(t.rate))
            for t in terms
        ),
        factors=tuple(map(factor, factors)),
        guards=tuple(Guard(guard.id, tuple(map(product, guard.parts))) for guard in guards),
        parameters={name: value for name, value in network.parameters.items() if name in named},
    )


def unread(network: Network) -> list[int]:
    """The variables that no rate depends on."""
    read = reached(network, (term.rate for term in network.terms))
    return [index for index in range(len(network.variables)) if index not in read]


def drop_unread(network: Network) -> Network:
    while dropped := set(unread(network)):
        kept = [index for index in range(len(network.variables)) if index not in dropped]
        network = keep_variables(network, kept)
    return network

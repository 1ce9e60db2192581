"""Networks with fewer variables."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from sbml_signcond.network.model import Network
from sbml_signcond.network.terms import Exponential, Guard, Powers, Product, Sum
from sbml_signcond.system import graph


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


def keep_variables(network: Network, kept: Sequence[int]) -> Network:
    """Drop the other variables, which no remaining rate may read, and all that is then unused."""
    size, wanted = len(network.variables), set(kept)
    terms = [term for term in network.terms if not wanted.isdisjoint(term.change)]
    guards = [
        guard
        for guard in network.guards
        if all(index in wanted or index >= size for index in reached(network, guard.parts))
    ]
    products = [term.rate for term in terms] + [part for guard in guards for part in guard.parts]
    factors = sorted(index for index in reached(network, products) if index >= size)
    if len(kept) + len(factors) == size + len(network.factors):
        return network
    numbers = {old: new for new, old in enumerate([*kept, *factors])}

    def side(entries: Powers) -> Powers:
        return tuple((numbers[index], count) for index, count in entries if index in wanted)

    def product(item: Product) -> Product:
        return Product(item.constant, tuple((numbers[index], e) for index, e in item.powers))

    def factor(index: int) -> Sum | Exponential:
        item = network.factors[index - size]
        parts = tuple(map(product, item.parts))
        return Sum(parts) if isinstance(item, Sum) else Exponential(parts[0])

    named = {name for term in terms for name, _ in term.parameters}
    gone = {v.id: graph.parameter(v.id) for i, v in enumerate(network.variables) if i not in wanted}
    system = network.derived_from
    return replace(
        network,
        derived_from=system.without(gone) if system and gone else system,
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

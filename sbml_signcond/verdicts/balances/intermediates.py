"""A network whose intermediates are merged into one for each term that feeds them.

Intermediates leave at rates proportional to them alone, so at a steady state each is a fixed
combination of the rates that feed it. The steady states of a class are then those of the merged
network at some constants, which depend continuously on the given ones (Feliu and Wiuf, 2013).
"""

from collections.abc import Iterable, Iterator, Set
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import networkx as nx

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.network.pruning import keep_variables
from sbml_signcond.network.terms import Complex, Product, Term
from sbml_signcond.proofs.claims import require
from sbml_signcond.system.real import ONE


class Pool(NamedTuple):
    """Intermediates that turn into each other.

    Each of the `feeds` is a term that makes one, with what is released on each way out from there.
    """

    members: list[int]
    feeds: dict[int, list[Complex]]
    is_open: bool


def misfits(network: Network, members: Set[int]) -> Iterator[int]:
    """Members that keep this from being a set of intermediates."""
    for factor in network.factors:
        yield from (i for part in factor.parts for i, _ in part.powers if i in members)
    yield from (i for i in members if network.variables[i].algebraic)
    for term in network.terms:
        read = [i for i, _ in term.rate.powers if i in members]
        lowered = [i for i, count in term.change.items() if count < 0 and i in members]
        raised = [i for i, count in term.change.items() if count > 0 and i in members]
        is_first_order = [(i, -1) for i in lowered] == [(i, term.change.get(i)) for i in read]
        if not is_first_order or (read and term.rate.powers != ((read[0], 1),)):
            yield from (*read, *lowered)
        elif raised and (term.change[raised[0]] != 1 or (read and len(term.change) > 2)):
            yield from raised
        else:
            yield from raised[1:]


def pools(network: Network, members: Set[int]) -> Iterator[Pool]:
    """Of members without misfits. In an open pool, each is fed and leads to a way out."""
    links = nx.DiGraph()
    links.add_nodes_from(sorted(members))
    fed: dict[int, list[int]] = {index: [] for index in members}
    released: dict[int, list[Complex]] = {index: [] for index in members}
    for number, term in enumerate(network.terms):
        source, target = (
            next((i for i, count in term.change.items() if i in members and count == way), None)
            for way in (-1, 1)
        )
        if source is None and target is not None:
            fed[target].append(number)
        elif source is not None and target is not None:
            links.add_edge(source, target)
        elif source is not None:
            released[source].append(_without(sorted(term.change.items()), members))
    for component in map(sorted, nx.weakly_connected_components(links)):
        feeds: dict[int, list[Complex]] = {}
        starts = [index for index in component if fed[index]]
        for start in starts:
            deadline.check()
            ways = {way for index in _reached(links, [start]) for way in released[index]}
            feeds |= dict.fromkeys(fed[start], sorted(ways))
        ends = _reached(links.reverse(False), [index for index in component if released[index]])
        yield Pool(component, feeds, len(ends) == len(_reached(links, starts)) == len(component))


def _reached(links: nx.DiGraph, starts: list[int]) -> list[int]:
    return [index for layer in nx.bfs_layers(links, starts) for index in layer]


def _without(side: Iterable[tuple[int, Fraction]], members: Set[int]) -> Complex:
    return tuple(item for item in side if item[0] not in members)


def merged(network: Network, members: Set[int]) -> Network:
    """Raises `FaultError` unless these are intermediates. Merged ones take the ids of members."""
    require(next(misfits(network, members), None) is None, "a listed variable is no intermediate")
    terms = [term for term in network.terms if members.isdisjoint(term.change)]
    kept = set(range(len(network.variables))) - members
    for pool in pools(network, members):
        require(pool.is_open, "an intermediate is never made, or never leaves")
        require(len(pool.feeds) <= len(pool.members), "merging would add intermediates")
        for index, (number, ways) in zip(pool.members, pool.feeds.items(), strict=False):
            kept.add(index)
            feed, name = network.terms[number], network.variables[index].id
            change = _without(feed.change.items(), members)
            terms.append(_term(f"into {name}", [*change, (index, ONE)], feed.rate))
            rate = Product(ONE, ((index, 1),))
            terms += [_term(f"out of {name}", [*way, (index, -ONE)], rate) for way in ways]
    return keep_variables(replace(network, terms=tuple(terms), guards=()), sorted(kept))


def _term(name: str, change: list[tuple[int, Fraction]], rate: Product) -> Term:
    source, target = (
        tuple(sorted((i, way * count) for i, count in change if way * count > 0)) for way in (-1, 1)
    )
    return Term(name, True, source, target, rate)

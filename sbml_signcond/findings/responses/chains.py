"""Cuts a long layer into a chain of links, as a cascade whose cycles bind each other's products.

What all links on one side of a cut do to its border is summed up in a few implications, once for
all inputs that they do not read. Any cut is sound.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import or_

import networkx as nx

from sbml_signcond import deadline
from sbml_signcond.findings.responses.deduction import IndexedImplication
from sbml_signcond.findings.responses.equations import Layer, ResponseEquations
from sbml_signcond.findings.responses.queries import Questioner, Subsystem
from sbml_signcond.signs import sparse

_BORDER = 2
# The most links that an input may span.
_SPAN = 3


def _units(equations: ResponseEquations, layer: Layer) -> Iterator[Layer]:
    """Each conservation law, and each group of reduced balances that share terms."""
    rows = list(sparse.reduced(layer.balances).values())
    sharing = nx.Graph((number, ~j) for number, row in enumerate(rows) for j in row)
    groups = [[rows[n] for n in sorted(c) if n >= 0] for c in nx.connected_components(sharing)]
    for balances, laws in [*((g, []) for g in groups), *(([], [n]) for n in layer.laws)]:
        reads = frozenset(equations.reads(balances, laws))
        yield Layer(reads & layer.variables, reads, balances, laws)


def _links(units: Sequence[Layer], first: Layer) -> list[list[Layer]]:
    """Takes the unit that leaves the narrowest border next, and cuts where that is narrow."""
    left, users = list(units), Counter(index for unit in units for index in unit.variables)
    border: set[int] = set()
    links: list[list[Layer]] = [[]]

    def border_after(unit: Layer) -> set[int]:
        return {i for i in border | unit.variables if users[i] > (i in unit.variables)}

    while left:
        deadline.check()
        near = [unit for unit in left if not border.isdisjoint(unit.variables)]
        unit = min(near or ([first] if first in left else left), key=lambda u: len(border_after(u)))
        border = border_after(unit)
        users.subtract(unit.variables)
        left.remove(unit)
        links[-1].append(unit)
        if left and len(border) <= _BORDER:
            links.append([])
    return links


class LinkChain:
    """The links of one layer, with what those `before` and `after` each one imply for it."""

    def __init__(self, equations: ResponseEquations, layer: Layer, questioner: Questioner) -> None:
        units = list(_units(equations, layer))
        # Wherever the first pass starts, it stops at one end of the chain.
        self.links = _links(units, _links(units, units[0])[-1][-1])
        self._equations, self._questioner = equations, questioner
        self._reads = [frozenset().union(*(unit.reads for unit in link)) for link in self.links]
        self.before = self._summaries(self.links)
        self.after = self._summaries(self.links[::-1])[::-1]

    def _summaries(self, links: Sequence[Sequence[Layer]]) -> list[list[IndexedImplication]]:
        own = [frozenset().union(*(unit.variables for unit in link)) for link in links]
        passed = list(accumulate(own, or_))
        ahead = list(accumulate(own[::-1], or_))[::-1]
        found: list[list[IndexedImplication]] = [[]]
        for number, link in enumerate(links[:-1]):
            part, border = Subsystem(self._equations, link), passed[number] & ahead[number + 1]
            count = len(self._questioner.implications)
            for index in sorted(border):
                for sign in (1, 0, -1):
                    others = sorted(border - {index})
                    self._questioner.fixed_signs(part, None, {index: sign}, others, found[-1])
            found.append(self._questioner.implications[count:])
        return found

    def route(self, raised: int) -> Iterator[tuple[list[Layer], list[IndexedImplication]]]:
        """Equations to ask in turn, outwards from the input, with the summaries that then apply."""
        reading = [number for number, reads in enumerate(self._reads) if raised in reads]
        first, last = (reading[0], reading[-1]) if reading else (0, -1)
        if last - first >= _SPAN:
            return
        if reading:
            units = [unit for link in self.links[first : last + 1] for unit in link]
            yield units, self.before[first] + self.after[last]
        yield from ((self.links[n], self.after[n]) for n in range(last + 1, len(self.links)))
        yield from ((self.links[n], self.before[n]) for n in reversed(range(first)))

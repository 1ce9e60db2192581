"""The graph of complexes as a result states it. Its kinetic orders may be symbols."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

import networkx as nx

from sbml_signcond.evidence.entry import Entry
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.network.serial import NetworkData, TermData
from sbml_signcond.network.text import combination_text


@lru_cache(maxsize=256)
def _coefficient(text: str) -> int | Fraction | str:
    try:
        number = Fraction(text)
    except ValueError:
        return text
    return int(number) if number.denominator == 1 else number


def weighted_sum(weights: Mapping[str, str]) -> str:
    """
    >>> weighted_sum({"A": "2", "B": "-1", "C": "a"})
    '2 A - B + a C'
    """
    return combination_text((name, _coefficient(weight)) for name, weight in weights.items())


def direction(term: TermData) -> str:
    """The label by which evidence names one direction of a reaction."""
    return term.reaction + ("" if term.direction == "forward" else " (backward)")


def marked_terms(terms: list[TermData], entry: Entry | None) -> tuple[set[str], str]:
    """The ids of the terms that the evidence for the verdict names, and what it says of them."""
    if isinstance(entry, TwoStates):
        parameters, factors = entry.parameters or {}, entry.factors or {}
        found = {t.id for t in terms if direction(t) in factors or t.parameters.keys() & parameters}
        return found, "has a rate that the witness changes"
    exhibits = list(entry.exhibits()) if entry else []
    if blocked := {name for e in exhibits if e.form == "directions" for name in e.heads}:
        found = {term.id for term in terms if direction(term) in blocked}
        return found, "can carry no flux at a steady state"
    found = {name for e in exhibits if e.form == "balances" for v in e.vectors for name in v}
    # Balances usually involve every term, and then a mark would single out nothing.
    return found if len(found) < len(terms) else set(), "occurs in a balance that the proof uses"


class Complexes:
    """Vertices are numbered in order of appearance. `edges` has the terms of each edge."""

    def __init__(self, network: NetworkData, deciding: Entry | None = None) -> None:
        self.marked, self.meaning = marked_terms(network.terms, deciding)
        self.complexes: list[dict[str, str]] = []
        self.leaving: list[list[TermData]] = []
        self.edges: dict[tuple[int, int], list[TermData]] = {}
        self._numbers: dict[Any, int] = {}
        for term in network.terms:
            first, second = term.vertices or (None, None)
            a, b = self._vertex(first, term.source), self._vertex(second, term.target)
            self.leaving[a].append(term)
            self.edges.setdefault((a, b), []).append(term)
        self.graph = nx.Graph()
        self.graph.add_edges_from(self.edges)
        self.classes: list[list[int]] = sorted(map(sorted, nx.connected_components(self.graph)))

    def _vertex(self, key: str | None, entries: dict[str, str]) -> int:
        fresh = len(self.complexes)
        number = self._numbers.setdefault(key or frozenset(entries.items()), fresh)
        if number == fresh:
            self.complexes.append(entries)
            self.leaving.append([])
        return number

    def fits(self, in_all: int, in_one_class: int) -> bool:
        return len(self.complexes) <= in_all and all(len(c) <= in_one_class for c in self.classes)

    def label(self, vertex: int) -> str:
        return weighted_sum(self.complexes[vertex])

    def orders(self, vertex: int) -> list[str]:
        """Each kinetic-order complex in brackets; for a rate that is no power law, its form."""
        texts = (
            f"({weighted_sum(term.orders)})" if term.power_law else f"∝ {term.rate}"
            for term in self.leaving[vertex]
        )
        return list(dict.fromkeys(texts))

    def between(self, a: int, b: int) -> list[TermData]:
        return self.edges.get((a, b), []) + self.edges.get((b, a), [])

    def marked_in(self, vertices: list[int]) -> list[str]:
        terms = (term for vertex in vertices for term in self.leaving[vertex])
        return list(dict.fromkeys(direction(t) for t in terms if t.id in self.marked))

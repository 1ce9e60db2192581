"""The graph of complexes as a result states it. Its kinetic orders may be symbols."""

from typing import Any

from sbml_signcond.network.serial import NetworkData, TermData
from sbml_signcond.presentation.equations import direction, weighted_sum
from sbml_signcond.presentation.names import Names
from sbml_signcond.report.pictures.diagram import Diagram, Head
from sbml_signcond.verdicts.entry import Entry
from sbml_signcond.verdicts.witness.evidence import TwoStates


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


class Complexes(Diagram):
    """Vertices are numbered in order of appearance. `edges` has the terms of each edge."""

    part = "Linkage class"
    key = "Bold: complex. (Brackets): kinetic orders of a power-law network."

    def __init__(
        self, network: NetworkData, deciding: Entry | None = None, names: Names | None = None
    ) -> None:
        self._names = names
        # Under mass action they repeat the complexes, and other laws have a table of their own.
        powers = all(term.power_law for term in network.terms)
        self.has_orders = powers and any(term.orders != term.source for term in network.terms)
        self.marked, self.meaning = marked_terms(network.terms, deciding)
        self.thick = f"A thick arrow's reaction {self.meaning}."
        self.complexes: list[dict[str, str]] = []
        self.leaving: list[list[TermData]] = []
        self.edges: dict[tuple[int, int], list[TermData]] = {}
        self._numbers: dict[Any, int] = {}
        for term in network.terms:
            first, second = term.vertices or (None, None)
            a, b = self._vertex(first, term.source), self._vertex(second, term.target)
            self.leaving[a].append(term)
            self.edges.setdefault((a, b), []).append(term)
        super().__init__((), self.edges)

    def _vertex(self, key: str | None, entries: dict[str, str]) -> int:
        fresh = len(self.complexes)
        number = self._numbers.setdefault(key or frozenset(entries.items()), fresh)
        if number == fresh:
            self.complexes.append(entries)
            self.leaving.append([])
        return number

    def label(self, vertex: int) -> str:
        return weighted_sum(self.complexes[vertex], self._names)

    def details(self, vertex: int) -> list[str]:
        """Each kinetic-order complex, in brackets."""
        terms = self.leaving[vertex] if self.has_orders else []
        return list(dict.fromkeys(f"({weighted_sum(t.orders, self._names)})" for t in terms))

    def head(self, a: int, b: int) -> Head | None:
        return "arrow" if (a, b) in self.edges else None

    def link(self, a: int, b: int) -> tuple[list[str], bool]:
        terms = self.edges.get((a, b), []) + self.edges.get((b, a), [])
        return self._directions(terms), any(term.id in self.marked for term in terms)

    def marked_in(self, vertices: list[int]) -> list[str]:
        terms = (term for vertex in vertices for term in self.leaving[vertex])
        return self._directions([term for term in terms if term.id in self.marked])

    def _directions(self, terms: list[TermData]) -> list[str]:
        keys = dict.fromkeys(map(direction, terms))
        return [self._names.of(key) if self._names else key for key in keys]

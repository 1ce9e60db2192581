"""The signed influence graph: which variable speeds or slows the change of which."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice, pairwise

import networkx as nx

from sbml_signcond.findings.view import MarkedLoop, views
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.serial import FactorData, NetworkData, TermData
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.numbers import rounded
from sbml_signcond.report.pictures.diagram import Diagram, Head
from sbml_signcond.results.record import Record
from sbml_signcond.system import real
from sbml_signcond.system.numbers import load_number

# For each variable, or factor other than a sum: bounds on a derivative by it, in logarithms.
Slopes = dict[str, tuple[float, float]]
_HEADS: dict[int, Head] = {1: "arrow", -1: "bar", 0: "diamond"}
_MARKS = {1: "→", -1: "⊣", 0: "◇"}
_VERBS = {1: "raises", -1: "lowers", 0: "may raise or lower"}
_TINY = 1e-12
_MOST_LOOPS, _MOST_TRIED, _LONGEST_LOOP = 3, 400, 10


@lru_cache(maxsize=256)
def _number(text: str) -> float:
    return float(rounded(text, 17))


def is_regulated(network: NetworkData) -> bool:
    """Whether the graph of complexes would hide how the model works.

    That is so where most terms make or remove things, and where many are driven from outside.
    """
    if network.symbols:
        return False
    terms = network.terms
    lone = sum(not (term.source and term.target) or term.from_rule for term in terms)
    driven = sum(bool(term.orders.keys() - term.source.keys()) for term in terms)
    is_star = 2 * lone > len(terms) and (driven > 0 or any(term.factors for term in terms))
    return is_star or 3 * driven > len(terms)


class _Factors:
    """The slope of a sum is a mean of those of its parts, so y / (K + y) rises with any y."""

    def __init__(self, factors: Iterable[FactorData]) -> None:
        self._sums: dict[str, Slopes] = {}
        self._others: dict[str, set[tuple[str, int]]] = {}
        for factor in factors:
            if factor.kind == "sum":
                self._sums[factor.id] = self._mean([self._slopes(p.orders) for p in factor.parts])
            else:
                self._others[factor.id] = {
                    (name, sign * way)
                    for part, ways in zip(factor.parts, _directions(factor), strict=True)
                    for name, sign in self.signs(part.orders)
                    for way in ways
                }

    def _slopes(self, orders: Mapping[str, str]) -> Slopes:
        total: Slopes = {}
        for key, text in orders.items():
            for name, ends in self._sums.get(key, {key: (1.0, 1.0)}).items():
                low, high = sorted(end * _number(text) for end in ends)
                before = total.get(name, (0.0, 0.0))
                total[name] = before[0] + low, before[1] + high
        return total

    @staticmethod
    def _mean(parts: list[Slopes]) -> Slopes:
        keys = {key for part in parts for key in part}
        ends = {key: [x for part in parts for x in part.get(key, (0.0, 0.0))] for key in keys}
        return {key: (min(found), max(found)) for key, found in ends.items()}

    def signs(self, orders: Mapping[str, str]) -> set[tuple[str, int]]:
        """Each variable that a product of powers reads, with each sign that its slope may have."""
        return {
            (name, sign * way)
            for key, (low, high) in self._slopes(orders).items()
            for way, may_occur in ((-1, low < -_TINY), (1, high > _TINY))
            if may_occur
            for name, sign in self._others.get(key, [(key, 1)])
        }


def _directions(factor: FactorData) -> list[tuple[int, ...]]:
    """Whether a factor rises or falls with each of its parts."""
    if factor.kind == "difference":
        return [(real.sign(load_number(part.constant)),) for part in factor.parts]
    if factor.kind in FUNCTIONS and FUNCTIONS[factor.kind].directions:
        return [(way,) for way in FUNCTIONS[factor.kind].directions]
    return [(-1, 1) if factor.kind == "opaque" else (1,)] * len(factor.parts)


def _effects(term: TermData, factors: _Factors) -> Iterator[tuple[str, str, int]]:
    """Each variable that the rate reads, each that the term changes, and the sign or 0."""
    signs = factors.signs(term.orders | term.factors)
    for key in term.source | term.target:
        change = _number(term.target.get(key, "0")) - _number(term.source.get(key, "0"))
        for name, sign in sorted(signs) if change else ():
            yield name, key, 0 if (name, -sign) in signs else sign if change > 0 else -sign


class Influences(Diagram):
    """`signs` has 1, -1, or 0 for either. What merely uses itself up gets no edge."""

    part = "Connected part"
    key = "Arrowhead: raises. Bar: lowers. Diamond: may do either."
    thick = "Thick lines lie on the shortest positive feedback loops."

    def __init__(
        self, network: NetworkData, names: Names, mark_loops: bool, given: Sequence[MarkedLoop] = ()
    ) -> None:
        """With `mark_loops`, the shortest positive loops are marked, unless any are `given`."""
        self._labels = [names.of(item.id) for item in network.species]
        numbers = {item.id: number for number, item in enumerate(network.species)}
        factors = _Factors(network.factors)
        # The sign with which an algebraic rule is written means nothing.
        solved = {item.id for item in network.species if item.algebraic}
        self.signs: dict[tuple[int, int], int] = {}
        # Edges that are more than a reactant turning into a product, or taking a partner with it.
        self._regulating: set[tuple[int, int]] = set()
        for term in network.terms:
            for cause, key, sign in _effects(term, factors):
                edge = numbers[cause], numbers[key]
                if cause == key and (sign < 0 or key in solved):
                    continue
                # A piece of a product of differences is no process of its own.
                is_sure = key not in solved and not (cause == key and term.tied)
                self.signs[edge] = sign if is_sure and self.signs.get(edge, sign) == sign else 0
                if cause not in term.source or cause in term.target or cause == key:
                    self._regulating.add(edge)
        super().__init__(range(len(numbers)), (edge for edge in self.signs if edge[0] != edge[1]))
        self.given = [([numbers[key] for key in x.variables], x.meaning) for x in given]
        self.loops = self._positive_loops() if mark_loops and not given else []
        edges = [edge for loop in self.loops for edge in pairwise(loop)]
        edges += [edge for members, _ in self.given for edge in self._edges_among(members)]
        self._marked = {frozenset(edge) for edge in edges}
        if given:
            self.thick = "Thick lines join variables that are unstable by themselves."

    def _edges_among(self, members: list[int]) -> list[tuple[int, int]]:
        return [(a, b) for a, b in self.signs if a != b and a in members and b in members]

    def _caption(self, members: list[int]) -> str:
        """A plain ring is written with its signs, and any other set as a list."""
        rings = list(islice(nx.simple_cycles(nx.DiGraph(self._edges_among(members))), 2))
        if len(rings) == 1 and len(rings[0]) == len(members):
            return self._written(_closed(rings[0]))
        return ", ".join(map(self.label, members))

    def _positive_loops(self) -> list[list[int]]:
        """The shortest few, each closed by its first vertex. Those of a sure sign come first."""
        graph, found = nx.DiGraph(list(self.signs)), []
        for length in range(2, _LONGEST_LOOP + 1, 2):
            cycles = list(islice(nx.simple_cycles(graph, length), _MOST_TRIED))
            loops = (_closed(cycle) for cycle in cycles)
            found = [x for x in loops if self._sign(x) >= 0 and self._regulating & {*pairwise(x)}]
            if len(cycles) == _MOST_TRIED or sum(map(self._sign, found)) >= _MOST_LOOPS:
                break
        return sorted(found, key=lambda loop: (-self._sign(loop), len(loop), loop))[:_MOST_LOOPS]

    def _sign(self, loop: list[int]) -> int:
        return math.prod(self.signs[edge] for edge in pairwise(loop))

    def label(self, vertex: int) -> str:
        return self._labels[vertex]

    def details(self, vertex: int) -> list[str]:
        sign = self.signs.get((vertex, vertex))
        return [] if sign is None else ["↻ raises itself" if sign else "↻ may raise itself"]

    def head(self, a: int, b: int) -> Head | None:
        return _HEADS[self.signs[a, b]] if (a, b) in self.signs else None

    def link(self, a: int, b: int) -> tuple[list[str], bool]:
        edges = (edge for edge in ((a, b), (b, a)) if edge in self.signs)
        texts = [f"{self.label(u)} {_VERBS[self.signs[u, v]]} {self.label(v)}" for u, v in edges]
        return texts, frozenset((a, b)) in self._marked

    def marked_in(self, vertices: Iterable[int]) -> list[str]:
        inside = set(vertices)
        captions = [
            f"{self._caption(members)}: {why}"
            for members, why in self.given
            if members[0] in inside
        ]
        for loop in self.loops:
            if loop[0] in inside:
                doubt = "" if self._sign(loop) else " (if the signs allow)"
                captions.append(self._written(loop) + doubt)
        return captions

    def _written(self, loop: list[int]) -> str:
        steps = (f" {_MARKS[self.signs[a, b]]} {self.label(b)}" for a, b in pairwise(loop))
        return self.label(loop[0]) + "".join(steps)


def loops_of_findings(record: Record) -> list[MarkedLoop]:
    return [loop for view in views() for loop in view.marked_loops(record)]


def influences_of(record: Record, network: NetworkData) -> Influences:
    """Positive loops are marked if the model, or a part of it, can have two steady states."""
    verdicts = [record.verdict, *(part.verdict for _, part in record.parts())]
    return Influences(network, Names(record), "multiple" in verdicts, loops_of_findings(record))


def _closed(cycle: list[int]) -> list[int]:
    start = cycle.index(min(cycle))
    return [*cycle[start:], *cycle[: start + 1]]

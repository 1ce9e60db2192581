"""The signed influence graph: which variable speeds or slows the change of which."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import islice, pairwise

import networkx as nx

from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.serial import FactorData, NetworkData, TermData
from sbml_signcond.report.names import Names
from sbml_signcond.report.pictures.diagram import Diagram, Head
from sbml_signcond.report.pictures.scales import rounded
from sbml_signcond.system import real
from sbml_signcond.system.numbers import load_number

# For each variable, bounds on a quantity's derivative by it, in logarithms.
Slopes = dict[str, tuple[float, float]]
_HEADS: dict[int, Head] = {1: "arrow", -1: "bar", 0: "diamond"}
_MARKS = {1: "→", -1: "⊣", 0: "◇"}
_VERBS = {1: "raises", -1: "lowers", 0: "may raise or lower"}
_MOST_LOOPS, _MOST_TRIED, _LONGEST_LOOP = 3, 400, 10


@lru_cache(maxsize=256)
def _number(text: str) -> float:
    return float(rounded(text, 17))


def is_regulated(network: NetworkData) -> bool:
    """Whether most terms make or remove things, where the graph of complexes is just a star."""
    if network.symbols:
        return False
    lone = sum(not (term.source and term.target) or term.from_rule for term in network.terms)
    reads = (term.factors or term.orders.keys() - term.source.keys() for term in network.terms)
    return 2 * lone > len(network.terms) and any(reads)


def _product(orders: Mapping[str, str], factors: Mapping[str, Slopes]) -> Slopes:
    total: Slopes = {}
    for key, text in orders.items():
        for name, ends in factors.get(key, {key: (1.0, 1.0)}).items():
            low, high = sorted(end * _number(text) for end in ends)
            before = total.get(name, (0.0, 0.0))
            total[name] = before[0] + low, before[1] + high
    return total


def _factor(factor: FactorData, known: Mapping[str, Slopes]) -> Slopes:
    """The slope of a sum is a mean of those of its parts. Of any other, only the sign is kept."""
    parts = [_product(part.orders, known) for part in factor.parts]
    if factor.kind == "difference":
        signs = [real.sign(load_number(part.constant)) for part in factor.parts]
    elif factor.kind == "exp":
        signs = [1]
    else:
        signs = list(FUNCTIONS[factor.kind].directions) if factor.kind in FUNCTIONS else []
    found = {}
    for name in {name: None for part in parts for name in part}:
        bounds = [part.get(name, (0.0, 0.0)) for part in parts]
        weighted = zip(signs or [1] * len(parts), bounds, strict=True)
        ends = [x * sign for sign, pair in weighted for x in pair]
        low, high = (-1, 1) if factor.kind == "opaque" else (min(ends), max(ends))
        is_mean = not signs and factor.kind != "opaque"
        unbounded = (-math.inf if low < 0 else 0.0, math.inf if high > 0 else 0.0)
        found[name] = (low, high) if is_mean else unbounded
    return found


def _effects(term: TermData, factors: Mapping[str, Slopes]) -> Iterator[tuple[str, str, int]]:
    """Each variable that the rate reads, each that the term changes, and each possible sign."""
    changes = {
        key: _number(term.target.get(key, "0")) - _number(term.source.get(key, "0"))
        for key in (*term.source, *term.target)
    }
    for name, (low, high) in _product(term.orders | term.factors, factors).items():
        signs = [-1] * (low < 0) + [1] * (high > 0)
        for key, change in changes.items():
            yield from ((name, key, sign if change > 0 else -sign) for sign in signs if change)


class Influences(Diagram):
    """`signs` has 1, -1, or 0 for either. What merely uses itself up gets no edge."""

    part = "Connected part"
    key = "Arrowhead: raises. Bar: lowers. Diamond: may do either."
    thick = "Thick lines lie on the shortest positive feedback loops."

    def __init__(self, network: NetworkData, names: Names, mark_loops: bool) -> None:
        self._labels = [names.of(item.id) for item in network.species]
        numbers = {item.id: number for number, item in enumerate(network.species)}
        factors: dict[str, Slopes] = {}
        for factor in network.factors:
            factors[factor.id] = _factor(factor, factors)
        self.signs: dict[tuple[int, int], int] = {}
        # Edges that are more than a reactant turning into a product, or taking a partner with it.
        self._regulating: set[tuple[int, int]] = set()
        for term in network.terms:
            for cause, key, sign in _effects(term, factors):
                edge = numbers[cause], numbers[key]
                if cause != key or sign > 0:
                    self.signs[edge] = sign if self.signs.get(edge, sign) == sign else 0
                    if cause not in term.source or cause in term.target or cause == key:
                        self._regulating.add(edge)
        super().__init__(range(len(numbers)), (edge for edge in self.signs if edge[0] != edge[1]))
        self.loops = self._positive_loops() if mark_loops else []
        self._marked = {frozenset(edge) for loop in self.loops for edge in pairwise(loop)}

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
        return ["↻ feeds back on itself"] * ((vertex, vertex) in self.signs)

    def head(self, a: int, b: int) -> Head | None:
        return _HEADS[self.signs[a, b]] if (a, b) in self.signs else None

    def link(self, a: int, b: int) -> tuple[list[str], bool]:
        edges = (edge for edge in ((a, b), (b, a)) if edge in self.signs)
        texts = [f"{self.label(u)} {_VERBS[self.signs[u, v]]} {self.label(v)}" for u, v in edges]
        return texts, frozenset((a, b)) in self._marked

    def marked_in(self, vertices: Iterable[int]) -> list[str]:
        inside = set(vertices)
        return [self._written(loop) for loop in self.loops if loop[0] in inside]

    def _written(self, loop: list[int]) -> str:
        steps = (f" {_MARKS[self.signs[a, b]]} {self.label(b)}" for a, b in pairwise(loop))
        return (
            self.label(loop[0]) + "".join(steps) + " (if the signs allow)" * (not self._sign(loop))
        )


def _closed(cycle: list[int]) -> list[int]:
    start = cycle.index(min(cycle))
    return [*cycle[start:], *cycle[: start + 1]]

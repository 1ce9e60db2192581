"""Which comparisons of constants set the directions of a model's effects, and what keeps them.

Values that are shown to a modeller should not turn a repressor into an activator. The comparisons
are those that the reading `signs` holds, so what it rules out is what such values cannot do.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from weakref import WeakKeyDictionary

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network.model import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.normal.ordered import (
    READING,
    Comparison,
    comparing_flows,
    weighing_differences,
)
from sbml_signcond.network.terms import Term
from sbml_signcond.system import graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number

Places = dict[Node, list[Comparison]]
# Finding them takes as long as reading the rates, and each search and proof asks again.
_KNOWN: WeakKeyDictionary[Network, Places] = WeakKeyDictionary()


class Effects:
    """The stored values keep every comparison. A network without a system has none."""

    def __init__(self, network: Network) -> None:
        self._network = network

    @property
    def _places(self) -> Places:
        if self._network not in _KNOWN:
            _KNOWN[self._network] = _places_of(self._network)
        return _KNOWN[self._network]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """One for each place that needs it, so a text can occur several times."""
        return [item for found in self._places.values() for item in found]

    @cached_property
    def _of_values(self) -> list[Comparison]:
        """Those that other values of the parameters can break."""
        return [item for item in self.comparisons if item.kind != "fixed levels" and item.ids]

    @cached_property
    def margins(self) -> list[Node]:
        """For a search: each is positive just where a strict comparison holds."""
        strict = {(c.text, *c.ids): c for c in self._of_values if not c.is_equal}
        ratios = (graph.apply("divide", item.upper, item.lower) for item in strict.values())
        return [graph.apply("ln", ratio) for ratio in ratios]

    @cached_property
    def balanced(self) -> set[str]:
        """For a search: the ids behind the equalities, which it keeps by leaving them alone."""
        names = {name for item in self._of_values if item.is_equal for name in item.ids}
        return names | self._network.system.inputs(names)

    @cached_property
    def directions(self) -> set[str]:
        """For a search: the directions on which a factor could break a comparison."""
        return {direction for _, pieces in self._pieces for direction in pieces}

    def broken(
        self, parameters: Mapping[str, Number], factors: Mapping[str, Fraction] | None = None
    ) -> list[str]:
        """The comparisons that are not shown to hold with these values, and factors on directions.

        What the file computes from the values follows them.
        """
        if not self.comparisons:
            return []
        stored = self._network.system.values
        values = self._network.system.with_values(parameters, recompute=True).values
        moved = (c for c in self._of_values if any(values[i] != stored[i] for i in c.ids))
        found = [item for item in moved if not _holds(item, values)]
        if factors:
            found += [c for c, tied in self._pieces if len({factors.get(d, 1) for d in tied}) > 1]
        return sorted({item.text for item in found})

    @cached_property
    def _pieces(self) -> list[tuple[Comparison, set[str]]]:
        """Each comparison, with directions that must all have one factor for it to be sure."""
        system, found = self._network.system, []
        for place, comparisons in self._places.items():
            reading = graph.depending(system.rates, {place}.__contains__)
            for flow in (flow for flow in system.flows if flow.rate in reading):
                terms = list(self._terms_of(flow.id.partition(":")[0]))
                for item in comparisons:
                    groups = self._tied(item, terms)
                    found += [(item, group) for group in groups if len(group) > 1]
        return found

    def _terms_of(self, flow: str) -> Iterator[tuple[Term, bool]]:
        """The terms of a reaction or a rate rule, and whether each adds to its rate."""
        for term in self._network.terms:
            shares = dict(term.shares) or {term.reaction: Fraction(1 if term.forward else -1)}
            if term.from_rule and not term.shares:
                shares = {self._network.species[i]: n for i, n in term.change.items()}
            if flow in shares:
                yield term, shares[flow] > 0

    def _tied(self, comparison: Comparison, terms: list[tuple[Term, bool]]) -> Iterator[set[str]]:
        """A mixture such as `a H + a0 (1 - H)` multiplies out to terms of both signs."""
        if comparison.kind in ("difference", "mixed levels"):
            yield from _opposed(terms)
        if comparison.kind != "difference":
            yield from self._levels(terms)

    def _levels(self, terms: list[tuple[Term, bool]]) -> Iterator[set[str]]:
        """The levels of a quotient are among the terms of one sign that divide by a sum."""
        size = len(self._network.variables)
        dividing = [
            (t, adds) for t, adds in terms if any(i >= size and e < 0 for i, e in t.rate.powers)
        ]
        for sign in (True, False):
            yield {term.direction for term, adds in dividing if adds == sign}


def _places_of(network: Network) -> Places:
    """The comparisons, by the difference or the quotient that needs them."""
    system = network.derived_from
    if system and (network.factors or weighing_differences(system)):
        with suppress(UnreadableError, UnsupportedError):
            # A difference that one rate needs to be positive changes how the others are read.
            if not network.domain:
                system = replace(system, flows=tuple(comparing_flows(system)))
            return NormalForm(system, {*network.reading, READING}).comparisons
    return {}


def _opposed(terms: list[tuple[Term, bool]]) -> Iterator[set[str]]:
    """The sides of a difference are opposite terms that are the same but for their constants."""
    alike: dict[object, list[tuple[Term, bool]]] = {}
    for term, adds in terms:
        alike.setdefault(term.rate.powers, []).append((term, adds))
    for group in alike.values():
        if len({adds for _, adds in group}) > 1:
            yield {term.direction for term, _ in group}


def _holds(comparison: Comparison, values: Mapping[str, Number]) -> bool:
    exact = Exact(values.__getitem__)
    with suppress(UnreadableError, UnsupportedError):
        gap = exact.value(comparison.upper) - exact.value(comparison.lower)
        return real.sign(gap) == (0 if comparison.is_equal else 1)
    return False

"""A system with the knobs that a witness may turn: the file's own parameters, or factors."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from sbml_signcond.network.writing import direction_factor
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import System, graph, real
from sbml_signcond.system.floats import Array, Floats, to_float
from sbml_signcond.system.graph import Node
from sbml_signcond.system.parts import parts_of
from sbml_signcond.verdicts.witness.changes import Changes, one_way_rates

# A step in a signed variable is this share of its initial size.
_SIGNED_UNIT = 0.2
Values = dict[str, Fraction]


class SearchSpace:
    """The unknowns of the search: a state, and the constants (knobs) that a witness may change.

    A point of `rates` has the variables, then the `parameters`, then the `directions`.

    The reactions in `forward` must have positive rates, as the assigned values must. So must the
    margins of the comparisons that the changes keep.
    """

    def __init__(self, changes: Changes, by_factors: bool, forward: Collection[str] = ()) -> None:
        self.changes, self.network, self.by_factors = changes, changes.network, by_factors
        self.forward, self.size = forward, len(self.network.variables)
        self.directions = changes.directions if by_factors else []
        self.parameters = _scaling(changes) if by_factors else roots(changes)
        system = self.network.as_system() if by_factors else self.network.system
        if changes.keeps_effects:
            system = replace(system, assigned={**system.assigned, **_margins(changes, system)})
        if forward:
            rates = one_way_rates(self.network, system if by_factors else None)
            guards = {f"rate of {name}": rates[name] for name in forward}
            system = replace(system, assigned={**system.assigned, **guards})
        system = _rewritten(system, _followers(system, set(self.parameters)))
        self.system = _rewritten(system, _positives(system))
        self.free = [*self.parameters, *map(direction_factor, self.directions)]
        self.knobs, parts = len(self.free), len(parts_of(self.system).nodes)
        # The cost of one state in a step, and of all steps so far. A step's overhead is 1.
        self.weight = 0.012 + 5e-5 * (self.size + self.knobs) * (parts + self.size)
        self.spent = 0.0
        self.scales = np.array([to_float(v.scale) for v in self.network.variables])

    @cached_property
    def rates(self) -> Rates:
        rates = Rates(self.system, self.free)
        rates.units[: self.size][rates.plain[: self.size]] *= _SIGNED_UNIT
        return rates

    @cached_property
    def equations(self) -> Equations:
        return self.within(self.network.invariants, [Fraction(0)] * len(self.network.invariants))

    def within(self, laws: list[Sparse], totals: Sequence[real.Number]) -> Equations:
        return Equations(self.rates, Setting(self.system, laws, totals))

    @cached_property
    def plain_knobs(self) -> Array:
        """The knobs that settle no sign and no branch, and so leave the kind of model as it is."""
        deciding = self.changes.scope.deciding
        return np.array([name not in deciding for name in self.free], dtype=bool)

    def values(self, states: Array) -> Array:
        """The variables at these coordinates."""
        rates, size = self.rates, self.size
        return rates.units[:size] * np.where(rates.plain[:size], states, np.exp(states))

    def jacobians(self, singles: Array) -> Array:
        """Of the balances and the totals by the variables, in the equations last adapted."""
        equations, size = self.equations, self.size
        sample = self.rates.sample(singles)
        laws = equations.rows.laws * self.rates.amount_slopes(sample)[:, None]
        laws /= abs(laws).max(axis=2, keepdims=True)
        return np.concatenate([equations.balanced(sample)[1][:, :, :size], laws], axis=1)

    def laws_at(self, amounts: Array) -> list[Sparse]:
        """Conservation laws in which no small total hides as the difference of large ones."""
        return list(sparse.reduced(self.network.invariants, abs(amounts).tolist()).values())

    def named(self, values: Mapping[str, Fraction]) -> tuple[Values, Values]:
        """New values of the knobs as parameters and factors; as parameters alone if they can be."""
        parameters = {name: values[name] for name in self.parameters if name in values}
        factors = {d: values[f] for d in self.directions if (f := direction_factor(d)) in values}
        return as_parameters(self.changes, parameters, factors)


def as_parameters(changes: Changes, parameters: Values, factors: Values) -> tuple[Values, Values]:
    """The same change without factors, if each of their directions has a parameter to itself."""
    own, stored = _own(changes) if factors else {}, changes.network.parameters
    if factors.keys() <= own.keys() and not parameters.keys() & set(own.values()):
        return parameters | {own[d]: stored[own[d]] * x for d, x in factors.items()}, {}  # type: ignore[return-value]
    return parameters, factors


def starts_within(
    system: System, bounds: Mapping[str, tuple[Fraction | float, Fraction | float]]
) -> dict[str, Fraction]:
    """For each initial value that lies outside its range, the nearest end."""
    found = {}
    for variable in system.variables:
        if variable.id in bounds:
            (low, high), start = bounds[variable.id], to_float(variable.initial or 0)
            if not float(low) <= start <= float(high):
                # By its text, a float gives the short decimal that it stands for.
                found[variable.id] = Fraction(str(low if start < low else high))
    return found


def _own(changes: Changes) -> dict[str, str]:
    """For each direction that has one to itself, the parameter that multiplies it."""
    uses: dict[str, list[tuple[str, Fraction]]] = {}
    sizes: dict[str, int] = {}
    for term in changes.network.terms:
        sizes[term.direction] = sizes.get(term.direction, 0) + 1
        for name, exponent in term.parameters:
            uses.setdefault(name, []).append((term.direction, exponent))
    return {
        used[0][0]: name
        for name in roots(changes)
        if (used := uses.get(name))
        and used == [(used[0][0], 1)] * sizes[used[0][0]]
        and isinstance(changes.network.parameters[name], Fraction)
    }


def roots(changes: Changes) -> list[str]:
    """Setting a parameter that is computed from others would cut the file's tie between them."""
    system = changes.network.system
    given = {name for name, item in system.parameters.items() if item.kind != "compartment"}
    return [name for name in changes.parameters if given.isdisjoint(system.inputs([name]))]


def _scaling(changes: Changes) -> list[str]:
    """The parameters that scale terms in a way that a factor on one direction does not."""
    open_directions, terms = set(changes.directions), changes.network.terms
    firsts: dict[str, frozenset[object]] = {}
    found: set[object] = set()
    owners: dict[str, str] = {}
    for term in terms:
        uses = frozenset(term.parameters)
        first = firsts.setdefault(term.direction, uses)
        found.update(dict(uses ^ first if term.direction in open_directions else uses))  # type: ignore[arg-type]
        for name, _ in term.parameters:
            if owners.setdefault(name, term.reaction) != term.reaction:
                found.add(name)
    return [name for name in roots(changes) if name in found]


def _margins(changes: Changes, system: System) -> dict[str, Node]:
    """Constants that the system lacks do not move, so they are numbers there."""
    stored = changes.network.system.values
    numbers = {name: graph.number(x) for name, x in stored.items() if name not in system.parameters}
    margins = changes.effects.margins
    new = graph.substituted(margins, numbers)
    return {f"margin {number}": new[node] for number, node in enumerate(margins)}


def _rewritten(system: System, replacements: Mapping[Node, Node]) -> System:
    """The assigned values keep their own form, so that they can be negative."""
    if not replacements:
        return system
    new = graph.rewritten([*system.rates, *system.assigned.values()], replacements.get)
    keeps = any(node.op != "parameter" for node in replacements)
    return replace(
        system,
        flows=tuple(replace(flow, rate=new[flow.rate]) for flow in system.flows),
        assigned=system.assigned if keeps else {k: new[v] for k, v in system.assigned.items()},
    )


def _followers(system: System, knobs: set[str]) -> dict[Node, Node]:
    """The parameters that are computed from knobs, as expressions in them."""
    definitions = {name: item.definition for name, item in system.parameters.items()}
    definitions |= {v.id: v.definition for v in system.variables}
    starts = {v.id: v.initial for v in system.variables}
    known: dict[str, Node] = {}

    def leaf(node: Node) -> Node | None:
        if node.op not in graph.LEAVES:
            return None
        if (name := node.label) not in known:
            definition = definitions[name]
            if definition is not None and not knobs.isdisjoint(system.inputs([name])):
                known[name] = graph.rewritten([definition], leaf)[definition]
            elif name in starts:
                known[name] = graph.number(1 if (start := starts[name]) is None else start)
            else:
                known[name] = graph.parameter(name)
        return known[name]

    nodes = graph.ordered([*system.rates, *system.assigned.values()])
    defined = (n for n in nodes if n.op == "parameter" and definitions[n.label] is not None)
    return {node: new for node in defined if (new := leaf(node)) is not None}


def _positives(system: System) -> dict[Node, Node]:
    """Differences that must be positive anyway, in a form that is not multiplied out.

    A rate such as k (T - x) would otherwise look like two that balance at x = T.
    """
    added = ("rate of ", "margin ")
    guards = [node for name, node in system.assigned.items() if not name.startswith(added)]
    if not guards:
        return {}
    sums = [node for node in graph.ordered(system.rates) if node.op in ("minus", "plus")]
    points = np.random.default_rng(0).uniform(0.1, 1.0, (2, len(system.variables)))
    values = Floats([*guards, *sums], system.ids, system.values).values(points)
    ratios = values[:, len(guards) :, None] / values[:, None, : len(guards)]
    alike = ((ratios[0] > 0) & (abs(ratios[1] / ratios[0] - 1) < 1e-9)).any(axis=1)
    found = (node for node, is_guard in zip(sums, alike, strict=True) if is_guard)
    return {node: graph.apply("exp", graph.apply("ln", node)) for node in found}

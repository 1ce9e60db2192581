"""What conditions read, where the terms do not show it.

`G > 0` holds at all positive states, so the normal form has no trace of it. That does no harm
while G stays positive. Once G reaches zero, the terms no longer say what the flow does.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network.model import Network
from sbml_signcond.network.normal import polynomials
from sbml_signcond.network.normal.expansion import Expansion
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.pruning import reached
from sbml_signcond.network.zeros import fates
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import Flow, System, graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Node

_REFUSALS = (UnreadableError, UnsupportedError)


@dataclass(frozen=True)
class Switch:
    """A flow that may take another branch once one of its `triggers` is no longer positive.

    A trigger may also be one that takes the model out of its domain. All three fields are by the
    numbers of variables. `reads` has those of all branches.
    """

    change: Sparse
    triggers: frozenset[int]
    reads: frozenset[int]


def has_branches(network: Network) -> bool:
    """Whether a condition reads a variable. It may hold at positive states, and fail at zero."""
    return graph.branches_on_state(network.system.rates)


def drained(network: Network) -> set[int]:
    """The variables that a term lowers with an order below one, or that start negative.

    No other variable gets from a positive value to zero in a finite time.
    """
    found = {i for i, variable in enumerate(network.system.variables) if variable.signed}
    size = len(network.variables)
    for term in network.terms:
        orders = dict(term.rate.powers)
        # A denominator such as 1 + K / x is multiplied out, so only a sum of variables can vanish.
        divisors = [network.factors[i - size] for i, e in term.rate.powers if i >= size and e < 0]
        risky = reached(
            network,
            (p for f in divisors if all(part.powers for part in f.parts) for p in f.parts),
        )
        lowered = (index for index, count in term.change.items() if count < 0)
        found.update(i for i in lowered if orders.get(i, 0) < 1 or i in risky)
    return found


def switches(network: Network) -> list[Switch]:
    """The flows with a hidden branch that a variable can really trigger."""
    branches = _HiddenBranches(network)
    if not (hidden := list(branches)):
        return []
    unsafe = drained(network) | absent_at_first(network, hidden) | branches.read_across_the_edge()
    while True:
        active = [switch for switch in hidden if switch.triggers & unsafe]
        changed = {index for switch in active for index in switch.change}
        if changed <= unsafe:
            return [Switch(s.change, s.triggers & unsafe, s.reads) for s in active]
        unsafe |= changed


def absent_at_first(network: Network, hidden: Sequence[Switch]) -> set[int]:
    """The variables that start at zero, and are not sure to be positive right after."""
    empty = {i for i, variable in enumerate(network.variables) if variable.initial == 0}
    leaking, differences = drained(network), set(network.domain)
    # A difference may start at zero, or below.
    plain = [differences.isdisjoint(reached(network, [term.rate])) for term in network.terms]
    while True:
        triples = zip(network.terms, fates(network, empty), plain, strict=True)
        running = (term for term, fate, is_plain in triples if is_plain and not any(fate))
        made = {index for term in running for index, count in term.change.items() if count > 0}
        made -= leaking.union(*(switch.change for switch in hidden if switch.triggers & empty))
        if made.isdisjoint(empty):
            return empty
        empty -= made


class _HiddenBranches:
    """Yields a switch for each flow with a choice that is the same at all positive states."""

    def __init__(self, network: Network) -> None:
        self._system: System = network.system
        self._reading = network.reading
        self._exact = Exact(self._system.values.__getitem__)
        self._numbers = {name: index for index, name in enumerate(self._system.ids)}

    def __iter__(self) -> Iterator[Switch]:
        everywhere = (test for node in graph.ordered(self._system.rates) for test in _choices(node))
        if not graph.leaves(everywhere, "variable"):
            return
        for flow in self._system.flows:
            settled = (test for test in self._tests(flow) if _is_settled(test, self._expansion))
            if triggers := self._variables(settled):
                change = {self._numbers[name]: count for name, count in flow.change.items()}
                yield Switch(change, triggers, self._variables([flow.rate]))

    def read_across_the_edge(self) -> frozenset[int]:
        """What the conditions read that only the domain settles. The model may leave that."""
        unconfined = Expansion(self._system, frozenset())
        return self._variables(
            test
            for flow in self._system.flows
            for test in self._tests(flow)
            if _is_settled(test, self._expansion) and not _is_settled(test, unconfined)
        )

    def _variables(self, roots: Iterable[Node]) -> frozenset[int]:
        return frozenset(self._numbers[name] for name in graph.leaves(roots, "variable"))

    def _tests(self, flow: Flow) -> Iterator[Node]:
        """The conditions that read a variable, outside the parts that are zero anyway."""
        for node in graph.ordered([flow.rate], self._operands):
            if node not in self._off:
                yield from (test for test in _choices(node) if graph.leaves([test], "variable"))

    def _operands(self, node: Node) -> list[Node]:
        """Without the branches that constants rule out."""
        if node in self._off:
            return []
        if node.op != "piecewise":
            return list(node.args)
        live: list[Node] = []
        for piece, test in zip(node.args[::2], node.args[1::2], strict=False):
            if (sign := self._constant_sign(test)) is None:
                live += [piece, test]
            elif sign:
                return [*live, piece]
        return [*live, node.args[-1]] if len(node.args) % 2 else live

    def _constant_sign(self, node: Node) -> int | None:
        if node not in self._varying:
            with suppress(*_REFUSALS):
                return real.sign(self._exact.value(node))
        return None

    @cached_property
    def _varying(self) -> set[Node]:
        return graph.depending(self._system.rates, lambda node: node.op == "variable")

    @cached_property
    def _off(self) -> set[Node]:
        """The nodes that are zero whichever branch is taken."""
        off: set[Node] = set()
        for node in graph.ordered(self._system.rates):
            if node not in self._varying:
                is_off = self._constant_sign(node) == 0
            elif node.op == "times":
                is_off = not off.isdisjoint(node.args)
            elif node.op == "piecewise":
                is_off = off.issuperset(node.args[::2])
            elif node.op in ("divide", "named"):
                is_off = node.args[0] in off
            else:
                is_off = node.op in ("plus", "minus") and off.issuperset(node.args)
            if is_off:
                off.add(node)
        return off

    @cached_property
    def _expansion(self) -> Expansion:
        form = NormalForm(self._system, self._reading)
        form.rates  # noqa: B018  Reading the rates finds the domain.
        return form.expansion


def _is_settled(test: Node, expansion: Expansion) -> bool:
    truth = graph.apply("piecewise", graph.ONE, test, graph.ZERO)
    with expansion.tentatively(), suppress(*_REFUSALS):
        return not polynomials.varies(expansion.multiplied_out(truth).terms or {})
    return True


def _choices(node: Node) -> Iterator[Node]:
    """Its conditions, with the comparisons that `min`, `max` and `abs` make."""
    yield from graph.conditions(node)
    if node.op == "abs":
        yield graph.apply("lt", node.args[0], graph.ZERO)
    elif node.op in ("min", "max"):
        for place, first in enumerate(node.args):
            yield from (graph.apply("lt", first, second) for second in node.args[:place])

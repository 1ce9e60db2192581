"""The only way in which the import reads a stored value to shape a system.

Whatever becomes a bare number, or decides a branch, keeps its inputs here. They become the
system's `held` values, so no verdict calls them free and no witness changes them.
"""

from collections.abc import Iterable, Mapping

from sbml_signcond.system import graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number


class Reliance:
    """Evaluates constant expressions, and records in `held` which parameters that rests on.

    `values` has those of the parameters and the variables' initial ones. `definitions` says how
    the computed ones among them follow from others. Both may still grow.
    """

    def __init__(
        self,
        exact: Exact,
        values: Mapping[str, Number],
        definitions: Mapping[str, Node],
    ) -> None:
        self._exact, self._values, self._definitions = exact, values, definitions
        self.held: dict[str, str] = {}

    def value(self, node: Node, reason: str) -> Number:
        """The stored value. All that it is computed from is held, for this reason."""
        value = self._exact.value(node)
        self.hold([node], reason)
        return value

    def values_in(self, node: Node, reason: str) -> dict[str, Number]:
        """The stored values of the parameters in an expression, which are then held."""
        self.hold([node], reason)
        return {name: self._values[name] for name in graph.leaves([node], "parameter")}

    def sign(self, node: Node, reason: str) -> int:
        """The stored sign. Only what could change it, without changing its own, is held."""
        sign = real.sign(self._exact.value(node))
        self.hold_sign(node, reason)
        return sign

    def shown(self, node: Node) -> Number:
        """The stored value, for a note. Nothing is held, so nothing else may depend on it."""
        return self._exact.value(node)

    def hold(self, nodes: Iterable[Node], reason: str) -> None:
        """Hold the parameters that these read, directly or through an initial value."""
        for node in graph.ordered(nodes, self._behind_initial_values):
            if node.op == "parameter":
                self.held.setdefault(node.label, reason)

    def hold_sign(self, root: Node, reason: str) -> None:
        waiting, seen = [root], set[str]()
        while waiting:
            if not graph.keeps_sign(node := waiting.pop(), self._values):
                self.hold([node], reason)
                continue
            read = [item.label for item in graph.ordered([node]) if item.op in graph.LEAVES]
            computed = [name for name in read if name in self._definitions and name not in seen]
            seen.update(computed)
            waiting += [self._definitions[name] for name in computed]

    def _behind_initial_values(self, node: Node) -> tuple[Node, ...]:
        is_computed = node.op == "variable" and node.label in self._definitions
        return (self._definitions[node.label],) if is_computed else node.args

"""What the ids and the math of a model mean, as nodes. What has no meaning becomes a fault."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise

from sbml_signcond import deadline
from sbml_signcond.base.recursion import Descent
from sbml_signcond.errors import UnsupportedError
from sbml_signcond.sbml.infinite import Infinities
from sbml_signcond.sbml.mathml import Math, has_nonfinite
from sbml_signcond.sbml.plain import Model, Quantity
from sbml_signcond.system import functions, graph, real
from sbml_signcond.system.graph import Fault, Name, Node

MAX_NODES = 100_000
MAX_OPERANDS = 30_000
Lookup = Callable[[str], Node]

_CONSTANTS = {
    "true": graph.ONE,
    "false": graph.ZERO,
    "avogadro": graph.number(Fraction("6.02214179e23")),
    "pi": graph.number(real.PI),
    "e": graph.apply("exp", graph.ONE),
}
_ARITIES = {
    **dict.fromkeys(("abs", "not", "rate_of"), (1,)),
    **dict.fromkeys(("divide", "power", "implies", "delay"), (2,)),
    **dict.fromkeys(("minus", "root"), (1, 2)),
}
_ANY_ARITY = {"plus", "times", "and", "or", "xor", "piecewise", "min", "max", *graph.RELATIONS}
# Later steps flatten sums of sums and so on, and meet a shared operand as often as it is read.
_FAMILIES = {
    **dict.fromkeys(("plus", "minus"), "sum"),
    **dict.fromkeys(("times", "divide"), "product"),
    **dict.fromkeys(graph.LOGIC, "condition"),
}
_TOO_LARGE = "it is too large to write out"


def refused(message: str, code: str) -> Node:
    return Node("fault", (), Fault(code, message))


def invalid(message: str) -> Node:
    return Node("fault", (), Fault("invalid_sbml", message, invalid=True))


class Namespace:
    """Gives the ids and the math of a model their meaning, as nodes.

    Each id is worked out once. `leaf` gives those that no assignment rule or law defines.

    `infinite` lists the constants that were read and whose stored value is infinite.
    """

    def __init__(
        self,
        model: Model,
        time: Node,
        leaf: Callable[[Quantity], Node],
        rate_of: Callable[["Namespace", str], Node],
    ) -> None:
        self._model, self.time, self._leaf, self._rate_of = model, time, leaf, rate_of
        self._known: dict[object, Node] = {}
        self._active: set[object] = set()
        self._nodes = 0
        self._widths: dict[Node, dict[str, int]] = {}
        self._descent, self._infinities = Descent(), Infinities()
        self.infinite: dict[str, None] = {}

    def root(self, tree: Math) -> Node:
        """The node of a whole law or rule."""
        self._nodes = 0
        deadline.check()
        try:
            return self.math(tree)
        except RecursionError:
            return refused("it is nested too deeply", "too_complex")
        except UnsupportedError as error:
            return Node("fault", (), Fault.of(error))

    def _once(self, key: object, name: str, make: Callable[[], Node]) -> Node:
        if key not in self._known:
            if name in self._active:
                return invalid(f"{name} is defined in terms of itself")
            self._active.add(name)
            try:
                self._known[key] = make()
            finally:
                self._active.discard(name)
        return self._known[key]

    def known(self, name: str) -> Node | None:
        """The node of an id that has been read."""
        return self._known.get(name)

    def lookup(self, name: str) -> Node:
        if node := self._known.get(name):
            return node
        if self._descent.is_waiting(name):
            return invalid(f"'{name}' is defined in terms of itself")
        define = partial(self._once, name, f"'{name}'", partial(self._define, name))
        return self._descent.take(name, define)

    def _define(self, name: str) -> Node:
        model = self._model
        if name in model.assignments:
            kind = model.quantities[name].kind
            return self._made(
                Node("named", (self.math(model.assignments[name]),), Name(kind, name))
            )
        if name in model.quantities:
            return self._quantity(model.quantities[name])
        if name not in model.reactions:
            return invalid(f"'{name}' is not defined")
        law = model.reactions[name].law
        missing = refused("there is none", "missing_kinetic_law")
        rate = self.math(law, partial(self._in_reaction, name)) if law else missing
        return self._made(Node("named", (rate,), Name("reaction", name)))

    def _quantity(self, quantity: Quantity) -> Node:
        node = self._leaf(quantity)
        tree = self._model.initial_assignments.get(quantity.id) or quantity.value
        is_constant = node.op in ("parameter", "fault")
        if is_constant and tree and tree[0] != "num" and self._has_nonfinite:
            is_infinite = self._infinities.define(node, self.math(tree))
            if is_infinite and (node.op == "fault" or tree[0] == "nonfinite"):
                self.infinite[quantity.id] = None
        return node

    @cached_property
    def _has_nonfinite(self) -> bool:
        model = self._model
        values = (quantity.value for quantity in model.quantities.values())
        formulas = (model.initial_assignments, model.assignments, model.functions)
        return has_nonfinite([*values, *(tree for group in formulas for tree in group.values())])

    def _made(self, node: Node) -> Node:
        """A new node, with its infinite operands worked out; or a fault, if it is too wide."""
        node = self._infinities.resolved(node)
        if node.op in ("named", "delay") and node.args[0] in self._widths:
            self._widths[node] = self._widths[node.args[0]]
        elif family := _FAMILIES.get(node.op):
            width = sum(self._widths.get(arg, {}).get(family, 1) for arg in node.args)
            if width > MAX_OPERANDS:
                return refused(_TOO_LARGE, "too_complex")
            self._widths[node] = {family: width}
        return node

    def _in_reaction(self, reaction: str, name: str) -> Node:
        local = f"{reaction}.{name}"
        return self.lookup(local if local in self._model.quantities else name)

    def math(self, tree: Math, lookup: Lookup | None = None) -> Node:
        op, lookup = tree[0], lookup or self.lookup
        if op == "name":
            return lookup(tree[1])
        if op == "num":
            return graph.number(tree[1])
        if op == "nonfinite":
            return self._infinities.literal(tree[1])
        self._nodes += 1
        if self._nodes > MAX_NODES:
            raise UnsupportedError(_TOO_LARGE, "too_complex")
        if op == "call":
            return self._call(tree[1], [self.math(item, lookup) for item in tree[2:]])
        if op == "rate_of" and len(tree) == 2:
            return self._derivative(tree[1], lookup)
        return self._operator(op.strip(), [self.math(item, lookup) for item in tree[1:]])

    def _derivative(self, tree: Math, lookup: Lookup) -> Node:
        if tree[0] != "name":
            return invalid("rateOf needs an id")
        meaning = lookup(tree[1])
        if meaning.op == "parameter" and "." in meaning.label:
            return graph.ZERO
        # In a function, the argument stands for another id.
        known = (key for key, node in self._known.items() if node is meaning)
        name = next((key for key in known if isinstance(key, str)), None)
        if name is None:
            return invalid("rateOf needs an id")
        return self._once(("rate", name), f"rateOf({name})", partial(self._rate_of, self, name))

    def _call(self, name: str, arguments: Sequence[Node]) -> Node:
        definition = self._model.functions.get(name)
        if definition is None or definition[0] != "lambda" or len(definition) < 2:
            return refused(f"the function '{name}' has no definition", "other_function")
        if len(definition) - 2 != len(arguments):
            return invalid(f"the function '{name}' takes {len(definition) - 2} arguments")
        formals = zip(definition[1:-1], arguments, strict=True)
        bound = {formal[1]: actual for formal, actual in formals if formal[0] == "name"}
        if len(bound) < len(arguments):
            return invalid(f"the function '{name}' has arguments without names of their own")
        body = partial(self.math, definition[-1], lambda i: bound.get(i) or self.lookup(i))
        return self._once((name, *arguments), f"the function '{name}'", body)

    def _operator(self, op: str, args: list[Node]) -> Node:
        if op == "time":
            return self.time
        if op in _CONSTANTS:
            return _CONSTANTS[op]
        if op not in _ANY_ARITY:
            counts = _ARITIES.get(op) or (functions.arity(op),)
            if counts == (None,):
                return refused(f"it applies the function '{op}'", "other_function")
            if len(args) not in counts:
                return invalid(f"'{op}' has {len(args)} arguments")
        if op in ("min", "max") and not args:
            return invalid(f"'{op}' has no arguments")
        if op in ("plus", "times") and len(args) < 2:
            return args[0] if args else graph.number(int(op == "times"))
        if op == "root":
            degree = args[0] if len(args) == 2 else graph.number(2)
            return self._operator(
                "power", [args[-1], self._operator("divide", [graph.ONE, degree])]
            )
        if op in graph.RELATIONS and len(args) != 2:
            return self._operator("and", [self._operator(op, [*pair]) for pair in pairwise(args)])
        return self._made(graph.apply(op, *args))

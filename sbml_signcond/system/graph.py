"""Expressions as a graph: what a file defines once is one node, however often it is read.

Operators have MathML's names. The nodes that carry a `label` are:

    num          an exact number
    variable     the id of a variable
    parameter    the id of a constant
    named        a `Name`, for the rule or law that is its one operand
    fault        a `Fault`, in place of math that has no value; it matters only if it is read
"""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from msgspec import Struct

from sbml_signcond.errors import SigncondError, UnreadableError, UnsupportedError
from sbml_signcond.system import real
from sbml_signcond.system.real import Number

RELATIONS = frozenset({"eq", "neq", "lt", "leq", "gt", "geq"})
LOGIC = frozenset({"and", "or", "xor", "not", "implies"})
LEAVES = frozenset({"variable", "parameter"})


class Node(Struct, frozen=True, eq=False):
    """A node of an expression graph: an operator `op`, its operands `args`, and a `label`."""

    op: str
    args: tuple["Node", ...] = ()
    label: Any = None

    # Written out, shared operands could be exponentially long.
    __repr__ = object.__repr__


class Name(NamedTuple):
    """The label of an expression that the file gives an id.

    `kind` is `reaction`, or the kind of the quantity that an assignment rule sets.
    """

    kind: str
    id: str

    @property
    def place(self) -> str:
        if self.kind == "reaction":
            return f"the kinetic law of reaction '{self.id}'"
        return f"the assignment rule for '{self.id}'"


class Fault(NamedTuple):
    """The label of math that has no meaning. Its error is raised only if the math is read.

    `invalid` tells a broken file from a valid one that is refused.
    """

    code: str
    message: str
    invalid: bool = False
    places: tuple[str, ...] = ()

    @classmethod
    def of(cls, error: SigncondError) -> "Fault":
        return cls(error.code, error.message, isinstance(error, UnreadableError), error.places)

    def error(self) -> SigncondError:
        error = (UnreadableError if self.invalid else UnsupportedError)(self.message, self.code)
        error.places = self.places
        return error


def number(value: Number | int) -> Node:
    return Node("num", (), Fraction(value) if isinstance(value, int) else value)


def variable(name: str) -> Node:
    return Node("variable", (), name)


def parameter(name: str) -> Node:
    return Node("parameter", (), name)


def apply(op: str, *args: Node) -> Node:
    return Node(op, args)


ZERO, ONE, TIME = number(0), number(1), Node("time")


def is_number(node: Node, value: int) -> bool:
    return node.op == "num" and node.label == value


def plus(operands: Iterable[Node]) -> Node:
    args = tuple([node for node in operands if node.op != "num" or node.label != 0])
    return Node("plus", args) if len(args) > 1 else args[0] if args else ZERO


def times(*operands: Node) -> Node:
    args = tuple([node for node in operands if node.op != "num" or node.label != 1])
    return Node("times", args) if len(args) > 1 else args[0] if args else ONE


def bare(node: Node) -> Node:
    """The math behind any names."""
    while node.op == "named":
        node = node.args[0]
    return node


def summands(node: Node, sign: int = 1) -> Iterator[tuple[int, Node]]:
    """The parts of nested sums and differences, each with its sign."""
    waiting = [(sign, node)]
    while waiting:
        sign, node = waiting.pop()
        if node.op not in ("plus", "minus", "named"):
            yield sign, node
        elif node.op == "minus":
            waiting += [(-sign, node.args[-1]), *((sign, arg) for arg in node.args[:-1])]
        else:
            waiting += [(sign, arg) for arg in reversed(node.args)]


def ordered(
    roots: Iterable[Node], operands: Callable[[Node], Iterable[Node]] | None = None
) -> Iterator[Node]:
    """Each node once, after its operands, or after those that `operands` gives for it."""
    seen: set[Node] = set()
    # Each node on the path, with its operands that are still to come.
    rest: Iterator[Node] = iter(list(roots))
    path = [(ZERO, rest)]
    while True:
        for node in rest:
            if node not in seen:
                seen.add(node)
                if args := node.args if operands is None else tuple(operands(node)):
                    path.append((node, rest := iter(args)))
                    break
                yield node
        else:
            if len(path) == 1:
                return
            yield path.pop()[0]
            rest = path[-1][1]


def factors(roots: Iterable[Node]) -> Iterator[Node]:
    """The parts of nested products and quotients."""

    def operands(node: Node) -> tuple[Node, ...]:
        return node.args if node.op in ("times", "divide", "named") else ()

    return (node for node in ordered(roots, operands) if not operands(node))


def leaves(roots: Iterable[Node], op: str) -> list[str]:
    """The ids of the variables, or of the parameters, that the expressions read."""
    return list(dict.fromkeys(node.label for node in ordered(roots) if node.op == op))


def conditions(node: Node) -> Iterator[Node]:
    """What this node takes as true or false. A number counts as true unless it is zero."""
    if node.op in RELATIONS:
        yield node
    elif node.op in LOGIC:
        yield from node.args
    elif node.op == "piecewise":
        yield from node.args[1::2]


def branches_on_state(roots: Iterable[Node]) -> bool:
    """Whether a condition in these expressions reads a variable."""
    return bool(leaves((test for node in ordered(roots) for test in conditions(node)), "variable"))


def depending(roots: Iterable[Node], is_source: Callable[[Node], bool]) -> set[Node]:
    """The nodes that are a source or read one."""
    found: set[Node] = set()
    for node in ordered(roots):
        if is_source(node) or not found.isdisjoint(node.args):
            found.add(node)
    return found


def rewritten(roots: Iterable[Node], change: Callable[[Node], Node | None]) -> dict[Node, Node]:
    """Each node's new form. `change` sees the old nodes, and gives None to keep one."""
    new: dict[Node, Node] = {}
    for node in ordered(roots):
        if (replacement := change(node)) is None:
            args = tuple(map(new.__getitem__, node.args))
            replacement = node if args == node.args else Node(node.op, args, node.label)
        new[node] = replacement
    return new


def substituted(roots: Iterable[Node], values: Mapping[str, Node]) -> dict[Node, Node]:
    """Each node's form once the variables and parameters with these ids are replaced."""
    return rewritten(roots, lambda node: values.get(node.label) if node.op in LEAVES else None)


def keeps_positive(root: Node, others: Container[str] = ()) -> bool:
    """Whether its form alone makes an expression positive, if all ids but the `others` are."""

    def operands(node: Node) -> tuple[Node, ...]:
        if node.op == "piecewise":
            return node.args[::2]
        return () if node.op == "exp" else node.args[:1] if node.op == "power" else node.args

    safe = {"plus", "times", "divide", "power", "exp", "named", "min", "max", "piecewise"}
    return all(
        node.op in safe
        or (node.op in LEAVES and node.label not in others)
        or (node.op == "num" and real.sign(node.label) > 0)
        for node in ordered([root], operands)
    )


def keeps_sign(root: Node, values: Mapping[str, Number | None]) -> bool:
    """Whether an expression has one sign as long as each id keeps that of its value."""
    read = (node.label for node in ordered([root]) if node.op in LEAVES)
    signs = {
        name: set(real.parts_by_sign(x)) for name in read if (x := values.get(name)) is not None
    }
    negative = {name for name, found in signs.items() if -1 in found}
    others = {name for name, found in signs.items() if found != {1}}
    # A zero does no harm in sums and products, but a branch or an exponent can get past it.
    is_plain = not any(node.op in ("piecewise", "power") for node in ordered([root]))
    return all(
        keeps_positive(node, negative if is_plain else others)
        for node in factors([root])
        if node.args
    )

"""The signs that an expression can have, from its form alone."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import product

from sbml_signcond.system import graph
from sbml_signcond.system.graph import Node
from sbml_signcond.system.serial import Writer

Signs = frozenset[int]
ANY, POSITIVE, NONNEGATIVE = frozenset({-1, 0, 1}), frozenset({1}), frozenset({0, 1})

_KEEP_SIGN = {"named", "delay", "tanh", "arctan", "sinh", "arcsinh", "arcsin", "arctanh"}


def _sum(first: Signs, second: Signs) -> Signs:
    pairs = list(product(first, second))
    return ANY if any(a * b < 0 for a, b in pairs) else frozenset(a or b for a, b in pairs)


def _negated(signs: Signs) -> Signs:
    return frozenset(-sign for sign in signs)


def _of_factors(factors: Sequence[Node], signs: Callable[[Node], Signs]) -> list[Signs]:
    """Two equal factors make a square."""
    found = list(map(signs, factors))
    mixed = [place for place, item in enumerate(found) if item >= {1, -1}]
    writer = Writer()
    unpaired: dict[int, int] = {}
    for place in mixed if len(mixed) > 1 else ():
        if (number := writer.number(factors[place])) in unpaired:
            found[place] = found[unpaired.pop(number)] = NONNEGATIVE
        else:
            unpaired[number] = place
    return found


def from_operands(
    node: Node, signs: Callable[[Node], Signs], constant: Callable[[Node], Fraction | None]
) -> Signs:
    """The signs that a node can have, from those that `signs` gives for its operands.

    Where the expression is undefined, it has no sign.
    """
    op, args = node.op, node.args
    if op in _KEEP_SIGN:
        return signs(args[0])
    if op in ("exp", "cosh", "sech", "factorial"):
        return POSITIVE
    if op in graph.RELATIONS | graph.LOGIC:
        return NONNEGATIVE
    if op == "abs":
        return frozenset(map(abs, signs(args[0])))
    if op in ("floor", "ceiling"):
        inner = signs(args[0])
        return inner | {0} if (1 if op == "floor" else -1) in inner else inner
    if op == "piecewise":
        return frozenset().union(*map(signs, args[::2]))
    if op == "power":
        base, exponent = signs(args[0]), constant(args[1])
        if exponent is None:
            return base if base == POSITIVE else NONNEGATIVE if base <= NONNEGATIVE else ANY
        base = base if exponent.denominator == 1 and exponent % 2 else frozenset(map(abs, base))
        return base - {0} or ANY if exponent < 0 else base
    if op not in ("plus", "minus", "times", "divide", "min", "max"):
        return ANY
    result, *others = _of_factors(args, signs) if op == "times" else map(signs, args)
    for other in others:
        if op in ("plus", "minus"):
            result = _sum(result, other if op == "plus" else _negated(other))
        elif op in ("min", "max"):
            result = frozenset(map(min if op == "min" else max, product(result, other)))
        else:
            right = other - {0} if op == "divide" else other
            result = frozenset(a * b for a, b in product(result, right)) or ANY
    return _negated(result) if op == "minus" and not others else result

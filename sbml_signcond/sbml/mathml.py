"""libsbml's math trees as nested tuples, and back.

A tree is `("num", Fraction)`, `("name", id)`, `("call", id, *operands)` or `(operator, *operands)`.
"""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import libsbml

Math: TypeAlias = tuple[Any, ...]

_PREFIXES = ("AST_FUNCTION_", "AST_LOGICAL_", "AST_RELATIONAL_", "AST_CONSTANT_", "AST_NAME_")
_OPERATORS = {
    **{
        getattr(libsbml, constant): constant.removeprefix(prefix).lower()
        for prefix in _PREFIXES
        for constant in dir(libsbml)
        if constant.startswith(prefix)
    },
    libsbml.AST_PLUS: "plus",
    libsbml.AST_MINUS: "minus",
    libsbml.AST_TIMES: "times",
    libsbml.AST_DIVIDE: "divide",
    libsbml.AST_POWER: "power",
    libsbml.AST_LAMBDA: "lambda",
}
_CODES = {name: code for code, name in _OPERATORS.items()} | {"power": libsbml.AST_FUNCTION_POWER}


@lru_cache(maxsize=4096)
def decimal(value: float) -> Fraction:
    """The decimal that a finite double prints as."""
    return Fraction(repr(value))


def number(value: float | int | Fraction) -> Math:
    if not isinstance(value, float):
        return ("num", Fraction(value))
    return ("num", decimal(value)) if math.isfinite(value) else ("nonfinite", value)


def read(node: Any) -> Math:
    kind = node.getType()
    if kind == libsbml.AST_NAME:
        return ("name", node.getName())
    if kind in (libsbml.AST_TIMES, libsbml.AST_PLUS):
        return (_OPERATORS[kind], *_operands(node, kind))
    if libsbml.AST_INTEGER <= kind <= libsbml.AST_RATIONAL:
        return _literal(node, kind)
    children = [read(node.getChild(index)) for index in range(node.getNumChildren())]
    if kind == libsbml.AST_FUNCTION:
        return ("call", node.getName(), *children)
    return (_OPERATORS.get(kind) or f"{node.getName() or 'unknown'} ", *children)


def _operands(node: Any, kind: int) -> Iterator[Math]:
    """libsbml nests a sum of n terms n deep, so this is a loop and no recursion."""
    waiting = [node]
    while waiting:
        item = waiting.pop()
        if item is node or item.getType() == kind:
            waiting += [item.getChild(i) for i in reversed(range(item.getNumChildren()))]
        else:
            yield read(item)


def _literal(node: Any, kind: int) -> Math:
    if kind == libsbml.AST_INTEGER:
        return number(node.getInteger())
    if kind == libsbml.AST_RATIONAL and node.getDenominator():
        return ("num", Fraction(node.getNumerator(), node.getDenominator()))
    is_scaled = kind == libsbml.AST_REAL_E and abs(node.getExponent()) <= 1000
    if is_scaled and math.isfinite(node.getMantissa()):
        return ("num", decimal(node.getMantissa()) * Fraction(10) ** node.getExponent())
    return number(node.getReal())


def write(tree: Math) -> Any:
    """The libsbml node of a tree. No text is parsed, so an id such as `time` stays an id."""
    operator, *rest = tree
    if operator in ("num", "nonfinite"):
        node = libsbml.ASTNode(libsbml.AST_REAL)
        whole = operator == "num" and rest[0].denominator == 1 and abs(rest[0]) < 2**31
        node.setValue(int(rest[0]) if whole else float(rest[0]))
        return node
    if operator in ("plus", "times") and len(rest) < 2:
        return write(rest[0] if rest else number(int(operator == "times")))
    if operator in ("name", "call"):
        node = libsbml.ASTNode(libsbml.AST_NAME if operator == "name" else libsbml.AST_FUNCTION)
        node.setName(rest.pop(0))
    else:
        node = libsbml.ASTNode(_CODES[operator])
    for child in rest:
        node.addChild(write(child))
    return node


def has_nonfinite(trees: Iterable[Math | None]) -> bool:
    waiting = [tree for tree in trees if tree]
    while waiting:
        operator, *rest = waiting.pop()
        if operator == "nonfinite":
            return True
        waiting += [item for item in rest if isinstance(item, tuple)]
    return False


def names(tree: Math) -> set[str]:
    """The ids of the symbols and functions that a tree mentions."""
    found, waiting = set(), [tree]
    while waiting:
        operator, *rest = waiting.pop()
        if operator in ("name", "call"):
            found.add(rest.pop(0))
        if operator not in ("num", "nonfinite"):
            waiting += rest
    return found

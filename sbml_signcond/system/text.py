"""Numbers and expressions as people read them."""

from fractions import Fraction
from typing import Any

from sbml_signcond.system import graph, real
from sbml_signcond.system.graph import Node

_INFIX = {
    **{"or": (" or ", 0), "and": (" and ", 1), "eq": (" == ", 2), "neq": (" != ", 2)},
    **{"lt": (" < ", 2), "leq": (" <= ", 2), "gt": (" > ", 2), "geq": (" >= ", 2)},
    **{"plus": (" + ", 3), "minus": (" - ", 3), "times": ("*", 4), "divide": ("/", 4)},
    "power": ("^", 5),
}
_SUM, _ATOM = 3, 6


def number_text(number: Any) -> str:
    """A short form: exact where that takes few digits, otherwise six significant ones."""
    if not isinstance(number, int | Fraction | real.Real):
        return str(number)
    if (
        not isinstance(number, real.Real)
        and number.denominator == 1
        and abs(number.numerator) < 10**12
    ):
        return str(number.numerator)
    try:
        value = float(number)
    except OverflowError:
        value = 0.0
    if not value and number:
        return real.ball(number).str(6, radius=False)
    text = f"{value:.12g}"
    if isinstance(number, real.Real):
        return f"{value:.6g}"
    if Fraction(text) == number:
        return text
    return str(number) if number.denominator < 1000 and abs(value) < 1e6 else f"{value:.6g}"


def formula(root: Node, most: int = 200) -> str:
    """Infix text, in which what a rule defines keeps its id. It is cut after `most` characters."""
    root = graph.bare(root)
    texts: dict[Node, tuple[str, int]] = {}
    for node in graph.ordered([root], lambda node: () if node.op == "named" else node.args):
        text, level = _written(node, texts)
        texts[node] = (text if len(text) <= most else f"{text[:most].rsplit(' ', 1)[0]} ...", level)
    return texts[root][0]


def _written(node: Node, texts: dict[Node, tuple[str, int]]) -> tuple[str, int]:
    if node.op == "num":
        text = number_text(node.label)
        return text, _SUM if text.startswith("-") or "/" in text else _ATOM
    if node.op == "named" or node.op in graph.LEAVES:
        return node.label.id if node.op == "named" else node.label, _ATOM
    if not node.args:
        return "time" if node.op == "time" else "undefined", _ATOM

    def operand(arg: Node, least: int) -> str:
        text, level = texts[arg]
        return text if level >= least else f"({text})"

    if node.op not in _INFIX:
        return f"{node.op}({', '.join(texts[arg][0] for arg in node.args)})", _ATOM
    mark, level = _INFIX[node.op]
    first, *others = node.args
    if not others:
        return (f"-{operand(first, level + 1)}", level) if node.op == "minus" else texts[first]
    later = level + (node.op not in ("plus", "times"))
    parts = [operand(first, level + (node.op == "power")), *(operand(a, later) for a in others)]
    return mark.join(parts).replace(" + -", " - "), level

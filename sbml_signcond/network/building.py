"""Generalized mass-action networks given directly, as the paper draws them."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from sbml_signcond.errors import UsageError
from sbml_signcond.network.model import Network
from sbml_signcond.network.terms import NetworkVariable, Powers, Product, Term
from sbml_signcond.signs.entries import read_number
from sbml_signcond.system.real import ONE

_SUMMAND = re.compile(r"\s*(?:(-?[\d./]+)\s*\*?\s*|([^\W\d]\w*)(?:\s*\*\s*|\s+))?([^\W\d]\w*)\s*")


def build_network(
    vertices: Mapping[Hashable, Any], edges: Iterable[Sequence[Hashable]], name: str = ""
) -> Network:
    """A network from a graph whose vertices carry two complexes. Vertices may share either.

    Parameters
    ----------
    vertices
        For each vertex, a pair of its stoichiometric and its kinetic-order complex; one complex
        alone stands for both. A complex is text such as `"a A + 2 B"` or `"0"`, or a mapping from
        species to numbers. Kinetic orders may be SymPy expressions, and a name in text is a real
        symbol.
    edges
        Pairs of vertices. Each edge has its own rate constant, `k1`, `k2`, ..., stored as 1.
    name
        The name of the network, which its result shows.

    Returns
    -------
    Network
        With one term for each edge. `analyze` takes it.

    Examples
    --------
    >>> build_network({1: ("A + B", "a A + B"), 2: "C"}, [(1, 2), (2, 1)]).symbols
    ('a',)
    """
    labels = {key: _labels(key, value) for key, value in vertices.items()}
    species = list(dict.fromkeys(s for pair in labels.values() for label in pair for s in label))
    numbers = {key: str(number) for number, key in enumerate(labels, 1)}

    def entries(key: Hashable, which: int) -> Powers:
        if key not in labels:
            raise UsageError(f"An edge names the vertex {key!r}, which is not among the vertices.")
        return tuple(sorted((species.index(s), x) for s, x in labels[key][which].items() if x != 0))

    terms = []
    for number, edge in enumerate(edges, 1):
        if not isinstance(edge, Sequence) or len(edge) != 2 or edge[0] == edge[1]:
            raise UsageError(f"An edge is a pair of two different vertices, not {edge!r}.")
        start, end = edge
        source, target, rate = entries(start, 0), entries(end, 0), Product(ONE, entries(start, 1))
        ends, knob = (numbers[start], numbers[end]), ((f"k{number}", ONE),)
        terms.append(Term(f"R{number}", True, source, target, rate, knob, vertices=ends))
    if not any(term.change for term in terms):
        raise UsageError("No edge changes any species, so there are no dynamics.")
    orders = (order for term in terms for _, order in term.rate.powers)
    symbols = {s.name for order in orders for s in getattr(order, "free_symbols", ())}
    return Network(
        tuple(map(NetworkVariable, species)),
        tuple(terms),
        parameters={term.parameters[0][0]: ONE for term in terms},
        name=name,
        reactions={term.reaction: "" for term in terms},
        symbols=tuple(sorted(symbols)),
    )


def _labels(key: Hashable, value: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    pair = value if isinstance(value, tuple | list) else (value, value)
    if len(pair) != 2:
        raise UsageError(f"Vertex {key!r} needs one complex or a pair of complexes.")
    plain, kinetic = (_complex(key, label) for label in pair)
    if not all(isinstance(count, Fraction) and count >= 0 for count in plain.values()):
        raise UsageError(f"The stoichiometric complex of vertex {key!r} needs numbers from 0 up.")
    return plain, kinetic


def _complex(key: Hashable, label: Any) -> dict[str, Any]:
    if not isinstance(label, str | Mapping):
        raise UsageError(f"A complex of vertex {key!r} is neither text nor a mapping: {label!r}.")
    result: dict[str, Any] = {}
    for species, count in _parse(key, label) if isinstance(label, str) else label.items():
        if not getattr(count, "free_symbols", None):
            count = Fraction(read_number(count, f"The count of {species} at vertex {key!r}"))
        result[str(species)] = result.get(str(species), 0) + count
    return result


def _parse(key: Hashable, text: str) -> Iterable[tuple[str, Any]]:
    for summand in text.split("+") if text.strip() not in ("", "0") else ():
        if not (match := _SUMMAND.fullmatch(summand)):
            raise UsageError(f"At vertex {key!r}, {summand.strip()!r} is not like '2 A' or 'a A'.")
        number, symbol, species = match.groups()
        if symbol:
            import sympy

            yield species, sympy.Symbol(symbol, real=True)
        else:
            yield species, number or 1

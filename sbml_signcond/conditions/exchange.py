"""Moving two tableaux to a common basis along shortest paths (matroid intersection).

An arc leads from a basic to a free coordinate where the entry of `a` is nonzero, and from a free to
a basic one where that of `b` is. Along a shortest path the entries form triangular matrices, so
all its exchanges can be made.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from sbml_signcond import deadline
from sbml_signcond.signs.ring import bits
from sbml_signcond.signs.tableau import Tableau


class Arc(NamedTuple):
    tail: int
    head: int
    in_a: bool


def shortest_path(a: Tableau, b: Tableau, starts: int, ends: int) -> list[Arc]:
    """At least one arc from the mask `starts` to the mask `ends`, or none if there is no way."""
    paths: dict[int, list[Arc]] = {e: [] for e in bits(starts)}
    queue = deque(paths)
    while queue:
        for arc in _arcs_from(a, b, queue.popleft()):
            if ends >> arc.head & 1:
                return [*paths[arc.tail], arc]
            if arc.head not in paths:
                paths[arc.head] = [*paths[arc.tail], arc]
                queue.append(arc.head)
    return []


def _arcs_from(a: Tableau, b: Tableau, e: int) -> Iterator[Arc]:
    if e in a.basic:
        row = a.rows[a.basic.index(e)]
        yield from (Arc(e, f, True) for f, x in zip(a.free, row, strict=True) if x)
    if e in b.free:
        j = b.free.index(e)
        yield from (Arc(e, f, False) for f, row in zip(b.basic, b.rows, strict=True) if row[j])


def along(a: Tableau, b: Tableau, path: list[Arc]) -> tuple[Tableau, Tableau]:
    for tail, head, in_a in path:
        if in_a:
            a = a.exchanged(a.basic.index(tail), a.free.index(head))
        else:
            b = b.exchanged(b.basic.index(head), b.free.index(tail))
    return a, b


def at_common_basis(a: Tableau, b: Tableau) -> tuple[Tableau, Tableau] | None:
    """Two tableaux of one rank with one basis and order, or None if they share no basis."""
    b = b.towards(a.basis)
    while a.basis != b.basis:
        deadline.check()
        path = shortest_path(a, b, a.basis & ~b.basis, b.basis & ~a.basis)
        if not path:
            return None
        a, b = along(a, b, path)
    return a, b.ordered_like(a)

"""The rank of a sparse matrix over an exact field, such as FLINT's rationals or residues."""

import heapq
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.signs.sparse import Sparse

# FLINT does about this many operations in the time of one here.
_DENSE_LEAD = 100


def residue(number: Fraction | int, prime: int) -> int:
    """A fraction modulo a prime that does not divide its denominator."""
    return number.numerator * pow(number.denominator, -1, prime) % prime


def rank(rows: Iterable[Sparse], zeros: Callable[[int, int], Any]) -> int:
    """Eliminate while that is cheap. What is left goes into a dense matrix from `zeros`."""
    active = {n: {j: x for j, x in row.items() if x != 0} for n, row in enumerate(rows)}
    users: dict[int, set[int]] = {}
    for number, row in active.items():
        for index in row:
            users.setdefault(index, set()).add(number)
    queue = sorted((len(numbers), index) for index, numbers in users.items())
    found = 0
    while queue:
        count, pivot = heapq.heappop(queue)
        if not count or len(users[pivot]) != count:
            continue
        deadline.check()
        number = min(users[pivot], key=lambda n: (len(active[n]), n))
        if (count - 1) * len(active[number]) * _DENSE_LEAD > len(active) ** 2:
            continue
        row = active.pop(number)
        for index in row:
            users[index].discard(number)
        for other in list(users[pivot]):
            changed, weight = active[other], active[other][pivot] / row[pivot]
            for index, entry in row.items():
                changed[index] = changed.get(index, 0) - weight * entry
                if changed[index] == 0:
                    del changed[index]
                (users[index].add if index in changed else users[index].discard)(other)
        for index in row:
            heapq.heappush(queue, (len(users[index]), index))
        found += 1
    return found + _dense_rank([row for row in active.values() if row], zeros)


def _dense_rank(rows: list[Sparse], zeros: Callable[[int, int], Any]) -> int:
    places = {index: place for place, index in enumerate(sorted(set().union(*rows)))}
    matrix = zeros(len(rows), len(places))
    for number, row in enumerate(rows):
        for index, entry in row.items():
            matrix[number, places[index]] = entry
    return int(matrix.rank()) if rows else 0

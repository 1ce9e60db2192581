"""Exact elimination on sparse rows, for the large and nearly empty matrices of networks."""

import heapq
import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from sbml_signcond import deadline
from sbml_signcond.signs import smt

# The nonzero entries of a vector, integers or fractions, by position.
Sparse: TypeAlias = dict[int, Any]


def of(row: Iterable[Any]) -> Sparse:
    return {index: entry for index, entry in enumerate(row) if entry}


def dense(row: Sparse, width: int) -> list[Any]:
    return [row.get(index, 0) for index in range(width)]


def primitive(row: Sparse) -> Sparse:
    """The positive multiple whose entries are coprime integers."""
    scale = math.lcm(*(entry.denominator for entry in row.values()))
    return _coprime({j: x.numerator * (scale // x.denominator) for j, x in row.items() if x})


def _coprime(row: Sparse) -> Sparse:
    divisor = math.gcd(*row.values())
    return row if divisor <= 1 else {index: entry // divisor for index, entry in row.items()}


def dot(first: Sparse, second: Sparse) -> Any:
    return sum(entry * second[index] for index, entry in first.items() if index in second)


def combination(weights: Sparse, rows: Sequence[Sparse]) -> Sparse:
    total: Sparse = {}
    for number, weight in weights.items():
        for index, entry in rows[number].items():
            total[index] = total.get(index, 0) + weight * entry
    return {index: entry for index, entry in total.items() if entry}


def transpose(rows: Sequence[Sparse], width: int) -> list[Sparse]:
    columns: list[Sparse] = [{} for _ in range(width)]
    for number, row in enumerate(rows):
        for index, entry in row.items():
            columns[index][number] = entry
    return columns


def linear_text(row: Sparse, names: Sequence[str]) -> str:
    """A sparse row times named unknowns, in SMT-LIB."""
    return smt.total(
        names[j] if x == 1 else f"(* {smt.number(x)} {names[j]})" for j, x in row.items()
    )


def _cleared(row: Sparse, pivot: int, by: Sparse) -> Sparse:
    """A positive multiple of `row`, less the multiple of `by` that clears the pivot."""
    divisor = math.gcd(row[pivot], by[pivot])
    keep, take = by[pivot] // divisor, row[pivot] // divisor
    result = dict(row) if keep == 1 else {index: entry * keep for index, entry in row.items()}
    for index, entry in by.items():
        if value := result.get(index, 0) - take * entry:
            result[index] = value
        else:
            del result[index]
    return _coprime(result)


def triangular(rows: Iterable[Sparse], sizes: Sequence[float] | None = None) -> dict[int, Sparse]:
    """A basis of the row space by pivot. A row is positive at its pivot and zero at earlier ones.

    Pivots are chosen to keep rows short; with `sizes`, each is its row's largest column.
    """
    active = {number: primitive(row) for number, row in enumerate(rows) if row}
    users: dict[int, set[int]] = {}
    for number, row in active.items():
        for index in row:
            users.setdefault(index, set()).add(number)
    queue = sorted((len(row), number) for number, row in active.items())
    basis: dict[int, Sparse] = {}
    while queue:
        length, number = heapq.heappop(queue)
        if not length or len(active.get(number, ())) != length:
            continue
        deadline.check()
        row = active.pop(number)
        pivot = min(row, key=lambda j: (0 if sizes is None else -sizes[j], len(users[j]), j))
        basis[pivot] = row = row if row[pivot] > 0 else {j: -x for j, x in row.items()}
        for index in row:
            users[index].discard(number)
        for other in list(users[pivot]):
            active[other] = changed = _cleared(active[other], pivot, row)
            for index in row:
                (users[index].add if index in changed else users[index].discard)(other)
            heapq.heappush(queue, (len(changed), other))
    return basis


def reduced(rows: Iterable[Sparse], sizes: Sequence[float] | None = None) -> dict[int, Sparse]:
    """Like `triangular`, with each row zero at all other pivots. The rows are elementary."""
    done: dict[int, Sparse] = {}
    for pivot, row in reversed(triangular(rows, sizes).items()):
        deadline.check()
        for other in [index for index in row if index in done]:
            row = _cleared(row, other, done[other])
        done[pivot] = row
    return dict(sorted(done.items()))


def rank(rows: Iterable[Sparse]) -> int:
    return len(triangular(rows))


def kernel(
    rows: Iterable[Sparse], width: int, sizes: Sequence[float] | None = None
) -> list[Sparse]:
    """A basis of elementary vectors: one for each column that is no pivot, and positive there."""
    basis = reduced(rows, sizes)
    vectors: dict[int, Sparse] = {index: {index: 1} for index in range(width) if index not in basis}
    for pivot, row in basis.items():
        for index, entry in row.items():
            if index != pivot:
                vectors[index][pivot] = Fraction(-entry, row[pivot])
    return [primitive(dict(sorted(vector.items()))) for vector in vectors.values()]


def completed(rows: Iterable[Sparse], values: Sparse) -> Sparse:
    """The kernel vector that has these values, except at the pivots."""
    vector = dict(values)
    for pivot, row in reversed(triangular(rows).items()):
        vector[pivot] = 0
        top = -dot(row, vector)
        vector[pivot] = top if row[pivot] == 1 else Fraction(top) / row[pivot]
    return {index: entry for index, entry in vector.items() if entry}

"""Column orders and bases in which few rows of a matrix are under way at any one column."""

import random
from collections import Counter
from collections.abc import Sequence

from flint import fmpz_mat

from sbml_signcond import deadline
from sbml_signcond.signs import exact
from sbml_signcond.signs.ring import Row, shortened
from sbml_signcond.signs.tableau import Tableau

_PRIME = 32_749
_MOST_ATTEMPTS = 150
# An attempt takes about as long as this much of the estimated work.
_ATTEMPT_COST = 200_000


def narrow_order(span: Tableau) -> list[int]:
    """A greedy order, of which one end after the other is grown again while that is worth it.

    It affects only speed, so ranks are taken modulo a prime.
    """
    sides = [_columns(side) for side in (span, span.complement())]
    generator = random.Random(0)
    cost, order = _grown(sides, [], generator)
    for attempt in range(_MOST_ATTEMPTS):
        if cost < attempt * _ATTEMPT_COST:
            break
        start = order[:: generator.choice([1, -1])][: generator.randrange(span.width * 2 // 3)]
        if (found := _grown(sides, start, generator))[0] <= cost:
            cost, order = found
    return order


Columns = dict[int, tuple[int, ...]]


def _columns(span: Tableau) -> Columns:
    return {e: _monic(column) for e, column in enumerate(zip(*span.vectors(), strict=True))}


def _monic(column: Sequence[int]) -> tuple[int, ...]:
    """The multiple that starts with 1, and the empty tuple for zero."""
    for x in column:
        if x % _PRIME:
            inverse = pow(x, -1, _PRIME)
            return tuple([y * inverse % _PRIME for y in column])
    return ()


def _grown(
    sides: list[Columns], start: list[int], generator: random.Random
) -> tuple[int, list[int]]:
    """Go on with columns that raise the ranks of span and complement least.

    Beside the order comes an estimate of the work with it.
    """
    order, width, cost, open_rows = list(start), len(sides[0]), 0, 0
    for place in range(width):
        deadline.check()
        if place == len(order):
            order.append(_cheapest(sides, generator))
        open_rows += sum(bool(side[order[place]]) for side in sides) - 1
        cost += 3**open_rows * min(place, width - place) ** 2
        sides = [_contracted(side, order[place]) for side in sides]
    return cost, order


def _cheapest(sides: list[Columns], generator: random.Random) -> int:
    counts = [Counter(side.values()) for side in sides]

    def cost(e: int) -> tuple[int, int, float]:
        # Columns that are parallel to this one come for free afterwards.
        parallel = [count[side[e]] for side, count in zip(sides, counts, strict=True) if side[e]]
        return len(parallel), -sum(parallel), generator.random()

    return min(sides[0], key=cost)


def _contracted(columns: Columns, chosen: int) -> Columns:
    rest = dict(columns)
    if pivot := rest.pop(chosen):
        i = pivot.index(1)
        for e, column in rest.items():
            if column and (factor := column[i]):
                rest[e] = _monic([x - factor * y for x, y in zip(column, pivot, strict=True)])
    return rest


def short_rows(span: Tableau, order: Sequence[int]) -> list[Row]:
    """A basis, with columns in the given order, whose rows start and end in different columns."""
    rows = exact.echelon([[vector[e] for e in order] for vector in span.vectors()], len(order))
    ending_at: dict[int, Row] = {}
    for given in reversed(rows):
        row: Row = given
        while (end := max(j for j, x in enumerate(row) if x)) in ending_at:
            later = ending_at[end]
            row = shortened(
                [later[end] * x - row[end] * y for x, y in zip(row, later, strict=True)]
            )
        ending_at[end] = row
    return list(ending_at.values())


def small_rows(span: Tableau, order: Sequence[int]) -> list[Row]:
    """A basis with small entries, for dense matrices, whose short rows have huge ones.

    Lattice reduction finds the integer vectors that satisfy heavily weighted equations.
    """
    equations, n = span.complement().vectors(), len(order)
    weight = 1 << n + max(abs(x).bit_length() for row in span.vectors() for x in row)
    lattice = [
        [int(k == j) for j in range(n)] + [weight * row[e] for row in equations]
        for k, e in enumerate(order)
    ]
    reduced = [list(map(int, row)) for row in fmpz_mat(lattice).lll().tolist()]
    rows: list[Row] = [row[:n] for row in reduced if not any(row[n:])]
    return rows if len(rows) == span.rank else short_rows(span, order)

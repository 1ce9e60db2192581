"""Comparing all maximal minors of two matrices of one rank, without listing them.

The entries of a tableau are the minors next to its basis. Once they pass, the other minors are
split into those with and those without one coordinate, and both halves are reduced.
"""

import sys
from collections import deque
from collections.abc import Callable
from functools import partial
from math import comb, prod
from typing import NamedTuple

from sbml_signcond import deadline
from sbml_signcond.conditions import exchange
from sbml_signcond.conditions.reduction import Block, reduced
from sbml_signcond.conditions.tableaux import (
    Failure,
    Vectors,
    common_vector,
    solution,
    with_common_signs,
)
from sbml_signcond.signs import simplex
from sbml_signcond.signs.ring import Row, Scalar, bits, mask_of, shortened, sign
from sbml_signcond.signs.tableau import Tableau
from sbml_signcond.signs.vectors import sign_masks

_SHORT_SEARCH = 150
# The number of minors from which `halves` beats branching.
_HALVES_FROM = 10_000

# Given a row of each tableau, the first position at which they fail.
RowTest = Callable[[Row, Row], int | None]


class Conflict(NamedTuple):
    """A common basis, and the cycle of exchanges from it that leads to an offending minor.

    The cycle starts at a basic coordinate, and alternates between free and basic ones.
    """

    basis: int
    cycle: list[int]


def closure_test(a: Row, b: Row) -> int | None:
    for j, x in enumerate(a):
        if x and not (b[j] > 0 if x > 0 else b[j] < 0):
            return j
    return None


def uniqueness_test(a: Row, b: Row) -> int | None:
    for j, x in enumerate(a):
        if x and (b[j] < 0 if x > 0 else b[j] > 0):
            return j
    return None


def closure(a: Tableau, b: Tableau) -> Failure | None:
    b = b.towards(a.basis)
    if b.basis != a.basis:
        stray = next(i for i, e in enumerate(b.basic) if e not in a.basic)
        return partial(_above, a, b.full_row(stray))
    conflict = find_conflict(a, b.ordered_like(a), closure_test)
    return conflict and partial(_closure_vectors, a, b, conflict)


def uniqueness(a: Tableau, b: Tableau) -> Failure | None:
    common = exchange.at_common_basis(a, b)
    if common is None:
        return partial(common_vector, a, b)
    conflict = find_conflict(*common, uniqueness_test)
    return conflict and partial(_uniqueness_vectors, *common, conflict)


def find_conflict(a: Tableau, b: Tableau, test: RowTest) -> Conflict | None:
    """Search two tableaux with one basis and order."""
    if conflict := _failing_entry(a, b, a.basis, test):
        return conflict
    blocks = reduced(Block(a, b, a.basis))
    # A short search first: it settles small blocks, and failures are seldom rare.
    large = []
    for block in blocks:
        stack = [block]
        if conflict := _searched(stack, test, _SHORT_SEARCH):
            return conflict
        if stack:
            large.append(block)
    return _searched_with_halves(large, test)


def _searched(stack: list[Block], test: RowTest, steps: int) -> Conflict | None:
    """Branch depth first, for a number of steps. The stack keeps what is left to do."""
    for _ in range(steps):
        if not stack:
            break
        deadline.check()
        block = stack.pop()
        parts = _split_at_entry(block, test) or _split_at_cycle(block, test)
        if isinstance(parts, Conflict):
            return parts
        for part in parts:
            stack += reduced(part)
    return None


def _searched_with_halves(stack: list[Block], test: RowTest) -> Conflict | None:
    """Hand blocks of a middle size to `halves`, and branch on the others."""
    numeric = all(block.a.is_numeric() and block.b.is_numeric() for block in stack)
    if not stack or not numeric or test not in (closure_test, uniqueness_test):
        return _searched(stack, test, sys.maxsize)
    from sbml_signcond.conditions import halves

    widest = halves.MAX_WIDTH
    while stack:
        block, conflict = stack[-1], None
        width = block.a.width
        if width > widest or comb(width, block.a.rank) < _HALVES_FROM:
            conflict = _searched(stack, test, 1)
        else:
            try:
                basis = halves.offending_basis(*_renumbered(block), test is closure_test)
            except halves.UnsuitableError:
                widest = width - 2
                continue
            stack.pop()
            widest = min(widest + 1, halves.MAX_WIDTH)
            if basis is not None:
                elements = block.a.basic + block.a.free
                conflict = _on_the_way(block, mask_of(elements[k] for k in bits(basis)), test)
        if conflict:
            return conflict
    return None


def _renumbered(block: Block) -> tuple[Tableau, Tableau]:
    basic, free = list(range(block.a.rank)), list(range(block.a.rank, block.a.width))
    a, b = (Tableau(basic, free, t.rows, t.scales, t.det) for t in (block.a, block.b))
    return a, b


def _on_the_way(block: Block, target: int, test: RowTest) -> Conflict:
    """The first conflict on a walk through common bases to one that is known to offend."""
    a, b, basis = block.a, block.b, block.basis
    while True:
        rows = [i for i, e in enumerate(a.basic) if not target >> e & 1]
        columns = [j for j, e in enumerate(a.free) if target >> e & 1]
        a, b = a.part(rows, columns), b.part(rows, columns)
        moved = _failing_entry(a, b, basis, test) or _around_cycle(a, b, basis)
        if isinstance(moved, Conflict):
            return moved
        a, b, basis = moved


def _failing_entry(a: Tableau, b: Tableau, basis: int, test: RowTest) -> Conflict | None:
    for e, a_row, b_row in zip(a.basic, a.rows, b.rows, strict=True):
        if (j := test(a_row, b_row)) is not None:
            return Conflict(basis, [e, a.free[j]])
    return None


def _split_at_entry(block: Block, test: RowTest) -> list[Block] | Conflict:
    """Branch on the fullest row or column. The list is empty if no entry is nonzero in both."""
    rows = list(map(int.__and__, block.a_rows, block.b_rows))
    columns = list(map(int.__and__, block.a_columns, block.b_columns))
    in_row, in_column = [m.bit_count() for m in rows], [m.bit_count() for m in columns]
    on_row = max(in_row) >= max(in_column)
    if not any(in_row):
        return []
    if on_row:
        i = in_row.index(max(in_row))
        j = min(bits(rows[i]), key=in_column.__getitem__)
    else:
        j = in_column.index(max(in_column))
        i = min(bits(columns[j]), key=in_row.__getitem__)
    negative = block.a.rows[i][j] < 0
    a, b = block.a.exchanged(i, j, negative), block.b.exchanged(i, j, negative)
    basis = block.basis ^ 1 << a.basic[i] ^ 1 << a.free[j]
    if conflict := _failing_entry(a, b, basis, test):
        return conflict
    if on_row:
        staying = Block(block.a.without_row(i), block.b.without_row(i), block.basis)
        return [staying, Block(a.without_column(j), b.without_column(j), basis)]
    staying = Block(block.a.without_column(j), block.b.without_column(j), block.basis)
    return [staying, Block(a.without_row(i), b.without_row(i), basis)]


def _split_at_cycle(block: Block, test: RowTest) -> list[Block] | Conflict:
    """Branch on the first row, where the nearest common basis is several exchanges away."""
    moved = _around_cycle(block.a, block.b, block.basis)
    if isinstance(moved, Conflict):
        return moved
    a, b, basis = moved
    if conflict := _failing_entry(a, b, basis, test):
        return conflict
    j = a.free.index(block.a.basic[0])
    staying = Block(block.a.without_row(0), block.b.without_row(0), block.basis)
    return [staying, Block(a.without_column(j), b.without_column(j), basis)]


def _around_cycle(a: Tableau, b: Tableau, basis: int) -> tuple[Tableau, Tableau, int] | Conflict:
    """Move to the nearest common basis without the first row, unless its sign is wrong."""
    path = exchange.shortest_path(a, b, 1 << a.basic[0], 1 << a.basic[0])
    cycle = [arc.tail for arc in path]
    if prod(_cycle_steps(a, b, cycle)) > 0:
        return Conflict(basis, cycle)
    a, b = exchange.along(a, b, path)
    return a, b.ordered_like(a), basis ^ mask_of(cycle)


def _cycle_steps(a: Tableau, b: Tableau, cycle: list[int]) -> list[int]:
    """How a common sign vector changes from each coordinate of a cycle to the next.

    It closes up exactly when the two minors at the cycle's end have a negative product.
    """

    def entry(tableau: Tableau, basic: int, free: int) -> Scalar:
        return tableau.rows[tableau.basic.index(basic)][tableau.free.index(free)]

    pairs = enumerate(zip(cycle, [*cycle[1:], cycle[0]], strict=True))
    return [sign(entry(b, f, e)) if k % 2 else -sign(entry(a, e, f)) for k, (e, f) in pairs]


def _above(a: Tableau, z: Row) -> Vectors:
    return Vectors(solution(simplex.with_signs(a, *sign_masks(z))), z)


def _closure_vectors(a: Tableau, b: Tableau, conflict: Conflict) -> Vectors:
    b = b.towards(conflict.basis)
    return _above(a.towards(conflict.basis), _short_row(b, conflict.cycle[0]))


def _short_row(tableau: Tableau, e: int) -> Row:
    return shortened(tableau.full_row(tableau.basic.index(e)))


def _uniqueness_vectors(a: Tableau, b: Tableau, conflict: Conflict) -> Vectors:
    """Start from signs that agree on the cycle, and let each side copy what the other adds.

    The complement of S~ has any signs on the basis, and S has any signs off it.
    """
    a, b = a.towards(conflict.basis), b.towards(conflict.basis)
    S, signs = a.complement(), {conflict.cycle[0]: 1}
    steps = _cycle_steps(a, b, conflict.cycle)
    for previous, e, step in zip(conflict.cycle, conflict.cycle[1:], steps, strict=False):
        signs[e] = signs[previous] * step
    cycle = mask_of(conflict.cycle)
    plus = mask_of(e for e in signs if signs[e] > 0)
    waiting = deque(
        solution(simplex.with_signs(equations, plus, cycle & ~plus, zeros, zeros))
        for equations, zeros in [(a, S.basis & ~cycle), (b.complement(), b.basis & ~cycle)]
    )
    while waiting:
        for e, x in enumerate(waiting.popleft()):
            if x and e not in signs:
                signs[e] = sign(x)
                waiting.append([signs[e] * y for y in _short_row(b if e in b.basic else S, e)])
    return with_common_signs(a, b, *sign_masks([signs.get(e, 0) for e in range(a.width)]))

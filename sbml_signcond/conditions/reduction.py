"""Shrinking two tableaux with one basis, without changing how their minors compare.

The square submatrices of a tableau are, up to positive factors and a sign that both tableaux
share, the maximal minors of its matrix.
"""

from collections.abc import Iterator, Sequence
from itertools import compress

from sbml_signcond.signs.ring import Row, Scalar, bits
from sbml_signcond.signs.tableau import Tableau


class Block:
    """Two tableaux in the same order, and the supports of their rows and columns as bit masks.

    `basis` is the whole basis, including the coordinates of rows that have been dropped.
    """

    __slots__ = ("a", "a_columns", "a_rows", "b", "b_columns", "b_rows", "basis")

    def __init__(self, a: Tableau, b: Tableau, basis: int) -> None:
        self.a, self.b, self.basis = a, b, basis
        powers = [1 << k for k in range(max(len(a.basic), len(a.free)))]
        self.a_rows = [sum(compress(powers, row)) for row in a.rows]
        self.b_rows = [sum(compress(powers, row)) for row in b.rows]
        self.a_columns = _transposed(self.a_rows, a, powers)
        same = self.a_rows == self.b_rows
        self.b_columns = self.a_columns if same else _transposed(self.b_rows, b, powers)

    def part(self, rows: int, columns: int) -> "Block":
        if rows.bit_count() == len(self.a_rows) and columns.bit_count() == len(self.a_columns):
            return self
        kept = list(bits(rows)), list(bits(columns))
        return Block(self.a.part(*kept), self.b.part(*kept), self.basis)


def _transposed(masks: list[int], tableau: Tableau, powers: list[int]) -> list[int]:
    if not masks:
        return [0] * len(tableau.free)
    return [sum(compress(powers, column)) for column in zip(*tableau.rows, strict=True)]


def reduced(block: Block) -> list[Block]:
    """Smaller blocks that all pass exactly if this one does, given that its entries pass.

    Loops, coloops, and series and parallel elements go, and direct summands come apart.
    """
    rows, columns = (1 << len(block.a_rows)) - 1, (1 << len(block.a_columns)) - 1
    a_columns, b_columns = _Columns(block.a.rows), _Columns(block.b.rows)
    first = True
    while rows & (rows - 1) and columns & (columns - 1):
        rows_before = rows
        rows = _needed(rows, columns, block.a_rows, block.b_rows, block.a.rows, block.b.rows)
        if rows == rows_before and not first:
            break
        columns_before, first = columns, False
        columns = _needed(columns, rows, block.a_columns, block.b_columns, a_columns, b_columns)
        if columns == columns_before:
            break
    if not (rows & (rows - 1) and columns & (columns - 1)):
        return []
    summands = list(_summands(block, rows, columns))
    if summands == [(rows, columns)]:
        return [] if _equal_up_to_scaling(block, rows, columns) else [block.part(rows, columns)]
    large = (block.part(r, c) for r, c in summands if r & (r - 1) and c & (c - 1))
    return [piece for summand in large for piece in reduced(summand)]


class _Columns:
    """The columns of a matrix, made when asked for."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows

    def __getitem__(self, j: int) -> Row:
        return [row[j] for row in self.rows]


Lines = Sequence[Row] | _Columns


def _needed(
    lines: int, across: int, a_masks: list[int], b_masks: list[int], a: Lines, b: Lines
) -> int:
    """The rows (or columns) that are not zero, a unit vector, or a multiple of an earlier one."""
    earlier: dict[tuple[int, int], list[int]] = {}
    for k in bits(lines):
        in_a, in_b = a_masks[k] & across, b_masks[k] & across
        either = in_a | in_b
        if not (in_a and in_b and either & (either - 1)):
            lines ^= 1 << k
        elif (alike := earlier.get((in_a, in_b))) is None:
            earlier[in_a, in_b] = [k]
        elif any(_parallel(a[k], a[m], in_a, b[k], b[m], in_b) for m in alike):
            lines ^= 1 << k
        else:
            alike.append(k)
    return lines


def _parallel(a1: Row, a2: Row, in_a: int, b1: Row, b2: Row, in_b: int) -> bool:
    """Whether the two lines are multiples in both tableaux, by factors of one sign."""
    if not (_proportional(a1, a2, in_a) and _proportional(b1, b2, in_b)):
        return False
    # At a shared position the entries have passed already, so the factors agree in sign.
    if in_a & in_b:
        return True
    i, j = in_a.bit_length() - 1, in_b.bit_length() - 1
    return bool((a1[i] * a2[i] > 0) == (b1[j] * b2[j] > 0))


def _proportional(first: Row, second: Row, mask: int) -> bool:
    last = mask.bit_length() - 1
    x, y = first[last], second[last]
    return not any(first[k] * y - second[k] * x for k in bits(mask ^ 1 << last))


def _summands(block: Block, rows: int, columns: int) -> Iterator[tuple[int, int]]:
    """The strong components of the graph that goes from rows along `a` and back along `b`.

    Two minors that are both nonzero factor over these. Closure also looks at minors that vanish
    in `b` only; its entries have passed, so `b` is nonzero wherever `a` is, and arcs of `a` are
    two-way, which keeps each nonzero minor of `a` square on every component.
    """
    symmetric = block.a_columns is block.b_columns
    while rows:
        start = rows & -rows
        found = _reached(start, rows, columns, block.a_rows, block.b_columns)
        if not symmetric:
            back = _reached(start, rows, columns, block.b_rows, block.a_columns)
            found = found[0] & back[0], found[1] & back[1]
        yield found
        rows, columns = rows & ~found[0], columns & ~found[1]


def _reached(
    start: int, rows: int, columns: int, out_of_row: list[int], out_of_column: list[int]
) -> tuple[int, int]:
    seen_rows, seen_columns, fresh = start, 0, start
    while fresh:
        ahead = 0
        for i in bits(fresh):
            ahead |= out_of_row[i]
        ahead &= columns & ~seen_columns
        seen_columns |= ahead
        fresh = 0
        for j in bits(ahead):
            fresh |= out_of_column[j]
        fresh &= rows & ~seen_rows
        seen_rows |= fresh
    return seen_rows, seen_columns


def _equal_up_to_scaling(block: Block, rows: int, columns: int) -> bool:
    """Whether scaling rows and columns turns one connected tableau into the other."""
    masks = block.a_rows
    if any((masks[i] ^ block.b_rows[i]) & columns for i in bits(rows)):
        return False
    # For each column reached, the ratio b/a that a row of scale 1 would have there.
    ratios: dict[int, tuple[Scalar, Scalar]] = {}
    reached = 0
    while rows:
        i = max(bits(rows), key=lambda i: (masks[i] & reached).bit_count())
        rows ^= 1 << i
        a, b = block.a.rows[i], block.b.rows[i]
        known = [(a[j] * ratios[j][0], b[j] * ratios[j][1]) for j in bits(masks[i] & reached)]
        top, bottom = known[0] if known else (1, 1)
        if any(x * bottom - y * top for x, y in known[1:]):
            return False
        for j in bits(masks[i] & columns & ~reached):
            ratios[j] = b[j] * top, a[j] * bottom
        reached |= masks[i] & columns
    return True

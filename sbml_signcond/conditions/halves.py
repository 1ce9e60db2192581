"""Comparing all maximal minors at once, as products of a left and a right half (Laplace).

Each set of columns in one half gives a vector of minors, indexed by the rows that it uses. A minor
of the whole is the dot product of a left and a right vector. Many sets give the same direction
for `a`, and then one box around their vectors for `b` usually settles them together.

Where the ball of a minor of `b` does not decide, that minor is computed exactly.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from math import prod

import numpy as np
from flint import fmpz_mat

from sbml_signcond import deadline
from sbml_signcond.conditions import layout
from sbml_signcond.conditions.fronts import (
    EXACT_BELOW,
    SLACK,
    Array,
    Half,
    Sets,
    UnsuitableError,
    directions,
    require_exact,
    runs,
)
from sbml_signcond.signs.ring import Row, bits, mask_of, sign
from sbml_signcond.signs.tableau import Tableau

# A set of columns is a mask of 64 bits with a sign.
MAX_WIDTH = 63
_MERGED_FROM = 25
_MAX_UNMERGED = 42
_MAX_DENSE_RANK = 10
# Entries span few enough orders of magnitude that no product of them overflows or underflows.
_MAX_SPREAD = 300
_DENSE_FROM = 2**36
_MAX_DOUBTS = 20_000
_MAX_MERGED_DOUBTS = 1_000
_CHUNK = 100_000


def offending_basis(a: Tableau, b: Tableau, strict: bool) -> int | None:
    """A basis of `a` whose minor in `b` has the wrong sign, or is zero if `strict`.

    The tableaux have one basis, which sets the right sign, and the coordinates 0, 1, 2, ...
    """
    if a.width > MAX_WIDTH:
        raise UnsuitableError
    if a.rank > len(a.free):
        basis = offending_basis(a.complement(), b.complement(), strict)
        return None if basis is None else (1 << a.width) - 1 & ~basis
    order = layout.narrow_order(a)
    a_rows, b_rows = layout.short_rows(a, order), layout.short_rows(b, order)
    if a.rank <= _MAX_DENSE_RANK and prod(max(map(abs, row)) for row in a_rows) > _DENSE_FROM:
        a_rows = layout.small_rows(a, order)
    if _product_sign(a_rows, b_rows, mask_of(map(order.index, a.basic))) < 0:
        b_rows[0] = [-x for x in b_rows[0]]
    mask = _offending(a_rows, b_rows, strict, merges=a.width >= _MERGED_FROM)
    return None if mask is None else mask_of(order[j] for j in bits(mask))


def _offending(a_rows: list[Row], b_rows: list[Row], strict: bool, merges: bool) -> int | None:
    count = 0
    for count, mask in enumerate(_doubtful_bases(a_rows, b_rows, strict, merges), 1):
        if _product_sign(a_rows, b_rows, mask) < strict:
            return mask
        if count > (_MAX_MERGED_DOUBTS if merges else _MAX_DOUBTS):
            raise UnsuitableError
    if not (merges and count):
        return None
    # The exact minor of one basis says nothing of the others that it stands for.
    if len(a_rows[0]) > _MAX_UNMERGED:
        raise UnsuitableError
    return _offending(a_rows, b_rows, strict, merges=False)


def _product_sign(a_rows: Sequence[Row], b_rows: Sequence[Row], mask: int) -> int:
    columns = list(bits(mask))
    x, y = (fmpz_mat([[row[j] for j in columns] for row in m]).det() for m in (a_rows, b_rows))
    return sign(x * y)


def _doubtful_bases(
    a_rows: Sequence[Row], b_rows: Sequence[Row], strict: bool, merges: bool
) -> Iterator[int]:
    if max(abs(x) for row in a_rows for x in row) >= EXACT_BELOW:
        raise UnsuitableError
    b_scaled, unit = _scaled(b_rows)
    # A minor of `b` is a multiple of `unit`, so one above -unit is not negative. Merging rescales.
    floor = None if strict else 0.0 if merges else -unit / 2
    left, right = (Half(a_rows, b_scaled, merges) for _ in range(2))
    columns = deque(range(len(a_rows[0])))
    while columns:
        if len(left) <= len(right):
            left.add(columns.popleft())
        else:
            right.add(columns.pop())
    for size, ours in left.sets.items():
        if (theirs := right.sets.get(len(a_rows) - size)) is not None:
            a_join, b_join = left.a.joining(right.a, size), left.b.joining(right.b, size)
            theirs = Sets(
                theirs.masks, theirs.a @ a_join, theirs.b @ b_join, theirs.b_size @ abs(b_join)
            )
            yield from _compared(_Groups(ours), _Groups(theirs), floor)


def _scaled(rows: Sequence[Row]) -> tuple[list[Row], float]:
    """The rows divided by powers of two to at most 1, and what a minor of 1 becomes."""
    lengths = [[abs(x).bit_length() for x in row if x] for row in rows]
    if sum(max(row) - min(row) + 1 for row in lengths) > _MAX_SPREAD:
        raise UnsuitableError
    shifts = [max(row) for row in lengths]
    scaled: list[Row] = [[x / (1 << k) for x in row] for row, k in zip(rows, shifts, strict=True)]
    return scaled, 1 / (1 << sum(shifts))


class _Groups:
    """Sets grouped by the direction of their vector for `a`, with a box around those for `b`."""

    def __init__(self, sets: Sets) -> None:
        whole, signs = directions(sets.a)
        order, self.starts = runs(whole)
        self.counts = np.diff(self.starts, append=len(whole))
        self.a = whole[order[self.starts]].astype(float)
        self.masks, self.b = sets.masks[order], (sets.b * signs)[order]
        self.b_size = sets.b_size[order]
        self.middle, self.radius = self._boxes()

    def _boxes(self) -> tuple[Array, Array]:
        error = SLACK * self.b_size
        lengths = (abs(self.b) + error).sum(axis=1, keepdims=True)
        lengths[lengths == 0] = 1
        low = np.minimum.reduceat((self.b - error) / lengths, self.starts)
        high = np.maximum.reduceat((self.b + error) / lengths, self.starts)
        # The second term covers the rounding here and in the products of boxes.
        return (low + high) / 2, (high - low) / 2 + SLACK * (abs(low) + abs(high))

    def members(self, groups: Array) -> Array:
        counts = self.counts[groups]
        before = np.cumsum(counts) - counts
        return np.repeat(self.starts[groups] - before, counts) + np.arange(counts.sum())


def _compared(left: _Groups, right: _Groups, floor: float | None) -> Iterator[int]:
    """The bases whose ball is not positive, or not at least `floor` if that is given."""
    require_exact(left.a, right.a.T)
    left_bounds = np.hstack([abs(left.middle) + left.radius, left.radius])
    right_bounds = np.hstack([right.radius, abs(right.middle)])
    step = max(1, _CHUNK // len(right.a))
    for start in range(0, len(left.a), step):
        deadline.check()
        rows = slice(start, start + step)
        signs = np.sign(left.a[rows] @ right.a.T)
        least = signs * (left.middle[rows] @ right.middle.T) - left_bounds[rows] @ right_bounds.T
        doubts = (signs != 0) & ~(least > 0 if floor is None else least >= 0)
        for k in np.flatnonzero(doubts.any(axis=1)).tolist():
            groups = np.flatnonzero(doubts[k])
            yield from _members_compared(left, start + k, right, groups, signs[k, groups], floor)


def _members_compared(
    left: _Groups, group: int, right: _Groups, groups: Array, signs: Array, floor: float | None
) -> Iterator[int]:
    theirs = right.members(groups)
    b = (right.b[theirs] * np.repeat(signs, right.counts[groups])[:, None]).T
    error = 4 * SLACK * right.b_size[theirs].T
    first, end = left.starts[group], left.starts[group] + left.counts[group]
    step = max(1, _CHUNK // len(theirs))
    for start in range(first, end, step):
        deadline.check()
        ours = slice(start, min(start + step, end))
        least = left.b[ours] @ b - left.b_size[ours] @ error
        passed = least > 0 if floor is None else least >= floor
        if not passed.all():
            for i, j in np.argwhere(~passed):
                yield int(left.masks[start + i] | right.masks[theirs[j]])

"""The minors of all sets of columns in one half of two matrices, one column after another.

Each set gives a vector of minors, indexed by the rows that it uses. Those of `a` are exact
integers. Those of `b` are balls: the radius is `SLACK` times a sum of absolute values.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sbml_signcond import deadline
from sbml_signcond.signs.ring import Row, bits, mask_of

# Of integers or of floats, depending on the matrix.
Array: TypeAlias = NDArray[Any]

# A column rounds an entry at most 14 times, and the last sum has at most 253 terms. So the fewer
# than 2**11 roundings change a result by less than a quarter of this share of its absolute sum.
# Another quarter is for the distances between merged vectors.
SLACK = 2.0**-40
EXACT_BELOW = 2.0**52
_MAX_OPEN_ROWS = 10
_MAX_STORED = 32_000_000
# Vectors for `b` that agree to about this many bits are merged.
_ALIKE_BITS = 34


class UnsuitableError(Exception):
    """The pair is too large or too ill-scaled for this method."""


class Sets(NamedTuple):
    """Sets of columns of one size, as masks, and a vector of minors of each kind for each."""

    masks: Array
    a: Array
    b: Array
    b_size: Array


class Front:
    """The sets of rows that the columns so far can use, by size, each set with its position."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.places: dict[int, dict[int, int]] = {0: {0: 0}}
        self._waiting = [mask_of(j for j, x in enumerate(row) if x) for row in rows]
        self._started = 0

    def step(self, j: int) -> dict[tuple[int, int], Array]:
        """Pass column `j`. Gives the linear maps by old size and by whether the column is taken."""
        entries = [(i, row[j]) for i, row in enumerate(self.rows) if row[j]]
        self._waiting = [mask & ~(1 << j) for mask in self._waiting]
        self._started |= mask_of(i for i, _ in entries)
        finished = mask_of(i for i, mask in enumerate(self._waiting) if not mask)
        if (self._started & ~finished).bit_count() > _MAX_OPEN_ROWS:
            raise UnsuitableError
        old, self.places = self.places, {}
        moves: dict[tuple[int, int], list[tuple[int, int, float]]] = {}
        for size, places in old.items():
            for used, k in places.items():
                options = [(0, used, 1)] + [
                    (1, used | 1 << i, -x if (used >> i).bit_count() % 2 else x)
                    for i, x in entries
                    if not used >> i & 1
                ]
                for taken, new, x in options:
                    if not finished & ~new:
                        targets = self.places.setdefault(size + taken, {})
                        move = k, targets.setdefault(new, len(targets)), x
                        moves.setdefault((size, taken), []).append(move)
        return {
            (size, taken): _matrix(len(old[size]), len(self.places[size + taken]), listed)
            for (size, taken), listed in moves.items()
        }

    def joining(self, right: "Front", size: int) -> Array:
        """The map after which a right vector's dot product with a left one is their minor.

        The right half was read backwards. That changes a sign which `a` and `b` share.
        """
        ours, theirs = self.places[size], right.places[len(self.rows) - size]
        moves = []
        for used, k in ours.items():
            if (others := (1 << len(self.rows)) - 1 & ~used) in theirs:
                inversions = sum((used >> i).bit_count() for i in bits(others))
                moves.append((theirs[others], k, (-1.0) ** inversions))
        return _matrix(len(theirs), len(ours), moves)


def _matrix(height: int, width: int, entries: Sequence[tuple[int, int, float]]) -> Array:
    matrix = np.zeros((height, width))
    for i, j, x in entries:
        matrix[i, j] = x
    return matrix


class Half:
    """All sets of the columns so far that may be part of a basis of `a`, by size.

    With `merges`, one set stands for all whose two vectors are multiples of its own by factors of
    one sign. Whatever columns follow, their minors then compare alike.
    """

    def __init__(self, a_rows: Sequence[Row], b_rows: Sequence[Row], merges: bool) -> None:
        self.a, self.b, self._merges = Front(a_rows), Front(b_rows), merges
        self.sets = {0: Sets(np.zeros(1, np.int64), *np.ones((3, 1, 1)))}

    def __len__(self) -> int:
        return sum(len(found.masks) for found in self.sets.values())

    def add(self, j: int) -> None:
        deadline.check()
        a_maps, b_maps = self.a.step(j), self.b.step(j)
        parts: dict[int, list[Sets]] = {}
        for (size, taken), a_map in a_maps.items():
            if (old := self.sets.get(size)) is not None:
                # Where `b` has no minor left at all, its vector is a single zero.
                b_width = len(self.b.places.setdefault(size + taken, {-1: 0}))
                b_map = b_maps.get((size, taken), np.zeros((old.b.shape[1], b_width)))
                parts.setdefault(size + taken, []).append(_mapped(old, taken << j, a_map, b_map))
        self.sets = {}
        while parts:
            size, listed = parts.popitem()
            if len((found := Sets(*map(np.concatenate, zip(*listed, strict=True)))).masks):
                self.sets[size] = _merged(found) if self._merges else found
        if sum(array.size for found in self.sets.values() for array in found) > _MAX_STORED:
            raise UnsuitableError


def _mapped(sets: Sets, column: int, a_map: Array, b_map: Array) -> Sets:
    require_exact(sets.a, a_map)
    a = sets.a @ a_map
    kept = np.flatnonzero(a.any(axis=1))
    b, b_size = sets.b[kept] @ b_map, sets.b_size[kept] @ abs(b_map)
    return Sets(sets.masks[kept] | column, a[kept], b, b_size)


def require_exact(first: Array, second: Array) -> None:
    """Integers below 2**53 add and multiply exactly, in whatever order."""
    if max(first.max(), -first.min()) * abs(second).sum(axis=0).max() >= EXACT_BELOW:
        raise UnsuitableError


def directions(vectors: Array) -> tuple[Array, Array]:
    """The multiples with coprime entries and a positive first one, and the signs of the factors."""
    whole = vectors.astype(np.int64)
    signs = np.where(whole[np.arange(len(whole)), (whole != 0).argmax(axis=1)] < 0, -1, 1)[:, None]
    whole *= signs
    rest = np.flatnonzero(~(abs(whole) == 1).any(axis=1))
    whole[rest] //= np.maximum(np.gcd.reduce(whole[rest], axis=1), 1)[:, None]
    return whole, signs


def runs(whole: Array, *others: Array) -> tuple[Array, Array]:
    """An order that brings equal rows together, and where each run of them starts.

    Within a run, the rows of `whole` are sure to be equal. A collision may split a run.
    """
    random = np.random.default_rng(0)
    keys = np.sum([m @ random.integers(2**62, size=m.shape[1]) for m in (whole, *others)], axis=0)
    order = np.argsort(keys, kind="stable")
    is_new = np.r_[True, np.diff(keys[order]) != 0]
    again = np.flatnonzero(~is_new)
    is_new[again] = (whole[order[again]] != whole[order[again - 1]]).any(axis=1)
    return order, np.flatnonzero(is_new)


def _merged(sets: Sets) -> Sets:
    """The ball that is kept grows until it holds the balls of those that go."""
    whole, signs = directions(sets.a)
    lengths = abs(sets.b).max(axis=1, keepdims=True)
    lengths[lengths == 0] = 1
    b, b_size = sets.b / (signs * lengths), sets.b_size / lengths
    if not np.isfinite(b_size.max()):
        raise UnsuitableError
    order, starts = runs(whole, np.rint(b * 2**_ALIKE_BITS).astype(np.int64))
    counts, kept = np.diff(starts, append=len(order)), order[starts]
    for place in range(1, counts.max()):
        firsts = starts[counts > place]
        stays, goes = order[firsts], order[firsts + place]
        reach = b_size[goes] + abs(b[goes] - b[stays]) * (4 / SLACK)
        b_size[stays] = np.maximum(b_size[stays], reach)
    return Sets(sets.masks[kept], whole[kept].astype(float), b[kept], b_size[kept])

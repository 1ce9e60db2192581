"""Linear systems in ball arithmetic. A large one is first reduced by sparse elimination."""

import heapq
from collections.abc import Iterator, Mapping, Sequence

from flint import arb, arb_mat

from sbml_signcond import deadline
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.system.balls import Gradient

NO_STATE = "the interval step finds no steady state in the box"
# With more rows than this, a dense inverse is slow.
LARGE = 100
# FLINT does about this many operations in the time of one here.
_DENSE_LEAD = 30


class Eliminated:
    """Gaussian elimination on balls. It succeeds only if every matrix in the `rows` is regular.

    It goes on while the rows are sparse. The rest is inverted approximately, with an error bound.
    Raises `FaultError`.
    """

    def __init__(self, rows: Sequence[Gradient]) -> None:
        smooth = all(entry.is_finite() for row in rows for entry in row.values())
        require(smooth, "a rate is not smooth in the box")
        self._rest = {number: dict(row) for number, row in enumerate(rows)}
        self._users: dict[int, set[int]] = {index: set() for index in range(len(rows))}
        for number, row in enumerate(rows):
            for index in row:
                self._users[index].add(number)
        self._steps: list[tuple[int, int, Gradient, Gradient]] = []
        for number, pivot in self._pivots():
            self._eliminate(number, pivot)
        places = {index: place for place, index in enumerate(self._users)}
        dense = [{places[i]: x for i, x in row.items()} for row in self._rest.values()]
        self._inverse, self._excess = arb_mat(0, 0), arb(0)
        if dense:
            self._inverse = approximate_inverse(dense)
            for line in (self._inverse * as_matrix(dense) - identity(len(dense))).tolist():
                size = sum(map(abs, line), arb(0))
                require(size < 0.5, NO_STATE)
                self._excess = self._excess.max(size.upper())

    def _pivots(self) -> Iterator[tuple[int, int]]:
        """In the shortest row, the entry that is not small and has the shortest column."""
        queue = sorted((len(row), number) for number, row in self._rest.items())
        while queue:
            length, number = heapq.heappop(queue)
            if not length or len(row := self._rest.get(number, {})) != length:
                continue
            least = max(abs(x).upper() for x in row.values()) / 1000
            fit = [(len(self._users[i]), i) for i, x in row.items() if abs(x) > least]
            if fit and (min(fit)[0] - 1) * length * _DENSE_LEAD <= len(self._rest) ** 2:
                changed = self._users[pivot := min(fit)[1]] - {number}
                yield number, pivot
                for other in changed:
                    heapq.heappush(queue, (len(self._rest[other]), other))

    def _eliminate(self, number: int, pivot: int) -> None:
        deadline.check()
        row, weights = self._rest.pop(number), {}
        for index in row:
            self._users[index].discard(number)
        for other in self._users.pop(pivot):
            changed = self._rest[other]
            weights[other] = weight = changed.pop(pivot) / row[pivot]
            for index, entry in row.items():
                if index != pivot:
                    changed[index] = changed.get(index, 0) - weight * entry
                    self._users[index].add(other)
        self._steps.append((number, pivot, row, weights))

    def solve(self, values: Sequence[arb]) -> list[arb]:
        """Balls that hold the solution for every matrix in the rows and vector in the `values`."""
        right, found = list(values), {}
        for number, _, _, weights in self._steps:
            for other, weight in weights.items():
                right[other] = right[other] - weight * right[number]
        if self._rest:
            # With e = |R A - I| < 1, the solution is within |R b| e / (1 - e) of R b.
            near = (self._inverse * arb_mat([[right[n]] for n in self._rest])).entries()
            error = arb(0, 2) * self._excess * sum(map(abs, near))
            found = {index: x + error for index, x in zip(self._users, near, strict=True)}
        for number, pivot, row, _ in reversed(self._steps):
            known = sum((x * found[i] for i, x in row.items() if i != pivot), arb(0))
            found[pivot] = (right[number] - known) / row[pivot]
        return [found[index] for index in range(len(right))]


def as_matrix(rows: Sequence[Mapping[int, arb]]) -> arb_mat:
    result = arb_mat(len(rows), len(rows))
    for number, row in enumerate(rows):
        for index, entry in row.items():
            result[number, index] = entry
    return result


def identity(size: int) -> arb_mat:
    return as_matrix([{index: arb(1)} for index in range(size)])


def approximate_inverse(rows: Sequence[Mapping[int, arb]]) -> arb_mat:
    """Any matrix would be sound in the interval step; a good one makes it succeed."""
    import numpy as np

    smooth = all(entry.is_finite() for row in rows for entry in row.values())
    require(smooth, "a rate is not smooth in the box")
    values = np.zeros((len(rows), len(rows)))
    for number, row in enumerate(rows):
        values[number, list(row)] = [float(entry) for entry in row.values()]
    with np.errstate(all="ignore"):
        sizes = abs(values).max(axis=1)
        try:
            inverse = np.linalg.inv(values / sizes[:, None]) / sizes
            if abs(inverse @ values - np.eye(len(rows))).sum(axis=1).max() < 1e-3:
                return arb_mat(inverse.tolist())
        except np.linalg.LinAlgError:
            pass
    try:
        return as_matrix(rows).mid().solve(identity(len(rows)), algorithm="approx").mid()
    except ZeroDivisionError:
        raise FaultError(NO_STATE) from None

"""Lower bounds on the rank of a matrix of balls."""

from collections import Counter
from collections.abc import Mapping, Sequence

from flint import arb

from sbml_signcond import deadline


def has_rank(rows: Sequence[Mapping[int, arb]], least: int) -> bool:
    """Whether Gaussian elimination shows at least this rank for every matrix within the balls.

    Rare columns are the pivots, so that sparse rows stay short.
    """
    users = Counter(column for row in rows for column in row)
    done: dict[int, dict[int, arb]] = {}
    for number, given in enumerate(rows):
        if not 0 < least - len(done) <= len(rows) - number:
            break
        deadline.check()
        row = dict(given)
        for pivot, other in done.items():
            if pivot in row:
                weight = row.pop(pivot)
                row.update({j: row.get(j, arb(0)) - weight * x for j, x in other.items()})
        if nonzero := [j for j, x in row.items() if x > 0 or x < 0]:
            pivot = min(nonzero, key=users.__getitem__)
            done[pivot] = {j: x / row[pivot] for j, x in row.items() if j != pivot}
    return len(done) >= least

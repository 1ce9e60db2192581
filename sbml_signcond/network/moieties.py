"""Conservation laws as a modeller knows them: the totals of moieties."""

from collections.abc import Sequence
from itertools import product

from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse

# Comparisons of supports. The nonnegative laws of a network can be exponentially many.
_MOST_STEPS = 400_000


def moieties(laws: Sequence[Sparse], size: int) -> list[Sparse]:
    """A basis of the same span, with the shortest nonnegative laws that it can have.

    Each of the `laws` must be positive at a place where the others are zero.
    """
    mixed = [law for law in laws if min(law.values()) < 0]
    if not mixed:
        return sorted(laws, key=sorted)
    rays = sorted(_rays(list(laws)), key=lambda ray: (len(ray), sum(ray.values()), sorted(ray)))
    candidates = [*rays, *sorted(mixed, key=len)]
    preference = range(0, -len(candidates), -1)
    chosen = sparse.triangular(sparse.transpose(candidates, size), preference)
    found = (dict(sorted(candidates[number].items())) for number in chosen)
    return sorted(found, key=lambda law: (min(law.values()) < 0, sorted(law)))


def _rays(rays: list[Sparse]) -> list[Sparse]:
    """The nonnegative laws of minimal support, or those found within the steps.

    This is double description, as in `signs.rays`, but sparse and from a basis that is nearly done.
    """
    steps = _MOST_STEPS
    while waiting := {i for ray in rays for i, y in ray.items() if y < 0}:
        signs: dict[int, tuple[list[int], list[int]]] = {index: ([], []) for index in waiting}
        for number, ray in enumerate(rays):
            for index in waiting.intersection(ray):
                signs[index][ray[index] < 0].append(number)
        if lost := {n for above, below in signs.values() if not above for n in below}:
            rays = [ray for number, ray in enumerate(rays) if number not in lost]
            continue
        place = min(sorted(waiting), key=lambda i: len(signs[i][0]) * len(signs[i][1]))
        pairs = list(product(*signs[place]))
        if (steps := steps - (len(pairs) + 4) * len(rays)) < 0:
            break
        supports = [ray.keys() - waiting for ray in rays]
        joined = []
        for a, b in pairs:
            both = supports[a] | supports[b]
            if sum(support <= both for support in supports) == 2:
                weights = {a: -rays[b][place], b: rays[a][place]}
                joined.append(sparse.primitive(sparse.combination(weights, rays)))
        rays = [ray for ray in rays if ray.get(place, 0) >= 0] + joined
    return [ray for ray in rays if min(ray.values()) > 0]

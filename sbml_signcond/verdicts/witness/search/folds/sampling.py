"""Pairs of steady points whose Jacobians differ in sign: in the whole network, or in a part."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse as sp

from sbml_signcond import deadline
from sbml_signcond.system.floats import Array
from sbml_signcond.verdicts.witness.search.folds.balanced import Balanced, BalancedPoint

_ROUNDS = 6
_WHOLE_SAMPLES = 40
_WHOLE_FLUXES = 4
# Standard deviations of ln x, by turns.
_SPREADS = (3.0, 6.0, 1.0)
_PART_SAMPLES = 600
_LARGEST_PART = 30
_MOST_MODES = 12
_MOST_RETREATS = 12
Pair = tuple[BalancedPoint, BalancedPoint]


def opposites(model: Balanced, random: np.random.Generator) -> Iterator[Pair]:
    """Each round tries a small subnetwork, if all flows are free for that, and then the whole."""
    ones = np.ones(model.choices.shape[1])
    if (base := model.cheapest(ones, ones)) is None:
        return
    has_parts = not (model.is_tied.any() or model.flows.shapes)
    for turn in range(deadline.tries(_ROUNDS)):
        for modes in _subnetworks(model, random) if has_parts else ():
            if (found := _in_part(model, modes, random)) is not None:
                yield from _lifted(model, *found, base)
        if model.flows.shapes and turn % 2 == 0:
            # Shapes never lead out of the domain, and even fluxes keep the Jacobian well scaled.
            moves = ~model.pinned & (np.arange(len(model.centre)) >= model.size)
            yield from _in_whole(model, [base], 0.5 * (1 + turn % 6) * moves, random)
        else:
            spreads = _SPREADS[turn % len(_SPREADS)] * ~model.pinned
            yield from _in_whole(model, _uneven(model, random), spreads, random)


def _subnetworks(model: Balanced, random: np.random.Generator) -> Iterator[Array]:
    """Ever more flux modes, while they stay few. Each is attached to the rest by rare species."""
    touches = sp.csr_array(model.changes != 0).astype(float)
    rarity = 1 / touches.sum(axis=1).clip(1)
    used, modes = np.zeros(model.width, bool), []
    column = random.integers(model.width)
    for _ in range(_MOST_MODES):
        least = (np.arange(model.width) == column).astype(float)
        costs = np.where(used, 0.01, 1.0) * random.uniform(1, 2, model.width)
        if (mode := model.cheapest(costs, least)) is None:
            return
        modes.append(mode / mode.max())
        used |= mode > 0
        yield np.array(modes)
        inside = touches @ used > 0
        nearness = (inside * rarity) @ touches - 0.01 * (~inside @ touches)
        if inside.sum() > _LARGEST_PART or used.all():
            return
        column = np.where(used, -np.inf, nearness * random.uniform(1, 1.5, model.width)).argmax()


def _in_part(
    model: Balanced, modes: Array, random: np.random.Generator
) -> tuple[Pair, Array] | None:
    """A pair for the subnetwork of these modes, and which variables it has."""
    used = np.flatnonzero(modes.any(axis=0))
    changes = model.changes[:, used].toarray()
    rows, columns = model.floats.pattern
    entries = np.flatnonzero(np.isin(rows, used))
    present = changes.any(axis=1)
    present[columns[entries]] = True
    if len(inside := np.flatnonzero(present)) > _LARGEST_PART or len(modes) % 3:
        return None
    count, spread = _PART_SAMPLES, random.uniform(0.5, 3.0, (_PART_SAMPLES, 1))
    logs = np.tile(model.centre, (count, 1))
    logs[:, inside] += spread * random.normal(size=(count, len(inside)))
    fluxes = np.exp(spread * random.normal(size=(count, len(modes)))) @ modes[:, used]
    values, slopes = model.floats.entries(states := np.exp(logs))
    values, slopes = values * model.turns, slopes * model.turns[rows]
    jacobians = np.zeros((count, len(used), len(inside)))
    places = np.searchsorted(used, rows[entries]), np.searchsorted(inside, columns[entries])
    jacobians[:, *places] = slopes[:, entries] * states[:, columns[entries]]
    basis, rank = np.linalg.svd(changes[inside])[0].T, np.linalg.matrix_rank(changes[inside])
    top = basis[:rank] @ changes[inside] @ (jacobians * (fluxes / values[:, used])[:, :, None])
    square = np.hstack([top, basis[rank:] * (states[:, inside] / model.scales[inside])[:, None]])
    square /= np.linalg.norm(square, axis=2, keepdims=True)
    valid = (values[:, used] > 0).all(axis=1) & np.isfinite(square).all(axis=(1, 2))
    sizes = np.linalg.det(np.where(valid[:, None, None], square, 0.0))
    if min(sizes.max(), -sizes.min()) < 1e-14:
        return None
    whole = np.zeros((2, model.width))
    whole[:, used] = fluxes[best := [sizes.argmin(), sizes.argmax()]]
    return (BalancedPoint(logs[best[0]], whole[0]), BalancedPoint(logs[best[1]], whole[1])), present


def _lifted(model: Balanced, pair: Pair, present: Array, base: Array) -> Iterator[Pair]:
    """All else is made so scarce and so slow that the signs stay apart."""
    slowest = min(point.fluxes[point.fluxes > 0].min() for point in pair)
    for share in (1e-1, 1e-3, 1e-5, 1e-7):
        first, second = (
            BalancedPoint(
                logs + np.log(share) * ~present, fluxes + share * slowest * base / base.max()
            )
            for logs, fluxes in pair
        )
        if model.jacobian(first).sign * model.jacobian(second).sign < 0:
            yield first, second
            return


def _uneven(model: Balanced, random: np.random.Generator) -> list[Array]:
    """A few balanced fluxes whose entries differ widely in size."""
    draws = np.exp(random.normal(size=(_WHOLE_FLUXES, 2, model.choices.shape[1])))
    found = (model.cheapest(costs, sizes**3) for costs, sizes in draws)
    return [flux for flux in found if flux is not None]


def _in_whole(
    model: Balanced, fluxes: list[Array], spreads: Array, random: np.random.Generator
) -> Iterator[Pair]:
    """Random points around the centre, with mixtures of these fluxes."""
    seen: dict[int, BalancedPoint] = {}
    for _ in range(_WHOLE_SAMPLES if fluxes else 0):
        logs = _inside(model, spreads * random.normal(size=len(spreads)))
        point = BalancedPoint(
            logs, np.exp(spreads.max() * random.normal(size=len(fluxes))) @ fluxes
        )
        seen[model.jacobian(point).sign] = point
        if 1 in seen and -1 in seen:
            yield seen.pop(1), seen.pop(-1)


def _inside(model: Balanced, shift: Array) -> Array:
    """The shifted centre. The variables of a rate go back until that rate has its sign again."""
    rows, columns = model.floats.pattern
    for attempt in range(_MOST_RETREATS):
        if not (wrong := np.isnan(model.values(model.centre + shift))).any():
            break
        read = columns[wrong[rows]]
        shift[read[read < model.size]] *= 0.2 if attempt < 3 else 0.0
    return model.centre + shift

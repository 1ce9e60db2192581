"""What keeps a solution usable: states that lie apart, survive rounding, and attract.

Each margin is a number that should not be positive. Its square, weighted, adds to the cost.
"""

from typing import NamedTuple

import numpy as np

from sbml_signcond.numerics.least_squares import Residuals
from sbml_signcond.numerics.linear import solve_dense
from sbml_signcond.numerics.stability import within_class
from sbml_signcond.system.floats import Array
from sbml_signcond.verdicts.witness.search.problem import WitnessProblem

# A typical variable may move by this many per cent for one per cent in the constants.
_GAIN = 12.0
# The least damped oscillation has Re / |eigenvalue| below minus this. A saddle is far above.
_DAMPING = 0.1
STABLE = -0.01
SADDLE = 50.0
_WEIGHTS = (20.0, 0.7, 500.0)
_NEAR = 0.3
_NUDGE = 1e-6


class Margins(NamedTuple):
    """The margins of each point, and their slopes.

    `drift` is the point's distance from a true solution. `instability` has a number for each of
    its states, which is negative for a stable one.
    """

    values: Array
    slopes: Array
    drift: Array
    instability: Array


def weights(problem: WitnessProblem) -> Array:
    """Of the distances, of the gain, and of each state's damping."""
    return np.repeat(_WEIGHTS, [len(problem.pairs), 1, problem.count])


def margins(
    problem: WitnessProblem, points: Array, linear: Residuals, gap: float, sloped: bool
) -> Margins:
    """`linear` has the equations at these points. The slopes are right only if `sloped`."""
    logs, apart = problem.distances(points)
    drift, gain, gain_slopes = _gain(problem, points, linear, sloped)
    instability, instability_slopes = _instability(problem, points, sloped)
    values = np.hstack([np.log(gap) - logs, gain[:, None], instability + _DAMPING])
    slopes = np.concatenate([-apart, gain_slopes[:, None], instability_slopes], axis=1)
    return Margins(values, np.nan_to_num(slopes, posinf=0.0, neginf=0.0), drift, instability)


def _gain(
    problem: WitnessProblem, points: Array, linear: Residuals, sloped: bool
) -> tuple[Array, ...]:
    """The length of Newton's step, and how strongly the states answer the shifts, with slopes."""
    rows, split = slice(problem.anchors.stop), problem.knobs.start
    own, slopes = linear.jacobian[:, rows, :split], np.zeros(points.shape)
    sides = np.dstack([linear.values[:, rows], linear.jacobian[:, rows, split:]])
    answers = solve_dense(own, sides)
    drift, answers = abs(answers[:, :, 0]).max(axis=1), answers[:, :, 1:]
    gain = np.linalg.norm(answers, axis=(1, 2))
    most = _GAIN * np.sqrt(split)
    if sloped and (gain > most / 3).any():
        # Where the gain is large, the answers are nearly all multiples of one.
        lead = np.einsum("bik,bk->bi", answers, answers.sum(axis=1) + 1e-9)
        lead = np.einsum("bik,bk->bi", answers, np.einsum("bik,bi->bk", answers, lead))
        lead /= np.linalg.norm(lead, axis=1, keepdims=True)
        cause = np.einsum("bik,bi->bk", answers, lead) / gain[:, None] ** 2
        there = problem.measured(points + _NUDGE * np.hstack([lead, -cause])).jacobian[:, rows]
        left = solve_dense(own.transpose(0, 2, 1), lead)
        slopes = np.einsum("bi,bij->bj", left, linear.jacobian[:, rows] - there) / _NUDGE
    return drift, np.log(gain / most + 1e-9), slopes


def _instability(problem: WitnessProblem, points: Array, sloped: bool) -> tuple[Array, Array]:
    """How unstable each state is, with the slopes of that by the point's coordinates.

    Of the two least damped eigenvalues, it is arcsinh(mean real part / geometric mean of the
    moduli). That is negative for a stable state, and passes smoothly through a Hopf point. A state
    whose least damped eigenvalue is real and negative has -1, and a saddle has `SADDLE`.
    """
    space, shape = problem.space, (len(points), problem.count)
    slopes = np.zeros((*shape, points.shape[1]))
    if space.rates.system.has_delays:
        return np.full(shape, SADDLE), slopes
    singles = problem.singles(points).reshape(shape[0] * shape[1], -1)
    jacobians, lifts = within_class(space.equations, singles)
    if not jacobians.shape[-1]:
        # Algebraic rules and conserved totals leave nothing to move.
        return np.full(shape, -1.0), slopes
    jacobians = np.nan_to_num(jacobians, posinf=0.0, neginf=0.0)
    values = np.linalg.eigvals(jacobians).astype(complex)
    pairs = np.take_along_axis(values, _leading(values), axis=1)
    instability = np.arcsinh(pairs.real.mean(axis=1) / np.sqrt(abs(pairs.prod(axis=1))))
    instability = np.where((pairs[:, 0].imag == 0) & (pairs[:, 0].real < 0), -1.0, instability)
    is_lost = abs(values).min(axis=1) <= 1e-13 * abs(values).max(axis=1)
    instability[is_lost | ((values.real > 0).sum(axis=1) % 2 == 1)] = SADDLE
    near = np.flatnonzero((instability > -_NEAR) & (instability < SADDLE) & sloped)
    if len(near):
        found = _instability_slopes(problem, singles[near], jacobians[near], lifts[near])
        for number, row in zip(near.tolist(), found, strict=True):
            point, state = divmod(number, problem.count)
            slopes[point, state, problem.columns(state)] = row[: space.size]
            slopes[point, state, problem.knobs] = row[space.size :]
    return instability.reshape(shape), slopes


def _leading(values: Array) -> Array:
    return np.argsort(-values.real / abs(values), axis=1, kind="stable")[:, :2]


def _instability_slopes(
    problem: WitnessProblem, singles: Array, jacobians: Array, lifts: Array
) -> Array:
    """An eigenvalue moves by w' dJ v, and dJ v is how the rates' slopes change along v."""
    rates, size = problem.space.rates, problem.space.size
    values, vectors = np.linalg.eig(jacobians)
    order = _leading(values)
    pairs, right = (
        np.take_along_axis(values, order, 1),
        np.take_along_axis(vectors, order[:, None], 2),
    )
    left = solve_dense(vectors, np.broadcast_to(np.eye(values.shape[1]), vectors.shape))
    left = np.take_along_axis(left, order[:, :, None], 1)
    mean = np.sqrt(abs(pairs.prod(axis=1, keepdims=True)))
    ratio = pairs.real.mean(axis=1, keepdims=True) / mean
    left = left * ((1 / mean - ratio / pairs) / 2 / np.hypot(1, ratio))[:, :, None]
    # For a complex pair, these real vectors give the same sum.
    moves = (lifts @ (right.real + right.imag)).transpose(0, 2, 1)
    nudged = np.repeat(singles[:, None], 3, axis=1)
    nudged[:, 1:, :size] += _NUDGE * moves
    sample = rates.sample(nudged.reshape(-1, singles.shape[1]))
    slopes = sample.slopes(rates.parts).reshape(len(singles), 3, -1, singles.shape[1])
    amounts = rates.amount_slopes(sample)[::3]
    weights = (left.real - left.imag) @ lifts.transpose(0, 2, 1) * ~rates.algebraic
    weights = weights / amounts[:, None] @ rates.N
    here = weights @ slopes[:, 0]
    found = (np.einsum("bkp,bkpc->bkc", weights, slopes[:, 1:]) - here) / _NUDGE
    found[:, :, :size] -= here[:, :, :size] * moves * ~rates.plain[:size]
    return found.sum(axis=1)

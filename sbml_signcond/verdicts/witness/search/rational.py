"""An exact witness, for steady states that the interval step cannot isolate.

Some models have a whole curve of steady states wherever they have two, often only at special
constants. The pairs of states, with their knobs, then solve fewer equations than they have
coordinates. So most coordinates are given short values, and the others are solved for to many
digits. Where these look like fractions, exact evaluation decides.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np
from flint import arb, arb_mat

from sbml_signcond import deadline
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.floats import Array
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.proof import ExactWitness, prove
from sbml_signcond.verdicts.witness.search.rounding import fits_doubles, short
from sbml_signcond.verdicts.witness.search.space import SearchSpace

MOST_VARIABLES = 30
_DIGITS = (1, 2, 4)
_BITS = 1024
_MOST_STEPS, _MOST_PAIRS = 14, 5
# A scaled row or column that is this close to a span of others is taken to lie in it.
_DEPENDENT = 1e-6


def tuned_witness(space: SearchSpace, singular: Sequence[Array]) -> TwoStates | None:
    """Of the exact witnesses near these pairs of states, the one that changes the least."""

    def changes(entry: TwoStates) -> tuple[int, int, int]:
        return len(entry.backward), len(entry.factors or ()), len(entry.parameters or ())

    found = (rational_witness(space, singles) for singles in singular[:_MOST_PAIRS])
    return min(filter(None, found), key=changes, default=None)


def rational_witness(space: SearchSpace, singles: Array) -> TwoStates | None:
    """From two states, each with its knobs."""
    scales = (variable.scale for variable in space.network.variables)
    if space.size > MOST_VARIABLES or not all(isinstance(scale, Fraction) for scale in scales):
        return None
    first, second = space.rates.values(singles)
    found = np.concatenate([first[: space.size], second])
    if not np.isfinite(found).all():
        return None
    pairs = _Pairs(space)
    for start, rows, unknowns in _starts(pairs, found):
        deadline.check()
        with suppress(FaultError, UnreadableError, UnsupportedError):
            witness = pairs.witness(pairs.solved(start, rows, unknowns))
            if fits_doubles(witness):
                return TwoStates.of(witness, space.network, prove(space.changes, witness))
    return None


class _Pairs:
    """The equations for two steady states of one class. A point has both states, then the knobs."""

    def __init__(self, space: SearchSpace) -> None:
        self.space, system = space, space.rates.system
        self._setting = Setting(system, [], [])
        self._rates = Balls(system.rates, [*system.ids, *space.rates.free], system.values)

    def _linearised(self, point: Sequence[arb]) -> list[tuple[arb, dict[int, arb]]]:
        """Each equation's residual, with its derivatives by the coordinates."""
        size, scales, equations = self.space.size, self._setting.scales, []
        for offset in (0, size):
            places = [*range(offset, offset + size), *range(2 * size, len(point))]
            rates, gradients = self._rates.gradients([point[place] for place in places])
            for own, row in enumerate(self._setting.rows):
                residual, slopes = arb(0), dict[int, arb]()
                for flow, count in row.items():
                    residual += real.ball(count) * rates[flow]
                    for index, slope in gradients[flow].items():
                        place = places[index]
                        slopes[place] = slopes.get(place, 0) + real.ball(count) * slope
                if not self.space.rates.plain[own]:
                    # The step for residual / x, so that a population is not led to die out.
                    place = offset + own
                    slopes[place] = slopes.get(place, 0) - residual / point[place]
                equations.append((residual, slopes))

        def add_linear(slopes: dict[int, arb], total: Fraction) -> None:
            residual = sum((point[i] * slope for i, slope in slopes.items()), -real.ball(total))
            equations.append((residual, slopes))

        for law in self.space.network.invariants:
            weights = {i: real.ball(weight / scales[i]) for i, weight in law.items()}
            add_linear(weights | {size + i: -w for i, w in weights.items()}, Fraction(0))
        for law, total in self.space.changes.kept_totals:
            add_linear({i: real.ball(weight / scales[i]) for i, weight in law.items()}, total)
        return equations

    def jacobian(self, point: Array) -> Array:
        """By relative changes of the coordinates, with rows of length one."""
        with real.precision(_BITS):
            equations = self._linearised([arb(float(x)) for x in point])
        slopes = np.zeros((len(equations), len(point)))
        for number, (_, row) in enumerate(equations):
            slopes[number, list(row)] = [float(slope) * point[i] for i, slope in row.items()]
        lengths = np.linalg.norm(slopes, axis=1, keepdims=True)
        return slopes / np.where(lengths > 0, lengths, 1.0)

    def solved(self, start: list[Fraction], rows: list[int], unknowns: list[int]) -> list[Fraction]:
        """Newton's method on these equations, to enough digits to tell a fraction."""
        with real.precision(_BITS):
            point = [real.ball(x).mid() for x in start]
            for left in reversed(range(_MOST_STEPS)):
                linearised = self._linearised(point)
                equations = [linearised[row] for row in rows]
                square = arb_mat([[row.get(i, 0) for i in unknowns] for _, row in equations])
                residuals = arb_mat([[residual] for residual, _ in equations])
                steps = square.mid().solve(residuals.mid(), nonstop=True).entries()
                require(all(step.is_finite() for step in steps), "the equations are singular")
                moves = dict(zip(unknowns, steps, strict=True))
                if all(abs(step) < abs(point[i]) * 2.0**-900 for i, step in moves.items()):
                    return [_fraction(point[i]) if i in moves else x for i, x in enumerate(start)]
                # Each step at best doubles the digits, which a singular solution does not do.
                reach = 2.0 ** (4 - 900 / 2 ** (left + 1))
                if left < 9 and not all(abs(x) < abs(point[i]) * reach for i, x in moves.items()):
                    break
                point = [(x - moves.get(i, 0)).mid() for i, x in enumerate(point)]
        raise FaultError("the rounded values have no solution nearby")

    def witness(self, point: list[Fraction]) -> ExactWitness:
        space, size = self.space, self.space.size
        states, stored = [point[:size], point[size : 2 * size]], space.rates.system.values
        knobs = zip(space.rates.free, point[2 * size :], strict=True)
        changed = {name: x for name, x in knobs if x != stored[name]}
        kept = [law for law, _ in space.changes.kept_totals]
        laws = space.network.moieties if kept else space.network.invariants
        start = self._setting.through(states[0], laws)
        return ExactWitness(*space.named(changed), start.laws, start.totals, states, Fraction(0))  # type: ignore[arg-type]


def _starts(pairs: _Pairs, found: Array) -> Iterator[tuple[list[Fraction], list[int], list[int]]]:
    """Short values near a solution, with independent equations and the unknowns to solve them for.

    Solving for the states changes the fewest knobs, but may take roots. Solving for the knobs
    seldom does, as most of them only multiply.
    """
    space, jacobian = pairs.space, pairs.jacobian(found)
    if not np.isfinite(jacobian).all():
        return
    rows = _independent(jacobian, range(len(jacobian)))
    states, knobs = list(range(2 * space.size)), list(range(2 * space.size, len(found)))
    stored = dict(zip(knobs, map(space.rates.system.values.get, space.rates.free), strict=True))
    for order in (states + knobs, knobs + states):
        unknowns = _independent(jacobian[rows].T, order)
        if not unknowns or len(unknowns) != len(rows):
            continue
        for digits in _DIGITS:
            start = [
                Fraction(x) if i in unknowns else short(x, digits) for i, x in enumerate(found)
            ]
            kept = {i: x for i, x in stored.items() if i not in unknowns and type(x) is Fraction}
            yield [kept.get(i, x) for i, x in enumerate(start)], rows, unknowns
            idle = {i: x for i, x in kept.items() if np.linalg.norm(jacobian[:, i]) < _DEPENDENT}
            yield [idle.get(i, x) for i, x in enumerate(start)], rows, unknowns


def _independent(vectors: Array, order: Sequence[int]) -> list[int]:
    """A basis of their span, which prefers the vectors that come early in `order`."""
    rest, chosen = vectors.copy(), []
    for index in order:
        if (length := np.linalg.norm(rest[index])) > _DEPENDENT:
            unit = rest[index] / length
            rest -= np.outer(rest @ unit, unit)
            chosen.append(index)
    return chosen


def _fraction(value: arb) -> Fraction:
    """The fraction that agrees with it in far more digits than the fraction has."""
    mantissa, exponent = map(int, value.man_exp())
    require(abs(exponent) < 3 * _BITS, "a value is beyond the range of doubles")
    number = mantissa * Fraction(2) ** exponent
    simple = number.limit_denominator(2**300)
    require(abs(simple - number) < abs(number) / 2**800, "a value is irrational")
    return simple

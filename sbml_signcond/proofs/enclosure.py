"""Krawczyk's interval Newton step: the proof that a box holds one steady state of a class."""

import copy
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from flint import arb, arb_mat

from sbml_signcond import deadline
from sbml_signcond.proofs.claims import require
from sbml_signcond.proofs.linear import (
    LARGE,
    NO_STATE,
    Eliminated,
    approximate_inverse,
    as_matrix,
    identity,
)
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real
from sbml_signcond.system.balls import Balls, Gradient

BITS = 192
RADIUS = Fraction(1, 10**30)
_DIGITS = 36


@dataclass(frozen=True)
class Box:
    """Balls that hold exactly one steady state of the class that has the same exact zeros.

    `slopes` has the derivatives of the flows' rates, and `assigned` the system's assigned values.
    """

    balls: list[arb]
    slopes: list[Gradient]
    assigned: dict[str, arb]

    def is_apart_from(self, other: "Box") -> bool:
        return not all(a.overlaps(b) for a, b in zip(self.balls, other.balls, strict=True))


class _Square(NamedTuple):
    """As many equations as variables that are not zero, which `units` has the sizes of."""

    units: dict[int, arb]
    balances: list[Sparse]
    laws: list[tuple[Gradient, arb]]

    def residual(self, state: Sequence[arb], rates: Sequence[arb]) -> arb_mat:
        values = [sum(c * rates[j] for j, c in row.items()) for row in self.balances]
        values += [sum(y * state[i] for i, y in law.items()) - total for law, total in self.laws]
        return arb_mat([[value] for value in values])

    def jacobian(self, slopes: Sequence[Gradient]) -> list[Gradient]:
        places = {index: place for place, index in enumerate(self.units)}
        rows = [combined(row, slopes) for row in self.balances] + [law for law, _ in self.laws]
        return [{places[i]: x * self.units[i] for i, x in r.items() if i in places} for r in rows]


class Encloser:
    """Steady states of one setting. A variable that is not signed may be exactly zero."""

    def __init__(self, setting: Setting) -> None:
        self.setting, system = setting, setting.system
        self._rates = Balls(system.rates, system.ids, system.values)
        self._signed = [variable.signed for variable in system.variables]

    def within(self, setting: Setting) -> "Encloser":
        """For another class of the same system."""
        other = copy.copy(self)
        other.setting = setting
        return other

    @cached_property
    def _assigned(self) -> Balls:
        system = self.setting.system
        return Balls(list(system.assigned.values()), system.ids, system.values)

    def assigned(self, balls: Sequence[arb]) -> dict[str, arb]:
        return dict(zip(self.setting.system.assigned, self._assigned.values(balls), strict=True))

    def slopes(self, balls: Sequence[arb]) -> list[Gradient]:
        return self._rates.gradients(balls)[1]

    def _units(self, state: Sequence[arb]) -> dict[int, arb]:
        return {
            i: (abs(x).max(arb(1)) if signed else abs(x)).mid()
            for i, (x, signed) in enumerate(zip(state, self._signed, strict=True))
            if signed or not x.is_zero()
        }

    def _square(
        self, units: dict[int, arb], rates: Sequence[arb], slopes: Sequence[Gradient]
    ) -> _Square:
        """Balances in which no small flux hides behind the cancellation of large ones."""
        setting = self.setting
        sizes = [
            _log(sum((abs(x) * units[i] for i, x in slope.items() if i in units), abs(rate)))
            for rate, slope in zip(rates, slopes, strict=True)
        ]
        busy = {i: max((sizes[j] for j in setting.rows[i]), default=0.0) for i in units}
        kept = [setting.rows[index] for index in setting.independent(busy)]
        balances = list(sparse.reduced(kept, sizes).values())
        require(len(balances) == len(kept), NO_STATE)
        scales = {index: real.ball(setting.scales[index]) for index in units}
        found = setting.reduced({i: _log(unit / scales[i]) for i, unit in units.items()})
        require(found.consistent, "the class has no point with the zeros of the box")
        laws = [
            ({i: y / scales[i] for i, y in law.items()}, real.ball(found.totals[pivot]))
            for pivot, law in found.laws.items()
        ]
        return _Square(units, balances, laws)

    def enclose(self, centre: Sequence[Fraction], radius: Fraction = RADIUS) -> Box:
        """The box in which each ln |x| is within `radius` of the centre's. Raises `FaultError`.

        For a signed variable of size below 1, it is x that is within `radius`.
        """
        deadline.check()
        with real.precision(BITS):
            middle, reach = [real.ball(x) for x in centre], real.ball(radius / (1 + radius))
            units, spread = self._units(middle), arb(0, 1) * reach
            balls = [x + spread * units[i] if i in units else x for i, x in enumerate(middle)]
            rates, slopes = self._rates.gradients(balls)
            require(all(rate.is_finite() for rate in rates), "a rate is undefined in the box")
            for index, row in enumerate(self.setting.rows):
                change = sum((real.ball(c) * rates[j] for j, c in row.items()), arb(0))
                require(change.contains(0) if index in units else change.is_zero(), NO_STATE)
            square = self._square(units, rates, slopes)
            if len(units) > LARGE:
                # The interval Newton step, which needs no dense inverse.
                residual = square.residual(middle, self._rates.values(middle))
                steps = Eliminated(square.jacobian(slopes)).solve(residual.entries())
                require(all(abs(step) < reach for step in steps), NO_STATE)
            elif units:
                rows = square.jacobian(slopes)
                inverse = approximate_inverse(rows)
                excess = inverse * as_matrix(rows) - identity(len(rows))
                step = inverse * square.residual(middle, self._rates.values(middle))
                image = step + excess * arb_mat([[spread]] * len(rows))
                require(all(abs(entry) < reach for entry in image.entries()), NO_STATE)
            return Box(balls, slopes, self.assigned(balls))

    def refined(self, start: Iterable[float]) -> list[Fraction]:
        """A centre for `enclose`, from a state that is right to a few digits.

        Raises `FaultError` if there is no regular steady state near by.
        """
        with real.precision(BITS):
            state = [arb(float(value)) for value in start]
            rates, slopes = self._rates.gradients(state)
            square = self._square(units := self._units(state), rates, slopes)
            for turn in range(24 if units else 0):
                if turn % 6 == 0:
                    slopes = self.slopes(state) if turn else slopes
                    solve = _solver(square.jacobian(slopes))
                steps = solve(square.residual(state, rates))
                require(all(abs(step) < 0.1 for step in steps), NO_STATE)
                for (index, unit), step in zip(units.items(), steps, strict=True):
                    state[index] = (state[index] - step * unit).mid()
                if all(abs(step) < 1e-33 for step in steps):
                    break
                deadline.check()
                rates = self._rates.values(state)
            tiny = [
                signed and abs(x) < 1e-36 for x, signed in zip(state, self._signed, strict=True)
            ]
            return [
                Fraction(0 if zero else x.str(_DIGITS, radius=False))
                for x, zero in zip(state, tiny, strict=True)
            ]


def _solver(rows: Sequence[Gradient]) -> Callable[[arb_mat], list[arb]]:
    """Approximate solutions of a linear system."""
    if len(rows) > LARGE:
        eliminated = Eliminated(rows)
        return lambda values: [x.mid() for x in eliminated.solve(values.entries())]
    inverse = approximate_inverse(rows)
    return lambda values: (inverse * values).entries()


def _log(size: arb) -> float:
    value = float(size.mid().log())
    return value if math.isfinite(value) else -1e300


def combined(weights: Sparse, rows: Sequence[Gradient]) -> Gradient:
    total: Gradient = {}
    for number, weight in weights.items():
        factor = weight if isinstance(weight, int | arb) else real.ball(weight)
        for index, entry in rows[number].items():
            total[index] = total[index] + factor * entry if index in total else factor * entry
    return total

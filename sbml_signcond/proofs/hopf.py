"""The proof of a Hopf point on a short segment of one value, in ball arithmetic.

One box holds a steady state for every value on the segment, so these states form a branch. All
along it, one pair of eigenvalues is off the real axis, and the others are left of the imaginary
one. The pair is on the left at one end and on the right at the other. So it crosses, and periodic
orbits branch off (Alexander and Yorke, Amer. J. Math. 100, 1978).
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb, arb_mat

from sbml_signcond import deadline
from sbml_signcond.proofs import stability
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.proofs.enclosure import BITS, RADIUS, Box, Encloser, combined
from sbml_signcond.proofs.linear import as_matrix, identity
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.system import System, real
from sbml_signcond.system.balls import Balls, Gradient
from sbml_signcond.system.real import Number
from sbml_signcond.system.series import TaylorBalls

# Gives the system and the class at a value. It must take any exact number, such as `real.between`.
SettingAt = Callable[[Number], Setting]

_DIGITS = 20
# The radius of the branch's box is the first of these multiples of the segment's length that works.
_SENSITIVITIES = (10**2, 10**5, 10**8)
_NO_PAIR = "no complex pair of eigenvalues is enclosed"


class Segment(NamedTuple):
    """Two values of one sign: the steady state is `stable` at one, and `unstable` at the other."""

    stable: Fraction
    unstable: Fraction


@dataclass(frozen=True)
class ProvenHopfPoint:
    """`setting` and `box` cover the whole segment, and so does the `eigenvalue` that crosses."""

    setting: Setting
    box: Box
    eigenvalue: acb

    @property
    def period(self) -> arb:
        """That of the smallest oscillations."""
        with real.precision(BITS):
            return 2 * arb.pi() / self.eigenvalue.imag

    def lyapunov_sign(self) -> int:
        """The sign of the first Lyapunov coefficient, or 0 if balls do not decide it.

        If it is negative, the small periodic orbits near the point are stable; if it is positive,
        they are unstable (Kuznetsov, Elements of Applied Bifurcation Theory, section 5.4).
        """
        if any(variable.algebraic for variable in self.setting.system.variables):
            return 0
        with real.precision(BITS), suppress(FaultError, ZeroDivisionError):
            coefficient = _LocalExpansion(self.setting, self.box).lyapunov(self.eigenvalue)
            return int(coefficient > 0) - int(coefficient < 0)
        return 0


def locate(setting_at: SettingAt, guess: float, state: Sequence[float]) -> Segment:
    """Propose a segment for `prove`, by the secant method on the real part of the pair.

    Parameters
    ----------
    setting_at
        The system and its class, as a function of the value that varies.
    guess, state
        That value and the steady state at the Hopf point, each right to about six digits.

    Raises
    ------
    FaultError
        If the method does not converge.
    """

    def growth(value: Fraction) -> Fraction:
        encloser = Encloser(setting := setting_at(value))
        centre = [real.ball(x) for x in encloser.refined(state)]
        blocks, number, guess = _least_damped(setting, Box(centre, encloser.slopes(centre), {}))
        return _rounded(_NearPair(as_matrix(blocks[number]), guess).value.real, 30)

    with real.precision(BITS):
        before, value = Fraction(guess) * (1 + Fraction(1, 10**8)), Fraction(guess)
        width, earlier = abs(value) / 10 ** (_DIGITS - 2), growth(before)
        for _ in range(8):
            latest = growth(value)
            require(latest != earlier, "the pair does not move")
            slope = (latest - earlier) / (value - before)
            step = latest / slope
            require(abs(step) < abs(value) / 1000, "the pair is far from the imaginary axis")
            # The error of the secant method is about the product of its last two steps.
            is_close = abs(step * (value - before) / value) < width / 10**4
            before, earlier, value = value, latest, _rounded(real.ball(value - step), 30)
            if is_close:
                ends = (value - width, value + width)[:: 1 if slope > 0 else -1]
                return Segment(*(_rounded(real.ball(end), _DIGITS) for end in ends))
    raise FaultError("the pair does not reach the imaginary axis")


def prove(setting_at: SettingAt, segment: Segment, state: Sequence[float]) -> ProvenHopfPoint:
    """Show that a stable steady state loses its stability on a segment, through a complex pair.

    Parameters
    ----------
    setting_at
        The system and its class, as a function of the value that varies.
    segment
        As `locate` gives it.
    state
        The steady state, right to a few digits. The caller checks the signs in the proven box.

    Raises
    ------
    FaultError
        If this is not shown.
    """
    require(segment.stable * segment.unstable > 0, "the ends of the segment differ in sign")
    with real.precision(BITS):
        ends = [_steady(setting_at(value), state) for value in segment]
        left, right = (_critical_pair(*end).real for end in ends)
        require(left < 0, "the state is not shown to be stable at one end of the segment")
        require(right > 0, "the state is not shown to be unstable at the other end of the segment")
        setting = setting_at(real.between(*segment))
        length = abs(segment.unstable / segment.stable - 1)
        box = _branch(Encloser(setting), [box for _, box in ends], length)
        _require_smooth(setting.system, ends[0][0].system, box)
        return ProvenHopfPoint(setting, box, _critical_pair(setting, box))


def prove_growing_pair(setting: Setting, state: Sequence[float]) -> tuple[Box, acb]:
    """The box of the steady state near by, and a complex eigenvalue with a positive real part.

    Raises `FaultError` if there is none.
    """
    with real.precision(BITS):
        _, box = _steady(setting, state)
        eigenvalue = _critical_pair(setting, box, alone=False)
        require(eigenvalue.real > 0, "the state is not shown to be unstable by a complex pair")
        return box, eigenvalue


def _rounded(value: arb, digits: int) -> Fraction:
    return Fraction(value.mid().str(digits, radius=False))


def _steady(setting: Setting, state: Sequence[float]) -> tuple[Setting, Box]:
    encloser = Encloser(setting)
    return setting, encloser.enclose(encloser.refined(state), RADIUS)


def _branch(encloser: Encloser, ends: list[Box], length: Fraction) -> Box:
    """A box with one steady state for each value on the segment, of which the `ends` are two."""
    centre = [_rounded(ball, 36) for ball in ends[0].balls]
    for sensitivity in _SENSITIVITIES:
        with suppress(FaultError):
            box = encloser.enclose(centre, length * sensitivity)
            # The box's balls are rounded outwards, so the ends must lie well inside them.
            pairs = (pair for end in ends for pair in zip(box.balls, end.balls, strict=True))
            if all(abs(end - ball.mid()) <= ball.rad() / 2 for ball, end in pairs):
                return box
    raise FaultError("no one box holds the steady states of the whole segment")


def _require_smooth(covering: System, at_end: System, box: Box) -> None:
    """In the parameters that move. At a jump, the pair could change sides without crossing."""
    moving = [name for name in covering.read if covering.values[name] != at_end.values[name]]
    rates = Balls(covering.rates, [*covering.ids, *moving], covering.values)
    _, slopes = rates.gradients([*box.balls, *(real.ball(covering.values[n]) for n in moving)])
    is_smooth = all(entry.is_finite() for row in slopes for entry in row.values())
    require(is_smooth, "a rate is not smooth in the value that varies")


def _jacobian(setting: Setting, box: Box) -> tuple[dict[int, Gradient], dict[int, arb]]:
    """The Jacobian within the class, and the amount that is the unit of each of its variables."""
    if (jacobian := stability.Jacobian.at(setting, box)) is None:
        raise FaultError("the model has delays, or its rates are not smooth at the state")
    rows, units = jacobian.within_class(), {}
    for index in rows:
        size = abs(box.balls[index])
        if setting.system.variables[index].signed:
            size = size.max(arb(1))
        elif size.is_zero():
            size = arb(1)
        require(size > 0, "a variable of the state cannot be told from zero")
        units[index] = (size / abs(real.ball(setting.scales[index]))).mid()
    scaled = {i: {j: x * units[j] / units[i] for j, x in row.items()} for i, row in rows.items()}
    return scaled, units


def _floats(matrix: arb_mat) -> np.ndarray:
    values = np.array([float(entry) for entry in matrix.entries()]).reshape(matrix.nrows(), -1)
    require(np.isfinite(values).all(), "the Jacobian is beyond the range of doubles")
    return values


def _least_damped(setting: Setting, box: Box) -> tuple[list[list[Gradient]], int, complex]:
    """The Jacobian's blocks, the one with the least damped pair, and a guess at its upper one."""
    blocks = list(stability.blocks(_jacobian(setting, box)[0]))
    guesses = [
        (value.real / abs(value), number, complex(value))
        for number, block in enumerate(blocks)
        for value in np.linalg.eigvals(_floats(as_matrix(block)))
        if value.imag > 0
    ]
    require(guesses, _NO_PAIR)
    _, number, guess = max(guesses, key=lambda item: item[0])
    return blocks, number, guess


def _critical_pair(setting: Setting, box: Box, alone: bool = True) -> acb:
    """The upper one of the complex pair that is least damped.

    If it is to be `alone`, all other eigenvalues are shown to have negative real parts.
    """
    blocks, number, guess = _least_damped(setting, box)
    matrix = as_matrix(blocks[number])
    pair = _Eigenpair(matrix, guess)
    if alone:
        # This moves the pair to the left, and no other eigenvalue (Wielandt's deflation).
        moved = matrix - (pair.right * pair.left()).real * arb(abs(guess))
        blocks[number] = [dict(enumerate(row)) for row in moved.tolist()]
        inertias = (stability.inertia(dict(enumerate(block))) for block in blocks)
        are_left = all(found is not None and not found.growing for found in inertias)
        require(are_left, "the other eigenvalues are not shown to have negative real parts")
    return pair.value


class _NearPair:
    """An eigenvalue above the real axis and its eigenvector, to many digits, but not proven.

    One entry of the vector is 1, and the eigenvalue takes its place among the unknowns. Raises
    `FaultError`.
    """

    def __init__(self, matrix: arb_mat, guess: complex) -> None:
        deadline.check()
        self._matrix, self._size = acb_mat(matrix), matrix.nrows()
        values, vectors = np.linalg.eig(_floats(matrix))
        nearest = abs(values - guess).argmin()
        self._pivot = int(abs(vectors[:, nearest]).argmax())
        self._unit = arb(abs(guess))
        start = vectors[:, nearest] / vectors[self._pivot, nearest]
        start[self._pivot] = values[nearest] / abs(guess)
        try:
            self._unknowns = self._solved(acb_mat([[complex(x)] for x in start]))
        except ZeroDivisionError:
            raise FaultError(_NO_PAIR) from None
        self.value, self.right = self._parts(self._unknowns)
        require(self.value.imag > 0, _NO_PAIR)

    def _parts(self, unknowns: acb_mat) -> tuple[acb, acb_mat]:
        vector = acb_mat(unknowns)
        vector[self._pivot, 0] = 1
        return unknowns[self._pivot, 0] * self._unit, vector

    def _residual(self, unknowns: acb_mat) -> acb_mat:
        value, vector = self._parts(unknowns)
        return self._matrix * vector - vector * value

    def _derivative(self, unknowns: acb_mat) -> acb_mat:
        value, vector = self._parts(unknowns)
        result = self._matrix - acb_mat(identity(self._size)) * value
        for row in range(self._size):
            result[row, self._pivot] = -vector[row, 0] * self._unit
        return result

    def _solved(self, centre: acb_mat) -> acb_mat:
        for _ in range(4):
            derivative, residual = self._derivative(centre).mid(), self._residual(centre).mid()
            step = derivative.solve(residual, algorithm="approx")
            centre = (centre - step).mid()
            if all(abs(entry) < 1e-20 for entry in step.entries()):
                break
        return centre


class _Eigenpair(_NearPair):
    """A simple eigenvalue and its eigenvector for each matrix in the balls, by interval Newton."""

    def _solved(self, centre: acb_mat) -> acb_mat:
        centre = super()._solved(centre)
        residual = self._residual(centre)
        step = _solve(self._derivative(centre), residual)
        reach = 8 * sum(map(abs, step.entries()), arb(1e-50)).upper()
        ball = acb(arb(0, 1) * reach, arb(0, 1) * reach)
        step = _solve(self._derivative(centre + acb_mat([[ball]] * self._size)), residual)
        require(all(abs(entry) < reach for entry in step.entries()), _NO_PAIR)
        return centre - step

    def left(self) -> acb_mat:
        """The left eigenvector as a row, whose product with the right one is 1."""
        side = acb_mat(self._size, 1)
        side[self._pivot, 0] = -self._unit
        try:
            return _solve(self._derivative(self._unknowns).transpose(), side).transpose()
        except ZeroDivisionError:
            raise FaultError(_NO_PAIR) from None

    def is_only_one_in(self, ball: acb) -> bool:
        """Whether each eigenvalue in the ball is shown to be this one.

        For another one z, the derivative at z and at this vector would be singular.
        """
        unknowns = acb_mat(self._unknowns)
        unknowns[self._pivot, 0] = ball / self._unit
        with suppress(ZeroDivisionError):
            _solve(self._derivative(unknowns), self.right)
            return True
        return False


def _solve(matrix: acb_mat, side: acb_mat) -> acb_mat:
    """Raises `ZeroDivisionError` unless every matrix in the balls is shown to be regular."""
    return matrix.solve(side, algorithm="precond")


class _LocalExpansion:
    """The right-hand side within the class up to third order, in the variables of `_jacobian`."""

    def __init__(self, setting: Setting, box: Box) -> None:
        self._setting, self._box, system = setting, box, setting.system
        rows, self._units = _jacobian(setting, box)
        places = {index: place for place, index in enumerate(rows)}
        self._matrix = as_matrix([{places[j]: x for j, x in row.items()} for row in rows.values()])
        self._rates = TaylorBalls(system.rates, system.ids, system.values)
        # Each law gives the change of one other variable, in terms of those that are free.
        are_bound = [float(index not in rows) for index in range(len(system.variables))]
        self._laws = sparse.reduced(setting.laws, are_bound)
        require(self._laws.keys().isdisjoint(rows), "the laws do not fix the other variables")

    def _terms(self, vector: acb_mat) -> tuple[acb_mat, acb_mat]:
        """The terms of second and of third order along a vector: B(v, v) / 2 and C(v, v, v) / 6."""
        deadline.check()
        setting, units = self._setting, self._units
        amounts = {i: x * units[i] for i, x in zip(units, vector.entries(), strict=True)}
        for pivot, law in self._laws.items():
            others = (amounts[i] * real.ball(y) for i, y in law.items() if i != pivot)
            amounts[pivot] = -sum(others, acb(0)) / real.ball(law[pivot])
        direction = [amounts[i] * real.ball(scale) for i, scale in enumerate(setting.scales)]
        rates = [dict(enumerate(x)) for x in self._rates.along(self._box.balls, direction, 3)]
        changes = [(combined(setting.rows[i], rates), unit) for i, unit in units.items()]
        second, third = (acb_mat([[row[k] / unit] for row, unit in changes]) for k in (2, 3))
        return second, third

    def _bilinear(self, first: acb_mat, second: acb_mat) -> acb_mat:
        """B(u, v), by polarisation."""
        return (self._terms(first + second)[0] - self._terms(first - second)[0]) / 2

    def lyapunov(self, eigenvalue: acb) -> arb:
        """A positive multiple of the first Lyapunov coefficient, where this eigenvalue is i w."""
        pair = _Eigenpair(self._matrix, complex(eigenvalue))
        require(pair.is_only_one_in(eigenvalue), _NO_PAIR)
        matrix, q, conjugate = acb_mat(self._matrix), pair.right, pair.right.conjugate()
        (half_square, sixth_cube), plus, minus = map(self._terms, (q, q + conjugate, q - conjugate))
        cubic = plus[1] - minus[1] - sixth_cube.conjugate() * 2
        mean = _solve(matrix, (plus[0] - minus[0]) / 2)
        doubled = acb_mat(identity(matrix.nrows())) * acb(0, 2 * pair.value.imag)
        overtone = _solve(doubled - matrix, half_square * 2)
        total = cubic - self._bilinear(q, mean) * 2 + self._bilinear(conjugate, overtone)
        return (pair.left() * total)[0, 0].real

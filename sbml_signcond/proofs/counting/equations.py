"""The steady states of a class as polynomial equations, for each sign and each branch."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from flint import arb, fmpz_mpoly, fmpz_mpoly_ctx

from sbml_signcond.proofs.counting.algebra import Budget, OutOfReachError, Values, sign
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import exact, real
from sbml_signcond.system.real import Number
from sbml_signcond.system.tape import Tape

_MOST_CASES = 32
_HIGHEST_POWER = 200


class Ratio(NamedTuple):
    """A quotient of two polynomials."""

    top: fmpz_mpoly
    bottom: fmpz_mpoly


@dataclass
class PolynomialProblem:
    """The steady states of a class, for one choice of signs and branches, as polynomial equations.

    Each state gives a solution in positive `unknowns`, of which the first are the |variables|.

    Other symbols are irrational `constants`, or `powers` of an unknown. The polynomials that are
    `nonzero` or `nonnegative` are so at each positive steady state.
    """

    signs: list[int]
    centre: list[float]
    unknowns: set[int]
    equations: list[fmpz_mpoly] = field(default_factory=list)
    nonzero: list[fmpz_mpoly] = field(default_factory=list)
    nonnegative: list[fmpz_mpoly] = field(default_factory=list)
    constants: dict[int, Number] = field(default_factory=dict)
    powers: dict[int, tuple[int, Fraction]] = field(default_factory=dict)

    def known(self) -> dict[int, arb]:
        return {index: real.ball(number) for index, number in self.constants.items()}

    def state(self, values: Values) -> list[float]:
        return [side * float(values[index]) for index, side in enumerate(self.signs)]


class _OpenCaseError(Exception):
    """A step of the tape needs a choice among these options."""

    def __init__(self, slot: int, options: Sequence[int]) -> None:
        self.slot, self.options = slot, options


def problems(setting: Setting, budget: Budget) -> Iterator[PolynomialProblem]:
    system = setting.system
    tape = Tape([*system.rates, *system.assigned.values()], system.ids, system.values)
    waiting: list[dict[int, int]] = [{}]
    for _ in range(_MOST_CASES):
        choices = waiting.pop()
        try:
            yield _Writer(setting, tape, choices, budget).written()
        except _OpenCaseError as case:
            waiting += [{**choices, case.slot: option} for option in case.options]
        if not waiting:
            return
    raise OutOfReachError


def _balances(setting: Setting, rates: Sequence[Ratio]) -> list[Sparse]:
    """Independent rows that stay short when their denominators are cleared."""
    bottoms = [(str(bottom / bottom.content()), len(bottom)) for _, bottom in rates]

    def size(row: Sparse) -> float:
        cleared = math.prod(float(n) ** 0.8 for _, n in {bottoms[j] for j in row})
        return cleared * sum(len(rates[j].top) / bottoms[j][1] for j in row)

    live = [{j: c for j, c in row.items() if rates[j].top} for row in setting.rows]
    rows = [live[i] for i in setting.independent(dict(enumerate(map(size, live))))]
    hard = [len(top) * len(bottom) ** 2 for top, bottom in rates]
    rows += [*sparse.reduced(rows, hard).values(), *sparse.reduced(rows).values()]
    columns = sparse.transpose(rows, len(rates))
    return [rows[n] for n in sparse.triangular(columns, [-size(row) for row in rows])]


class _Writer:
    def __init__(
        self, setting: Setting, tape: Tape, choices: dict[int, int], budget: Budget
    ) -> None:
        self._setting, self._tape, self._choices, self._budget = setting, tape, choices, budget
        variables = setting.system.variables
        odd = sum(self._is_odd(*step) for step in tape.steps)
        odd += sum(isinstance(x, real.Real) for x in (*setting.scales, *setting.totals))
        self._ring = fmpz_mpoly_ctx.get(("x", len(variables) + min(4 * odd, 120)), "lex")
        self._one = self._ring.constant(1)
        signs = [self._choice(i, (1, -1, 0)) if v.signed else 1 for i, v in enumerate(variables)]
        centre = [float(real.ball(v.initial or 1).__abs__().log()) for v in variables]
        self.problem = PolynomialProblem(signs, centre, set(range(len(variables))))
        self._symbols: dict[object, int] = {index: index for index in range(len(variables))}
        self._known: dict[int, Ratio | Number] = {}

    def _is_odd(self, op: str, args: tuple[int, ...], label: object) -> bool:
        if op == "power":
            exponent = self._tape.steps[args[1]].label
            return not (isinstance(exponent, Fraction) and exponent.denominator == 1)
        return op in real.FUNCTIONS or isinstance(label, real.Real)

    def _choice(self, slot: int, options: Sequence[int]) -> int:
        if slot not in self._choices:
            raise _OpenCaseError(slot, options)
        return self._choices[slot]

    def written(self) -> PolynomialProblem:
        setting, problem = self._setting, self.problem
        outputs = [self._ratio(self._value(slot)) for slot in self._tape.outputs]
        rates, states = outputs[: len(setting.system.flows)], range(len(setting.rows))
        for top, bottom in outputs[len(rates) :]:
            problem.nonzero.append(top)
            problem.nonnegative.append(self._signed(top, bottom))
        for row in _balances(setting, rates):
            parts = [self._times(self._ratio(Fraction(c)), rates[j]) for j, c in row.items()]
            problem.equations.append(self._sum(parts).top)
        laws = setting.reduced(
            {i: float(bool(setting.system.variables[i].initial)) for i in states}
        )
        for pivot, law in laws.laws.items():
            parts = [
                self._times(self._ratio(y / setting.scales[i]), self._ratio(self._value(i)))
                for i, y in law.items()
            ]
            problem.equations.append(self._sum([*parts, self._ratio(-laws.totals[pivot])]).top)
        problem.equations += [self._ring.gen(i) - 1 for i in states if not problem.signs[i]]
        return problem

    @staticmethod
    def _signed(top: fmpz_mpoly, bottom: fmpz_mpoly) -> fmpz_mpoly:
        return top * (sign(bottom) or bottom)

    def _symbol(self, key: object) -> int:
        index = self._symbols.setdefault(key, len(self._symbols))
        if index >= self._ring.nvars():
            raise OutOfReachError
        return index

    def _ratio(self, item: Ratio | Number) -> Ratio:
        if isinstance(item, Ratio):
            return item
        parts = []
        for atoms, scale in real.summands(item):
            top = self._one * scale.numerator
            if atoms:
                self.problem.constants[index := self._symbol(atoms)] = real.Real(
                    ((atoms, real.ONE),)
                )
                top *= self._ring.gen(index)
            parts.append(Ratio(top, self._one * scale.denominator))
        return self._sum(parts)

    def _sum(self, parts: Sequence[Ratio]) -> Ratio:
        top, bottom = parts[0]
        for other, below in parts[1:]:
            self._budget.spend((len(top) + len(bottom)) * (len(other) + len(below)) / 4)
            shared = bottom.gcd(below)
            mine, theirs = bottom / shared, below / shared
            top, bottom = top * theirs + other * mine, bottom * theirs
        return Ratio(top, bottom)

    def _times(self, first: Ratio, second: Ratio) -> Ratio:
        self._budget.spend(
            (len(first.top) * len(second.top) + len(first.bottom) * len(second.bottom)) / 2
        )
        a, b = first.top.gcd(second.bottom), second.top.gcd(first.bottom)
        return Ratio((first.top / a) * (second.top / b), (first.bottom / b) * (second.bottom / a))

    def _inverse(self, ratio: Ratio) -> Ratio:
        if ratio.top.is_zero():
            raise OutOfReachError
        self.problem.nonzero.append(ratio.top)
        return Ratio(ratio.bottom, ratio.top)

    def _value(self, slot: int) -> Ratio | Number:
        """Branches that are not taken are not read."""
        if slot not in self._known:
            self._known[slot] = self._step(slot, *self._tape.steps[slot])
        return self._known[slot]

    def _step(self, slot: int, op: str, places: tuple[int, ...], label: Number) -> Ratio | Number:
        if op == "num":
            return label
        if op == "input":
            return Ratio(self._ring.gen(slot) * self.problem.signs[slot], self._one)
        if op == "if":
            if isinstance(condition := self._value(places[0]), Ratio):
                raise OutOfReachError
            return self._value(places[1 if real.sign(condition) else 2])
        args = [self._value(place) for place in places]
        if len(numbers := [x for x in args if not isinstance(x, Ratio)]) == len(args):
            return (
                real.apply(op, *numbers) if op in real.FUNCTIONS else exact.calculate(op, numbers)
            )
        if op == "power" and isinstance(args[1], Fraction):
            return self._power(slot, self._ratio(args[0]), args[1])
        if op not in ("plus", "minus", "times", "divide", "lt", "eq"):
            raise OutOfReachError
        first, second = map(self._ratio, args)
        if op in ("times", "divide"):
            return self._times(first, second if op == "times" else self._inverse(second))
        total = self._sum([first, second if op == "plus" else Ratio(-second.top, second.bottom)])
        return self._compared(slot, op, total) if op in ("lt", "eq") else total

    def _compared(self, slot: int, op: str, difference: Ratio) -> Fraction:
        top, signed = difference.top, self._signed(*difference)
        if top.is_zero() or sign(signed):
            return Fraction(top.is_zero() if op == "eq" else sign(signed) < 0)
        holds, problem = self._choice(slot, (0, 1)), self.problem
        if op == "eq":
            (problem.equations if holds else problem.nonzero).append(top)
        else:
            problem.nonnegative.append(-signed if holds else signed)
            if holds:
                problem.nonzero.append(top)
        return Fraction(holds)

    def _power(self, slot: int, base: Ratio, exponent: Fraction) -> Ratio:
        if exponent < 0:
            return self._power(slot, self._inverse(base), -exponent)
        if exponent > _HIGHEST_POWER:
            raise OutOfReachError
        if exponent.denominator == 1:
            for part in base:
                self._budget.spend((float(exponent) + 1) ** min(len(part) - 1, 40))
            return Ratio(*(part ** int(exponent) for part in base))
        if sign(base.top) * sign(base.bottom) <= 0:
            return self._root_of_difference(slot, base, exponent)
        top, bottom = (self._root(part * sign(part), exponent) for part in base)
        return self._times(top, Ratio(bottom.bottom, bottom.top))

    def _root_of_difference(self, slot: int, base: Ratio, exponent: Fraction) -> Ratio:
        """Where it is defined, the base is zero, or a power of a further unknown."""
        if not self._choice(slot, (0, 1)):
            self.problem.equations.append(base.top)
            return self._ratio(Fraction(0))
        degree = exponent.denominator if exponent.denominator <= 4 else 1
        self.problem.unknowns.add(index := self._symbol(("root", slot)))
        self.problem.equations.append(self._ring.gen(index) ** degree * base.bottom - base.top)
        return self._power(slot, Ratio(self._ring.gen(index), self._one), exponent * degree)

    def _root(self, poly: fmpz_mpoly, exponent: Fraction) -> Ratio:
        """A power of a polynomial that is positive. A sum in it becomes a further unknown."""
        problem, common = self.problem, poly.term_content()
        ((degrees, scale),) = common.terms()
        bases = {index: int(degree) for index, degree in enumerate(degrees) if degree}
        if not (rest := poly / common).is_one():
            if (index := self._symbol(str(rest))) not in problem.unknowns:
                problem.unknowns.add(index)
                problem.equations.append(self._ring.gen(index) - rest)
            bases[index] = 1
        constant, product = real.power(int(scale), exponent), self._one
        for index, degree in bases.items():
            if index in problem.constants:
                constant = constant * real.power(problem.constants[index], exponent * degree)
            else:
                unknown, inner = problem.powers.get(index, (index, real.ONE))
                power = (unknown, inner * exponent * degree)
                problem.powers[self._symbol(power)] = power
                product = product * self._ring.gen(self._symbol(power))
        return self._times(self._ratio(constant), Ratio(product, self._one))

"""Derivatives as further steps of a tape, so that they can be compiled like the values."""

from fractions import Fraction
from functools import partial
from types import SimpleNamespace
from typing import NamedTuple

from sbml_signcond.system.tape import PARTIALS, Tape


class SlopeStep(NamedTuple):
    """The step that has the derivative of the output `row` by the input `column`."""

    row: int
    column: int
    slot: int


class _Written:
    """A step of a tape. Arithmetic on it adds steps, so the rules in `PARTIALS` apply to it."""

    def __init__(self, tape: Tape, slot: int) -> None:
        self.tape, self.slot = tape, slot

    def __add__(self, other: "_Operand") -> "_Written":
        return _write(self.tape, "plus", self, other)

    def __sub__(self, other: "_Operand") -> "_Written":
        return _write(self.tape, "minus", self, other)

    def __rsub__(self, other: "_Operand") -> "_Written":
        return _write(self.tape, "minus", other, self)

    def __neg__(self) -> "_Written":
        return 0 - self

    def __mul__(self, other: "_Operand") -> "_Written":
        return _write(self.tape, "times", self, other)

    def __truediv__(self, other: "_Operand") -> "_Written":
        return _write(self.tape, "divide", self, other)

    def __rtruediv__(self, other: "_Operand") -> "_Written":
        return _write(self.tape, "divide", other, self)

    __radd__ = __add__
    __rmul__ = __mul__


_Operand = _Written | int | Fraction


def _write(tape: Tape, op: str, *operands: _Operand) -> _Written:
    slots = (x.slot if isinstance(x, _Written) else tape.number(Fraction(x)) for x in operands)
    return _Written(tape, tape.add(op, *slots))


def add_slopes(tape: Tape) -> list[SlopeStep]:
    """Extend a tape by the derivatives of its outputs, as far as they can be nonzero.

    A jump counts as flat. The derivative of the gamma function is NaN.
    """
    functions = SimpleNamespace(
        **{name: partial(_write, tape, name) for name in PARTIALS},
        sqrt=lambda x: _write(tape, "power", x, Fraction(1, 2)),
        digamma=lambda _: _write(tape, "nan"),
    )
    gradients: list[dict[int, _Operand]] = []
    for slot, (op, args, label) in enumerate(list(tape.steps)):
        gradient: dict[int, _Operand] = {label: 1} if op == "input" else {}
        operands = [_Written(tape, arg) for arg in args]
        if op == "if":
            then, otherwise = gradients[args[1]], gradients[args[2]]
            for column in {**then, **otherwise}:
                pieces = then.get(column, 0), otherwise.get(column, 0)
                gradient[column] = _write(tape, "if", operands[0], *pieces)
        for rule, arg in zip(PARTIALS.get(op, ()), args, strict=False):
            weight = rule(functions, _Written(tape, slot), *operands) if gradients[arg] else 0
            for column, inner in gradients[arg].items():
                part = inner if weight == 1 else weight if inner == 1 else weight * inner
                gradient[column] = gradient[column] + part if column in gradient else part
        gradients.append(gradient)
    return [
        SlopeStep(row, column, x.slot if isinstance(x, _Written) else tape.number(x))
        for row, output in enumerate(tape.outputs)
        for column, x in gradients[output].items()
    ]

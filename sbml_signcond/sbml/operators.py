"""Math trees as expressions of the algebra. What has no such form is refused by name."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.sbml import functions
from sbml_signcond.sbml.algebra import Algebra, Expression, known, literal, scaled, split
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.system import real

# Gives the value of an id in some scope.
Scope: TypeAlias = Callable[[str], Expression]

AVOGADRO = Fraction("6.02214179e23")
_RELATIONS = {
    "eq": operator.eq,
    "neq": operator.ne,
    "lt": operator.lt,
    "leq": operator.le,
    "gt": operator.gt,
    "geq": operator.ge,
}
_ARITIES = {
    **dict.fromkeys(("exp", "abs", "not", "sinh", "cosh", "tanh", "rate_of"), (1,)),
    **dict.fromkeys(("divide", "power", "implies", "delay"), (2,)),
    **dict.fromkeys(("minus", "root"), (1, 2)),
}


class Operators:
    """Evaluates trees. A subclass says what time and calls of function definitions mean."""

    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra

    def time(self) -> Expression:
        raise NotImplementedError

    def call(self, name: str, arguments: Sequence[Math], scope: Scope) -> Expression:
        raise NotImplementedError

    def evaluate(self, tree: Math, scope: Scope) -> Expression:
        name, algebra = tree[0], self.algebra
        if name == "name":
            return scope(tree[1])
        if name == "num":
            return literal(tree[1])
        algebra.spend()
        if name == "call":
            return self.call(tree[1], tree[2:], scope)
        if name == "nonfinite":
            raise real.undefined()
        if name in _ARITIES and len(tree) - 1 not in _ARITIES[name]:
            raise UnreadableError(f"'{name}' has {len(tree) - 1} arguments")
        if name == "delay":
            raise UnsupportedError("it has a delay", "delay")
        if name == "piecewise":
            return self._piecewise(tree[1:], scope)
        if name in ("and", "or"):
            truths = (self._truth(self.evaluate(item, scope)) for item in tree[1:])
            return literal(all(truths) if name == "and" else any(truths))
        operands = [self.evaluate(item, scope) for item in tree[1:]]
        if name == "times":
            return algebra.multiply(operands)
        if name in _RELATIONS:
            pairs = pairwise(operands)
            return literal(all(_RELATIONS[name](self._compare(a, b), 0) for a, b in pairs))
        method = getattr(self, f"_do_{name}", None)
        return method(*operands) if method else self._function(name.strip(), operands)

    def _function(self, name: str, operands: Sequence[Expression]) -> Expression:
        values = [self.algebra.constant(operand) for operand in operands]
        constants = [value for value in values if value is not None]
        value = functions.apply(name, constants) if len(constants) == len(values) else None
        if value is None:
            what = "" if len(constants) == len(values) else " to a variable"
            raise UnsupportedError(f"it applies the function '{name}'{what}", "other_function")
        return self.algebra.computed(name, value, *map(self.algebra.expand, operands))

    def _piecewise(self, pieces: Sequence[Math], scope: Scope) -> Expression:
        for value, condition in zip(pieces[::2], pieces[1::2], strict=False):
            if self._truth(self.evaluate(condition, scope)):
                return self.evaluate(value, scope)
        if len(pieces) % 2 == 0:
            raise real.undefined("no piece of a piecewise function applies")
        return self.evaluate(pieces[-1], scope)

    def _sign(self, expression: Expression, what: str) -> int:
        sign = self.algebra.sign(expression)
        if sign is None:
            raise UnsupportedError(f"{what} switches with the state", "piecewise")
        return sign

    def _truth(self, expression: Expression) -> bool:
        return self._sign(expression, "a piecewise function or condition") != 0

    def _compare(
        self, left: Expression, right: Expression, what: str = "a piecewise function or condition"
    ) -> int:
        return self._sign(self._do_minus(left, right), what)

    def _extreme(self, name: str, operands: Sequence[Expression], direction: int) -> Expression:
        if not operands:
            raise UnreadableError(f"'{name}' has no arguments")
        best = operands[0]
        for other in operands[1:]:
            if self._compare(other, best, f"the function '{name}'") == direction:
                best = other
        return best

    def _do_plus(self, *operands: Expression) -> Expression:
        return self.algebra.add(operands)

    def _do_minus(self, *operands: Expression) -> Expression:
        return self.algebra.add([*operands[:-1], self.algebra.negate(operands[-1])])

    def _do_divide(self, top: Expression, bottom: Expression) -> Expression:
        return self.algebra.multiply([top, self.algebra.power(bottom, -1)])

    def _do_root(self, *operands: Expression) -> Expression:
        degree = operands[0] if len(operands) == 2 else literal(2)
        return self._do_power(operands[-1], self.algebra.power(degree, -1))

    def _do_power(self, base: Expression, exponent: Expression) -> Expression:
        algebra = self.algebra
        terms = algebra.expand(exponent)
        indices = {index for powers in terms for index, _ in powers}
        if max(indices, default=0) < 0 and not indices.isdisjoint(algebra.symbols):
            return self._symbolic_power(base, exponent)
        value = algebra.constant(exponent)
        if isinstance(value, Fraction):
            return algebra.power(base, value)
        number = algebra.constant(base)
        if number is not None and value is not None:
            return algebra.computed("power", real.power(number, value), algebra.expand(base), terms)
        if number is not None and real.sign(number) > 0:
            return algebra.exp(algebra.multiply([exponent, self._function("ln", [base])]))
        if value is None:
            raise UnsupportedError("an exponent depends on a variable", "variable_exponent")
        if real.open_ids(value):
            raise real.needs_value(value)
        raise UnsupportedError("a kinetic order is not a rational number", "irrational_exponent")

    def _symbolic_power(self, base: Expression, exponent: Expression) -> Expression:
        """The symbols stay in the orders. What they do to a constant leaves it positive."""
        algebra = self.algebra
        order: Any = 0
        for powers, scale in algebra.expand(exponent).items():
            value = algebra.value(tuple(p for p in powers if p[0] not in algebra.symbols))
            roots = any(i in algebra.symbols and e.denominator != 1 for i, e in powers)
            if roots or not isinstance(value, Fraction):
                raise UnsupportedError("a symbolic order is no polynomial", "irrational_exponent")
            part = value * scale
            for index, count in powers:
                part = part * algebra.symbols[index] ** count if index in algebra.symbols else part
            order = order + part
        terms = algebra.as_product(base, "root")
        if algebra.sign(known(terms)) != 1:
            raise real.undefined("a symbolic order applies to a number that is not positive")
        ((powers, scale),) = terms.items()
        parameters, factors = split(powers)
        result = known({scaled(factors, order): real.ONE})
        if algebra.total({parameters: scale}) == 1:
            return result
        name = f"({algebra.total({parameters: scale})})^({order})"
        return algebra.multiply([algebra.computed(name, real.open_value(name)), result])

    def _do_exp(self, argument: Expression) -> Expression:
        return self.algebra.exp(argument)

    def _hyperbolic(self, argument: Expression, sign: int) -> Expression:
        rising = self.algebra.exp(argument)
        falling = self._do_divide(literal(sign), rising)
        return self._do_divide(self.algebra.add([rising, falling]), literal(2))

    def _do_sinh(self, argument: Expression) -> Expression:
        return self._hyperbolic(argument, -1)

    def _do_cosh(self, argument: Expression) -> Expression:
        return self._hyperbolic(argument, 1)

    def _do_tanh(self, argument: Expression) -> Expression:
        return self._do_divide(self._do_sinh(argument), self._do_cosh(argument))

    def _do_abs(self, argument: Expression) -> Expression:
        sign = self._sign(argument, "the function 'abs'")
        return argument if sign >= 0 else self.algebra.negate(argument)

    def _do_max(self, *operands: Expression) -> Expression:
        return self._extreme("max", operands, 1)

    def _do_min(self, *operands: Expression) -> Expression:
        return self._extreme("min", operands, -1)

    def _do_not(self, argument: Expression) -> Expression:
        return literal(not self._truth(argument))

    def _do_xor(self, *operands: Expression) -> Expression:
        return literal(sum(map(self._truth, operands)) % 2)

    def _do_implies(self, premise: Expression, conclusion: Expression) -> Expression:
        return literal(not self._truth(premise) or self._truth(conclusion))

    def _do_rate_of(self, argument: Expression) -> Expression:
        raise UnsupportedError("it uses rateOf", "rate_of")

    def _do_time(self) -> Expression:
        return self.time()

    def _do_true(self) -> Expression:
        return literal(1)

    def _do_false(self) -> Expression:
        return literal(0)

    def _do_avogadro(self) -> Expression:
        return literal(AVOGADRO)

    def _do_pi(self) -> Expression:
        return self.algebra.computed("literal", real.PI)

    def _do_e(self) -> Expression:
        return self.algebra.exp(literal(1))

"""Nodes of a system as expressions of the algebra. What has no such form is refused by name."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network.normal.algebra import (
    Algebra,
    Expression,
    Parameter,
    Polynomial,
    known,
    literal,
    scaled,
    split,
    symbol,
)
from sbml_signcond.system import System, exact, functions, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.places import place


class Expansion:
    """Each node is worked out once, on first use. `used` collects the ids that were read."""

    def __init__(self, system: System) -> None:
        self.system, self.algebra = system, Algebra(len(system.variables))
        self.used: dict[str, None] = {}
        self._indices = {name: index for index, name in enumerate(system.ids)}
        self._known: dict[Node, Expression] = {}

    def of(self, node: Node) -> Expression:
        if node not in self._known:
            self._known[node] = self._evaluate(node)
        return self._known[node]

    def attempt(self, node: Node) -> Polynomial | None:
        """The terms of something that no rate may need, if it has any."""
        self.algebra.steps = 0
        try:
            terms = self.algebra.expand(self.of(node))
            for value in self.algebra.stored(terms).values():
                real.parts_by_sign(value)
        except (UnreadableError, UnsupportedError, RecursionError):
            return None
        return terms

    def _evaluate(self, node: Node) -> Expression:
        name, algebra = node.op, self.algebra
        if name == "variable":
            return symbol(self._indices[node.label])
        if name == "parameter":
            self.used[node.label] = None
            item = self.system.parameters[node.label]
            if item.kind == "compartment":
                return algebra.computed("literal", item.value)
            return algebra.parameter(item.id, Parameter(item.id, item.value))
        if name == "num":
            return algebra.computed("literal", node.label)
        algebra.spend()
        if name == "fault":
            raise node.label.error()
        if name == "named":
            with place(node.label.place):
                meaning = self.of(node.args[0])
            if node.label.kind != "species" or not meaning.operator:
                return meaning
            return Expression(None, "times", [meaning], meaning.size, is_species=True)
        if name == "delay":
            raise UnsupportedError("it has a delay", "delay")
        if name == "piecewise":
            return self._piecewise(node)
        if name in ("and", "or"):
            truths = (self._truth(self.of(item)) for item in node.args)
            return literal(all(truths) if name == "and" else any(truths))
        operands = [self.of(item) for item in node.args]
        if name == "times":
            return algebra.multiply(operands)
        if name in exact.COMPARISONS:
            return literal(exact.COMPARISONS[name](self._compare(operands[0], operands[1]), 0))
        method = getattr(self, f"_do_{name}", None)
        return method(*operands) if method else self._function(name, operands)

    def _function(self, name: str, operands: Sequence[Expression]) -> Expression:
        values = [self.algebra.constant(operand) for operand in operands]
        constants = [value for value in values if value is not None]
        value = functions.apply(name, constants) if len(constants) == len(values) else None
        if value is None:
            what = "" if len(constants) == len(values) else " to a variable"
            raise UnsupportedError(f"it applies the function '{name}'{what}", "other_function")
        return self.algebra.computed(name, value, *map(self.algebra.expand, operands))

    def _piecewise(self, node: Node) -> Expression:
        for value, condition in zip(node.args[::2], node.args[1::2], strict=False):
            if self._truth(self.of(condition)):
                return self.of(value)
        return self.of(exact.otherwise(node))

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

"""Arithmetic and the smooth functions, in the algebra."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.algebra import OF_DIFFERENCES, Expression, known, literal, whole
from sbml_signcond.network.normal.constants import EXPONENT
from sbml_signcond.network.normal.expander import Expander
from sbml_signcond.network.normal.factoring import MixedSignsError
from sbml_signcond.network.normal.implicit import Implicit
from sbml_signcond.network.normal.polynomials import NoFormError, Polynomial
from sbml_signcond.system import exact, graph, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.text import formula

_MINUS_ONE = graph.number(-1)


class Operators:
    """Expands sums, products, quotients, powers and the smooth functions."""

    def __init__(self, expansion: Expander, implicit: Implicit) -> None:
        self._implicit = implicit
        self._expansion = expansion
        self._algebra, self._factoring = expansion.algebra, expansion.factoring
        self._constants = expansion.constants
        self._inverses: dict[Node, Node] = {}
        self._rooted: dict[Node, bool] = {}

    def evaluate(self, node: Node) -> Expression:
        op, args = node.op, node.args
        self._algebra.spend()
        if op in ("plus", "minus"):
            return self._root_sum(node) or self._sum(node)
        if op == "times":
            return self._product([self._expansion.of(arg) for arg in args])
        if op == "divide":
            if (inverse := self._inverses.get(args[1])) is None:
                inverse = self._inverses[args[1]] = graph.apply("power", args[1], _MINUS_ONE)
            return self._product([self._expansion.of(args[0]), self._expansion.of(inverse)])
        if op == "power":
            return self._power(node, *args)
        if op == "exp":
            return self._factoring.exp(self._expansion.of(args[0]))
        if not any(poly.varies(self._expansion.terms(arg)) for arg in args):
            return self._of_constants(node)
        if op == "ln":
            return self._logarithm(args[0])
        if op == "log":
            return self._expansion.of(
                graph.apply("divide", *(graph.apply("ln", a) for a in args[::-1]))
            )
        return self._monotone(node) or self._hyperbolic(node)

    def _of_constants(self, node: Node) -> Expression:
        reason = f"argument of {node.op}"
        values = [self._expansion.constant(arg, reason) or Fraction(0) for arg in node.args]
        try:
            value = exact.calculate(node.op, values)
        except UnsupportedError as error:
            raise _showing(error, node) from None
        return self._algebra.computed(node.op, value, node, *map(self._expansion.terms, node.args))

    def _sum(self, node: Node) -> Expression:
        algebra, expansion = self._algebra, self._expansion
        operands = [self._expansion.of(arg) for arg in node.args]
        if node.op == "minus":
            operands[-1] = algebra.negate(operands[-1])
        result = algebra.add(operands)
        is_narrow = "implicit" in expansion.reading
        if not (expansion.differences.rules or is_narrow) or not 1 < result.size < 300:
            return result
        terms = expansion.differences.rewritten(algebra.expand(result))
        is_netted = result.is_netted
        if is_narrow and self._constants.is_difference(terms):
            before = algebra.nettings
            with suppress(NoFormError):
                if fraction := self._factoring.over_one_denominator(terms):
                    terms, is_netted = fraction, is_netted or algebra.nettings > before
        if terms == result.terms:
            return result
        ties = dict.fromkeys(terms, OF_DIFFERENCES) if result.ties and len(terms) > 1 else None
        return Expression(terms, size=len(terms), ties=ties, is_netted=is_netted)

    def _product(self, operands: list[Expression]) -> Expression:
        """A sum that a root's algebra has put below the line cancels against its copy above."""
        result = self._algebra.multiply(operands)
        if not self._expansion.roots.cancelling or not result.operator:
            return result
        parts = list(_flattened(result))
        below = {
            index
            for part in parts
            if part.terms is not None and len(part.terms) == 1
            for index, exponent in next(iter(part.terms))
            if exponent == -1 and index in self._expansion.roots.cancelling
        }
        for place, part in enumerate(parts):
            with suppress(NoFormError):
                if (
                    below
                    and part.size > 1
                    and below & poly.indices(self._factoring.as_product(part))
                ):
                    parts[place] = known(self._factoring.as_product(part))
        return self._algebra.multiply(parts) if below else result

    def _root_sum(self, node: Node) -> Expression | None:
        """A sum with one square root in it may be a known function."""
        if not self._may_have_root(node):
            return None
        summands = list(graph.summands(node))
        found = [(sign, *parts) for sign, item in summands if (parts := self._square_root(item))]
        if len(found) != 1 or len(summands) < 2:
            return None
        ((sign, radicand, weight),) = found
        expansion = self._expansion
        others = (
            poly.shifted(expansion.terms(n), scale=s)
            for s, n in summands
            if not self._square_root(n)
        )
        multiple = poly.shifted(expansion.terms(weight), scale=sign)
        if (
            len(multiple) != 1
            or self._expansion.of(radicand).size > 1000
            or not poly.varies(expansion.terms(radicand))
        ):
            return None
        b = poly.shifted(poly.total(*others), *poly.ratio(((), 1), next(iter(multiple.items()))))
        with expansion.tentatively():
            sums = (n for n in graph.ordered([radicand]) if n.op in ("plus", "minus"))
            inner = [t for t in map(expansion.terms, sums) if self._constants.is_difference(t)]
        with suppress(NoFormError):
            if single := expansion.roots.recognised(b, expansion.terms(radicand), inner):
                return known(poly.product(single, multiple))
        return None

    def _may_have_root(self, node: Node) -> bool:
        """Told once for each node, so that a long chain of sums is not taken apart at each link."""

        def operands(item: Node) -> tuple[Node, ...]:
            is_open = item.op in ("plus", "minus", "times", "named") and item not in self._rooted
            return item.args if is_open else ()

        for item in graph.ordered([node], operands):
            if item.op == "power":
                exponent = item.args[1]
                self._rooted[item] = exponent.op != "num" or exponent.label == Fraction(1, 2)
            elif item not in self._rooted:
                self._rooted[item] = any(self._rooted[arg] for arg in operands(item))
        return self._rooted[node]

    def _square_root(self, node: Node) -> tuple[Node, Node] | None:
        """The radicand and the weight, for a multiple of one square root of the state."""
        parts = [graph.bare(arg) for arg in node.args] if node.op == "times" else [node]
        powers = (part for part in parts if part.op == "power" and part.args[1].op != "parameter")
        roots = [p for p in powers if self._expansion.terms(p.args[1]) == {(): Fraction(1, 2)}]
        if len(roots) != 1:
            return None
        return roots[0].args[0], graph.times(*(part for part in parts if part is not roots[0]))

    def _power(self, node: Node, base: Node, exponent: Node) -> Expression:
        expansion, algebra = self._expansion, self._algebra
        terms = expansion.terms(exponent)
        if not poly.varies(terms) and not poly.indices(terms).isdisjoint(algebra.symbols):
            return self._symbolic_power(base, terms)
        value = expansion.constant(exponent, EXPONENT)
        try:
            if isinstance(value, Fraction):
                if value.denominator == 1 and value >= 0:
                    return self._factoring.power(self._expansion.of(base), value)
                signed = self._implicit.signed(base, either=value.denominator == 1)
                return self._factoring.power(signed, value)
            if value is not None and not poly.varies(expansion.terms(base)):
                return self._of_constants(node)
        except UnsupportedError as error:
            raise _showing(error, node) from None
        if real.open_ids(value):
            raise real.needs_value(value)  # type: ignore[arg-type]
        if (signs := expansion.signs(base)) == {-1}:
            raise _showing(real.undefined("it takes a root of a negative number"), node)
        if signs != {1}:
            raise NoFormError("its base may not be positive")
        return self._expansion.of(
            graph.apply("exp", graph.times(exponent, graph.apply("ln", base)))
        )

    def _symbolic_power(self, base: Node, exponent: Polynomial) -> Expression:
        """The symbols stay in the orders. What they do to a constant leaves it positive."""
        algebra, constants = self._algebra, self._constants
        order: Any = 0
        for powers, scale in exponent.items():
            value = constants.value(tuple(p for p in powers if p[0] not in algebra.symbols))
            roots = any(i in algebra.symbols and e.denominator != 1 for i, e in powers)
            if roots or not isinstance(value, Fraction):
                raise UnsupportedError("a symbolic order is no polynomial", "irrational_exponent")
            part = value * scale
            for index, count in powers:
                part = part * algebra.symbols[index] ** count if index in algebra.symbols else part
            order = order + part
        terms = self._factoring.as_product(self._implicit.signed(base, either=False))
        if self._factoring.signs(terms) != {1}:
            raise real.undefined("a symbolic order applies to a number that is not positive")
        ((powers, scale),) = terms.items()
        parameters, factors = poly.split(powers)
        result = known({poly.scaled(factors, order): real.ONE})
        if (size := constants.total({parameters: scale})) == 1:
            return result
        name = f"({size})^({order})"
        return algebra.multiply([algebra.computed(name, real.open_value(name), graph.ONE), result])

    def _logarithm(self, argument: Node) -> Expression:
        """ln u = ln(1 + u) - ln(1 + 1/u), unless u is already one more than something positive."""
        factoring = self._factoring
        excess = poly.total(self._expansion.terms(argument), {(): -1})
        if not self._constants.by_sign(excess)[1]:
            return known(factoring.function("log1p", [excess]))
        single = factoring.as_product(self._implicit.signed(argument, either=False))
        if factoring.signs(single) != {1}:
            raise real.undefined(
                f"it takes the logarithm of {formula(argument, 80)}, which is not positive"
            )
        inverse = dict([poly.ratio(((), 1), next(iter(single.items())))])
        halves = (known(factoring.function("log1p", [part])) for part in (single, inverse))
        return whole(self._algebra.subtract(*halves))

    def _monotone(self, node: Node) -> Expression | None:
        """An odd rising function of something that keeps its sign."""
        if node.op not in FUNCTIONS:
            return None
        with suppress(MixedSignsError):
            single = self._factoring.as_product(self._expansion.of(node.args[0]))
            (sign, *others) = self._factoring.signs(single)
            if sign and not others:
                value = self._factoring.function(node.op, [poly.shifted(single, scale=sign)])
                return known(poly.shifted(value, scale=sign))
        return None

    def _hyperbolic(self, node: Node) -> Expression:
        if node.op not in ("sinh", "cosh", "tanh"):
            raise NoFormError(f"it applies the function '{node.op}' to a variable")
        algebra, factoring = self._algebra, self._factoring
        rising = factoring.exp(self._expansion.of(node.args[0]))
        falling = factoring.power(rising, -1)
        odd, even = whole(algebra.subtract(rising, falling)), algebra.add([rising, falling])
        if node.op == "tanh":
            return algebra.multiply([odd, factoring.power(even, -1)])
        return algebra.multiply([odd if node.op == "sinh" else even, literal(Fraction(1, 2))])


def _flattened(expression: Expression) -> Iterator[Expression]:
    if expression.operator == "times" and not expression.is_whole:
        for operand in expression.operands:
            yield from _flattened(operand)
    else:
        yield expression


def _showing(error: UnsupportedError, node: Node) -> UnsupportedError:
    """The same error, with the expression that has no value."""
    if error.code in ("undefined_value", "undecidable_constant") and error.expression is None:
        is_inverse = node.op == "power" and node.args[1] is _MINUS_ONE
        error.expression = formula(
            graph.apply("divide", graph.ONE, node.args[0]) if is_inverse else node, 120
        )
    return error

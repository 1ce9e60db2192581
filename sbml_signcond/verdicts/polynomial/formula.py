"""The steady states of a system as a formula of real arithmetic, in the file's own parameters."""

import math
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from itertools import pairwise

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network import Network
from sbml_signcond.signs import smt, sparse
from sbml_signcond.system import graph, real
from sbml_signcond.system.graph import Node

_HIGHEST_POWER, _HIGHEST_ROOT = 8, 4
_RELATIONS = {"eq": "=", "neq": "distinct", "lt": "<", "leq": "<=", "gt": ">", "geq": ">="}
_LOGIC = {"and": "and", "or": "or", "xor": "xor", "not": "not", "implies": "=>"}
# For each function, an argument at which it is rational, and its value there.
_RATIONAL_POINTS = {"exp": (0, 1), "ln": (1, 0), "log": (1, 0)}


class SteadyStateFormula:
    """Says that there are `count` different positive steady states in one class.

    The parameters in `unknown` take any value of their stored sign, and the others stay. Raises
    `UnsupportedError` for math that real arithmetic cannot express.

    Every such set of states is a solution, so a formula without one proves that there is none.
    Where a law is undefined, its value is left open. But a `pinned` formula only serves to find
    examples: it takes exp, ln and fractional powers just at the argument where they are rational.

    Attributes
    ----------
    parameters, states
        The solver's names for the unknown parameters, and for the variables of each state.
    """

    def __init__(
        self, network: Network, unknown: Collection[str], count: int, pinned: bool = False
    ) -> None:
        self._network, self._system, self._pinned = network, network.system, pinned
        self._unknown = unknown
        self._declarations: list[str] = []
        self._claims: list[str] = []
        self._named: dict[str, str] = {}
        self._positive: set[str] = set()
        self._numbers: dict[str, Fraction] = {}
        self.parameters: dict[str, str] = {}
        self.states = [self._steady_state() for _ in range(count)]
        for first, second in pairwise(self.states):
            self._require_pair(first, second)

    @property
    def text(self) -> str:
        return "\n".join([*self._declarations, *(f"(assert {c})" for c in self._claims), ""])

    def _fresh(self, sign: int = 0) -> str:
        self._declarations += smt.declare([name := f"u{len(self._declarations)}"])
        if sign:
            self._claims.append(f"({'>' if sign > 0 else '<'} {name} 0.0)")
        if sign > 0:
            self._positive.add(name)
        return name

    def _steady_state(self) -> list[str]:
        system = self._system
        state = [self._fresh(0 if variable.signed else 1) for variable in system.variables]
        # Only an example must keep the assigned species positive, and not just the domain.
        bounds = [node for node in system.assigned.values() if self._pinned or node.op != "named"]
        terms = self._terms([*system.rates, *bounds], state)
        self._claims += [f"(> {terms[node]} 0.0)" for node in bounds]
        rows = [
            {j: flow.change[name] for j, flow in enumerate(system.flows) if name in flow.change}
            for name in system.ids
        ]
        # In echelon form each balance has few rates, which the solvers take much better.
        for row in sparse.reduced(rows, list(range(len(system.flows)))).values():
            parts = (f"(* {smt.number(c)} {terms[system.rates[j]]})" for j, c in row.items())
            self._claims.append(f"(= {smt.total(parts)} 0.0)")
        return state

    def _require_pair(self, first: Sequence[str], second: Sequence[str]) -> None:
        self._claims.append(smt.any_of(f"(< {x} {y})" for x, y in zip(first, second, strict=True)))
        variables = self._system.variables
        for law in self._network.invariants:
            terms = self._terms([variables[i].scale for i in law], first)
            scales = {i: terms[variables[i].scale] for i in law}
            steps = {i: f"(- {first[i]} {second[i]})" for i in law}
            # One volume for all cancels, which keeps the law linear.
            if len(set(scales.values())) > 1:
                steps = {i: self._quotient(steps[i], scales[i]) for i in law}
            parts = (f"(* {self._number(weight)} {steps[i]})" for i, weight in law.items())
            self._claims.append(f"(= {smt.total(parts)} 0.0)")

    def _terms(self, roots: Sequence[Node], state: Sequence[str]) -> dict[Node, str]:
        variables, terms = dict(zip(self._system.ids, state, strict=True)), {}
        for node in graph.ordered(roots):
            if node.op == "variable":
                terms[node] = variables[node.label]
            else:
                terms[node] = self._term(node, [terms[arg] for arg in node.args])
        return terms

    def _number(self, value: real.Number | int) -> str:
        if not isinstance(value, Fraction | int):
            raise UnsupportedError("a constant is irrational", "not_polynomial")
        self._numbers[text := smt.number(value)] = Fraction(value)
        if value > 0:
            self._positive.add(text)
        return text

    def _parameter(self, name: str) -> str:
        if name not in self._unknown:
            return self._number(self._system.values[name])
        if name not in self.parameters:
            self.parameters[name] = self._fresh(real.sign(self._system.values[name]))
        return self.parameters[name]

    def _term(self, node: Node, args: list[str]) -> str:
        match node.op:
            case "num":
                return self._number(node.label)
            case "parameter":
                return self._parameter(node.label)
            case "named" | "delay":
                return args[0]
            case "power":
                return self._power(*args)
            case "divide":
                return self._quotient(*args)
            case "plus" | "times" | "minus":
                return self._arithmetic(node.op, args)
            case "min" | "max":
                result, order = args[0], "<" if node.op == "min" else ">"
                for arg in args[1:]:
                    result = self._short(f"(ite ({order} {arg} {result}) {arg} {result})")
                return result
            case "abs":
                return self._short(f"(ite (< {args[0]} 0.0) (- {args[0]}) {args[0]})")
            case "piecewise":
                result = args[-1] if len(args) % 2 else self._fresh()
                for value, condition in reversed(list(zip(args[::2], args[1::2], strict=False))):
                    result = f"(ite (distinct {condition} 0.0) {value} {result})"
                return self._short(result)
            case op if op in _RELATIONS and len(args) == 2:
                return self._short(f"(ite ({_RELATIONS[op]} {' '.join(args)}) 1.0 0.0)")
            case op if op in _LOGIC and len(args) >= (1 if op == "not" else 2):
                truths = " ".join(f"(distinct {arg} 0.0)" for arg in args)
                return self._short(f"(ite ({_LOGIC[op]} {truths}) 1.0 0.0)")
            case op if op in _RATIONAL_POINTS:
                return self._at_rational_point(args[-1], *_RATIONAL_POINTS[op])
        raise UnsupportedError(f"a law has '{node.op}'", "not_polynomial")

    def _short(self, text: str) -> str:
        """A name for a term, as one that is read often could otherwise be exponentially long."""
        if text not in self._named:
            self._named[text] = name = f"t{len(self._declarations)}"
            self._declarations.append(f"(define-fun {name} () Real {text})")
        return self._named[text]

    def _arithmetic(self, op: str, args: list[str]) -> str:
        """Numbers are worked out, so that an exponent which is computed from some is one too."""
        numbers = [self._numbers[arg] for arg in args if arg in self._numbers]
        if len(numbers) == len(args):
            return self._number(_OPERATIONS[op](numbers))
        if op == "times" and 0 in numbers:
            return self._number(0)
        if op == "minus":
            return self._short(f"(- {' '.join(args)})")
        name = self._short(smt.total(args) if op == "plus" else smt.product(args))
        if self._positive.issuperset(args):
            self._positive.add(name)
        return name

    def _quotient(self, top: str, bottom: str) -> str:
        if self._numbers.get(bottom) == 0:
            # A law may have a limit there, which no real number for the quotient gives.
            raise UnsupportedError("a law divides by zero", "not_polynomial")
        if divisor := self._numbers.get(bottom):
            return self._arithmetic("times", [top, self._number(1 / divisor)])
        if (key := f"(/ {top} {bottom})") not in self._named:
            is_positive = self._positive.issuperset([top, bottom])
            self._named[key] = quotient = self._fresh(1 if is_positive else 0)
            is_zero, is_right = f"(= {bottom} 0.0)", f"(= (* {quotient} {bottom}) {top})"
            if bottom in self._positive:
                self._claims.append(is_right)
            elif self._pinned:
                self._claims += [f"(not {is_zero})", is_right]
            else:
                self._claims.append(smt.any_of([is_zero, is_right]))
        return self._named[key]

    def _power(self, base: str, exponent: str) -> str:
        value = self._numbers.get(exponent)
        highest_root = 1 if self._pinned else _HIGHEST_ROOT
        if (
            value is None
            or value.denominator > highest_root
            or abs(value.numerator) > _HIGHEST_POWER
        ):
            return self._at_rational_point(base, 1, 1)
        if value.denominator > 1:
            root = self._fresh()
            is_right = f"(and (>= {root} 0.0) (= {smt.product([root] * value.denominator)} {base}))"
            self._claims.append(f"(or (< {base} 0.0) {is_right})")
            base = root
        result = self._arithmetic("times", [base] * abs(value.numerator))
        return result if value >= 0 else self._quotient(self._number(1), result)

    def _at_rational_point(self, argument: str, point: int, value: int) -> str:
        if not self._pinned:
            raise UnsupportedError("a law is not algebraic, or of a high degree", "not_polynomial")
        self._claims.append(f"(= {argument} {smt.number(point)})")
        return self._number(value)


_OPERATIONS: dict[str, Callable[[list[Fraction]], Fraction | int]] = {
    "plus": sum,
    "times": math.prod,
    "minus": lambda numbers: numbers[0] - numbers[1] if len(numbers) > 1 else -numbers[0],
}

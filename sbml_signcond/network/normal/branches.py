"""Conditions, `piecewise`, `min`, `max` and `abs`, in the algebra."""

from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.algebra import Expression, known, literal, whole
from sbml_signcond.network.normal.expander import Expander
from sbml_signcond.network.normal.polynomials import NoFormError
from sbml_signcond.system import exact, graph
from sbml_signcond.system.graph import Node

_SWITCHES = "it switches with the state"


class Branches:
    """Expands conditions, `piecewise`, `min`, `max` and `abs`."""

    OPERATORS = graph.RELATIONS | graph.LOGIC | {"piecewise", "min", "max", "abs"}

    def __init__(self, expansion: Expander) -> None:
        self._expansion, self._algebra = expansion, expansion.algebra

    def evaluate(self, node: Node) -> Expression:
        op, args = node.op, node.args
        if op == "piecewise":
            return self._piecewise(node)
        if op == "abs":
            return self._extreme(node, "max", args[0], graph.apply("minus", args[0]))
        if op in ("min", "max"):
            if len(args) == 1:
                return self._expansion.of(args[0])
            first = args[0] if len(args) == 2 else graph.apply(op, *args[:-1])
            return self._extreme(node, op, first, args[-1])
        if (truth := self._truth(node)) is None:
            raise NoFormError(_SWITCHES)
        return literal(truth)

    def _compared(self, left: Node, right: Node) -> frozenset[int]:
        """The signs that the difference can have. Its parameters decide a branch."""
        expansion = self._expansion
        difference = left if graph.is_number(right, 0) else graph.apply("minus", left, right)
        terms = expansion.terms(difference)
        if self._algebra.symbols:
            expansion.constants.frozen |= expansion.constants.ids(terms)
        signs = frozenset(expansion.factoring.signs(terms))
        return signs if len(signs) == 1 else expansion.signs(difference)

    def _truth(self, node: Node) -> bool | None:
        """None unless it is the same on the whole domain."""
        op = node.op
        if op in graph.RELATIONS:
            outcomes = {exact.COMPARISONS[op](sign, 0) for sign in self._compared(*node.args)}
        elif op in ("and", "or"):
            outcomes = {op == "and"}
            for arg in node.args:
                if (truth := self._truth(arg)) == (op == "or"):
                    return truth
                outcomes |= {True, False} if truth is None else set()
        elif op in graph.LOGIC:
            truths = list(map(self._truth, node.args))
            if None in truths:
                return None
            values = [graph.number(int(bool(truth))).label for truth in truths]
            outcomes = {bool(exact.calculate(op, values))}
        else:
            outcomes = {sign != 0 for sign in self._compared(node, graph.ZERO)}
        return outcomes.pop() if len(outcomes) == 1 else None

    def _piecewise(self, node: Node) -> Expression:
        left: list[Node] = []
        for piece, condition in zip(node.args[::2], node.args[1::2], strict=False):
            # A later condition need not be defined where an earlier one holds.
            with self._expansion.tentatively():
                truth = self._truth(condition)
            if truth:
                left.append(piece)
                break
            left += [piece, condition] if truth is None else []
        else:
            left += [exact.otherwise(node)] if len(node.args) % 2 or not left else []
        if len(left) == 1:
            return self._expansion.of(left[0])
        with self._expansion.tentatively():
            if len(left) == 3 and (kind := self._continuous(*left)):
                return self._extreme(node, kind, left[0], left[2])
            return self._expansion.kept_whole(graph.apply("piecewise", *left))

    def _continuous(self, first: Node, condition: Node, second: Node) -> str | None:
        """`min` or `max`, if the pieces cross just where the condition changes."""
        condition, expansion = graph.bare(condition), self._expansion
        if condition.op not in ("lt", "leq", "gt", "geq"):
            return None
        gap, test = (
            expansion.terms(graph.apply("minus", *p)) for p in ((first, second), condition.args)
        )
        signs = expansion.factoring.signs(poly.quotient(gap, test) or {})
        if signs not in ({1}, {-1}):
            return None
        return "max" if (signs == {1}) == (condition.op in ("gt", "geq")) else "min"

    def _extreme(self, node: Node, kind: str, first: Node, second: Node) -> Expression:
        """Both arguments are raised until they are positive, and the result is lowered again."""
        expansion = self._expansion
        signs = self._compared(first, second)
        if not signs >= {1, -1}:
            return expansion.of(first if (1 in signs) == (kind == "max") else second)
        arguments = [expansion.factoring.sure(expansion.terms(arg)) for arg in (first, second)]
        lift, drop = (
            poly.total(*side)
            for side in zip(*(expansion.constants.by_sign(a)[::-1] for a in arguments), strict=True)
        )
        if lift and not expansion.signs_by_form(node) >= {1, -1}:
            expansion.narrower.add("branches")
            if "branches" in expansion.reading:
                return expansion.kept_whole(node)
        # A constant shift loses nothing in the level test, so max(0, c - x) is c - min(c, x).
        is_mirrored = poly.varies(lift) and not poly.varies(drop)
        if is_mirrored:
            kind, lift = {"min": "max", "max": "min"}[kind], drop
            arguments = [poly.negated(argument) for argument in arguments]
        value = known(expansion.factoring.function(kind, [poly.total(a, lift) for a in arguments]))
        value = whole(self._algebra.subtract(value, known(lift))) if lift else value
        return self._algebra.negate(value) if is_mirrored else value

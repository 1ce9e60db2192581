"""The loop that the level test and the escape test share.

Solve the formula, look for an elementary vector that rules the solution out, add it, and repeat.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from sbml_signcond.errors import UndecidedError
from sbml_signcond.signs import exact, smt, sparse
from sbml_signcond.signs.cones import Cone, Pattern, fits
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.balances.formulas import Formula


class Session:
    """A solver whose formula grows, and whose steps are counted on from an `earlier` one's."""

    def __init__(self, text: str, names: Iterable[str], earlier: "Session | None" = None) -> None:
        import z3

        self._spent: int = earlier._spent if earlier else 0
        self._assumed: Sequence[Any] = ()
        # In a context of its own, the solver does not depend on what was solved before.
        self._solver = smt.new_solver(context=earlier._context if earlier else None)
        self._context: Any = self._solver.ctx
        self._unknowns = [z3.Real(name, self._context) for name in names]
        self._pending = [text]

    def _check(self, steps: int) -> str:
        solver = self._solver
        solver.from_string("".join(self._pending))
        self._pending.clear()
        solver.set("rlimit", steps)
        answer = smt.check(solver, *self._assumed)
        before, self._spent = self._spent, solver.statistics().get_key_value("rlimit count")
        if answer == "unknown" and self._spent - before < steps:
            raise UndecidedError(f"The solver gave no answer: {solver.reason_unknown()}.")
        return answer

    def _values(self) -> exact.Vector:
        import z3

        context, model = self._context.ref(), self._solver.model()
        result = (z3.Ast * 1)()

        def value(unknown: Any) -> Fraction:
            z3.Z3_model_eval(context, model.model, unknown.ast, True, result)
            return Fraction(z3.Z3_get_numeral_string(context, result[0]))

        return exact.primitive(map(value, self._unknowns))


class Refinement(Session):
    """Adds balances to a formula until it has no solution, or one that no balance excludes.

    `refuted` is True once the formula has no solution, and False once one survives.
    """

    def __init__(self, formula: Formula, cone: Cone) -> None:
        super().__init__(formula.start(), formula.names)
        self.network, self.formula, self.cone = formula.network, formula, cone
        self.refuted: bool | None = None
        self.vectors: list[Sparse] = []
        self.solution: Sequence[int] = ()
        self._seen: set[frozenset[Any]] = set()
        self.add([*map(sparse.primitive, self.network.rows), *self.network.balances.values()])

    def add(self, vectors: Iterable[Sparse]) -> None:
        for vector in vectors:
            sides = (frozenset(j for j, c in vector.items() if c * s > 0) for s in (1, -1))
            if vector and (key := frozenset(sides)) not in self._seen:
                self._seen.add(key)
                self.vectors.append(vector)
                self._pending.append(self.formula.balance(vector))

    def refine(self, variables: Sequence[int], terms: Sequence[Any]) -> None:
        """Add what rules out a solution with these values, if anything does."""
        raise NotImplementedError

    def run(self, steps: int) -> None:
        """Go on until there is an answer or the solver's count of steps reaches `steps`."""
        while self.refuted is None and self._spent < steps:
            answer = self._check(steps - self._spent)
            if answer == "unsat":
                self.refuted = True
            elif answer == "sat":
                values = self._values()
                self.solution = values[: len(self.network.variables)]
                rates = (term.rate.powers for term in self.network.terms)
                self.refine(self.solution, [sum(e * values[i] for i, e in p) for p in rates])
                self.refuted = None if self._pending else False


def violations(cone: Cone, patterns: Iterable[Pattern]) -> Iterator[Sparse]:
    """For each pattern a vector that fits it, unless an earlier one does."""
    found: list[Sparse] = []
    for pattern in patterns:
        if not any(fits(vector, pattern) for vector in found) and (new := cone.conforming(pattern)):
            found.append(new)
            yield new

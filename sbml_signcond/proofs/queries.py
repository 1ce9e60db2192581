"""A formula whose solutions are sets of variables, asked within a count of steps."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from sbml_signcond import deadline
from sbml_signcond.errors import UndecidedError
from sbml_signcond.signs import smt
from sbml_signcond.signs.sparse import Sparse


class OutOfStepsError(UndecidedError):
    """The solver has used up its steps, so the query has no answer."""

    code = "step_limit"


class SetQuery:
    """A solution is the set of those `members` i for which the formula's `z{i}` is true."""

    def __init__(self, formula: str, members: Iterable[int], steps: int) -> None:
        import z3

        self._solver = smt.new_solver(formula)
        self._members = {i: z3.Bool(f"z{i}", self._solver.ctx) for i in members}
        self._steps, self._spent = deadline.budget(steps), 0

    def add(self, text: str) -> None:
        self._solver.from_string(text)

    @contextmanager
    def assuming(self, *claims: str) -> Iterator[None]:
        self._solver.push()
        try:
            self.add("".join(f"(assert {claim})" for claim in claims))
            yield
        finally:
            self._solver.pop()

    def solve(self, *claims: str) -> set[int] | None:
        """A solution that meets these claims too. None is a proof that there is none."""
        import z3

        solver = self._solver
        with self.assuming(*claims):
            solver.set("rlimit", max(1, self._steps - self._spent))
            answer = smt.check(solver)
            self._spent = solver.statistics().get_key_value("rlimit count")
            if answer == "unknown":
                raise OutOfStepsError("The search used up its steps.")
            if answer == "unsat":
                return None
            self._model = model = solver.model()
        return {i for i, z in self._members.items() if z3.is_true(model.eval(z, True))}

    def minimal(self, *claims: str) -> set[int] | None:
        """A solution of which no part is one."""
        best = found = self.solve(*claims)
        while found:
            best, found = found, self.solve(*claims, *self._within(found))
        return best if found is None else found

    def _within(self, chosen: Collection[int]) -> Iterator[str]:
        yield smt.all_of(f"(not z{i})" for i in self._members if i not in chosen)
        yield smt.any_of(f"(not z{i})" for i in sorted(chosen))

    def values(self, letter: str, places: Iterable[int]) -> Sparse:
        """Real unknowns of the last solution."""
        import z3

        unknowns = ((i, z3.Real(f"{letter}{i}", self._solver.ctx)) for i in places)
        values = ((i, Fraction(self._model.eval(x, True).as_string())) for i, x in unknowns)
        return {i: value for i, value in values if value}

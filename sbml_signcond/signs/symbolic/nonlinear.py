"""Asking z3 for real points in and outside cubes."""

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq

from sbml_signcond import deadline
from sbml_signcond.errors import UndecidedError
from sbml_signcond.signs import smt
from sbml_signcond.signs.ring import sign
from sbml_signcond.signs.symbolic import cubes
from sbml_signcond.signs.symbolic.cubes import Cube, Product
from sbml_signcond.signs.symbolic.family import Family
from sbml_signcond.signs.symbolic.values import Point, Polynomial

# Bounds on z3's own count of steps: for a whole search, a simplification, and a closing question.
SEARCH_STEPS = 30_000_000
TIDY_STEPS = 300_000
FINAL_STEPS = 3_000_000
# Some of its work goes uncounted, so a question also ends when it is far slower than this.
_STEPS_PER_SECOND = 200_000

_TESTS = {
    0: "false",
    1: "(< {} 0.0)",
    2: "(= {} 0.0)",
    3: "(<= {} 0.0)",
    4: "(> {} 0.0)",
    5: "(not (= {} 0.0))",
    6: "(>= {} 0.0)",
    7: "true",
}


class Space:
    """The real values of a family's parameters that their assumptions allow."""

    def __init__(self, family: Family) -> None:
        import z3

        self.family = family
        self.assumed = cubes.assumed(family)
        self._names = smt.names("p", len(family.symbols))
        self._context = smt.new_context()
        self._variables = [z3.Real(name, self._context) for name in self._names]
        self._texts: dict[str, str] = {}
        self._steps_left = SEARCH_STEPS

    def solver(self, inside: Cube, outside: Iterable[Cube]) -> Any:
        solver = smt.new_solver(tactic="qfnra-nlsat", context=self._context)
        claims = [self._formula(self.assumed), self._formula(inside)]
        self._add(solver, claims + [f"(not {self._formula(cube)})" for cube in outside])
        return solver

    def exclude(self, solver: Any, cube: Cube) -> None:
        self._add(solver, [f"(not {self._formula(cube)})"])

    def next_point(self, solver: Any) -> Point | None:
        """A point that satisfies the solver's claims. Raises if the solver cannot tell."""
        if not self._is_satisfiable(solver):
            return None
        import z3

        model = solver.model()
        values = [model.eval(variable, True) for variable in self._variables]
        if all(z3.is_rational_value(x) for x in values):
            numbers = [fmpq(x.numerator_as_long(), x.denominator_as_long()) for x in values]
            return Point(self.family.factors, lambda p: _rational_sign(p, numbers))
        return Point(self.family.factors, lambda p: self._algebraic_sign(p, model))

    def is_within(self, cube: Cube, union: Iterable[Cube], steps: int = TIDY_STEPS) -> bool | None:
        """Whether the cube lies in the union; None if that many steps do not settle it."""
        found = _within_steps(self.solver(cube, union), steps)
        return None if found is None else not found

    def refusal(self, reason: str) -> UndecidedError:
        names = ", ".join(map(str, self.family.symbols))
        return UndecidedError(
            f"There is no exact answer in the parameters {names} together: {reason}. "
            "Give some of them values; one parameter has no such limit.",
            "too_many_parameters",
        )

    def _is_satisfiable(self, solver: Any) -> bool:
        before = _steps_taken(solver)
        found = _within_steps(solver, max(self._steps_left, 1))
        self._steps_left -= _steps_taken(solver) - before
        if found is None:
            raise self.refusal("the solver ran out of steps")
        return found

    def _algebraic_sign(self, polynomial: Polynomial, model: Any) -> int:
        import z3

        text = self._polynomial(polynomial)
        claims = [f"(assert {_TESTS[cubes.allowing(s)].format(text)})" for s in (-1, 0, 1)]
        tests = z3.parse_smt2_string("".join(smt.declare(self._names) + claims), ctx=self._context)
        for answer, test in zip((-1, 0, 1), tests, strict=True):
            if z3.is_true(model.eval(test, True)):
                return answer
        raise UndecidedError("The solver could not find a sign at an algebraic point.")

    def _add(self, solver: Any, claims: list[str]) -> None:
        import z3

        text = "".join(smt.declare(self._names) + [f"(assert {claim})" for claim in claims])
        solver.add(z3.parse_smt2_string(text, ctx=self._context))

    def _formula(self, cube: Cube) -> str:
        return smt.all_of(_TESTS[allowed].format(self._product(p)) for p, allowed in cube.items())

    def _product(self, product: Product) -> str:
        for name in product:
            if name not in self._texts:
                self._texts[name] = self._polynomial(self.family.factors.polynomials[name])
        return smt.product(self._texts[name] for name in product)

    def _polynomial(self, polynomial: Polynomial) -> str:
        def monomial(powers: Sequence[int]) -> list[str]:
            return [name for name, k in zip(self._names, powers, strict=True) for _ in range(k)]

        return smt.total(
            smt.product([smt.number(int(c)), *monomial(powers)]) for powers, c in polynomial.terms()
        )


def _within_steps(solver: Any, steps: int) -> bool | None:
    solver.set("rlimit", steps)
    try:
        with deadline.limit(5 + steps / _STEPS_PER_SECOND):
            return smt.is_satisfiable(solver)
    except UndecidedError:
        deadline.check()
        return None


def _steps_taken(solver: Any) -> int:
    statistics = solver.statistics()
    names = statistics.keys()
    return int(statistics.get_key_value("rlimit count")) if "rlimit count" in names else 0


def _rational_sign(polynomial: Polynomial, numbers: Sequence[fmpq]) -> int:
    total = fmpq(0)
    for powers, coefficient in polynomial.terms():
        for number, k in zip(numbers, powers, strict=True):
            coefficient = coefficient * number ** int(k)
        total += coefficient
    return sign(total)

"""An upper bound on the number of positive steady states of a class, with where they may be."""

from typing import Literal

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.proofs.counting import bisection, elimination
from sbml_signcond.proofs.counting.algebra import Budget, OutOfReachError
from sbml_signcond.proofs.counting.equations import PolynomialProblem, problems
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import real

BITS = 768
MOST_VARIABLES = 80
Way = Literal["elimination", "bisection"]


def is_empty(setting: Setting) -> bool:
    """Whether a conserved sum shows that the class has no positive point."""
    variables = setting.system.variables
    sizes = {i: float(not variable.initial) for i, variable in enumerate(variables)}
    for order in (sizes, {i: 1 - size for i, size in sizes.items()}):
        found = setting.reduced(order)
        for pivot, law in found.laws.items():
            plain = min(law.values()) > 0 and not any(variables[index].signed for index in law)
            if plain and real.sign(found.totals[pivot]) <= 0:
                return True
    return False


class Counter:
    """Bounds the number of positive steady states of a class, by elimination or by bisection.

    Each way gives candidates, or None if it cannot within its steps, times `effort`.

    Every positive steady state belongs to a candidate, and no two to the same one. So a list of
    as many proven states as there are candidates is complete. The floats only say where to look.
    """

    def __init__(self, setting: Setting, effort: float = 1.0) -> None:
        self._effort = effort
        self._problems: list[PolynomialProblem] | None = None
        try:
            if len(setting.rows) <= MOST_VARIABLES:
                self._problems = list(problems(setting, Budget(elimination.WORK * effort)))
        except (OutOfReachError, UnsupportedError, RecursionError):
            pass

    def candidates(self, way: Way) -> list[list[float]] | None:
        if self._problems is None:
            return None
        method = {"elimination": elimination, "bisection": bisection}[way]
        budget = Budget(method.WORK * self._effort)
        try:
            with real.precision(BITS):
                return [
                    problem.state(values)
                    for problem in self._problems
                    for values in method.solve(problem, budget)
                ]
        except OutOfReachError:
            return None

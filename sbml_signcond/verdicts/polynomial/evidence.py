"""Evidence that the equations, in the file's own parameters, have no solution or never two."""

from typing import ClassVar, Literal

from sbml_signcond.errors import UndecidedError, option
from sbml_signcond.network import Network
from sbml_signcond.network.normal.coverage.scoping import NEGATIVE
from sbml_signcond.proofs import nonlinear
from sbml_signcond.proofs.claims import given, require
from sbml_signcond.verdicts.entry import Entry, EntryContext, Fact, Shape
from sbml_signcond.verdicts.polynomial.formula import SteadyStateFormula
from sbml_signcond.verdicts.witness.changes import Changes

MOST_VARIABLES, MOST_PARAMETERS = 6, 40
_LONGEST_CHECK = 600.0


class PolynomialTest(Entry, frozen=True, kw_only=True):
    """If it holds, no class has as many positive steady states as it `rules_out`."""

    rules_out: Literal[1, 2] | None = None

    claims_failure: ClassVar[bool] = False

    @classmethod
    def applies(cls, network: Network) -> bool:
        if network.derived_from is None or len(network.variables) > MOST_VARIABLES:
            return False
        return len(network.system.read) <= MOST_PARAMETERS

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("none",) if self.rules_out == 1 else ("at_most_one_as_written",)

    def check(self, case: EntryContext) -> str:
        formula = formula_for(case.network, given(self.rules_out, "rules_out"))
        case.keep(case.name, nonlinear.LOGIC + formula)
        answer = nonlinear.second_opinion(formula, _LONGEST_CHECK)
        if answer == "unknown":
            raise UndecidedError(f"cvc5 gave no answer in time (see {option('timeout')})")
        require(answer == "unsat", "cvc5 finds a solution of the rebuilt formula")
        return "re-derived: cvc5 refutes the equations in the file's own parameters"


def formula_for(network: Network, count: int) -> str:
    """That a class has so many states, at some values in the scope of the normal form."""
    held = Changes(network).scope.held
    unknown = {name for name in network.system.parameters if held.get(name, NEGATIVE) == NEGATIVE}
    return SteadyStateFormula(network, unknown, count).text

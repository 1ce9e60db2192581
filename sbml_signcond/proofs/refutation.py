"""A second solver's opinion on a formula that the search found to have no solution."""

from sbml_signcond import deadline
from sbml_signcond.errors import UndecidedError, option

# Between two formulas in one file.
NEXT = "(check-sat)\n(reset)\n(set-logic QF_LRA)\n"


def script(formula: str) -> str:
    """A complete SMT-LIB file. The expected answer is `unsat`."""
    logic = "" if formula.startswith("(set-logic") else "(set-logic QF_LRA)\n"
    return f"{logic}{formula}(check-sat)\n"


def is_refuted(formula: str) -> bool:
    """Whether cvc5 finds no solution. Anything but a definite answer raises."""
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("tlimit-per", str(deadline.milliseconds()))
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script(formula), "formula")
    answer = ""
    while not (command := parser.nextCommand()).isNull():
        answer = command.invoke(solver, parser.getSymbolManager()).strip()
    if answer not in ("sat", "unsat"):
        raise UndecidedError(f"cvc5 gave no answer within the time limit (see {option('timeout')})")
    return answer == "unsat"

"""A second solver's opinion on a formula of nonlinear real arithmetic.

On such formulas cvc5 can ignore its own time limit, so it runs in a process that can be ended.
"""

import subprocess
import sys

from sbml_signcond import deadline

LOGIC = "(set-logic QF_NRA)\n"
_PROGRAM = """
import faulthandler, sys
faulthandler.dump_traceback_later(float(sys.argv[1]), exit=True)
import cvc5
solver = cvc5.Solver(cvc5.TermManager())
solver.setOption("nl-cov", "true")
solver.setOption("nl-ext", "none")
parser = cvc5.InputParser(solver)
parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, sys.stdin.read(), "formula")
while not (command := parser.nextCommand()).isNull():
    print(command.invoke(solver, parser.getSymbolManager()), end="")
"""


def second_opinion(formula: str, seconds: float) -> str:
    """cvc5's answer by cylindrical algebraic coverings: `sat`, `unsat`, or else `unknown`."""
    seconds = min(seconds, deadline.remaining())
    # The process ends itself, so it does so even if this one is killed.
    command = [sys.executable, "-P", "-c", _PROGRAM, str(seconds)]
    script = f"{LOGIC}{formula}(check-sat)\n"
    try:
        run = subprocess.run(
            command, input=script, capture_output=True, text=True, timeout=seconds + 1, check=False
        )
    except (subprocess.TimeoutExpired, OSError):
        return "unknown"
    answer = run.stdout.strip()
    return answer if answer in ("sat", "unsat") else "unknown"

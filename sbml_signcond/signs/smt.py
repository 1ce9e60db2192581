"""Linear constraints as SMT-LIB text, which z3 reads far faster than it builds terms in Python."""

import signal
import threading
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.errors import UndecidedError


def number(value: Fraction | int) -> str:
    top = abs(value.numerator)
    text = f"{top}.0" if value.denominator == 1 else f"(/ {top}.0 {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text


def _joined(operator: str, parts: Iterable[str], neutral: str) -> str:
    items = list(parts)
    if len(items) < 2:
        return items[0] if items else neutral
    return f"({operator} {' '.join(items)})"


def any_of(parts: Iterable[str]) -> str:
    return _joined("or", parts, "false")


def all_of(parts: Iterable[str]) -> str:
    return _joined("and", parts, "true")


def total(parts: Iterable[str]) -> str:
    return _joined("+", parts, "0.0")


def product(parts: Iterable[str]) -> str:
    return _joined("*", parts, "1.0")


def names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{i}" for i in range(count)]


def declare(variables: Iterable[str]) -> list[str]:
    return [f"(declare-fun {name} () Real)" for name in variables]


def in_kernel(rows: Iterable[Sequence[int]], variables: Sequence[str]) -> list[str]:
    """Declarations and assertions that put a vector of variables in the kernel of the rows."""
    sums = (
        total(f"(* {number(c)} {x})" for c, x in zip(row, variables, strict=True) if c)
        for row in rows
    )
    return declare(variables) + [f"(assert (= {text} 0.0))" for text in sums]


def new_solver(formula: str = "", tactic: str | None = None, context: Any = None) -> Any:
    """A z3 solver for SMT-LIB text. Terms for it are made with `ctx=solver.ctx`.

    z3's global context crashes when two threads use it, so each solver has its own, unless it is
    given that of a related solver.
    """
    import z3

    context = context or new_context()
    solver = z3.Tactic(tactic, context).solver() if tactic else z3.SimpleSolver(context)
    # z3 would take Ctrl-C for itself, and report it as it does a limit.
    solver.set("ctrl_c", False)
    if formula:
        solver.from_string(formula)
    return solver


def new_context() -> Any:
    import z3

    context = z3.Context()
    # The garbage collector may release a term from any thread.
    z3.Z3_enable_concurrent_dec_ref(context.ref())
    return context


def check(solver: Any, *assumptions: Any) -> str:
    """Run a solver of `new_solver`, and give `sat`, `unsat` or `unknown`.

    Ctrl-C and time limits raise an exception.
    """
    solver.set("timeout", deadline.milliseconds())
    answer = str(_interruptible(solver, assumptions))
    if answer == "unknown":
        deadline.check()
    return answer


def is_satisfiable(solver: Any, *assumptions: Any) -> bool:
    """Like `check`, but anything but a definite answer raises."""
    answer = check(solver, *assumptions)
    if answer == "unknown":
        raise UndecidedError(f"The solver gave no answer: {solver.reason_unknown()}.")
    return answer == "sat"


def _interruptible(solver: Any, assumptions: Sequence[Any]) -> Any:
    """Python handles Ctrl-C only between its own steps, so its main thread waits for another."""
    is_main = threading.current_thread() is threading.main_thread()
    if not (is_main and callable(signal.getsignal(signal.SIGINT))):
        return solver.check(*assumptions)
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(solver.check, *assumptions)
        try:
            while not wait([running], 0.1).done:
                pass
        finally:
            while not running.done():
                solver.ctx.interrupt()
                wait([running], 0.01)
    return running.result()


def solve(formula: str, variables: Iterable[str]) -> dict[str, Fraction] | None:
    """Values that satisfy a formula of linear real arithmetic, or None if there are none."""
    import z3

    solver = new_solver(formula)
    if not is_satisfiable(solver):
        return None
    model = solver.model()
    return {x: Fraction(model.eval(z3.Real(x, solver.ctx), True).as_string()) for x in variables}

"""Libraries with state of their own, used from several threads and interrupted."""

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import flint
import pytest

from sbml_signcond import analyze, deadline, read_antimony
from sbml_signcond.base.options import Options
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.errors import UsageError, flags
from sbml_signcond.signs import smt
from sbml_signcond.system.real import precision


def test_threads_get_the_results_of_one_thread(models):
    def answer(number):
        if number % 3 == 2:
            return read_antimony(f"X{number} -> ; X{number}").species
        if number % 3:
            return analyze(models / "double_phosphorylation.xml").to_dict()["digest"]
        return analyze(models / "running_example.xml", symbolic=["a", "b", "c"]).to_dict()["digest"]

    before = flint.ctx.prec, sys.getrecursionlimit()
    with ThreadPoolExecutor(4) as threads:
        together = list(threads.map(answer, range(6)))
    assert (flint.ctx.prec, sys.getrecursionlimit()) == before
    assert together == [answer(number) for number in range(6)]


def test_a_thread_keeps_its_precision():
    def other():
        with precision(20):
            inside.set()
            done.wait()

    inside, done, before = threading.Event(), threading.Event(), flint.ctx.prec
    thread = threading.Thread(target=other)
    with precision(300):
        thread.start()
        inside.wait(0.1)
        seen = flint.ctx.prec
    done.set()
    thread.join()
    assert (seen, flint.ctx.prec) == (300, before)


def test_the_recursion_limit_stays_until_the_last_user_leaves():
    before, first, second = sys.getrecursionlimit(), deep_recursion(), deep_recursion()
    first.__enter__()
    deep = sys.getrecursionlimit()
    with second:
        first.__exit__(None, None, None)
        assert sys.getrecursionlimit() == deep > before
    assert sys.getrecursionlimit() == before


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("tactic", [None, "qfnra-nlsat"])
def test_ctrl_c_in_the_solver_is_a_keyboard_interrupt(tactic):
    pigeons = smt.names("x", 16)
    claims = [smt.any_of(f"(= {x} {hole}.0)" for hole in range(15)) for x in pigeons]
    claims += [f"(not (= {x} {y}))" for x, y in combinations(pigeons, 2)]
    solver = smt.new_solver(
        "".join(smt.declare(pigeons)) + f"(assert {smt.all_of(claims)})", tactic
    )
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt), deadline.limit(60):
        smt.is_satisfiable(solver)
    assert solver.reason_unknown() != "timeout"


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("then", [deadline.check, lambda: None], ids=["check", "end"])
def test_ctrl_c_in_a_destructor_is_not_lost(then):
    class Term:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt), deadline.limit(None):  # noqa: PT012
        Term()
        then()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    deadline.check()


def test_an_error_names_the_keyword_in_python_and_the_flag_in_the_command():
    with pytest.raises(UsageError, match=r"^at_time= needs"):
        Options.from_keywords(at_time="soon")
    with pytest.raises(UsageError, match=r"^--at-time needs"), flags():
        Options.from_keywords(at_time="soon")

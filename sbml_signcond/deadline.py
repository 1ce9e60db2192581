"""The time limit that long computations look at between their steps."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sbml_signcond.errors import UndecidedError, option

_END: ContextVar[float] = ContextVar("deadline", default=math.inf)


class OutOfTimeError(UndecidedError):
    """The time limit has passed."""

    code = "timeout"


@contextmanager
def limit(seconds: float | None) -> Iterator[None]:
    """Give the enclosed work at most `seconds`, and never more than an enclosing limit."""
    end = math.inf if seconds is None else time.monotonic() + seconds
    token = _END.set(min(end, _END.get()))
    try:
        yield
    finally:
        _END.reset(token)


def remaining() -> float:
    """Seconds left, which may be infinite. Raises `OutOfTimeError` when there are none."""
    left = _END.get() - time.monotonic()
    if left <= 0:
        advice = f"Raise it with {option('timeout')}."
        raise OutOfTimeError(f"The time limit passed before an answer. {advice}")
    return left


def check() -> None:
    """Raise `OutOfTimeError` if the limit has passed."""
    remaining()


def milliseconds() -> int:
    """The time left as solvers take it: at least 1, and within 32 bits."""
    return int(min(remaining() * 1000 + 1, 2**31 - 1))

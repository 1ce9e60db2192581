"""The time limit that long computations look at between their steps."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from sbml_signcond.errors import UndecidedError, option

_END: ContextVar[float] = ContextVar("deadline", default=math.inf)
_EFFORT: ContextVar[float] = ContextVar("effort", default=1.0)
_SHARE: ContextVar[float] = ContextVar("share", default=1.0)
_USUAL_SECONDS, _LONGEST_SECONDS = 60, 6000
_INTERRUPTED: set[int] = set()


class OutOfTimeError(UndecidedError):
    """The time limit has passed."""

    code = "timeout"


@contextmanager
def limit(seconds: float | None) -> Iterator[None]:
    """Give the enclosed work at most `seconds`, and never more than an enclosing limit."""
    end = math.inf if seconds is None else time.monotonic() + seconds
    token = _END.set(min(end, _END.get()))
    try:
        with _interruptible():
            yield
    finally:
        _END.reset(token)


@contextmanager
def effort(timeout: float | None) -> Iterator[None]:
    """Let budgets grow in proportion to a time limit above the usual one, up to 100-fold."""
    seconds = min(timeout or math.inf, _LONGEST_SECONDS)
    token = _EFFORT.set(max(1.0, seconds / _USUAL_SECONDS))
    try:
        yield
    finally:
        _EFFORT.reset(token)


@contextmanager
def sparing(share: float) -> Iterator[None]:
    """Give the enclosed work only this share of the usual random tries."""
    token = _SHARE.set(share)
    try:
        yield
    finally:
        _SHARE.reset(token)


def budget(steps: int) -> int:
    """A number of steps, at the present effort. It depends on no clock."""
    return int(steps * _EFFORT.get())


def tries(count: int) -> int:
    """A budget of random tries. Late ones seldom succeed, so it grows only as the effort's root."""
    return int(count * _SHARE.get() * math.sqrt(_EFFORT.get()))


@contextmanager
def _interruptible() -> Iterator[None]:
    """Python drops a Ctrl-C that falls into a destructor, as z3 has, so `check` raises it again."""

    def remember(*_: object) -> None:
        _INTERRUPTED.add(threading.get_ident())
        raise KeyboardInterrupt

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    try:
        signal.signal(signal.SIGINT, remember)
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _raise_interrupt()


def _raise_interrupt() -> None:
    if threading.get_ident() in _INTERRUPTED:
        _INTERRUPTED.clear()
        raise KeyboardInterrupt from None


def remaining() -> float:
    """Seconds left, which may be infinite. Raises `OutOfTimeError` when there are none."""
    if _INTERRUPTED:
        _raise_interrupt()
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

"""Enough stack for math that nests as deep as the XML may, and for long chains of rules."""

import sys
import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from sbml_signcond.errors import UnsupportedError

T = TypeVar("T")

_LIMIT = 6000
_MOST_NESTED_STEPS = 40
_LOCK = threading.Lock()
# The limit belongs to the whole process, so only the last one to leave puts back the first's.
_BEFORE: list[int] = []


@contextmanager
def deep_recursion() -> Iterator[None]:
    with _LOCK:
        _BEFORE.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_BEFORE[-1], _LIMIT))
    try:
        yield
    except RecursionError:
        raise UnsupportedError("The model's math is nested too deeply.", "too_complex") from None
    finally:
        with _LOCK:
            sys.setrecursionlimit(_BEFORE.pop())


class _Postponed(BaseException):
    """No error, so no handler of errors may catch it."""

    def __init__(self, descent: "Descent", key: Hashable, step: Callable[[], Any]) -> None:
        self.descent, self.key, self.step = descent, key, step


class Descent:
    """A recursion of any depth on a short stack, for steps that can safely be begun again.

    A step that lies too deep is taken first, by itself. Then the steps that led to it start anew,
    and meet its value or its error where they asked for it. So nothing is worked out that plain
    recursion would have left alone.
    """

    def __init__(self) -> None:
        self._depth = 0
        self._waiting: dict[Hashable, Callable[[], Any]] = {}
        self._values: dict[Hashable, Any] = {}
        self._errors: dict[Hashable, Exception] = {}

    def is_waiting(self, key: Hashable) -> bool:
        """Whether this step has led to the present one, so that to take it would be a cycle."""
        return key in self._waiting

    def take(self, key: Hashable, step: Callable[[], T]) -> T:
        """`key` names the step, and is the same each time that it is asked for."""
        if not self._depth:
            return self._complete(key, step)
        if key in self._errors:
            raise self._errors[key].with_traceback(None)
        if key in self._values:
            return self._values[key]
        if self._depth >= _MOST_NESTED_STEPS:
            raise _Postponed(self, key, step)
        return self._nested(step)

    def _nested(self, step: Callable[[], T]) -> T:
        self._depth += 1
        try:
            return step()
        finally:
            self._depth -= 1

    def _complete(self, first: Hashable, step: Callable[[], T]) -> T:
        self._waiting = {first: step}
        try:
            while self._waiting:
                key = next(reversed(self._waiting))
                try:
                    self._values[key] = self._nested(self._waiting[key])
                except _Postponed as deeper:
                    if deeper.descent is not self:
                        raise
                    self._waiting[deeper.key] = deeper.step
                    continue
                except Exception as error:
                    if key == first:
                        raise
                    self._errors[key] = error
                del self._waiting[key]
            return self._values[first]
        finally:
            self._waiting, self._values, self._errors = {}, {}, {}

"""Room for math that nests as deep as the XML may, and for long chains of rules."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_LIMIT = 6000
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
    finally:
        with _LOCK:
            sys.setrecursionlimit(_BEFORE.pop())

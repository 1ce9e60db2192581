"""Calls in another process, under hard limits of time and memory."""

import math
import threading
import time
from typing import Any, Self

from sbml_signcond.base import progress
from sbml_signcond.batch.child import Request, last_state
from sbml_signcond.batch.process import Process
from sbml_signcond.errors import SigncondError

GB = 1e9
_POLL_SECONDS = 0.05
_START_SECONDS = 300


class WorkerError(SigncondError):
    """No worker can run the function, whatever the model."""

    code = "worker_failed"


class CallError(SigncondError):
    """A call gave no value. `state` is its last checkpoint, and `seconds` how long it ran."""

    state: Any = None
    seconds = 0.0

    def __init__(self, message: str, code: str | None = None, verdict: str = "error") -> None:
        super().__init__(message, code)
        self.verdict = verdict


class Worker:
    """A long-lived process that is replaced when it dies. Only `close` is for other threads."""

    def __init__(self, memory: float) -> None:
        self._memory = memory * GB
        self._process: Process | None = None
        self._closed = False
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def call(self, request: Request) -> Any:
        """The function's value. Its time begins once it is imported. Raises `CallError`."""
        process = self._begin(request)
        start = time.monotonic()
        kind, value, checkpoints = self._watch(process, start + (request.seconds or math.inf))
        if self._closed:
            raise WorkerError("The run was stopped.")
        error = None if kind == "value" else self._error(process, kind, value)
        # Memory that one model left behind must not count against the next.
        if kind not in ("value", "refused", "failed") or process.memory() > self._memory / 2:
            self._discard()
        if error is None:
            return value
        error.state, error.seconds = last_state(checkpoints), time.monotonic() - start
        raise error

    def close(self) -> None:
        with self._lock:
            self._closed = True
        self._discard()

    def _begin(self, request: Request) -> Process:
        # A process that died while idle says nothing about this model, so a new one gets a turn.
        for _ in range(3):
            process = self._running()
            process.send(request)
            kind, problem = process.receive(_START_SECONDS)
            if kind == "started":
                return process
            if kind == "ended" and not self._closed:
                problem = f"it ended with {process.ending()}"
            if kind != "unavailable":
                self._discard()
            if kind != "ended":
                break
        raise WorkerError(f"A worker cannot load {request.function}: {problem or 'no answer'}.")

    def _running(self) -> Process:
        with self._lock:
            if self._closed:
                raise WorkerError("The run was stopped.")
            try:
                self._process = self._process or Process()
            except OSError as error:
                raise WorkerError(f"Cannot start a worker process: {error}.") from None
            return self._process

    def _discard(self) -> None:
        with self._lock:
            if self._process is not None:
                self._process.close()
            self._process = None

    def _watch(self, process: Process, end: float) -> tuple[str, Any, list[bytes]]:
        """How the call ends, with what value, and its checkpoints."""
        checkpoints, measured = [], -math.inf
        while True:
            kind, value = process.receive(_POLL_SECONDS)
            if kind == "checkpoint":
                checkpoints.append(value)
            elif kind == "progress":
                progress.tell(*value)
            elif kind != "silent":
                return kind, value, checkpoints
            if time.monotonic() >= measured + _POLL_SECONDS / 2:
                measured = time.monotonic()
                if process.memory() > self._memory:
                    return "memory", None, checkpoints
            if time.monotonic() > end and not process.has_news():
                return "timeout", None, checkpoints

    def _error(self, process: Process, kind: str, value: Any) -> CallError:
        if kind == "refused":
            return CallError(*value)
        # These messages go into stored results, which name options by their flags.
        if kind == "timeout":
            message = "The work did not stop at the time limit and was ended."
            return CallError(f"{message} Raise the limit with --timeout.", "timeout", "unknown")
        if kind == "memory":
            message = f"The work ran out of memory. The limit is {self._memory / GB:g} GB"
            return CallError(f"{message}; raise it with --memory.", "out_of_memory", "unknown")
        if kind == "failed":
            return CallError(f"An internal error ended the work: {value}.", "crash")
        return CallError(f"The worker process crashed ({process.ending()}).", "crash")

"""One worker process, as its parent sees it.

The pools that are built on multiprocessing, such as Pebble and loky, cannot start inside a Dask
worker, which is a daemon process.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
from typing import IO, Any, cast

import psutil

from sbml_signcond.batch import child

Message = tuple[str, Any]

_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; import sbml_signcond.batch.child as c; c.main()"
_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_PACKAGE_HOME = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))


class Process:
    """A running worker. On Linux it dies with the thread that made it."""

    def __init__(self) -> None:
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._log = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._popen = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, *map(str, sys.path), _PACKAGE_HOME],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get(child.DEBUG) else self._log,
            # With a fixed hash seed, the order of a set cannot differ from run to run.
            env={**os.environ, **dict.fromkeys(_THREAD_COUNTS, "1"), "PYTHONHASHSEED": "0"},
            # Ctrl-C is for the parent alone, or it would be recorded as a crash of the model.
            start_new_session=True,
        )
        self._requests = cast(IO[bytes], self._popen.stdin)
        self._family = [psutil.Process(self._popen.pid)]
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, request: child.Request) -> None:
        """A worker that is gone shows as the message `ended`, not as an error here."""
        with contextlib.suppress(OSError, ValueError):
            self._log.seek(0)
            self._log.truncate()
            self._requests.write(pickle.dumps(request, pickle.HIGHEST_PROTOCOL))
            self._requests.flush()

    def receive(self, seconds: float) -> Message:
        try:
            return self._messages.get(timeout=seconds)
        except queue.Empty:
            return "silent", None

    def has_news(self) -> bool:
        return not self._messages.empty()

    def memory(self) -> int:
        sizes = [0]
        for member in self._family:
            with contextlib.suppress(psutil.Error):
                sizes.append(member.memory_info().rss)
        return max(sizes)

    def kill(self) -> None:
        for member in self._family[1:]:
            with contextlib.suppress(psutil.Error):
                member.kill()
        self._popen.kill()
        self._popen.wait()

    def close(self) -> None:
        self.kill()
        self._log.close()
        with contextlib.suppress(OSError):
            self._requests.close()

    def ending(self) -> str:
        """How the process ended, with the last line that it printed."""
        code = self._popen.wait()
        how = f"exit status {code}"
        if code < 0:
            how = f"signal {-code}, {(signal.strsignal(-code) or 'unknown').lower()}"
        self._log.seek(max(0, self._log.seek(0, os.SEEK_END) - 300))
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        return f"{how}; its last output was: {lines[-1].strip()}" if lines else how

    def _meet(self, pid: int) -> None:
        """`sys.executable` may only launch the interpreter, as it does in a Windows venv."""
        if pid != self._popen.pid:
            with contextlib.suppress(psutil.Error):
                self._family = self._family + self._family[0].children(recursive=True)

    def _listen(self) -> None:
        ends = contextlib.suppress(EOFError, OSError, pickle.UnpicklingError)
        with cast(IO[bytes], self._popen.stdout) as answers, ends:
            # Start-up hooks of the user's Python may print before the worker has the pipe.
            if any(line.endswith(child.GREETING) for line in answers):
                self._meet(pickle.load(answers))
                while True:
                    self._messages.put(pickle.load(answers))
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._popen.wait(5)
        self.kill()
        self._messages.put(("ended", None))

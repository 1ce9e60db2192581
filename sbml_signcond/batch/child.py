"""The program of a worker process: it calls the functions that its parent names."""

import contextlib
import copy
import ctypes
import faulthandler
import gc
import io
import os
import pickle
import pkgutil
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from typing import IO, Any, NamedTuple

from sbml_signcond.base import progress
from sbml_signcond.batch.encoding import encode
from sbml_signcond.errors import SigncondError, flags

GREETING = b"sbml-signcond worker\n"
DEBUG = "SBML_SIGNCOND_DEBUG"
_IDLE_SECONDS = 30
# With Python's own 700, a tenth of the time goes to collecting garbage.
_OBJECTS_PER_COLLECTION = 200_000
# Garbage must not count against the next model. That of shorter work is in the young generations.
_YOUNG_SECONDS = 0.5
_LONGEST_TIMER = 1e6
_PR_SET_PDEATHSIG = 1

Send = Callable[[str, Any], None]


class Request(NamedTuple):
    """A call of `module:function`. An `analysis` also takes a checkpoint, and answers in JSON."""

    function: str
    arguments: tuple[Any, ...]
    seconds: float | None
    analysis: bool = False


def main() -> None:
    _bind_to_parent()
    incoming, outgoing = _private_pipes()
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(incoming, requests), daemon=True).start()

    def send(kind: str, value: Any) -> None:
        outgoing.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
        outgoing.flush()

    outgoing.write(GREETING)
    pickle.dump(os.getpid(), outgoing)
    outgoing.flush()
    # A cluster node outlives a client that was killed, so an idle worker leaves by itself.
    with contextlib.suppress(queue.Empty, BrokenPipeError), flags():
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        while True:
            modules, start = len(sys.modules), time.process_time()
            _serve(requests.get(timeout=_IDLE_SECONDS), send)
            has_imported = len(sys.modules) > modules
            is_long = has_imported or time.process_time() > start + _YOUNG_SECONDS
            gc.collect(2 if is_long else 1)
            if has_imported:
                # What an import has made stays, so later collections need not look at it.
                gc.freeze()
    os._exit(0)


def _bind_to_parent() -> None:
    # Ctrl-C is for the parent alone, also where a new session does not keep it away.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform == "linux":
        # Only the kernel can end a process whose native code never gives up the interpreter lock.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL), 0, 0, 0)
    if os.environ.get(DEBUG):
        faulthandler.enable()
    elif sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Take the pipes away from standard input and output, which native libraries print to."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _listen(incoming: IO[bytes], requests: queue.SimpleQueue[Request]) -> None:
    """The pipe closes when the parent dies, in whatever way."""
    try:
        while True:
            requests.put(pickle.load(incoming))
    finally:
        os._exit(0)


def _serve(request: Request, send: Send) -> None:
    try:
        function = pkgutil.resolve_name(request.function)
    except Exception as error:
        send("unavailable", describe(error))
        return
    send("started", None)
    if request.seconds is not None and request.seconds < _LONGEST_TIMER:
        # This timer needs no interpreter lock. It ends a hung orphan where the kernel does not.
        faulthandler.dump_traceback_later(2 * request.seconds + 30, exit=True)
    try:
        send("value", _call(function, request, send))
    except SigncondError as error:
        send("refused", (error.message, error.code, error.verdict))
    except MemoryError:
        send("memory", None)
    except Exception as error:
        traceback.print_exc()
        send("failed", describe(error))
    finally:
        faulthandler.cancel_dump_traceback_later()


def _call(function: Callable[..., Any], request: Request, send: Send) -> Any:
    # One pickler writes each part once. So a state may replace its parts, but not change them.
    pickler = pickle.Pickler(written := io.BytesIO(), pickle.HIGHEST_PROTOCOL)

    def checkpoint(state: Any) -> None:
        pickler.dump(copy.copy(state))
        send("checkpoint", written.getvalue())
        written.seek(0)
        written.truncate()

    if request.analysis:
        with progress.listening(lambda *told: send("progress", told)):
            return encode(function(*request.arguments, checkpoint))
    return function(*request.arguments)


def last_state(checkpoints: list[bytes]) -> Any:
    """Few calls fail, so the parent unpacks their checkpoints only then."""
    unpickler = pickle.Unpickler(io.BytesIO(b"".join(checkpoints)))
    states = [unpickler.load() for _ in checkpoints]
    return states[-1] if states else None


def describe(error: BaseException) -> str:
    """An unexpected exception and its place, in one line."""
    frames = traceback.extract_tb(error.__traceback__)
    place = f" ({os.path.basename(frames[-1].filename)}:{frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}{place}"

"""Progress on standard error: a bar on a terminal, and a line now and then in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

Progress = Callable[[int, int], None]

# It is told the title of a step, the number done and the total.
Listener = Callable[[str, int, int], None]

_LINE_SECONDS = 10
_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)


def tell(title: str, done: int, total: int) -> None:
    """Report on a long step within the analysis of one model, if anybody listens."""
    if listener := _LISTENER.get():
        listener(title, done, total)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Pass on what the enclosed work tells."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


@contextmanager
def steps_shown() -> Iterator[None]:
    """Show what the enclosed work tells, one step after another."""
    updates: dict[str, Progress] = {}

    def show(title: str, done: int, total: int) -> None:
        if title not in updates:
            current.close()
            updates[title] = current.enter_context(shown(title))
        updates[title](done, total)

    with ExitStack() as current, listening(show):
        yield


@contextmanager
def shown(title: str, wanted: bool | Progress = True) -> Iterator[Progress]:
    """A function to call with the number done and the total. `wanted` may be the caller's own."""
    if callable(wanted):
        yield wanted
    elif not wanted or sys.stderr is None:
        yield lambda done, total: None
    elif sys.stderr.isatty():
        with _bar(title) as update:
            yield update
    else:
        yield _lines(title)


@contextmanager
def _bar(title: str) -> Iterator[Progress]:
    from rich import console, progress

    # Large models go first, so an estimate of the time left would be far off.
    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn())
    screen = console.Console(stderr=True)
    with progress.Progress(
        title, *columns, console=screen, redirect_stdout=False, refresh_per_second=4
    ) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _lines(title: str) -> Progress:
    last = time.monotonic()

    def update(done: int, total: int) -> None:
        nonlocal last
        if done == total or time.monotonic() - last >= _LINE_SECONDS:
            last = time.monotonic()
            print(f"{title} {done}/{total}", file=sys.stderr, flush=True)

    return update

"""Results to standard output, messages to standard error, and the exit statuses."""

import io
import os
import shutil
import sys

from sbml_signcond.presentation.text import one_line, printable

FAILED = 1
WRONG_USAGE = 2
INTERRUPTED = 130


def prepare() -> None:
    """A name that the terminal's encoding lacks is spelt out, and is no error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def silence_logs() -> None:
    """Dask logs tracebacks for a lost connection, which the command explains in one line."""
    import logging

    from sbml_signcond.batch.child import DEBUG

    if not os.environ.get(DEBUG):
        logging.disable()


def width() -> int:
    """From 80 to 100 columns. Output that goes to a file does not depend on the terminal."""
    return max(80, min(100, shutil.get_terminal_size().columns)) if sys.stdout.isatty() else 100


def result(text: str) -> None:
    print(printable(text.rstrip("\n")), flush=True)


def note(text: str) -> None:
    print(one_line(text), file=sys.stderr, flush=True)


def error(text: str) -> None:
    note(f"Error: {text}")

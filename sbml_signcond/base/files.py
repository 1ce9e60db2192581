"""Writing a file so that it is either whole or absent."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sbml_signcond.errors import SigncondError

# How the name of a file begins while it is still being written.
UNFINISHED = ".sbml-signcond-unfinished-"


class OutputError(SigncondError):
    """A file cannot be written."""

    code = "cannot_write"


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Say which file a failure of the disk concerns."""
    try:
        yield
    except FileExistsError as error:
        raise OutputError(f"Cannot write {path}: {error.filename} is not a folder.") from None
    except OSError as error:
        raise OutputError(f"Cannot write {path}: {error.strerror or error}.") from None


def make_folder(path: Path) -> None:
    with writing(path):
        path.mkdir(parents=True, exist_ok=True)


def write(path: Path, data: bytes) -> None:
    draft = path.parent / f"{UNFINISHED}{secrets.token_hex(8)}"
    make_folder(path.parent)
    with writing(path):
        try:
            draft.write_bytes(data)
            os.replace(draft, path)
        finally:
            draft.unlink(missing_ok=True)

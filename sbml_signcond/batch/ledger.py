"""The list of the files that reports wrote into a folder, by name and content."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path

from sbml_signcond.base import files


class Ledger:
    """The list of the files that reports have written into a folder.

    For each name it has the versions: the SHA-256 of the content, and the key of the job that made
    it.

    A version is entered before its file is put in place. So after a kill at any moment, the file
    that is there is a listed one.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self.versions: dict[str, dict[str, str | None]] = {}
        for line in self._lines():
            with contextlib.suppress(ValueError, TypeError):
                name, digest, key = json.loads(line)
                self.versions.setdefault(name, {})[digest] = key

    def enter(self, name: str, digest: str, key: str | None) -> None:
        self.versions.setdefault(name, {})[digest] = key
        with self._path.open("ab") as stream:
            stream.write(_line(name, digest, key))

    def settle(self, name: str, digest: str) -> None:
        """Forget the other versions, now that this one is in place."""
        self.versions[name] = {digest: self.versions[name][digest]}

    def rewrite(self) -> None:
        """Drop forgotten versions, and a last line that a kill cut short."""
        lines = (
            _line(name, digest, key)
            for name, versions in sorted(self.versions.items())
            for digest, key in versions.items()
        )
        files.write(self._path, b"".join(lines))

    def _lines(self) -> Iterator[bytes]:
        with contextlib.suppress(OSError), self._path.open("rb") as stream:
            yield from stream


def _line(name: str, digest: str, key: str | None) -> bytes:
    return json.dumps([name, digest, key]).encode() + b"\n"

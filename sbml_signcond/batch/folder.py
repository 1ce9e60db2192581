"""A report's folder, which may also hold the user's own files."""

import hashlib
import os
import shutil
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import filelock

from sbml_signcond.base import files
from sbml_signcond.batch.ledger import Ledger
from sbml_signcond.errors import UsageError

STATE = ".sbml-signcond"
EDITED = "edited"
INDEX = "index.html"


def result_name(model: str) -> str:
    return f"results/{model}.json"


def page_name(model: str) -> str:
    return f"pages/{model}.html"


class Folder:
    """The output folder of a report.

    Only files that a report wrote are replaced. One that has been changed since is moved aside.
    """

    def __init__(self, root: Path) -> None:
        self.root = root
        self.scratch = root / STATE / "scratch"
        self.moved: list[Path] = []
        self._ledger = self._read_ledger()

    def is_ours(self, path: Path) -> bool:
        """For a search of inputs that passes through this folder."""
        name = str(path).removeprefix(f"{self.root}{os.sep}").replace(os.sep, "/")
        return name == STATE or name in self._ledger.versions

    def others(self, names: Collection[str]) -> list[str]:
        """The files of earlier reports that are still here, apart from these."""
        earlier = self._ledger.versions.keys() - names
        return sorted(name for name in earlier if os.path.lexists(self.root / name))

    @contextmanager
    def claim(self, names: Collection[str]) -> Iterator[None]:
        """Hold the folder for one run that writes these files, or refuse before any work."""
        if not os.path.isdir(self.root / STATE):
            self._refuse_clashes(names)
        files.make_folder(self.root)
        files.make_folder(self.root / STATE)
        with self._lock():
            self._ledger = self._read_ledger()
            self._refuse_clashes(names)
            self._ledger.rewrite()
            shutil.rmtree(self.scratch, ignore_errors=True)
            for folder in {self.scratch, *(self.root / os.path.dirname(name) for name in names)}:
                files.make_folder(folder)
            try:
                yield
            finally:
                shutil.rmtree(self.scratch, ignore_errors=True)
            self._ledger.rewrite()

    def read(self, name: str, key: str) -> bytes | None:
        """The file, if it was made under this key and is unchanged."""
        versions = self._ledger.versions.get(name, {})
        if key not in versions.values():
            return None
        try:
            data = (self.root / name).read_bytes()
        except OSError:
            return None
        return data if versions.get(hashlib.sha256(data).hexdigest()) == key else None

    def write(self, name: str, data: bytes, key: str | None = None) -> None:
        self.write_with(name, lambda path: path.write_bytes(data), key)

    def write_with(self, name: str, fill: Callable[[Path], object], key: str | None = None) -> None:
        """`fill` writes the content to the path that it is given."""
        target, draft = self.root / name, self.scratch / "draft"
        with files.writing(target):
            fill(draft)
            digest = _digest(draft)
            if os.path.lexists(target) and not self._unchanged(name):
                self._move_aside(name)
            self._ledger.enter(name, digest, key)
            os.replace(draft, target)
        self._ledger.settle(name, digest)

    def _read_ledger(self) -> Ledger:
        return Ledger(self.root / STATE / "ledger.jsonl")

    def _lock(self) -> filelock.AcquireReturnProxy:
        with files.writing(self.root):
            try:
                return filelock.FileLock(self.root / STATE / "lock").acquire(blocking=False)
            except filelock.Timeout:
                message = f"Another report is being written to {self.root}. Wait for it to end."
                raise files.OutputError(message, "folder_busy") from None

    def _refuse_clashes(self, names: Collection[str]) -> None:
        new = (name for name in names if name not in self._ledger.versions)
        if clashes := sorted(name for name in new if os.path.lexists(self.root / name)):
            more = f" and {len(clashes) - 3} more" if len(clashes) > 3 else ""
            raise UsageError(
                f"The report would overwrite {', '.join(clashes[:3])}{more} in {self.root}, which "
                "it did not write. Move what is there, or choose another folder.",
                "would_overwrite",
            )

    def _unchanged(self, name: str) -> bool:
        path = self.root / name
        plain = path.is_file() and not path.is_symlink()
        return plain and _digest(path) in self._ledger.versions.get(name, {})

    def _move_aside(self, name: str) -> None:
        first = self.root / EDITED / name
        places = (first.with_stem(f"{first.stem}-{n}") if n > 1 else first for n in count(1))
        place = next(path for path in places if not os.path.lexists(path))
        files.make_folder(place.parent)
        os.rename(self.root / name, place)
        self.moved.append(place)


def _digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()

"""Finding the models in files, folders and archives, in a stable order."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from sbml_signcond.base.files import UNFINISHED
from sbml_signcond.errors import UnreadableError, UsageError
from sbml_signcond.inputs import kinds, names, parts
from sbml_signcond.inputs.entry import ModelEntry
from sbml_signcond.inputs.scanner import Scanner

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Inventory:
    """The inputs, ordered by path and uniquely named, and the number of other files by kind."""

    entries: list[ModelEntry]
    skipped: Counter[str]


def discover(
    paths: Iterable[PathLike], ignore: Callable[[Path], bool] = lambda path: False
) -> Inventory:
    """Look through the paths. `ignore` picks files and folders inside them to pass over."""
    scanner = Scanner()
    entries: list[ModelEntry] = []
    for path, (root, named) in _files(paths, ignore, scanner, entries).items():
        entries += scanner.file(path, root, named=named)
    entries = parts.rows(parts.hinted(entries))
    entries.sort(key=lambda entry: entry.path.replace(os.sep, "/").split("/"))
    for entry, name in zip(entries, names.unique(entry.model for entry in entries), strict=True):
        entry.model = name
    skipped: Counter[str] = Counter()
    for kind, count in scanner.skipped.items():
        skipped[kind.label] += count
    return Inventory(entries, skipped)


def absolute(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise UsageError(f"Expected a path, not {type(path).__name__}.")
    if str(path).lstrip().startswith("<") and not os.path.lexists(path):
        raise UsageError("This is the text of a model. Save it, and give the file's path.")
    given = Path(os.path.expanduser(path) if not os.path.lexists(path) else path)
    # Dropping ".." from the text would change the meaning after a link to a folder.
    if ".." in given.parts:
        given = Path(os.path.realpath(given.parent), given.name)
    return Path(os.path.abspath(given))


def _files(
    paths: Iterable[PathLike],
    ignore: Callable[[Path], bool],
    scanner: Scanner,
    rows: list[ModelEntry],
) -> dict[Path, tuple[Path, bool]]:
    """Each file once, with the widest input folder that holds it and whether it was named."""
    files: dict[Path, tuple[Path, bool]] = {}
    for path in sorted({absolute(path) for path in paths}):
        if os.path.isdir(path):
            for file in _walk(path, ignore, scanner, rows):
                files.setdefault(file, (path, False))
        elif os.path.lexists(path):
            files[path] = (files[path][0] if path in files else path.parent, True)
        else:
            raise UsageError(f"There is no file or folder {path}.", "not_found")
    return files


def _walk(
    root: Path, ignore: Callable[[Path], bool], scanner: Scanner, rows: list[ModelEntry]
) -> Iterator[Path]:
    folders = [root]
    while folders:
        for path in _listing(folders.pop(), rows):
            if ignore(path) or path.name.startswith(UNFINISHED):
                continue
            if label := _passed_over(path):
                scanner.skipped[kinds.FileKind(label, label)] += 1
            elif os.path.isdir(path):
                folders.append(path)
            else:
                yield path


def _listing(folder: Path, rows: list[ModelEntry]) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError as error:
        problem = UnreadableError(f"Cannot list {folder}: {error.strerror}.", "unreadable_file")
        rows.append(ModelEntry(str(folder), folder.name, problem))
        return []


def _passed_over(path: Path) -> str | None:
    if os.path.isdir(path):
        if path.is_symlink():
            return "link to a folder"
        return "hidden folder" if path.name.startswith(".") else None
    # Opening a pipe or a device could wait for ever. A broken link is left to fail by name.
    return "special file" if os.path.exists(path) and not os.path.isfile(path) else None

"""Reading exactly one model."""

import os
from functools import lru_cache
from pathlib import Path, PurePosixPath

from sbml_signcond.base.source import Source
from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs import parts
from sbml_signcond.inputs.discovery import PathLike, absolute
from sbml_signcond.inputs.entry import ModelEntry
from sbml_signcond.inputs.scanner import Scanner
from sbml_signcond.inputs.text import not_sbml


def load(path: PathLike, condition: str | None = None) -> Source:
    """The one model in a file, which may be compressed or an archive, or in a PEtab problem.

    Among several, the manifest's master file is taken, or the one that refers to all the others.
    `archive.zip!/member.xml` picks a member. Raises `UnreadableError`, and `UsageError` for a
    condition that is not there.
    """
    file = absolute(path)
    if os.path.isdir(file):
        file = _only_problem(file)
    if not os.path.lexists(file) and (whole := _archive_of(str(file))):
        return _main_entry(file, _members_at(whole, str(file)), condition).source()
    scanner = Scanner()
    entries = parts.rows(parts.hinted(scanner.file(file, file.parent, named=True)))
    if entries:
        return _main_entry(file, entries, condition).source()
    if not scanner.archives:
        raise not_sbml(next(iter(scanner.skipped)))
    raise UnreadableError(f"The archive {file} holds no SBML model.", "no_model")


def reopen(path: str, location: str | None = None) -> Source:
    """The model at a result's `path`.

    The result's `location` restores the input folder, which matters to a `comp` model or a PEtab
    problem that refers to files above its own folder.
    """
    whole = None if os.path.lexists(path) else _archive_of(path)
    if whole is not None:
        return _main_entry(Path(path), _members_at(whole, path, location)).source()
    file = absolute(path)
    if os.path.exists(file) and not os.path.isfile(file):
        raise UnreadableError(f"{file} is not a regular file.", "not_found")
    entries = parts.rows(Scanner().file(file, _root(file, location), named=True))
    return _main_entry(file, entries).source() if entries else load(file)


def _only_problem(folder: Path) -> Path:
    problems = [folder / name for name in parts.problems_in(folder)]
    if len(problems) != 1:
        raise UnreadableError(
            f"{folder} is a folder. Name one model, or use report (survey in Python).", "no_model"
        )
    return problems[0]


def _members_at(whole: Path, path: str, location: str | None = None) -> list[ModelEntry]:
    """The rows that a path into an archive, a PEtab problem or an Antimony file stands for."""
    status = whole.stat()
    root = (
        _root(whole, location) if PurePosixPath(location or "").name == whole.name else whole.parent
    )
    members = _members(whole, root, status.st_mtime_ns, status.st_size)
    wanted = path.replace(os.sep, "/")
    for owner in (wanted, wanted.rpartition("!/")[0], whole.as_posix()):
        rows = parts.rows([members[owner]]) if owner in members else []
        # A file that fails as a whole says why its part cannot be had.
        if found := [r for r in rows if owner == wanted or _answers(r, wanted)]:
            return found
    member = path[len(str(whole)) + 2 :]
    raise UnreadableError(f"There is no model {member} in {whole}.", "not_found")


def _answers(row: ModelEntry, path: str) -> bool:
    failed = isinstance(row.content, UnreadableError) and not row.part
    return failed or row.path.replace(os.sep, "/") == path


def _root(file: Path, location: str | None) -> Path:
    folders = PurePosixPath(location or "").parts[:-1]
    matches = bool(folders) and file.parent.parts[1:][-len(folders) :] == folders
    return file.parents[len(folders) if matches else 0]


def _archive_of(path: str) -> Path | None:
    text = path.replace(os.sep, "/")
    ends = (end for end in range(len(text)) if text.startswith("!/", end))
    return next((Path(path[:end]) for end in ends if os.path.isfile(path[:end])), None)


@lru_cache(maxsize=2)
def _members(whole: Path, root: Path, modified: int, size: int) -> dict[str, ModelEntry]:
    """Kept, since verifying a report asks for every member of one archive in turn."""
    entries = parts.hinted(Scanner().file(whole, root, named=True))
    return {entry.path.replace(os.sep, "/"): entry for entry in entries}


def _main_entry(file: Path, entries: list[ModelEntry], condition: str | None = None) -> ModelEntry:
    if condition is not None:
        return parts.condition(entries, condition)
    if sole := parts.sole_condition(entries):
        return sole
    whole = [entry for entry in entries if entry.path == str(file)]
    masters = [entry for entry in entries if entry.master and not entry.experiment]
    listed = [entry for entry in entries if entry.named and not entry.part]
    for candidates in (whole, entries, masters, listed):
        if len(candidates) == 1:
            return candidates[0]
    if all(entry.part for entry in entries) and len({e.location for e in entries}) == 1:
        return parts.default(entries)
    if top := _top_of_hierarchy(entries):
        return top
    shown = ", ".join("!/".join([e.location, *e.part[:1]]) for e in entries[:5])
    if len(entries) > 5:
        shown += ", ..."
    raise UnreadableError(
        f"The archive holds {len(entries)} models ({shown}). Use report (survey in Python) "
        f"for all of them, or name one, as in '{entries[0].path}'.",
        "several_models",
    )


def _top_of_hierarchy(entries: list[ModelEntry]) -> ModelEntry | None:
    locations = {entry.location for entry in entries}
    if len(locations) < len(entries):
        return None
    for entry in entries:
        try:
            if locations <= {entry.location, *entry.source().siblings}:
                return entry
        except UnreadableError:
            return None
    return None

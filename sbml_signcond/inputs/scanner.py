"""Sorting files into models, archives to look into, and companions to skip."""

import io
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO

from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs import antimony, archives, kinds, limits, names, stores, streams
from sbml_signcond.inputs.entry import ModelEntry


class Scanner:
    """Turns files into entries, and counts by kind those that it skips."""

    def __init__(self) -> None:
        self.skipped: Counter[kinds.FileKind] = Counter()
        self.archives = 0
        self.spool = stores.Spool()

    def file(self, path: Path, root: Path, *, named: bool) -> list[ModelEntry]:
        """The entries of a file below `root`. `named` says that the user gave this very file."""
        entry = ModelEntry(
            str(path),
            path.relative_to(root).as_posix(),
            partial(stores.read_file, path),
            read_sibling=partial(stores.read_inside, root),
            named=named,
        )
        try:
            with streams.explained(), path.open("rb") as stream:
                if not stream.seekable():
                    return self._pipe(entry, stream)
                entry.size = path.stat().st_size
                return self.stream(entry, stream, limits.Allowance(), 0, named=named)
        except UnreadableError as error:
            return self.failed(entry, error, named=named)

    def stream(
        self,
        entry: ModelEntry,
        raw: IO[bytes],
        allowance: limits.Allowance,
        depth: int,
        *,
        named: bool,
    ) -> list[ModelEntry]:
        plain, kind = streams.uncompressed(raw)
        if kind == kinds.ZIP and plain is not raw:
            with streams.on_disk(plain, allowance) as copy:
                return self.stream(entry, copy, allowance, depth, named=named)
        if kind == kinds.ZIP and archives.is_office_document(plain):
            kind = kinds.OFFICE
        if kind in kinds.ARCHIVES:
            if depth >= limits.ARCHIVE_DEPTH:
                raise streams.too_deep()
            self.archives += 1
            plain.seek(0)
            return _Archive(self, entry, allowance, depth + 1).entries(plain, kind)
        if gets_row(entry.location, kind, named=named):
            _identify(entry, plain, kind, named=named)
            return [entry]
        self.skipped[kind] += 1
        return []

    def failed(self, entry: ModelEntry, error: UnreadableError, *, named: bool) -> list[ModelEntry]:
        """A file that cannot be read gets a row unless nothing suggests that it holds a model."""
        expected = (
            named or names.promises_model(entry.location) or names.is_antimony(entry.location)
        )
        if expected or error.code in ("too_large", "too_deep"):
            return [replace(entry, content=error.with_traceback(None), size=0)]
        self.skipped[kinds.FileKind("unreadable", "unreadable")] += 1
        return []

    def _pipe(self, entry: ModelEntry, stream: IO[bytes]) -> list[ModelEntry]:
        data = stream.read(limits.MODEL_BYTES + 1)
        limits.check_model_size(len(data))
        entry = ModelEntry(entry.path, entry.location, self.spool.keep(data), len(data), named=True)
        return self.stream(entry, io.BytesIO(data), limits.Allowance(), 0, named=True)


def _identify(entry: ModelEntry, plain: IO[bytes], kind: kinds.FileKind, *, named: bool) -> None:
    entry.kind = kind
    if names.is_antimony(entry.location):
        entry.kind = kinds.ANTIMONY
    elif named and kind == kinds.TEXT and antimony.resembles(plain.read(kinds.HEAD_BYTES)):
        entry.kind, entry.model = kinds.ANTIMONY, re.sub(r"(?i)(?<=.)\.txt$", "", entry.model)


def gets_row(location: str, kind: kinds.FileKind, *, named: bool) -> bool:
    if kind == kinds.SBML or (kind == kinds.PETAB and names.is_yaml(location)):
        return True
    if kind in kinds.XML_COMPANIONS:
        return False
    if names.promises_model(location) or names.is_antimony(location):
        return True
    return named and kind not in kinds.COMPANIONS


class _Archive:
    """One pass over an archive, which leaves its models in the spool."""

    def __init__(
        self, scanner: Scanner, whole: ModelEntry, allowance: limits.Allowance, depth: int
    ):
        self.scanner = scanner
        self.whole = whole
        self.allowance = allowance
        self.depth = depth
        self.own: list[ModelEntry] = []
        self.nested: list[ModelEntry] = []
        self.first: dict[str, ModelEntry] = {}
        self.seen: Counter[str] = Counter()
        self.listed: dict[str, bool] = {}
        self.tables: dict[str, stores.Reader] = {}

    def entries(self, stream: IO[bytes], kind: kinds.FileKind) -> list[ModelEntry]:
        try:
            with streams.explained():
                for member in archives.members(stream, kind, self.allowance):
                    self._take(member)
        except UnreadableError as error:
            if self.allowance.exhausted:
                raise
            # What lay before the damage is still worth having.
            self.nested += self.scanner.failed(self.whole, error, named=True)
        return self._by_manifest() + self.nested

    def _take(self, member: archives.Member) -> None:
        entry = self._entry(member.location, member.size)
        if member.open is not None:
            found = self._unpack(entry, member.open)
        elif original := self.first.get(member.same_as or ""):
            found = [
                replace(entry, content=original.content, size=original.size, kind=original.kind)
            ]
        else:
            self.scanner.skipped[kinds.FileKind("a link", "link")] += 1
            found = []
        for item in found:
            if item.path == entry.path:
                self.own.append(item)
                self.first.setdefault(item.location, item)
            else:
                self.nested.append(item)

    def _entry(self, location: str, size: int) -> ModelEntry:
        """A member's entry. It counts as missing until its bytes are in the spool."""
        self.seen[location] += 1
        repeat = f"#{self.seen[location]}" if self.seen[location] > 1 else ""
        missing = f"The manifest lists {location} as SBML, but the archive has no such model."
        return ModelEntry(
            f"{self.whole.path}!/{location}{repeat}",
            location,
            UnreadableError(missing, "not_found"),
            size,
            self._sibling,
        )

    def _unpack(self, entry: ModelEntry, open_member: Callable[[], IO[bytes]]) -> list[ModelEntry]:
        try:
            with streams.explained(), open_member() as stream:
                return self._sort(entry, stream)
        except UnreadableError as error:
            if self.allowance.exhausted:
                raise
            return self.scanner.failed(entry, error, named=False)

    def _sort(self, entry: ModelEntry, stream: IO[bytes]) -> list[ModelEntry]:
        head = stream.read(kinds.HEAD_BYTES)
        kind = kinds.of_bytes(head)
        packed = kind in (*kinds.COMPRESSED, *kinds.ARCHIVES)
        manifest = kind == kinds.MANIFEST and entry.location == archives.MANIFEST
        if not (packed or manifest or gets_row(entry.location, kind, named=False)):
            self.scanner.skipped[kind] += 1
            if names.is_table(entry.location) and entry.size <= limits.MODEL_BYTES:
                # A PEtab problem that needs it may come later in the archive.
                self.tables[entry.location] = self.scanner.spool.keep(head + stream.read())
            return []
        if not packed:
            limits.check_model_size(entry.size)
        with tempfile.SpooledTemporaryFile(16 * limits.MB) as copy:
            copy.write(head)
            shutil.copyfileobj(stream, copy)
            if manifest:
                self.listed = archives.listed_models(streams.read_model(copy))
            found = self.scanner.stream(entry, copy, self.allowance, self.depth, named=False)
            if found and found[0] is entry:
                limits.check_model_size(entry.size)
                copy.seek(0)
                entry.content = self.scanner.spool.keep(copy.read())
        return found

    def _by_manifest(self) -> list[ModelEntry]:
        """The models that the manifest lists; all of them if it lists none that is here."""
        if self.own and not self.listed.keys() & self.first.keys():
            return self.own
        chosen = [entry for entry in self.own if entry.location in self.listed]
        for entry in chosen:
            entry.master, entry.named = self.listed[entry.location], True
        chosen += [entry for entry in self.own if entry.kind == kinds.PETAB and not entry.named]
        if unlisted := len(self.own) - len(chosen):
            self.scanner.skipped[kinds.FileKind("not in the manifest", "not in manifest")] += (
                unlisted
            )
        return chosen + [self._entry(name, 0) for name in self.listed if name not in self.seen]

    def _sibling(self, location: str) -> bytes | None:
        entry = self.first.get(location)
        if entry is None:
            return self.tables[location]() if location in self.tables else None
        return entry.read()

"""The members of zip and tar archives, and what a COMBINE manifest says of them."""

import posixpath
import re
import stat
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any, NamedTuple, cast

from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs import kinds, limits
from sbml_signcond.inputs.text import elements

MANIFEST = "manifest.xml"
_SBML_FORMAT = re.compile(r"(?i)/sbml($|[.+/])")
_LARGEST_READ = 16 * limits.MB


class Member(NamedTuple):
    """A file in an archive. A link has no `open`; a hard link names an earlier member."""

    location: str
    size: int
    open: Callable[[], Any] | None
    same_as: str | None = None


def members(
    stream: IO[bytes], kind: kinds.FileKind, allowance: limits.Allowance
) -> Iterator[Member]:
    """The files of an archive. Each has to be read before the next is asked for."""
    return (_zip_members if kind == kinds.ZIP else _tar_members)(stream, allowance)


def is_office_document(stream: IO[bytes]) -> bool:
    """Spreadsheets and the like are zip archives full of XML, none of it a model."""
    with zipfile.ZipFile(stream) as archive:
        found = set(archive.namelist())
    return "[Content_Types].xml" in found or {"mimetype", "META-INF/manifest.xml"} <= found


def listed_models(manifest: bytes) -> dict[str, bool]:
    """The locations that a manifest lists as SBML, and whether each is the master file."""
    try:
        contents = elements(manifest, "content")
    except UnreadableError:
        return {}
    return {
        _location(content["location"]): content.get("master", "").lower() in ("true", "1")
        for content in contents
        if "location" in content and _SBML_FORMAT.search(content.get("format", ""))
    }


def _location(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/").lstrip("/"))


def _zip_members(stream: IO[bytes], allowance: limits.Allowance) -> Iterator[Member]:
    with zipfile.ZipFile(stream) as archive:
        infos = archive.infolist()
        # zipfile stops reading a member at its declared size, so these sizes can be trusted.
        allowance.spend(sum(info.file_size for info in infos), len(infos))
        for info in infos:
            if stat.S_ISLNK(info.external_attr >> 16):
                yield Member(_location(info.filename), 0, None)
            elif not info.filename.endswith(("/", "\\")):
                yield Member(
                    _location(info.filename), info.file_size, partial(_open, archive, info)
                )


def _open(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> IO[bytes]:
    if info.flag_bits & 1:
        raise UnreadableError(
            "The file is protected by a password. Unpack it first.", "bad_archive"
        )
    return archive.open(info)


def _tar_members(stream: IO[bytes], allowance: limits.Allowance) -> Iterator[Member]:
    with tarfile.open(fileobj=cast(IO[bytes], _ShortReads(stream)), mode="r:") as archive:
        for info in archive:
            header = info.offset_data - info.offset
            allowance.spend(header + max(info.size, 0), 1)
            location = _location(info.name)
            if info.isreg():
                yield Member(location, info.size, partial(archive.extractfile, info))
            elif not info.isdir():
                yield Member(location, 0, None, _location(info.linkname) if info.islnk() else None)


class _ShortReads:
    """tarfile reads an extended header in one piece, however large it claims to be."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self.seek = stream.seek
        self.tell = stream.tell
        self.seekable = stream.seekable

    def read(self, size: int) -> bytes:
        if not 0 <= size <= _LARGEST_READ:
            raise tarfile.ReadError("a header is implausibly large")
        return self._stream.read(size)

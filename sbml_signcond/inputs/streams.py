"""Reading files that may be compressed or damaged, never beyond the size limit."""

import bz2
import errno
import gzip
import io
import lzma
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from sbml_signcond.errors import SigncondError, UnreadableError
from sbml_signcond.inputs import kinds, limits

_OPENERS: dict[kinds.FileKind, Callable[..., Any]] = {
    kinds.GZIP: gzip.open,
    kinds.BZIP2: bz2.open,
    kinds.XZ: lzma.open,
}
# zipfile raises RuntimeError for a password or an unknown method, and ValueError for bad offsets.
_DAMAGE = (
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


@contextmanager
def explained() -> Iterator[None]:
    """Turn the many failures of reading and unpacking into an `UnreadableError`."""
    try:
        yield
    except SigncondError:
        raise
    except FileNotFoundError as error:
        raise UnreadableError(f"There is no file {error.filename}.", "not_found") from None
    except _DAMAGE as error:
        if isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename:
            message = "The file cannot be unpacked: it points to a place outside itself."
            raise UnreadableError(message, "bad_archive") from None
        if isinstance(error, OSError) and error.strerror:
            message = f"Cannot read {error.filename or 'the file'}: {error.strerror}."
            raise UnreadableError(message, "unreadable_file") from None
        message = f"The file cannot be unpacked: {str(error).rstrip('.')}."
        raise UnreadableError(message, "bad_archive") from None


def uncompressed(stream: IO[bytes]) -> tuple[IO[bytes], kinds.FileKind]:
    """A seekable stream with its compression taken off, at its start, and what it holds."""
    for _ in range(limits.ARCHIVE_DEPTH + 1):
        stream.seek(0)
        kind = kinds.of_bytes(stream.read(kinds.HEAD_BYTES))
        stream.seek(0)
        if kind not in _OPENERS:
            return stream, kind
        stream = _OPENERS[kind](stream, "rb")
    raise too_deep()


@contextmanager
def on_disk(stream: IO[bytes], allowance: limits.Allowance) -> Iterator[IO[bytes]]:
    """A copy for a zip archive, whose every jump would uncompress the stream from its start."""
    with tempfile.TemporaryFile() as copy:
        while chunk := stream.read(1 << 20):
            allowance.spend(len(chunk), 0)
            copy.write(chunk)
        yield copy


def too_deep() -> UnreadableError:
    return UnreadableError(
        f"The file is packed more than {limits.ARCHIVE_DEPTH} times over, which is the limit.",
        "too_deep",
    )


def read_model(stream: IO[bytes]) -> bytes:
    """All of a seekable stream, uncompressed."""
    limits.check_model_size(stream.seek(0, io.SEEK_END))
    plain, _ = uncompressed(stream)
    content = io.BytesIO()
    while chunk := plain.read(1 << 20):
        content.write(chunk)
        limits.check_model_size(content.tell(), "Unpacked, the file")
    return content.getvalue()

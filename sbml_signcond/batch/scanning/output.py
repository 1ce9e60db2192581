"""The rows of a scan, and their CSV file, which grows row by row and can be resumed."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import IO, NamedTuple

from sbml_signcond.base import files
from sbml_signcond.errors import UsageError
from sbml_signcond.report.tables import csv_cell


class Numeral(str):
    """The text of a number. Unlike other text, a spreadsheet may evaluate it."""

    __slots__ = ()


class ValueSet(NamedTuple):
    """One set: its `cells` as the output shows them, and its `values` by id, or its `fault`."""

    cells: Sequence[str]
    values: dict[str, Fraction]
    fault: str | None = None


class SetOutcome(NamedTuple):
    """The columns that a scan adds to a set."""

    positive_states: int | None = None
    stable_states: int | None = None
    count_complete: bool | None = None
    long_run: str | None = None
    period: float | None = None
    error: str | None = None

    @classmethod
    def from_cells(cls, cells: Sequence[str]) -> "SetOutcome":
        """Raises `ValueError` for cells that a scan did not write."""
        positive, stable, complete, long_run, period, error = cells
        return cls(
            int(positive) if positive else None,
            int(stable) if stable else None,
            complete == "True" if complete else None,
            long_run or None,
            float(period) if period else None,
            error or None,
        )


def header(columns: Sequence[str]) -> list[str]:
    """A model may well have a parameter `period`, which then gives way."""
    own = [f"{name} (set)" if name in SetOutcome._fields else name for name in columns]
    return [*own, *SetOutcome._fields]


def _line(cells: Sequence[object]) -> bytes:
    text = io.StringIO()
    safe = [cell if isinstance(cell, Numeral) else _as_text(cell) for cell in cells]
    csv.writer(text, lineterminator="\n").writerow(safe)
    return text.getvalue().encode(errors="backslashreplace")


def _as_text(cell: object) -> object:
    """Each row is one line, so that a line which a kill has cut short is easily told."""
    return csv_cell(" ".join(cell.splitlines())) if isinstance(cell, str) else cell


class ScanFile:
    """The open CSV file. Its earlier rows are kept for as long as they are about the same sets."""

    def __init__(self, path: Path, stream: IO[bytes]) -> None:
        self._path, self._stream = path, stream

    def earlier(self, item: ValueSet) -> SetOutcome | None:
        """The outcome in the next row, if that is this set's. After a None, only `add` follows."""
        start, line = self._stream.tell(), self._stream.readline()
        with suppress(ValueError, csv.Error):
            cells = next(csv.reader([line.decode()]), [])
            outcome = SetOutcome.from_cells(cells[len(item.cells) :])
            if line == _line([*item.cells, *outcome]):
                return outcome
        self._stream.seek(start)
        return None

    def drop_rest(self) -> None:
        with files.writing(self._path):
            self._stream.truncate(self._stream.tell())

    def add(self, item: ValueSet, outcome: SetOutcome) -> None:
        with files.writing(self._path):
            self._stream.write(_line([*item.cells, *outcome]))
            self._stream.flush()


@contextmanager
def opened(path: Path, columns: Sequence[str], key: str) -> Iterator[ScanFile]:
    """A hidden file beside it has the `key`, a digest of the model and the options."""
    mark, first = path.with_name(f".{path.name}.scan"), _line(header(columns))
    files.make_folder(path.parent)
    with files.writing(path):
        path.touch()
        stream = path.open("r+b")
    with stream:
        found = stream.readline(len(first) + 1_000_000)
        if found and not found.rstrip().endswith(_line(SetOutcome._fields).rstrip()):
            raise UsageError(f"{path} exists and is no scan's output. Choose another name.")
        with files.writing(path):
            if found != first or not mark.is_file() or mark.read_bytes() != key.encode():
                stream.seek(0)
                stream.truncate()
                stream.write(first)
                stream.flush()
                files.write(mark, key.encode())
        yield ScanFile(path, stream)

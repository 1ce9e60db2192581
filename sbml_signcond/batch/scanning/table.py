"""A table of sets in CSV, TSV or Excel, as people save it. It is read row by row."""

import codecs
import csv
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs import kinds
from sbml_signcond.inputs.cells import TYPESET, number_in
from sbml_signcond.inputs.encoding import decode

Lines = Callable[[], Iterator[list[str]]]

_DELIMITERS = "\t;,| "
# The header is sought in so many lines, since a title or remarks may come first.
_FIRST_LINES = 100
_LINES_IN_CELL = 20
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class SetTable:
    """The header is the line with the most cells that `is_known` accepts.

    That also chooses the delimiter of a text file, and the sheet of a workbook.
    """

    def __init__(self, path: Path, is_known: Callable[[str], bool]) -> None:
        self.path = path
        candidates = []
        for lines in _readings(path):
            for number, cells in enumerate(islice(lines(), _FIRST_LINES)):
                names = _as_header(cells)
                words = [name for name in names if _is_word(name)]
                known = sum(map(is_known, words))
                # With no known name, the likeliest header gives the most useful error.
                rank = (known, -len(words)) if known else (0, len(words), -number)
                if words:
                    candidates.append((rank, lines, number, names))
        if not candidates:
            raise _unreadable(path, "it has no line with the names of its columns")
        _, self._lines, self._start, self.columns = max(candidates, key=lambda item: item[0])

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The number and the cells of each line that is not empty, a comment or the header."""
        for number, cells in islice(enumerate(self._lines(), 1), self._start + 1, None):
            if any(cells) and not self._is_comment(cells) and _as_header(cells) != self.columns:
                yield number, cells

    def _is_comment(self, cells: list[str]) -> bool:
        """A label such as `#1` begins no comment, and nor does a spreadsheet's `#N/A`."""
        first = cells[0]
        return (
            first.startswith(("# ", "##", "```"))
            or first == "#"
            or (first.startswith("#") and not any(cells[1:]) and not first.isupper())
        )


def _is_word(cell: str) -> bool:
    return any(map(str.isalpha, cell)) and number_in(cell) is None


def _as_header(cells: list[str]) -> list[str]:
    """NumPy writes its header as a comment."""
    names = cells[1:] if cells[:1] == ["#"] else cells
    names = [name.removeprefix("#").strip() for name in names[:1]] + names[1:]
    while names and not names[-1]:
        names.pop()
    return names


def _unreadable(path: Path, why: str) -> UnreadableError:
    return UnreadableError(f"The table {path} cannot be read: {why}.", "invalid_table")


def _readings(path: Path) -> list[Lines]:
    """Each way to cut the file into cells: one for each sheet, or for each delimiter."""
    if path.exists() and not path.is_file():
        raise _unreadable(path, "it is no regular file")
    try:
        with path.open("rb") as stream:
            head = stream.read(kinds.HEAD_BYTES)
    except OSError as error:
        raise _unreadable(path, str(error.strerror).lower()) from None
    if head.startswith(_ZIP):
        with _workbook(path) as book:
            shown = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return [partial(_sheet_lines, path, title) for title in shown]
    encoding, kind = _encoding(head), kinds.of_bytes(head)
    is_text = kind in (kinds.TEXT, kinds.ANTIMONY, kinds.BINARY, kinds.EMPTY)
    if head.startswith(_OLD_EXCEL) or not is_text:
        raise _unreadable(path, f"it is {kind.phrase}. Save it as CSV or as .xlsx")
    return [partial(_text_lines, path, encoding, delimiter) for delimiter in _DELIMITERS]


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in head[:2]:
        return "utf-16-le" if head[0] else "utf-16-be"
    return "utf-8"


def _text_lines(path: Path, encoding: str, delimiter: str) -> Iterator[list[str]]:
    """A line whose quotation mark is not closed soon is split by itself, and costs only one row."""
    lines, ahead = _decoded(path, encoding), deque[str]()
    while True:
        ahead.extend(islice(lines, _LINES_IN_CELL - len(ahead)))
        if not ahead:
            return
        cells, used = _first_row(ahead, delimiter)
        yield _cleaned(cells)
        ahead.popleft()
        for _ in range(used - 1):
            # The later rows keep the numbers of their lines.
            ahead.popleft()
            yield []


def _first_row(lines: Sequence[str], delimiter: str) -> tuple[list[str], int]:
    """Its cells, and the number of lines that they take."""
    split = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):
        cells = next(reader := split(lines, strict=True))
        if not any("\n" in cell and delimiter in cell for cell in cells):
            return cells, reader.line_num
    with suppress(csv.Error):
        return next(split([lines[0].rstrip("\n")])), 1
    return [lines[0][:100] + "..."], 1


def _decoded(path: Path, encoding: str) -> Iterator[str]:
    is_narrow = encoding == "utf-8"
    with path.open(encoding=encoding, errors="surrogateescape" if is_narrow else "replace") as file:
        for line in file:
            if is_narrow and not line.isascii():
                line = decode(line.encode(errors="surrogateescape"))
            yield line.translate(TYPESET).rstrip("\x1a")


def _cleaned(cells: Iterable[object]) -> list[str]:
    return ["" if cell is None else str(cell).translate(TYPESET).strip() for cell in cells]


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    import openpyxl

    with path.open("rb") as stream:
        try:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            with closing(book):
                yield book
        # A damaged workbook raises whatever its zip or XML parser does.
        except Exception as error:
            why = f"it is no Excel workbook, or a damaged one ({type(error).__name__})"
            raise _unreadable(path, f"{why}. Save it as CSV or as .xlsx") from None


def _sheet_lines(path: Path, title: str) -> Iterator[list[str]]:
    with _workbook(path) as book:
        # Some programs state a wrong size, which would cut the sheet short.
        book[title].reset_dimensions()
        yield from map(_cleaned, book[title].iter_rows(values_only=True))

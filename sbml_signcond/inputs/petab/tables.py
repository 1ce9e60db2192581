"""PEtab's tables, also as spreadsheets and editors save them."""

import csv
import io
import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs import kinds
from sbml_signcond.inputs.cells import (
    NO_VALUE,
    TYPESET,
    is_ambiguous,
    number_in,
    shows_decimal_comma,
)
from sbml_signcond.inputs.encoding import decode
from sbml_signcond.inputs.petab import invalid


class Row(NamedTuple):
    """A line of a table. `place` names it in a message."""

    place: str
    cells: dict[str, str]


class Table:
    """The rows below the line that has the column `key`. `known` columns may be in any case."""

    def __init__(self, name: str, data: bytes, key: str, known: Sequence[str]) -> None:
        self.name = name
        lines = _lines(name, data, key)
        spellings = {_folded(column): column for column in (key, *known)}
        header = next(lines)[1]
        self.columns = [spellings.get(_folded(cell), cell) for cell in header]
        if twice := [c for c in self.columns if c and self.columns.count(c) > 1]:
            raise invalid(f"The table {name} has the column '{twice[0]}' twice.")
        self.rows = [self._row(number, cells) for number, cells in lines if cells != header]
        cells = (v for row in self.rows for k, v in row.cells.items() if not k.endswith("Name"))
        self._commas = any(map(shows_decimal_comma, cells))

    def _row(self, number: int, cells: list[str]) -> Row:
        place = f"Line {number} of {self.name}"
        columns = self.columns + [""] * len(cells)
        # A first column without a name is the index that pandas and R write.
        if stray := [
            c for column, c in zip(columns[1:], cells[1:], strict=False) if c and not column
        ]:
            raise invalid(f"{place} has the value '{stray[0]}' outside the columns of its header.")
        filled = zip(self.columns, cells + [""] * len(self.columns), strict=False)
        return Row(place, {column: cell for column, cell in filled if column})

    def require(self, *columns: str) -> None:
        for column in columns:
            if column not in self.columns:
                raise invalid(f"The table {self.name} has no column '{column}'.")

    def value(self, row: Row, column: str, ids: Container[str] = ()) -> float | str | None:
        """A cell's number, or else its text; None if it has no value.

        One of the `ids` is text, although it may look like a gap or a number, as `Na` and `Inf` do.
        """
        cell = row.cells.get(column, "")
        if cell and cell in ids:
            return cell
        if cell.lower() in NO_VALUE:
            return None
        if is_ambiguous(cell, self._commas):
            raise invalid(
                f"{row.place}: in '{cell}' under {column}, the mark may stand for decimals or for "
                "thousands. Write all numbers with a decimal point and without separators."
            )
        text = number_in(cell)
        return cell if text is None else float(text)


def _folded(column: str) -> str:
    return re.sub(r"[ _]", "", column.lower())


def _lines(name: str, data: bytes, key: str) -> Iterator[tuple[int, list[str]]]:
    """The header, and then the lines that are neither empty nor comments, with their numbers."""
    kind = kinds.of_bytes(data)
    if kind not in (kinds.TEXT, kinds.BINARY):
        raise invalid(f"The table {name} is {kind.phrase}. Save it as tab-separated text.")
    try:
        text = decode(data).rstrip("\0\x1a").translate(TYPESET)
        for delimiter in "\t;,| ":
            lines = _split(text, delimiter)
            header = next((line for line in lines if _folded(key) in map(_folded, line[1])), None)
            if header is not None:
                return iter([header, *lines])
    except (csv.Error, UnreadableError) as error:
        raise invalid(f"The table {name} cannot be read: {error}") from None
    raise invalid(f"The table {name} has no column '{key}'.")


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    for line in reader:
        cells = [cell.strip() for cell in line]
        if any("\n" in cell and delimiter in cell for cell in cells):
            raise csv.Error(f"a quotation mark before line {reader.line_num} is not closed.")
        if any(cells) and not cells[0].startswith(("#", "```")):
            yield reader.line_num, cells

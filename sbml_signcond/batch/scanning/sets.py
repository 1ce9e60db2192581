"""The sets of a scan: the rows of a table or of a DataFrame, or draws from ranges."""

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from sbml_signcond.base.options import Options
from sbml_signcond.batch.scanning.output import Numeral, ValueSet
from sbml_signcond.batch.scanning.table import SetTable
from sbml_signcond.errors import UsageError, option
from sbml_signcond.findings.bounds import bounds_of
from sbml_signcond.inputs.cells import NO_VALUE, is_ambiguous, number_in, shows_decimal_comma
from sbml_signcond.sbml.importer import Reader, resolve
from sbml_signcond.sbml.plain import Model

Rows = Callable[[], Iterator[tuple[int, list[str]]]]


@dataclass(frozen=True)
class ValueSets:
    """`each` gives the sets anew. `ids` has the id that each column sets, and None for a label."""

    columns: Sequence[str]
    ids: Sequence[str | None]
    count: int
    each: Callable[[], Iterator[ValueSet]]


def drawn(reader: Reader, count: int, seed: int) -> ValueSets:
    bounds = bounds_of(reader.network(), reader.options, reader)
    if bounds is None or not bounds.values:
        ways = f"{option('within')}, {option('ranges')} or {option('petab_bounds')}"
        raise UsageError(f"{option('draws')} has no value that may move. Give ranges with {ways}.")

    def each() -> Iterator[ValueSet]:
        for values in bounds.draws(count, seed):
            yield ValueSet([_numeral(value) for value in values.values()], values)

    return ValueSets(list(bounds.values), list(bounds.values), count, each)


def listed(model: Model, given: Any, labels: Collection[str]) -> ValueSets:
    """From the path of a table, or from whatever makes a DataFrame."""
    if isinstance(given, str | os.PathLike):
        names = {text for q in model.quantities.values() for text in (q.id, q.name) if text}
        names |= {name.rpartition(".")[2] for name in model.quantities} | {*labels}
        table = SetTable(Path(given), names.__contains__)
        return _RowReader(model, table.columns, labels, table.rows, "Line").sets()
    import pandas

    try:
        frame = pandas.DataFrame(given)
    except (TypeError, ValueError) as error:
        raise UsageError(f"{option('sets')} needs a table's path or a DataFrame: {error}") from None

    def rows() -> Iterator[tuple[int, list[str]]]:
        for number, row in enumerate(frame.itertuples(index=False, name=None), 1):
            yield number, ["" if cell is None else str(cell).strip() for cell in row]

    columns = [str(name).strip() for name in frame.columns]
    return _RowReader(model, columns, labels, rows, "Row").sets()


class _RowReader:
    """Turns rows of text into sets. A column without a name is an index, or an empty margin."""

    def __init__(
        self, model: Model, header: Sequence[str], labels: Collection[str], rows: Rows, unit: str
    ) -> None:
        self._rows, self._unit = rows, unit
        self._places = [place for place, name in enumerate(header) if name]
        self._columns = [header[place] for place in self._places]
        for name in sorted({*labels} - {*self._columns}):
            raise UsageError(f"In {option('label')}: the table has no column '{name}'.")
        self._ids = [None if name in labels else _id_of(model, name) for name in self._columns]
        if not any(self._ids):
            raise UsageError("The table has no column that sets a value of the model.")
        keys = [name or column for name, column in zip(self._ids, self._columns, strict=True)]
        if twice := [key for key in keys if keys.count(key) > 1]:
            raise UsageError(f"The table has two columns for '{twice[0]}'.")
        self._count, self._commas = 0, False
        for _, row in rows():
            numbers = (cell for cell, name in zip(self._cells(row), self._ids, strict=True) if name)
            self._commas = self._commas or any(map(shows_decimal_comma, numbers))
            self._count += 1
        if not self._count:
            raise UsageError("The table has no row of values below its header.")

    def sets(self) -> ValueSets:
        def each() -> Iterator[ValueSet]:
            return (self._set(number, row) for number, row in self._rows())

        return ValueSets(self._columns, self._ids, self._count, each)

    def _cells(self, row: list[str]) -> list[str]:
        return [row[place] if place < len(row) else "" for place in self._places]

    def _set(self, number: int, row: list[str]) -> ValueSet:
        cells, values, faults = self._cells(row), {}, []
        outside = (place for place in range(self._places[0], len(row)) if row[place])
        if stray := [row[place] for place in outside if place not in self._places]:
            faults.append(f"'{stray[0][:40]}' stands outside the columns of the header")
        for place, name in enumerate(self._ids):
            try:
                if name is not None:
                    values[name] = self._value(cells[place], self._columns[place])
                    cells[place] = _numeral(values[name])
            except ValueError as fault:
                faults.append(str(fault))
        return ValueSet(cells, values, f"{self._unit} {number}: {faults[0]}." if faults else None)

    def _value(self, cell: str, column: str) -> Fraction:
        if cell.lower() in NO_VALUE:
            raise ValueError(f"there is no value under {column}")
        if is_ambiguous(cell, self._commas):
            raise ValueError(
                f"in '{cell}' under {column}, the mark may stand for decimals or for thousands. "
                "Write all numbers with a decimal point and without separators"
            )
        try:
            return Options.from_keywords(set={column: number_in(cell) or cell}).set[column]
        except UsageError:
            raise ValueError(f"'{cell[:40]}' under {column} is not a finite number") from None


def _id_of(model: Model, column: str) -> str:
    try:
        return resolve(model, column, "sets")
    except UsageError as error:
        advice = f"To copy a column that sets nothing, name it with {option('label')}."
        raise UsageError(f"{error.message} {advice}") from None


def _numeral(value: Fraction) -> Numeral:
    return Numeral(repr(float(value)).removesuffix(".0"))

"""The tables of a collection, as DataFrames and as CSV, Parquet and xlsx files."""

import csv
import pickle
import re
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sbml_signcond.errors import UsageError, import_extra, option
from sbml_signcond.findings.view import LongTable, views
from sbml_signcond.network.serial import TermData
from sbml_signcond.presentation.text import printable
from sbml_signcond.results.columns import COLUMNS
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas

Row = tuple[Any, ...]

FORMATS = ("csv", "parquet", "xlsx")
TABLES: dict[str, dict[str, str]] = {
    "models": COLUMNS,
    "conditions": {
        **dict.fromkeys(("model", "condition", "title"), "string"),
        "holds": "boolean",
        "summary": "string",
    },
    "reactions": {
        **dict.fromkeys(("model", "reaction", "name", "term", "direction", "equation"), "string"),
        **dict.fromkeys(("rate", "constant", "kinetic_orders", "factors"), "string"),
        "power_law": "boolean",
    },
}
SHEET_ROWS = 1_048_575
_CELL_CHARACTERS = 32_767
_PARQUET_ROWS = 50_000
_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")


def long_tables() -> dict[str, LongTable]:
    """The further tables that findings add to a report, if an option asks for them."""
    return {name: table for view in views() for name, table in view.tables.items()}


def table_names(options: object) -> list[str]:
    """The tables of a report that is made with these model options."""
    asked = (name for name, table in long_tables().items() if getattr(options, table.option))
    return [*TABLES, *asked]


def columns_of(table: str) -> dict[str, str]:
    return TABLES[table] if table in TABLES else long_tables()[table].columns


def rows_of(record: Record, table: str) -> list[Row]:
    """One result's rows in a table."""
    makers = {"models": _model_rows, "conditions": _condition_rows, "reactions": _reaction_rows}
    rows = makers[table](record) if table in makers else long_tables()[table].rows(record)
    return [tuple(map(_cell, row)) for row in rows]


def frame_of(record: Record, name: str) -> "pandas.DataFrame":
    """A finding's frame of this name, or else the result's rows in that table of a report."""
    frames = {key: make for view in views() for key, make in view.frames.items()}
    if name in frames:
        return frames[name](record)
    known = dict.fromkeys([*TABLES, *frames, *long_tables()])
    if name not in known:
        raise UsageError(f"There is no table {name!r}. The tables are: {', '.join(known)}.")
    return frame(rows_of(record, name), name)


def frame(rows: Iterable[Row], table: str = "models") -> "pandas.DataFrame":
    """The rows with their nullable types."""
    import pandas

    types = columns_of(table)
    columns = list(zip(*rows, strict=True)) or [()] * len(types)
    pairs = zip(types.items(), columns, strict=True)
    return pandas.DataFrame(
        {name: pandas.array(list(values), dtype=kind) for (name, kind), values in pairs}
    )


class Tables:
    """Takes results in any order, and gives their rows in the order of `models`."""

    def __init__(self, models: Sequence[str]) -> None:
        self._order = models
        self.names = list(TABLES)
        # Thousands of models have millions of cells, so each model's rows are kept packed.
        self._packed: dict[str, dict[str, bytes]] = {}

    def __len__(self) -> int:
        return len(self._packed)

    def add(self, model: str, record: Record) -> None:
        asked = table_names(record.options)
        self.names += [name for name in asked if name not in self.names]
        self._packed[model] = {
            table: zlib.compress(pickle.dumps(rows_of(record, table)), 1) for table in asked
        }

    def rows(self, table: str) -> Iterator[Row]:
        for model in self._order:
            if packed := self._packed[model].get(table):
                yield from pickle.loads(zlib.decompress(packed))

    def models(self) -> list[dict[str, Any]]:
        return [dict(zip(COLUMNS, row, strict=True)) for row in self.rows("models")]

    def frame(self, table: str = "models") -> "pandas.DataFrame":
        if table not in self.names:
            names = ", ".join(self.names)
            raise UsageError(f"There is no table {table!r}. The tables are: {names}.")
        return frame(self.rows(table), table)


def _cell(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    # A path that is not UTF-8 arrives with lone surrogates, which no table format can hold.
    return (value if value.isascii() else value.encode(errors="backslashreplace").decode()) or None


def _model_rows(record: Record) -> Iterator[Row]:
    values = (getattr(record, name) for name in COLUMNS)
    yield tuple(";".join(value) if isinstance(value, list) else value for value in values)


def _condition_rows(record: Record) -> Iterator[Row]:
    for name, entry in record.evidence.items():
        yield record.model, name, entry.title, entry.holds, entry.summary


def _reaction_rows(record: Record) -> Iterator[Row]:
    """A row for each term of a rate, and an empty one for a reaction that has none."""
    if (network := record.network) is None:
        return
    texts = {factor.id: factor.text for factor in network.factors}
    terms: dict[str, list[Row]] = {reaction: [] for reaction in network.reactions}
    for term in network.terms:
        terms.setdefault(term.reaction, []).append(_term_cells(term, texts))
    for reaction, found in terms.items():
        start = (record.model, reaction, network.reactions.get(reaction))
        for cells in found or [(None,) * (len(TABLES["reactions"]) - len(start))]:
            yield *start, *cells


def _term_cells(term: TermData, texts: dict[str, str]) -> Row:
    orders = "; ".join(f"{species}: {order}" for species, order in term.orders.items())
    factors = "; ".join(f"{texts[key]}: {order}" for key, order in term.factors.items())
    plain = (term.id, term.direction, term.equation, term.rate, term.constant)
    return *plain, orders, factors, term.power_law


def check_formats(formats: Iterable[str]) -> None:
    """Refuse before the work, not after it."""
    for name in formats:
        if name not in FORMATS:
            raise UsageError(f"{option('format')} takes parquet or xlsx, not {name!r}.")
        if name == "parquet":
            import_extra("pyarrow", "parquet")


def files_of(
    formats: Sequence[str], names: Collection[str] = TABLES
) -> dict[str, Callable[[Tables, Path], None]]:
    """The names of the files, each with the function that writes it. CSV is always among them."""
    files: dict[str, Callable[[Tables, Path], None]] = {}
    files |= {f"{table}.csv": partial(_write_csv, table) for table in names}
    if "parquet" in formats:
        files |= {f"{table}.parquet": partial(_write_parquet, table) for table in names}
    if "xlsx" in formats:
        files["models.xlsx"] = _write_xlsx
    return files


def _write_csv(table: str, tables: Tables, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(columns_of(table))
        writer.writerows(map(csv_cell, row) for row in tables.rows(table))


def csv_cell(value: Any) -> Any:
    """CSV has no types, so only an apostrophe keeps a spreadsheet from evaluating text."""
    if not isinstance(value, str):
        return value
    text = value if value.isprintable() else printable(value)
    return f"'{text}" if _FORMULA.match(text) else text


def _write_parquet(table: str, tables: Tables, path: Path) -> None:
    arrow = import_extra("pyarrow", "parquet")
    parquet = import_extra("pyarrow.parquet", "parquet")
    schema = arrow.Schema.from_pandas(frame([], table), preserve_index=False)
    rows = tables.rows(table)
    with path.open("wb") as stream, parquet.ParquetWriter(stream, schema) as writer:
        while part := list(islice(rows, _PARQUET_ROWS)):
            writer.write_table(arrow.Table.from_pandas(frame(part, table), schema, False))


def _write_xlsx(tables: Tables, path: Path) -> None:
    import xlsxwriter

    options = {"constant_memory": True, "tmpdir": str(path.parent), "use_zip64": True}
    book = xlsxwriter.Workbook(str(path), options)
    for table in tables.names:
        sheet = _sheet(book, table, table)
        for index, row in enumerate(tables.rows(table)):
            part, line = divmod(index, SHEET_ROWS)
            if part and not line:
                sheet = _sheet(book, table, f"{table} {part + 1}")
            sheet.write_row(line + 1, 0, row)
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


def _sheet(book: Any, table: str, title: str) -> Any:
    sheet = book.add_worksheet(title)
    sheet.add_write_handler(str, _write_text)
    sheet.set_column(0, len(columns_of(table)) - 1, 18)
    sheet.freeze_panes(1, 1)
    sheet.write_row(0, 0, list(columns_of(table)), book.add_format({"bold": True}))
    return sheet


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any = None) -> int:
    """Text is never taken for a formula, a link or a number."""
    text = printable(text)
    if len(text) > _CELL_CHARACTERS:
        text = text[: _CELL_CHARACTERS - 3] + "..."
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy such a string into the file as markup.
        text = text[: _CELL_CHARACTERS - 1] + " "
    return sheet.write_string(line, column, text, style)

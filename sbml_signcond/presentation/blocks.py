"""The building blocks of a section. Each report lays them out in its own way.

| block | terminal | page | notebook | `Result.figure` |
|---|---|---|---|---|
| `Paragraph`, `Definitions` | yes | yes | yes | |
| `Heading`, `TableGroup` | yes | yes | | |
| `DataTable` | yes | yes, sortable on request | yes | yes |
| `LinePlot` | | yes | | yes |
| `Template` | | yes | | |
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar

from sbml_signcond.presentation.detail import USUAL
from sbml_signcond.presentation.numbers import clipped
from sbml_signcond.presentation.plots import LinePlot

MOST_ROWS = 400
_MOST_CHARACTERS = 400
# On the page, sections from this position on follow the network and the tests.
APPENDIX = 100


@dataclass(frozen=True)
class Paragraph:
    """Running text. A page prints a `quiet` one small and grey."""

    kind: ClassVar[str] = "paragraph"
    text: str
    quiet: bool = False


@dataclass(frozen=True)
class Heading:
    """The title of a part of a section."""

    kind: ClassVar[str] = "heading"
    text: str


@dataclass(frozen=True)
class Definitions:
    """Pairs of a term and what is said of it. The terminal does not wrap them, as for formulas."""

    kind: ClassVar[str] = "definitions"
    items: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class DataTable:
    """A table as `table` makes it. Each head and each cell is a pair of a style and a text."""

    kind: ClassVar[str] = "table"
    caption: str
    heads: list[tuple[str, str]]
    rows: list[list[tuple[str, str]]]
    omitted: int
    folded: bool = False
    sortable: bool = False


@dataclass(frozen=True)
class TableGroup:
    """Tables that a page sets side by side."""

    kind: ClassVar[str] = "tables"
    tables: Sequence[DataTable]


@dataclass(frozen=True)
class Template:
    """HTML that no other block can give, from a Jinja template in a finding's folder.

    `name` is its path below `findings`, such as `witness/states.html`. It sees the `variables`.
    """

    kind: ClassVar[str] = "template"
    name: str
    variables: Mapping[str, object]


AnyBlock = Paragraph | Heading | Definitions | DataTable | TableGroup | LinePlot | Template


@dataclass(frozen=True)
class Section:
    """A part of the terminal's answer, or a card of the page.

    Attributes
    ----------
    id
        Its anchor on the page.
    title
        Without a colon. In the terminal it may be empty.
    blocks
        Its content. A section with nothing that the terminal can show is left out there.
    position
        Lower ones come first. Cores have 10, stored states 20 (50 on a page with a witness), a
        sweep 30, a witness 40, and what holds for all constants 60 to 70. See also `APPENDIX`.
    tag
        A word after the title, such as "numerical".
    subtitle
        Small print after the title, on the page.
    requested
        Whether an option asked for it. The terminal then prints it after the short answer,
        and does not count it against the height of the screen.
    half_width
        Whether it shares a row of the page with the next section, if that says so too.
    """

    id: str
    title: str
    blocks: Sequence[AnyBlock]
    position: int = 55
    tag: str = ""
    subtitle: str = ""
    requested: bool = False
    half_width: bool = False


def table(
    caption: str,
    columns: Mapping[str, str] | Sequence[tuple[str, str]],
    rows: Iterable[Sequence[str]],
    count: int | None = None,
    *,
    most: int = MOST_ROWS,
    folded: bool = False,
    sortable: bool = False,
) -> DataTable:
    """A table of the first rows, without the columns that are empty in all of them.

    Parameters
    ----------
    caption
        Empty, if the section's title says it all.
    columns
        Each head with the style of its cells: `text`, `code` for ids, `law` for formulas, or
        `number`, which is set flush right. Give pairs if two heads may be the same.
    rows
        A text for each column.
    count
        The number of rows, to spare making those that are not shown.
    most
        How many rows to show. The table says how many it leaves out.
    folded
        Whether a page shows only the caption until that is clicked.
    sortable
        Whether a click on a head sorts the rows on a page.

    Examples
    --------
    >>> made = table("", {"id": "code", "name": "text"}, [("A", ""), ("B", "")], most=1)
    >>> made.heads, made.rows, made.omitted
    ([('code', 'id')], [[('code', 'A')]], 1)
    """
    if count is None:
        rows = list(rows)
        count = len(rows)
    shown = list(islice(rows, most))
    pairs = columns.items() if isinstance(columns, Mapping) else columns
    used = [
        (index, style, head)
        for index, (head, style) in enumerate(pairs)
        if any(row[index] for row in shown)
    ]
    heads = [(style, head) for _, style, head in used]
    cells = [
        [(style, clipped(row[index], _MOST_CHARACTERS)) for index, style, _ in used]
        for row in shown
    ]
    return DataTable(caption, heads, cells, count - len(shown), folded, sortable)


def list_of_variables(
    caption: str, keys: Sequence[str], names: Mapping[str, str]
) -> list[DataTable]:
    """A folded table of the variables, if they are more than a sentence names."""
    if len(keys) <= USUAL.names:
        return []
    rows = [(key, names.get(key, "")) for key in keys]
    return [table(caption, {"variable": "code", "name": "text"}, rows, folded=True)]


def cut_variables(ranked: Sequence[str], order: Iterable[str], most: int) -> tuple[list[str], str]:
    """The first `most` of the `ranked` variables in the file's `order`, and their column's head."""
    shown = set(ranked[:most])
    head = f"{len(shown)} of {len(ranked)} variables" if len(shown) < len(ranked) else ""
    return [key for key in order if key in shown], head

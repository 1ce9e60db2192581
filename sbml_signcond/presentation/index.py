"""The columns and filters that a finding declares for the index of a report."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

# A row of `models.csv` with typed values. An empty cell is None; a list is joined by semicolons.
ModelRow = Mapping[str, Any]


@dataclass(frozen=True)
class IndexCell:
    """One model's entry in a column.

    Attributes
    ----------
    text
        A few words. The page may end a line at a comma.
    small
        Small print below them.
    tooltip
        Shown under the pointer.
    sort_key
        What the column is sorted by, if not the text.
    keywords
        The words by which the search box finds the model, if not the text.
    """

    text: str
    small: str = ""
    tooltip: str = ""
    sort_key: float | None = None
    keywords: str | None = None


@dataclass(frozen=True)
class IndexColumn:
    """A column of the index, whose `cell` gives a model's entry or None.

    Columns with one `id` are shown as one, with their entries joined. They stand in the order of
    `position`, from the verdict at 0 over the method at 60 to the model's size at 100.
    """

    id: str
    label: str
    cell: Callable[[ModelRow], IndexCell | None]
    position: int = 50

    @classmethod
    def of(cls, column: str, label: str, position: int = 50) -> "IndexColumn":
        """Shows a column of `models.csv` as it is."""

        def cell(row: ModelRow) -> IndexCell | None:
            value = row[column]
            if value is None:
                return None
            number = value if type(value) in (int, float) else None
            return IndexCell(_word(value), sort_key=number, keywords=f"{column}:{_word(value)}")

        return cls(column, label, cell, position)

    @classmethod
    def also_shown(cls, cell: Callable[[ModelRow], IndexCell | None]) -> "IndexColumn":
        """A word in the column "Also shown", for a finding that needs no column of its own."""
        return cls("further", "Also shown", cell, position=70)


@dataclass(frozen=True)
class IndexFilter:
    """A menu that narrows the index.

    Attributes
    ----------
    id
        Its name in the page's address, and the id of its element.
    label
        What the menu is called.
    matches
        Gives the choices under which a model is listed.
    choices
        Each choice with its words in the menu. If empty, those that occur are offered.
    position
        As for a column.
    bars
        The title of a chart that counts the models for each choice, if there is to be one.
    """

    id: str
    label: str
    matches: Callable[[ModelRow], Iterable[str]]
    choices: Mapping[str, str] = field(default_factory=dict)
    position: int = 50
    bars: str = ""

    @classmethod
    def of(cls, column: str, label: str, position: int = 50, bars: str = "") -> "IndexFilter":
        """Offers the values of a column of `models.csv`. True and False are `yes` and `no`."""

        def matches(row: ModelRow) -> list[str]:
            return [] if row[column] is None else [_word(row[column])]

        return cls(column, label, matches, position=position, bars=bars)


def _word(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.4g}" if isinstance(value, float) else str(value)

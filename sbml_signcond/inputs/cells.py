"""Numbers in the cells of a table, as spreadsheets and people write them."""

import re
import unicodedata

NO_VALUE = ("", "nan", "na", "n/a", "#n/a", "<na>", "null", "none")
_NUMBER = re.compile(r"(?ai)[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity)")
_DECIMAL_COMMA = re.compile(r"(?ai)[+-]?\d*,\d+(e[+-]?\d+)?")
_THOUSANDS = re.compile(r"(?a)[+-]?[1-9]\d{0,2}[.,]\d{3}")
# Separators that cannot be decimal marks: spaces, several of a kind, or one before the other mark.
_GROUPED = re.compile(
    r"(?a)[+-]?[1-9]\d{0,2}(?:( )\d{3}(?: \d{3})*(?:[.,]\d+)?"
    r"|([.,])\d{3}(?:(?:\2\d{3})+|(?:\2\d{3})*(?!\2)[.,]\d+))"
)
TYPESET = str.maketrans({"\u2212": "-", "\u2013": "-", "\u200b": None, "\ufeff": None, "\0": None})


def shows_decimal_comma(cell: str) -> bool:
    """Whether the cell has a comma that can only be a decimal mark."""
    return bool(_DECIMAL_COMMA.fullmatch(cell)) and not _THOUSANDS.fullmatch(cell)


def is_ambiguous(cell: str, decimal_commas: bool) -> bool:
    """Whether its one mark may separate thousands, in a table with or without decimal commas."""
    return bool(_THOUSANDS.fullmatch(cell)) and ("," in cell) != decimal_commas


def number_in(cell: str) -> str | None:
    """The cell's number, with a decimal point and without separators. None if it is no number."""
    text = unicodedata.normalize("NFKC", cell) if _is_wide(cell) else cell
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1] or grouped[2], "")
    text = text.replace(",", ".") if _DECIMAL_COMMA.fullmatch(text) else text
    return text if _NUMBER.fullmatch(text) else None


def _is_wide(cell: str) -> bool:
    """Wide digits and spaces stand for plain ones, while 10² is not 102."""
    return all(c.isascii() or c.isspace() or "\uff01" <= c <= "\uff5e" for c in cell)

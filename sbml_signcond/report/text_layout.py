"""Lays out sentences, sections and tables as lines for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from sbml_signcond.findings.glance import Glance
from sbml_signcond.presentation.blocks import (
    AnyBlock,
    DataTable,
    Definitions,
    Heading,
    Paragraph,
    Section,
    TableGroup,
)
from sbml_signcond.presentation.text import one_line

# No line ends within a setting such as "k = 2 (stored: 1)", after a flag, or in "3 more".
_NEVER_LAST = ("=", ">", "(stored:", "--set", "--hold")
_NEVER_FIRST = ("=", ">", "(stored:", "all)")
_INDENT = "  "
_NARROWEST_NUMBER, _NARROWEST_CELL = 9, 20


def wrapped(text: str, width: int, indent: str = "") -> list[str]:
    """The lines of a paragraph. Those after the first are indented further."""
    lines = textwrap.wrap(
        _with_fixed_spaces(one_line(text)),
        width,
        initial_indent=indent,
        subsequent_indent=indent + _INDENT,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def _with_fixed_spaces(text: str) -> str:
    """The text with a null character for each space at which no line may end."""
    words = text.split(" ")
    pieces = words[:1]
    for before, word, after in zip_longest(words[:-1], words[1:], words[2:]):
        ends_count = word.rstrip(".,;:)") == "more" or (
            word == "in" and (after or "").startswith("all)")
        )
        is_fixed = before.endswith(_NEVER_LAST) or word.startswith(_NEVER_FIRST) or ends_count
        pieces += ["\0" if is_fixed else " ", word]
    return "".join(pieces)


def glance_lines(table: Glance, width: int) -> list[str]:
    """The table at a glance. Where its cells do not fit the width, they wrap."""
    rows = [("", *table.heads)]
    rows += [(question, str(left), str(right)) for question, (left, right) in table.rows.items()]
    label = max(len(row[0]) for row in rows)
    room = max(width - label - 3 * len(_INDENT), 2 * _NARROWEST_CELL)

    def laid_out(left: int) -> list[str]:
        lines = []
        for question, *cells in rows:
            columns = [
                textwrap.wrap(one_line(cell), size, subsequent_indent=" ", break_on_hyphens=False)
                for cell, size in zip(cells, (left, room - left), strict=True)
            ]
            for first, second, third in zip_longest([question], *columns, fillvalue=""):
                lines.append(_INDENT.join(["", first.ljust(label), second.ljust(left), third]))
        return [line.rstrip() for line in lines]

    widest = min(max(len(row[1]) for row in rows) + 1, room - _NARROWEST_CELL)
    return min(map(laid_out, range(widest, min(widest, _NARROWEST_CELL) - 1, -1)), key=len)


def section_lines(section: Section, width: int) -> list[str]:
    """No lines at all, if the section has nothing that a terminal can show."""
    indent = _INDENT if section.title else ""
    lines = [line for block in section.blocks for line in _block_lines(block, width, indent)]
    if not (lines and section.title):
        return lines
    tag = f" ({section.tag})" if section.tag else ""
    return [*wrapped(f"{section.title}{tag}:", width), *lines]


def _block_lines(block: AnyBlock, width: int, indent: str) -> Iterator[str]:
    match block:
        case Paragraph():
            yield from wrapped(block.text, width, indent)
        case Heading():
            yield from wrapped(f"{block.text}:", width, indent)
        case Definitions():
            for term, text in block.items:
                yield f"{indent}{one_line(term)}:"
                yield f"{indent}{_INDENT}{one_line(text)}"
        case TableGroup():
            for table in block.tables:
                yield from _block_lines(table, width, indent)
        case DataTable() if block.rows:
            if block.caption:
                yield from wrapped(f"{block.caption}:", width, indent)
            yield from _table_lines(block, width)
            if block.omitted:
                yield f"{_INDENT}and {block.omitted} more"


def _table_lines(table: DataTable, width: int) -> Iterator[str]:
    """A table that is too wide is printed in parts, each with the first column."""
    has_labels = table.heads[0][0] != "number"
    narrowest = _NARROWEST_NUMBER if has_labels else 0
    cells = zip(table.heads, *table.rows, strict=True)
    first, *others = (_padded(column, narrowest) for column in cells)
    parts: list[list[list[str]]] = [[first]]
    for column in others:
        needed = sum(len(_INDENT) + len(shown[0]) for shown in (*parts[-1], column))
        if needed > width and len(parts[-1]) > 2:
            parts.append([first])
        parts[-1].append(column)
    for columns in parts:
        for row in zip(*columns, strict=True):
            yield (_INDENT + _INDENT.join(row)).rstrip()


def _padded(column: Sequence[tuple[str, str]], narrowest_number: int) -> list[str]:
    """The cells of a column at one length: numbers flush right, and all else flush left."""
    texts = [one_line(text) for _, text in column]
    length = max(map(len, texts))
    if column[0][0] == "number":
        return [text.rjust(max(length, narrowest_number)) for text in texts]
    return [text.ljust(length) for text in texts]

"""Text from a model, made harmless for a terminal."""

import re

# Control characters, bidirectional marks and overrides, line separators, and lone surrogates.
_UNSAFE = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def printable(text: str) -> str:
    r"""Spell out the characters that could steer a terminal. Line feeds stay.

    >>> print(printable("red\x1b[31m"))
    red\x1b[31m
    """
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    """Like `printable`, for a name that must not start a line of its own."""
    return printable(text).replace("\n", "\\n")

"""Refusing enumerations that could not finish."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Generic, TypeVar

from sbml_signcond.errors import UndecidedError, UsageError

LIMIT = 2_000_000
PREVIEW = 1_000

Item = TypeVar("Item")


class TooLargeError(UndecidedError):
    """An enumeration is larger than its limit. `size` is the bound that was compared with it.

    Parameters
    ----------
    message, code
        As for `SigncondError`.

    Examples
    --------
    >>> from sbml_signcond.signs import SignVector
    >>> try:
    ...     SignVector("+++").lower_closure(limit=4)
    ... except TooLargeError as error:
    ...     print(error.size)
    8
    """

    code = "too_large"
    size = 0


def too_large(what: str, size: int, limit: int) -> TooLargeError:
    count = f"{size:,}" if size < 10**30 else f"{Decimal(size):.2e}"
    error = TooLargeError(f"There are up to {count} {what}, and the limit is {limit:,}.")
    error.size = size
    return error


def _is_over(size: int, limit: int | None) -> bool:
    if limit is not None and not (isinstance(limit, int | float) and limit >= 0):
        raise UsageError(f"A limit is a nonnegative number or None, not {limit!r}.")
    return limit is not None and size > limit


def require_small(what: str, size: int, limit: int | None) -> None:
    if limit is not None and _is_over(size, limit):
        raise too_large(what, size, limit)


class Enumeration(Generic[Item]):
    """A lazy iterator. Over the limit, `list` refuses it at once and a loop after a preview."""

    def __init__(self, items: Iterator[Item], what: str, size: int, limit: int | None) -> None:
        self.size = size
        self._items, self._what, self._limit = items, what, limit
        self._over = _is_over(size, limit)
        self._given = 0

    def __iter__(self) -> "Enumeration[Item]":
        return self

    def __next__(self) -> Item:
        item = next(self._items)
        self._given += 1
        if self._over and self._given > PREVIEW:
            require_small(self._what, self.size, self._limit)
        return item

    def __length_hint__(self) -> int:
        # `list`, `tuple` and `sorted` ask this before they start.
        require_small(self._what, self.size, self._limit)
        return 0

    def __repr__(self) -> str:
        return f"<iterator over at most {self.size:,} {self._what}>"

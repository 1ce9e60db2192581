"""One checked statement, and how a check says that it fails."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from msgspec import ValidationError

from sbml_signcond.errors import SigncondError

# Data that is not what the format says raises one of these.
MALFORMED = (
    ValidationError,
    LookupError,
    TypeError,
    ValueError,
    AttributeError,
    ArithmeticError,
    RecursionError,
)

T = TypeVar("T")


@dataclass(frozen=True)
class Claim:
    """One statement of a result, and how its check went.

    Attributes
    ----------
    name
        What is claimed: a test, a key or a column.
    ok
        True if it passed, False if it failed, and None if it was not checked.
    detail
        How it was checked, what is wrong with it, or why it was not checked.
    """

    name: str
    ok: bool | None
    detail: str


class FaultError(Exception):
    """A claim does not hold up."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise FaultError(fault)


def given(value: T | None, key: str) -> T:
    """A key that the format leaves optional, but that this claim needs."""
    if value is None:
        raise FaultError(f"{key} is missing")
    return value


def attempt(name: str, check: Callable[[], str]) -> Claim:
    try:
        return Claim(name, True, check())
    except (FaultError, SigncondError) as error:
        return Claim(name, False, str(error).rstrip("."))
    except MALFORMED as error:
        return Claim(name, False, f"the data is malformed ({type(error).__name__}: {error})"[:300])

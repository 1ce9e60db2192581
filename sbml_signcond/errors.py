"""The exceptions that the package raises on purpose."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType

_AS_FLAGS: ContextVar[bool] = ContextVar("as_flags", default=False)
# The flags that are not their keyword with hyphens, as their declarations give them.
FLAGS: dict[str, str] = {}


@contextmanager
def flags() -> Iterator[None]:
    """Within this, messages name options as the command line does. So do stored results."""
    token = _AS_FLAGS.set(True)
    try:
        yield
    finally:
        _AS_FLAGS.reset(token)


def flag(keyword: str) -> str:
    return FLAGS.get(keyword, f"--{keyword.replace('_', '-')}")


def option(keyword: str, value: str | None = None) -> str:
    """An option as its reader would write it: `--at-time`, or in Python `at_time=`."""
    if _AS_FLAGS.get():
        return flag(keyword) + (f" {value}" if value else "")
    return f"{keyword}=" + (repr(value) if value else "")


class SigncondError(Exception):
    """The root of this package's errors.

    `verdict` is what a result says of the error. `places` are the laws and rules through which it
    arose, `expression` is the math at fault, and `ids` are the values that it lacks.

    Parameters
    ----------
    message
        The cause and the place, in words.
    code
        A stable name for the cause, which becomes a result's `reason`. Each subclass has a default.

    Examples
    --------
    >>> from sbml_signcond import read_antimony
    >>> try:
    ...     read_antimony("k = 1")
    ... except SigncondError as error:
    ...     print(error.verdict, error.code)
    unsupported no_dynamics
    """

    code = "error"
    verdict = "error"
    places: tuple[str, ...] = ()
    expression: str | None = None
    ids: frozenset[str] = frozenset()

    def __init__(self, message: str, code: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        if code is not None:
            self.code = code


class UsageError(SigncondError, ValueError):
    """An argument or option is wrong."""

    code = "bad_option"


class UnreadableError(SigncondError):
    """An input is missing, is not SBML, or breaks SBML's rules."""

    code = "invalid_sbml"


class UnsupportedError(SigncondError):
    """Valid SBML that lies outside the theory."""

    code = "unsupported"
    verdict = "unsupported"


class UndecidedError(SigncondError):
    """A computation ran out of time or steps, or would be too large. It is never an answer."""

    code = "undecided"
    verdict = "unknown"


def import_extra(module: str, extra: str, package: str | None = None) -> ModuleType:
    """Import an optional dependency, or say which command installs it.

    `package` is its name on PyPI, where that is not the module's.
    """
    package = package or module.split(".")[0]
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SigncondError(
            f"This needs the '{extra}' extra. In your copy of sbml-signcond, "
            f'run: pip install ".[{extra}]" (without a copy: pip install {package})',
            "missing_extra",
        ) from error

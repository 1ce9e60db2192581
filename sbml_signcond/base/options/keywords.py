"""The model options in the signature and the docstring of a Python function."""

import inspect
import textwrap
from collections.abc import Callable, Container, Iterable
from typing import Any, TypeVar

from sbml_signcond.base.options import DECLARED

F = TypeVar("F", bound=Callable[..., Any])

# They ask for findings that a scan has no column for.
NOT_FOR_SCANS = ("symbolic", "vary", "explain", "responses", "show")


def taken(one_model: bool, without: Container[str] = ()) -> list[str]:
    """The options of a function or command that takes one model, or many."""
    names = (name for name, option in DECLARED.items() if one_model or not option.for_one_model)
    return [name for name in names if name not in without]


def show_keywords(function: F, keywords: Iterable[tuple[str, Any, Any]]) -> F:
    """Put keywords, each with its annotation and default, in place of the function's `**`."""
    signature = inspect.signature(function)
    own = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=hint)
        for name, hint, default in keywords
    ]
    vars(function)["__signature__"] = signature.replace(parameters=[*own, *added])
    function.__annotations__ |= {parameter.name: parameter.annotation for parameter in added}
    return function


def model_options(one_model: bool, without: Container[str] = ()) -> Callable[[F], F]:
    """Spell out `**options`, in the signature and where the docstring has it as a line."""

    def decorate(function: F) -> F:
        names = taken(one_model, without)
        if function.__doc__:
            entries = "\n".join(map(_entry, names))
            function.__doc__ = inspect.cleandoc(function.__doc__).replace("**options", entries)
        return show_keywords(function, ((n, DECLARED[n].kind.python, default(n)) for n in names))

    return decorate


def default(name: str) -> Any:
    option = DECLARED[name]
    return False if option.default is None and option.kind.python is bool else option.default


def _entry(name: str) -> str:
    option = DECLARED[name]
    text = textwrap.fill(f"{option.help} {option.kind.in_python}".rstrip(), 88)
    return f"{name}\n{textwrap.indent(text, '    ')}"

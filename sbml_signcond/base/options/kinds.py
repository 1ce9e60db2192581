"""The kinds of value that options take: how each is given, checked and stored."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from sbml_signcond.errors import UsageError, option

_NUMBER = re.compile(r"[+-]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)")


@dataclass(frozen=True, kw_only=True)
class Kind:
    """One kind of value, in Python, on the command line and in a result.

    Attributes
    ----------
    parse
        From a keyword and what was given or stored to the checked value. What it makes of None
        is also what an earlier result means by lacking the option.
    python, in_python
        The keyword's annotation, and a sentence on how it is written.
    command, metavar, repeatable
        The type of the flag's value, its name in the help, and whether that says "Repeatable."
    from_command
        From the flag's value to what `parse` takes.
    stored, store
        The type in a result's JSON, and the way there from the checked value.
    words
        From a stored value to what follows the flag, for each time that the flag is given.
    """

    parse: Callable[[str, Any], Any]
    python: Any = str | None
    in_python: str = ""
    command: Any = str | None
    metavar: str | None = None
    repeatable: bool = False
    from_command: Callable[[Any], Any] = lambda value: value
    stored: Any = str | None
    store: Callable[[Any], Any] = lambda value: value
    words: Callable[[Any], Iterable[str]] = lambda value: [str(value)]


def _number(place: str, value: object) -> Fraction:
    text = str(value).strip()
    try:
        if _NUMBER.fullmatch(text) and math.isfinite(Fraction(text)):
            return Fraction(text)
    except (ArithmeticError, ValueError):
        pass
    raise UsageError(f"{place} needs a number such as 0.5, 1e-3 or 1/3, not {text!r}.")


def _varied(keyword: str, given: object) -> str | tuple[str, ...] | None:
    """One value is kept as text, and two as a pair."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    items: Any = given if several else () if given is None else [given]
    texts = tuple(str(item).strip() for item in items)
    if len(texts) > 2:
        raise UsageError(f"{option(keyword)} takes one value or two, not {len(texts)}.")
    for text in texts:
        split_range(text)
    return texts[0] if len(texts) == 1 else texts or None


def each_varied(vary: str | Iterable[str] | None) -> list[str]:
    """The option `vary` as a list, however many values it names."""
    return [vary] if isinstance(vary, str) else list(vary or ())


def split_range(text: str) -> tuple[str, tuple[float, float] | None]:
    """The id in `ID` or `ID=LOW:HIGH`, and its range."""
    name, has_range, ends = (part.strip() for part in text.partition("="))
    numbers = [float(_number(option("vary"), end)) for end in ends.split(":") if has_range]
    if not name or (has_range and not (len(numbers) == 2 and numbers[0] < numbers[1])):
        raise UsageError(f"{option('vary')} needs ID or ID=LOW:HIGH, LOW first, not {text!r}.")
    return name, (numbers[0], numbers[1]) if numbers else None


def _seconds(keyword: str, value: object) -> float | None:
    if value is None or value == math.inf:
        return None
    seconds = float(_number(option(keyword), value))
    if seconds <= 0:
        raise UsageError(f"{option(keyword)} needs a positive number of seconds, not {value}.")
    return seconds


def _values(keyword: str, given: Any) -> dict[str, Fraction]:
    if given is None:
        return {}
    if not hasattr(given, "items"):
        items = [str(item) for item in given] if isinstance(given, list | tuple) else [str(given)]
        for item in items:
            if item.count("=") != 1:
                raise UsageError(
                    f"{option(keyword)} needs ID=VALUE, once for each value, not {item!r}."
                )
        given = dict(item.split("=", 1) for item in items)
    values = {
        str(name).strip(): _number(option(keyword, str(name)), value)
        for name, value in given.items()
    }
    return dict(sorted(values.items()))


def _factor(keyword: str, value: object) -> Fraction | None:
    factor = None if value is None else _number(option(keyword), value)
    if factor is not None and factor <= 1:
        raise UsageError(f"{option(keyword)} needs a factor above 1, such as 3, not {value}.")
    return factor


def _ranges(keyword: str, given: Any) -> dict[str, tuple[Fraction, Fraction]]:
    if given is None:
        return {}
    if hasattr(given, "items"):
        pairs = list(given.items())
    else:
        items = given if isinstance(given, list | tuple) else [given]
        pairs = [str(item).partition("=")[::2] for item in items]
    ranges: dict[str, tuple[Fraction, Fraction]] = {}
    for key, span in pairs:
        name, ends = str(key).strip(), span.split(":") if isinstance(span, str) else span
        if not (name and isinstance(ends, Iterable) and len(ends := list(ends)) == 2):
            raise UsageError(f"{option(keyword)} needs an id with two ends, as in k=0.1:10.")
        low, high = (_number(option(keyword, name), end) for end in ends)
        if not (0 < low < high or low < high < 0):
            raise UsageError(
                f"{option(keyword, name)} needs the lower end first, and both ends on one side "
                f"of zero, not {float(low):g}:{float(high):g}."
            )
        if ranges.setdefault(name, (low, high)) != (low, high):
            raise UsageError(f"{option(keyword)} gives '{name}' two ranges.")
    return dict(sorted(ranges.items()))


def _ids(keyword: str, given: Any) -> tuple[str, ...]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    names = map(str, given) if several else str(given or "").split(",")
    return tuple(dict.fromkeys(name.strip() for name in names if name.strip()))


def _names(keyword: str, given: Any) -> tuple[str, ...]:
    """One id or name, or several. A name may have commas in it."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    names = given if several else () if given is None else [given]
    return tuple(sorted({str(name).strip() for name in names}))


def _choice(keyword: str, value: object, allowed: tuple[str, ...]) -> str | None:
    if value is None:
        return None
    text = str(value).replace("_", "-")
    if text not in allowed:
        raise UsageError(f"{option(keyword)} takes {' or '.join(allowed)}, not {value!r}.")
    return text


def choice(*allowed: str) -> Kind:
    quoted = " or ".join(f'"{word}"' for word in allowed)
    return Kind(
        parse=partial(_choice, allowed=allowed),
        in_python=f"It takes {quoted}.",
        metavar="|".join(allowed),
    )


def number(metavar: str) -> Kind:
    """An exact number."""
    return Kind(
        parse=lambda keyword, value: None if value is None else _number(option(keyword), value),
        python=float | str | None,
        in_python=f'{metavar} is a number, or text such as "1/3".',
        metavar=metavar,
        store=lambda value: None if value is None else str(value),
    )


SWITCH = Kind(
    parse=lambda keyword, value: bool(value),
    python=bool,
    command=bool,
    stored=bool,
    words=lambda value: [""],
)
SECONDS = Kind(
    parse=_seconds,
    python=float | None,
    in_python="It is in seconds. None also means no limit.",
    command=float,
    metavar="SECONDS",
    stored=float | None,
)
VALUES = Kind(
    parse=_values,
    python=Mapping[str, float | str] | None,
    in_python='It maps ids or names to values, as in ``{"k": 2, "K": "1/3"}``.',
    command=list[str] | None,
    metavar="ID=VALUE",
    repeatable=True,
    stored=dict[str, str],
    store=lambda values: {name: str(value) for name, value in values.items()},
    words=lambda values: [f"{name}={value}" for name, value in values.items()],
)
FACTOR = Kind(
    parse=_factor,
    python=float | str | None,
    in_python="It takes a number above 1.",
    metavar="F",
    store=lambda factor: None if factor is None else str(factor),
)
RANGES = Kind(
    parse=_ranges,
    python=Mapping[str, tuple[float | str, float | str]] | None,
    in_python='It maps ids or names to their ends, as in ``{"k": (0.1, 10)}``.',
    command=list[str] | None,
    metavar="ID=LOW:HIGH",
    repeatable=True,
    stored=dict[str, list[str]],
    store=lambda ranges: {name: [str(end) for end in ends] for name, ends in ranges.items()},
    words=lambda ranges: [f"{name}={low}:{high}" for name, (low, high) in ranges.items()],
)
ID_LIST = Kind(
    parse=_ids,
    python=str | Iterable[str] | None,
    in_python="It takes a list of ids, or text with commas between them.",
    command=list[str] | None,
    metavar="ID,...",
    from_command=lambda parts: ",".join(parts or ()),
    stored=list[str],
    store=list,
    words=lambda ids: [",".join(ids)],
)
NAMES = Kind(
    parse=_names,
    python=str | Iterable[str] | None,
    in_python="It takes an id or a name, or a list of them.",
    command=list[str] | None,
    metavar="ID",
    repeatable=True,
    stored=list[str],
    store=list,
    words=list,
)
VARIED = Kind(
    parse=_varied,
    python=str | Iterable[str] | None,
    in_python='It takes an id, or an id with a range, as in "k=0.1:10"; or a list of two.',
    command=list[str] | None,
    metavar="ID[=LOW:HIGH]",
    stored=str | list[str] | None,
    store=lambda vary: list(vary) if isinstance(vary, tuple) else vary,
    words=each_varied,
)
NAME = Kind(
    parse=lambda keyword, value: None if value is None else str(value).strip(),
    in_python="It takes an id or a name.",
    metavar="ID",
)

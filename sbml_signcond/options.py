"""The model options, checked once for the command line and for Python."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any

from sbml_signcond.errors import UsageError, option

_NUMBER = re.compile(r"[+-]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)")


@dataclass(frozen=True)
class Options:
    """How a model is read, and how long it may take. Build it with `from_keywords`."""

    timeout: float | None = 60.0
    set: Mapping[str, Fraction] = field(default_factory=dict)
    symbolic: tuple[str, ...] = ()
    kinetics: str | None = None
    catalysis: str | None = None
    free_zeros: bool = False
    drop_unread: bool = False
    at_time: Fraction | None = None
    quick: bool = False
    keep: tuple[str, ...] = ()
    vary: str | None = None
    hold: tuple[str, ...] = ()

    @classmethod
    def from_keywords(cls, **given: Any) -> "Options":
        """Check and convert what a user gave, or what `to_dict` wrote."""
        known = [item.name for item in fields(cls)]
        for name in given.keys() - known:
            raise UsageError(f"There is no option '{name}'. The options are: {', '.join(known)}.")
        at_time = given.get("at_time")
        return cls(
            timeout=_timeout(given.get("timeout", cls.timeout)),
            set=_settings(given.get("set")),
            symbolic=_ids(given.get("symbolic")),
            kinetics=_choice("kinetics", given.get("kinetics"), ("mass-action",)),
            catalysis=_choice("catalysis", given.get("catalysis"), ("enzyme", "linear")),
            free_zeros=bool(given.get("free_zeros")),
            drop_unread=bool(given.get("drop_unread")),
            at_time=None if at_time is None else _number(option("at_time"), at_time),
            quick=bool(given.get("quick")),
            keep=_names(given.get("keep")),
            vary=_varied(given.get("vary")),
            hold=_names(given.get("hold")),
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            **vars(self),
            "set": {name: str(value) for name, value in self.set.items()},
            "symbolic": list(self.symbolic),
            "keep": list(self.keep),
            "hold": list(self.hold),
            "at_time": None if self.at_time is None else str(self.at_time),
        }


def _number(place: str, value: object) -> Fraction:
    text = str(value).strip()
    try:
        if _NUMBER.fullmatch(text) and math.isfinite(Fraction(text)):
            return Fraction(text)
    except (ArithmeticError, ValueError):
        pass
    raise UsageError(f"{place} needs a number such as 0.5, 1e-3 or 1/3, not {text!r}.")


def _varied(value: object) -> str | None:
    if value is not None:
        split_range(str(value))
    return None if value is None else str(value).strip()


def split_range(text: str) -> tuple[str, tuple[float, float] | None]:
    """The id in `ID` or `ID=LOW:HIGH`, and its range."""
    name, has_range, ends = (part.strip() for part in text.partition("="))
    numbers = [float(_number(option("vary"), end)) for end in ends.split(":") if has_range]
    if not name or (has_range and not (len(numbers) == 2 and numbers[0] < numbers[1])):
        raise UsageError(f"{option('vary')} needs ID or ID=LOW:HIGH, LOW first, not {text!r}.")
    return name, (numbers[0], numbers[1]) if numbers else None


def _timeout(value: object) -> float | None:
    if value is None or value == math.inf:
        return None
    seconds = float(_number(option("timeout"), value))
    if seconds <= 0:
        raise UsageError(f"{option('timeout')} needs a positive number of seconds, not {value}.")
    return seconds


def _settings(given: Any) -> dict[str, Fraction]:
    if given is None:
        return {}
    if not hasattr(given, "items"):
        items = [str(item) for item in given] if isinstance(given, list | tuple) else [str(given)]
        for item in items:
            if item.count("=") != 1:
                raise UsageError(
                    f"{option('set')} needs ID=VALUE, once for each value, not {item!r}."
                )
        given = dict(item.split("=", 1) for item in items)
    values = {
        str(name).strip(): _number(option("set", str(name)), value) for name, value in given.items()
    }
    return dict(sorted(values.items()))


def _ids(given: Any) -> tuple[str, ...]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    names = map(str, given) if several else str(given or "").split(",")
    return tuple(dict.fromkeys(name.strip() for name in names if name.strip()))


def _names(given: Any) -> tuple[str, ...]:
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

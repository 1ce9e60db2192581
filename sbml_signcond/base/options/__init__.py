"""The model options. Each is declared once, as a field of `Options`.

Its flag, its keyword, its help and its stored form all follow from that declaration.
"""

# `_option` makes a field, and no default that instances would share.
# ruff: noqa: RUF009

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, NamedTuple

from sbml_signcond import errors
from sbml_signcond.base.options import kinds
from sbml_signcond.base.options.kinds import Kind, each_varied, split_range

__all__ = ["DECLARED", "Declaration", "Options", "as_flags", "each_varied", "split_range"]


class Declaration(NamedTuple):
    """One option.

    `default` is what applies if the option is not given, and `flag` is needed only where it is
    not the keyword with hyphens. An option `for_networks` has no part in reading a model, so
    `analyze` takes it with a network too. One `for_one_model` is not taken by a report.
    """

    kind: Kind
    help: str
    default: Any = None
    flag: str | None = None
    for_networks: bool = False
    for_one_model: bool = False


def _option(kind: Kind, help: str, **more: Any) -> Any:
    declaration = Declaration(kind, help, **more)
    return field(
        default_factory=lambda: kind.parse("", declaration.default),
        metadata={"declaration": declaration},
    )


@dataclass(frozen=True)
class Options:
    """How a model is read, and how long it may take. Build it with `from_keywords`."""

    timeout: float | None = _option(
        kinds.SECONDS,
        "The time limit for each model; inf for none.",
        default=60,
        for_networks=True,
    )
    set: Mapping[str, Fraction] = _option(kinds.VALUES, "Replace a stored value.")
    symbolic: tuple[str, ...] = _option(
        kinds.ID_LIST, "Keep these parameters as symbols in the kinetic orders."
    )
    kinetics: str | None = _option(
        kinds.choice("mass-action"), "Use mass action in place of the file's laws."
    )
    catalysis: str | None = _option(
        kinds.choice("enzyme", "linear"),
        "Under assumed mass action, a catalyst binds its substrate (enzyme) "
        "or is a factor of the rate (linear).",
    )
    free_zeros: bool = _option(
        kinds.SWITCH, "Treat constants stored as zero as positive, wherever they sit."
    )
    drop_unread: bool = _option(
        kinds.SWITCH, "Leave out, repeatedly, the species that no rate depends on."
    )
    at_time: Fraction | None = _option(
        kinds.number("T"), "Hold time-dependent inputs at their value at T."
    )
    quick: bool = _option(
        kinds.SWITCH, "Give the verdict alone, without the findings beside it.", for_networks=True
    )
    keep: tuple[str, ...] = _option(kinds.NAMES, "A witness leaves this parameter alone.")
    vary: str | tuple[str, ...] | None = _option(
        kinds.VARIED,
        "Follow the steady states as this value changes. Give two for a diagram of both.",
        for_networks=True,
        for_one_model=True,
    )
    hold: tuple[str, ...] = _option(
        kinds.NAMES, "Treat a species as a constant at its stored value."
    )
    after_events: bool = _option(
        kinds.SWITCH, "Simulate the file until its events have fired, and start from there."
    )
    knock_out: tuple[str, ...] = _option(kinds.NAMES, "Remove this reaction.")
    explain: bool = _option(
        kinds.SWITCH, "Find the reactions that make a switch, by knock-outs.", for_networks=True
    )
    responses: bool = _option(
        kinds.SWITCH, "Find what rises and what falls with each parameter.", for_networks=True
    )
    show: str | None = _option(
        kinds.NAME, "The variable that tables and plots show.", for_networks=True
    )
    within: Fraction | None = _option(
        kinds.FACTOR,
        "Each free value and conserved total that is not kept may move by this factor at most.",
        for_networks=True,
    )
    ranges: Mapping[str, tuple[Fraction, Fraction]] = _option(
        kinds.RANGES, "This value may move in this range.", flag="--range", for_networks=True
    )
    petab_bounds: bool = _option(
        kinds.SWITCH,
        "Take the ranges of a PEtab problem's estimated parameters.",
        for_networks=True,
    )

    @classmethod
    def from_keywords(cls, **given: Any) -> "Options":
        """Check and convert what a user gave, or what `to_dict` wrote."""
        for name in given.keys() - DECLARED.keys():
            known = ", ".join(DECLARED)
            raise errors.UsageError(f"There is no option '{name}'. The options are: {known}.")
        return cls(**{name: DECLARED[name].kind.parse(name, x) for name, x in given.items()})

    def to_dict(self) -> dict[str, Any]:
        return {name: DECLARED[name].kind.store(value) for name, value in vars(self).items()}


DECLARED: dict[str, Declaration] = {f.name: f.metadata["declaration"] for f in fields(Options)}
errors.FLAGS.update({name: option.flag for name, option in DECLARED.items() if option.flag})


def as_flags(stored: Mapping[str, Any]) -> Iterator[str]:
    """The options in a stored form, as on the command line.

    >>> list(as_flags({"set": {"k": "2"}, "quick": True, "symbolic": ["m", "n"], "hold": []}))
    ['--set k=2', '--quick', '--symbolic m,n']
    """
    for name, value in stored.items():
        for words in DECLARED[name].kind.words(value) if value else ():
            yield f"{errors.flag(name)} {words}".rstrip()

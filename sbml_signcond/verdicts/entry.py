"""What all kinds of evidence have in common."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import ClassVar, Literal, Protocol, Self

from msgspec import Struct

from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector
from sbml_signcond.proofs.claims import require
from sbml_signcond.proofs.refutation import NEXT, is_refuted

# Whether each test that has run holds, by its name.
Holds = Mapping[str, bool | None]
# `at_least_one` counts only together with `at_most_one`.
# That needs uniqueness for all independent rate constants, which `at_most_one_as_written` is not.
Fact = Literal[
    "none",
    "degenerate",
    "exactly_one",
    "at_most_one",
    "at_most_one_as_written",
    "at_least_one",
    "multiple",
]
Origin = Literal["paper", "classical", "beyond"]


class Shape(Protocol):
    """What a network and its record both know."""

    @property
    def deficiency(self) -> int | None: ...

    @property
    def weakly_reversible(self) -> bool | None: ...


@dataclass(frozen=True)
class EntryContext:
    """What the check of the test `name` may read. `passed` has the earlier tests that checked."""

    name: str
    network: Network
    holds: Holds
    passed: Set[str]
    keep: Callable[[str, str], None]

    def refute(self, *formulas: str) -> None:
        self.keep(self.name, NEXT.join(formulas))
        require(all(map(is_refuted, formulas)), "cvc5 finds a solution of the rebuilt formula")


@dataclass(frozen=True)
class Exhibit:
    """Evidence for a page to show as a table.

    `variables` puts vectors side by side under the `heads`, `fluxes` lists one vector of terms,
    `balances` and `sums` write each vector as a formula, and `directions` lists the `heads`.
    With `extents`, the weights count reaction events.
    """

    form: Literal["variables", "fluxes", "balances", "sums", "directions"]
    caption: str
    vectors: Sequence[Vector] = ()
    heads: Sequence[str] = ()
    extents: bool = False


class Entry(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """What one test found. `holds` is null if it was not decided."""

    title: str
    holds: bool | None
    summary: str
    source: str

    origin: ClassVar[Origin] = "beyond"
    # What a page calls a test that holds, and one that does not.
    words: ClassVar[tuple[str, str]] = ("shown", "not shown")
    # Whether `holds: false` is a claim too, and not just the lack of one.
    claims_failure: ClassVar[bool] = True

    @classmethod
    def applies(cls, network: Network) -> bool:
        """Whether the test is defined for this network."""
        return True

    @classmethod
    def derive(cls, network: Network, holds: Holds) -> Self:
        """The entry, for a test that needs no search."""
        raise NotImplementedError

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        """What follows for the positive steady states, if the test holds."""
        return ()

    def relies_on(self, network: Network) -> dict[str, str]:
        """The parameters whose stored values the proof reads, each with the reason."""
        return {}

    def check(self, case: EntryContext) -> str:
        """Say how the entry was checked, or raise `FaultError`."""
        raise NotImplementedError

    def exhibits(self) -> Iterator[Exhibit]:
        return iter(())

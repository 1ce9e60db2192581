"""What a finding declares of itself, and what its check is given."""

import importlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from types import ModuleType
from typing import TYPE_CHECKING, Literal

from sbml_signcond.base.source import Source
from sbml_signcond.network import Network
from sbml_signcond.proofs.claims import Claim, require
from sbml_signcond.proofs.refutation import is_refuted
from sbml_signcond.verdicts.other_values import scope_claim, values_claim
from sbml_signcond.verdicts.scope import Scope

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

_NO_FILE = "the SBML file is not at hand"


@dataclass(frozen=True)
class CheckContext:
    """What the check of a finding may use, besides the record.

    Attributes
    ----------
    network
        The record's network. If the file is at hand, `network.system.reread` reads it again.
    keep
        Takes a name and a formula, for a user who wants to ask another solver.
    source
        The model's file, if it is at hand.
    """

    network: Network
    keep: Callable[[str, str], None]
    source: Source | None = None

    def refute(self, name: str, formula: str) -> None:
        """Raises `FaultError` unless cvc5 shows that this SMT-LIB formula has no solution."""
        self.keep(name, formula)
        require(is_refuted(formula), "cvc5 finds a solution of the rebuilt formula")

    def scope_in_file(self, name: str, scope: Scope) -> Claim:
        """That the file leaves free what a finding's own scope calls free.

        The file is read again with random values. Without it, the claim is not checked.
        """
        system = self.network.system
        if system.reread is None:
            return Claim(name, None, _NO_FILE)
        return scope_claim(name, system, scope, system.reread)

    def values_in_file(self, name: str, values: Mapping[str, Fraction]) -> Claim:
        """That the file, with a finding's own values, has the equations that its proof used.

        Without the file, the claim is not checked.
        """
        system = self.network.system
        if system.reread is None:
            return Claim(name, None, _NO_FILE)
        return values_claim(name, system, values, system.reread)


@dataclass(frozen=True)
class Unproven:
    """In place of a check: the finding is numerical, or carries no evidence for this `reason`.

    `verify` lists each key of such a finding as not checked.
    """

    reason: str


@dataclass(frozen=True, eq=False)
class FindingSpec:
    """One question that is answered in addition to the verdict.

    Attributes
    ----------
    name
        Its folder. There, `search.search` takes a `SearchContext` and fills in the finding's keys,
        and `view.VIEW` shows them. Both are loaded on first use, so a check never loads a search.
    applies
        Whether to search, given what the verdict and the earlier findings have recorded.
    check
        Gives a claim for all that the finding's keys state.
    columns
        Gives the values of its columns, from its keys. `verify` derives them again.
    parts
        Gives the parts of the model that it has analysed as models of their own, each with a name.
    in_quick
        Whether it runs under `--quick` too.
    """

    name: str
    applies: Callable[["Record"], object]
    check: Callable[["Record", CheckContext], Iterable[Claim]] | Unproven
    columns: Callable[["Record"], Mapping[str, object]] = lambda _: {}
    parts: Callable[["Record"], Iterable[tuple[str, "Record"]]] = lambda _: ()
    in_quick: bool = False

    def module(self, role: Literal["search", "view"]) -> ModuleType:
        return importlib.import_module(f"{__package__}.{self.name}.{role}")

"""The table of tests. The decision, the checker, the terminal and the pages all read it.

Tests run from top to bottom, and of several that prove one thing the first is the `method`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal, get_args, get_type_hints

from msgspec import Struct, structs

from sbml_signcond.verdicts import theorems
from sbml_signcond.verdicts.balances.evidence import Escape, Level
from sbml_signcond.verdicts.entry import Entry
from sbml_signcond.verdicts.monotone.evidence import MonotoneQuantity
from sbml_signcond.verdicts.polynomial.evidence import PolynomialTest
from sbml_signcond.verdicts.sign_conditions.evidence import SignCondition
from sbml_signcond.verdicts.singular.evidence import SingularJacobian
from sbml_signcond.verdicts.witness.evidence import TwoStates


@dataclass(frozen=True)
class Schedule:
    """How a test is run.

    `search` is a function in `sbml_signcond.verdicts`. It is only named here, so that the checker
    cannot reach it. A test without one is derived by its kind of evidence.

    `when` is `always`; `unless_none`; `open`, while there is no verdict; `unique`, while there
    is at most one state and it may not exist; or `last`, if no reading of a whole model has a
    verdict. What is known is saved before a `slow` test. One that `resumes` gets few steps at
    first, and the rest after the later tests have had their turn.
    """

    search: str | None = None
    when: Literal["always", "unless_none", "open", "unique", "last"] = "always"
    slow: bool = False
    resumes: bool = False


_SIGNS = "sign_conditions.search:search"


class Evidence(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """An entry for each test that ran."""

    monotone_quantity: Annotated[MonotoneQuantity | None, Schedule("monotone.search:search")] = None
    singular_jacobian: Annotated[
        SingularJacobian | None, Schedule("singular.search:search", "unless_none")
    ] = None
    closure: Annotated[SignCondition | None, Schedule(_SIGNS, slow=True)] = None
    uniqueness: Annotated[SignCondition | None, Schedule(_SIGNS)] = None
    face: Annotated[SignCondition | None, Schedule(_SIGNS)] = None
    nondegeneracy: Annotated[SignCondition | None, Schedule(_SIGNS)] = None
    deficiency_zero: Annotated[theorems.DeficiencyZero | None, Schedule()] = None
    robust_cbe: Annotated[theorems.RobustCbe | None, Schedule()] = None
    at_most_one_cbe: Annotated[theorems.AtMostOneCbe | None, Schedule()] = None
    exactly_one_cbe: Annotated[theorems.ExactlyOneCbe | None, Schedule()] = None
    deficiency_one: Annotated[theorems.DeficiencyOne | None, Schedule()] = None
    level_test: Annotated[
        Level | None, Schedule("balances.search.level:search", "open", slow=True, resumes=True)
    ] = None
    witness: Annotated[
        TwoStates | None, Schedule("witness.search:find_witness", "open", slow=True)
    ] = None
    escape_test: Annotated[
        Escape | None, Schedule("balances.search.escape:search", "unique", slow=True)
    ] = None
    polynomial_test: Annotated[
        PolynomialTest | None, Schedule("polynomial.search:search", "last", slow=True)
    ] = None

    def get(self, name: str | None) -> Entry | None:
        return getattr(self, name) if name is not None and name in TESTS else None

    def items(self) -> Iterator[tuple[str, Entry]]:
        return ((name, entry) for name in TESTS if (entry := self.get(name)) is not None)

    def holds(self) -> dict[str, bool | None]:
        return {name: entry.holds for name, entry in self.items()}

    def adding(self, name: str, entry: Entry) -> "Evidence":
        return structs.replace(self, **{name: entry})


@dataclass(frozen=True)
class Test:
    """A line of the table."""

    name: str
    kind: type[Entry]
    run: Schedule


def _tests() -> Iterator[Test]:
    for name, hint in get_type_hints(Evidence, include_extras=True).items():
        if name in Evidence.__struct_fields__:
            optional, run = get_args(hint)
            yield Test(name, get_args(optional)[0], run)


TESTS = {test.name: test for test in _tests()}

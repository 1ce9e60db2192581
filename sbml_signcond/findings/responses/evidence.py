"""What rises and what falls with each parameter, whatever the constants.

A response is the derivative of a variable's steady value by one parameter or initial value.
docs/proofs/responses.md has the arguments.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.network.serial import Vector
from sbml_signcond.proofs.claims import Claim
from sbml_signcond.proofs.family import FamilyMember
from sbml_signcond.verdicts.scope import Scope

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

Direction = Literal["+", "-", "0"]
ResponseTable = dict[str, dict[str, Direction | None]]


class Implication(Struct, frozen=True, omit_defaults=True):
    """If the variables in `given` respond as it says, those in `then` do too.

    It follows from the `balances` and conservation `laws` with these numbers. It is about the value
    that is `raised`; without one, about each value that these equations do not read. One that is
    `by_cofactor` shows only that the responses are never zero, and takes their signs from the
    stable Jacobian. It also assumes the earlier implications that it `uses`, by their numbers, and
    is about no value that they are not about.
    """

    then: dict[str, Direction]
    balances: list[int] = []
    laws: list[int] = []
    raised: str | None = None
    given: dict[str, Direction] = {}
    by_cofactor: bool = False
    uses: list[int] = []


class Sensitivities(Struct, frozen=True, omit_defaults=True):
    """Scaled control coefficients at the stored `state` with this number, from 1. Numerical.

    For each value that is raised, `variables` and `fluxes` have the nonzero ones by the ids of
    variables and reactions. Those that are `zero_here` have no logarithm, and so no coefficient.
    """

    state: int
    variables: dict[str, dict[str, float]]
    fluxes: dict[str, dict[str, float]]
    reactions: list[str] = []
    zero_here: list[str] = []


class ResponseProofs(Struct, frozen=True, omit_defaults=True):
    """What stands behind `responses`. All claims hold for the free values of the `scope`.

    The `implications` use the `balances`, which are vectors of the row space of N. The `member`
    of the family of Jacobians is stable; without it, a stored positive state is. `adapting` has,
    for each parameter, the variables that it is shown to move for a while but not in the end.

    Nothing is claimed of the values that are `unfollowed`, and nothing at all if there is a `why`.
    A search that `stopped_early` ran out of time or steps. `shown` is the id that `show` names.
    """

    why: str | None = None
    scope: Scope | None = None
    member: FamilyMember | None = None
    balances: list[Vector] = []
    implications: list[Implication] = []
    adapting: dict[str, list[str]] = {}
    unfollowed: list[str] = []
    stopped_early: bool = False
    sensitivities: list[Sensitivities] = []
    shown: str | None = None


def _check(record: "Record", context: CheckContext) -> Iterator[Claim]:
    from sbml_signcond.findings.responses import checks

    return checks.claims(record, context)


def _applies(record: "Record") -> bool:
    return bool(record.options.responses and record.network and record.reason != "symbolic_orders")


RESPONSES = FindingSpec("responses", applies=_applies, check=_check)

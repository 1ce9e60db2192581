"""Proofs that there is no Hopf point, and that each positive steady state is stable.

A Hopf point is a positive steady state whose Jacobian has a nonzero imaginary pair of eigenvalues,
and none with a positive real part. docs/proofs/stability.md has the arguments.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from msgspec import Struct

from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.proofs.claims import Claim
from sbml_signcond.proofs.family import FamilyMember
from sbml_signcond.verdicts.balances.evidence import Level
from sbml_signcond.verdicts.scope import Scope

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

BlockTest = Literal["deficiency_zero", "monotone", "monotone_rates", "signs", "fluxes"]


class BlockProof(Struct, frozen=True, omit_defaults=True):
    """The `test` that rules out a Hopf point among these variables, of the model or of a `core`.

    If they are `unstable`, it does so by an eigenvalue that always has a positive real part.
    """

    variables: list[str]
    test: BlockTest
    unstable: bool = False
    core: int | None = None


class StabilityProof(Struct, frozen=True, omit_defaults=True):
    """Every positive steady state is stable, for the free values of the `scope`.

    A level test shows that no Jacobian is singular: the verdict's, or else the one given here.
    One `member` of their family is stable. The deficiency-zero theorem needs neither.
    If it `converges`, every positive start leads to the steady state of its class.
    """

    scope: Scope
    member: FamilyMember | None = None
    level_test: Level | None = None
    converges: bool = False


class NoHopf(Struct, frozen=True, omit_defaults=True):
    """If `shown`, no stable positive steady state loses its stability through a complex pair.

    That holds for the free values of the `scope`, and under the verdict `none` it is about the
    cores. `blocks` has a proof for each diagonal block of the Jacobian whose rank is above one.
    If it is not shown, `why` says what stood in the way.
    """

    shown: bool
    why: str | None = None
    blocks: list[BlockProof] = []
    scope: Scope | None = None
    stability: StabilityProof | None = None

    @property
    def always_stable(self) -> bool:
        return self.shown and self.stability is not None


def _check(record: "Record", context: CheckContext) -> Iterator[Claim]:
    from sbml_signcond.findings.no_hopf import checks

    return checks.claims(record, context)


def _columns(record: "Record") -> dict[str, object]:
    return {"always_stable": True if record.no_hopf and record.no_hopf.always_stable else None}


NO_HOPF = FindingSpec(
    "no_hopf",
    applies=lambda record: record.may_be_steady or record.cores,
    check=_check,
    columns=_columns,
)

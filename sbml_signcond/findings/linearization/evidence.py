"""The eigenvalues of each stored state, its unstable loop, and who can invade it.

The finding has no key of its own in a result. It fills in further keys of each of `states`.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from msgspec import Struct

from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.proofs.claims import Claim

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

# The keys of a stored state for which this finding answers.
STATE_KEYS = ("eigenvalues", "loop", "loop_links", "invaders", "invasion_number", "invasions")


class LoopLink(Struct, frozen=True):
    """At a steady state, a rise of `cause` speeds up (`sign` 1) or slows (-1) that of `effect`.

    It does so through these `reactions`. A rate rule has the id of its variable.
    """

    cause: str
    effect: str
    sign: int
    reactions: list[str]


class Invasion(Struct, frozen=True):
    """A group of `variables` that are zero at a steady state, and that make more of each other.

    It `grows` if a trace of it is proven to. Its `number` is numerical: the spectral radius of
    F V^-1, where F has the gains by these `processes`. It has none if V has no nonnegative
    inverse, as when nothing removes the group. Where only a part of a rate is in F, `terms` has
    that part. The number `is_r0` if each process uses up a variable that is positive at the state.
    """

    variables: list[str]
    grows: bool
    number: float | None
    processes: list[str]
    terms: dict[str, str]
    is_r0: bool


def _check(record: "Record", context: CheckContext) -> Iterator[Claim]:
    # Reading a result must not load NumPy.
    from sbml_signcond.findings.linearization import checks

    return checks.claims(context.network, record.states or [])


LINEARIZATION = FindingSpec("linearization", applies=lambda record: record.states, check=_check)

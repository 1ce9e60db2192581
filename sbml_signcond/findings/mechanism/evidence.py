"""Which reactions make a switch, and which knock-outs destroy it."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Self

from msgspec import Struct

from sbml_signcond.findings.mechanism.knock_outs import KnockOut
from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.proofs.claims import Claim

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

LARGEST_SET = 3


class Mechanism(Struct, frozen=True):
    """The `knock_outs` have the proofs, and all other keys follow from them.

    The reactions of the `subnetwork` are still a switch, with the parameters in `subnetwork_zeros`
    at zero. It `is_irreducible` if the loss of any one more is proven to rule a switch out.

    A switch is proven impossible without the reactions of each set in `destroying`. The sets in
    `destroying_terms` also have parameters, which are set to zero. Those in `stalling` merely
    leave nothing running, or no steady state. No list is claimed to be complete. A set of the
    first two is in `minimal` if a switch is proven possible without each of its proper subsets.

    All these are empty unless the whole model is proven to be a switch.
    """

    subnetwork: list[str] = []
    destroying: list[list[str]] = []
    subnetwork_zeros: list[str] = []
    is_irreducible: bool = False
    destroying_terms: list[list[str]] = []
    stalling: list[list[str]] = []
    minimal: list[list[str]] = []
    knock_outs: list[KnockOut] = []

    @classmethod
    def of(
        cls,
        knock_outs: Sequence[KnockOut],
        reactions: Sequence[str],
        constants: Sequence[str],
        is_switch: bool,
    ) -> Self:
        """What follows from the knock-outs of these `reactions` and rate `constants`."""
        if not is_switch:
            return cls(knock_outs=list(knock_outs))
        ruled_out = {frozenset(item.removed) for item in knock_outs if item.is_ruled_out}
        surviving = {frozenset(item.removed) for item in knock_outs if item.switching}
        first = [
            item
            for item in knock_outs
            if item.is_ruled_out
            and len(item.removed) <= LARGEST_SET
            and ruled_out.isdisjoint(proper_subsets(item.removed))
        ]
        destroying = [item.removed for item in first if item.effect == "impossible"]
        gone = frozenset(most_removed(knock_outs, reactions))
        kept = [name for name in reactions if name not in gone]
        return cls(
            subnetwork=kept,
            destroying=[ids for ids in destroying if set(ids) <= set(reactions)],
            subnetwork_zeros=[name for name in constants if name in gone],
            is_irreducible=bool(kept) and all(gone | {name} in ruled_out for name in kept),
            destroying_terms=[ids for ids in destroying if not set(ids) <= set(reactions)],
            stalling=[item.removed for item in first if item.effect != "impossible"],
            minimal=[ids for ids in destroying if surviving.issuperset(proper_subsets(ids))],
            knock_outs=list(knock_outs),
        )

    def entry(self, removed: Collection[str]) -> KnockOut | None:
        """The knock-out of just these ids, if it is listed."""
        return next((item for item in self.knock_outs if set(item.removed) == set(removed)), None)


def proper_subsets(ids: Collection[str]) -> list[frozenset[str]]:
    """All but the empty one."""
    return [frozenset(part) for size in range(1, len(ids)) for part in combinations(ids, size)]


def most_removed(knock_outs: Sequence[KnockOut], reactions: Collection[str]) -> list[str]:
    """Of the knock-outs that leave a switch, the first with the most reactions and then terms."""
    surviving = (item.removed for item in knock_outs if item.switching)
    return max(surviving, key=lambda ids: (len({*ids} & {*reactions}), len(ids)), default=[])


def _check(record: "Record", context: CheckContext) -> Iterator[Claim]:
    if record.mechanism is not None:
        from sbml_signcond.findings.mechanism import checks

        yield from checks.claims(record, record.mechanism, context)


def _applies(record: "Record") -> bool:
    return bool(record.options.explain and (record.switch or record.switch_reason))


MECHANISM = FindingSpec("mechanism", applies=_applies, check=_check)

"""Tries a test on the network with its intermediates merged, and then on the whole."""

from collections.abc import Callable
from typing import TypeVar

from msgspec import structs

from sbml_signcond.network import Network
from sbml_signcond.signs.cones import Cone
from sbml_signcond.verdicts.balances.evidence import Balances
from sbml_signcond.verdicts.balances.intermediates import merged, misfits, pools
from sbml_signcond.verdicts.work import Work

# Merging fewer variables away saves the solver nothing.
FEWEST = 10

T = TypeVar("T", bound=Balances)


def merged_first(work: Work, search: Callable[[Work], T]) -> T:
    """The merged network has more freedom, so a failure on it says nothing."""
    names, smaller = work.kept(_merging)
    if smaller:
        smaller.steps, smaller.evidence = work.steps, work.evidence
        if (entry := search(smaller)).holds:
            summary = f"{entry.summary} The proof merges {len(names)} intermediates first."
            return structs.replace(entry, intermediates=names, summary=summary)
    return search(work)


def _merging(network: Network, _: Cone) -> tuple[list[str], Work | None]:
    if len(network.variables) <= FEWEST:
        return [], None
    members = set(range(len(network.variables)))
    # Most variables fail by themselves, and would take their neighbours with them.
    members -= {
        i for term in network.terms if len(term.rate.powers) > 1 for i, _ in term.rate.powers
    }
    while unfit := set(misfits(network, members)):
        members -= unfit
    chosen, saved = set(), 0
    for pool in pools(network, members):
        terms = sum(len(network.rows[index]) for index in pool.members)
        is_smaller = (
            len(pool.feeds) < len(pool.members) and sum(map(len, pool.feeds.values())) < terms
        )
        if pool.is_open and is_smaller:
            chosen.update(pool.members)
            saved += len(pool.members) - len(pool.feeds)
    if saved < FEWEST:
        return [], None
    return [network.variables[i].id for i in sorted(chosen)], Work(merged(network, chosen))

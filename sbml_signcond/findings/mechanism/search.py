"""Chooses the knock-outs to try: each single one, sets that may destroy a switch, a subnetwork."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from math import comb

from sbml_signcond import deadline
from sbml_signcond.base import progress
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.mechanism.evidence import (
    LARGEST_SET,
    Mechanism,
    most_removed,
    proper_subsets,
)
from sbml_signcond.findings.mechanism.trials import Ids, Trials
from sbml_signcond.findings.switching.pairs import Switching
from sbml_signcond.network import Network
from sbml_signcond.system import graph

# With no more sets of one size than this, each of them is tried.
_FEW_SETS = 40
# Otherwise the search ends after this many sets of each size.
_MOST_SETS = 60
_MOST_SEEDS = 3
_MORE_EFFORT = 2.0


def search(context: SearchContext) -> None:
    explanation = _Explanation(context)
    steps = {"single knock-outs": explanation.try_each}
    if context.record.switching:
        steps["destroying sets"] = explanation.seek_sets
        steps["a small subnetwork"] = explanation.shrink
    steps["states at the stored values"] = explanation.add_stored_states
    steps["knock-outs that are still open"] = explanation.try_again
    for title, step in steps.items():
        with context.step(f"The search for {title}"):
            try:
                for done, total in step():
                    progress.tell(f"Explaining: {title}", done, total)
            finally:
                context.record.mechanism = explanation.mechanism()


class _Explanation:
    """Each step yields its progress, as the number done and the total."""

    def __init__(self, context: SearchContext) -> None:
        self._pair = context.record.switching
        self._trials = trials = Trials(context.record, context.network)
        self._all = frozenset(trials.parts)
        self._singles = [frozenset([name]) for name in trials.parts]
        self._turnover, self._sinks = _turnover(context.network)
        self._sets: list[Ids] = []
        # Few parts that leave room for a switch together with the sinks.
        self._motifs: list[Ids] = []
        self._gone: Ids = frozenset()

    def mechanism(self) -> Mechanism:
        """With only the knock-outs that its claims rest on."""
        trials = self._trials
        further = (trials.answer(self._gone | {name}) for name in trials.reactions)
        listed = [*self._singles, *self._sets, *self._subsets(), self._gone]
        listed += [frozenset(item.removed) for item in further if item.is_ruled_out]
        items = [trials.answer(ids) for ids in dict.fromkeys(listed) if ids]
        items = [item for item in items if len(item.removed) == 1 or item.effect != "not_decided"]
        return Mechanism.of(items, trials.reactions, trials.constants, self._pair is not None)

    def _subsets(self) -> list[Ids]:
        """Those that must leave a switch, for a destroying set to be minimal."""
        items = map(self._trials.answer, self._sets)
        sets = (item.removed for item in items if item.effect == "impossible")
        return list(dict.fromkeys(part for ids in sets for part in proper_subsets(ids)))

    def try_each(self) -> Iterator[tuple[int, int]]:
        for done, ids in enumerate(self._singles, 1):
            if not (self._pair and self._trials.find(ids, self._pair)):
                self._trials.rule_out(ids)
            yield done, len(self._singles)

    def add_stored_states(self) -> Iterator[tuple[int, int]]:
        for done, ids in enumerate(self._singles, 1):
            self._trials.add_stored_states(ids)
            yield done, len(self._singles)

    def seek_sets(self) -> Iterator[tuple[int, int]]:
        """A set that spares a known motif is passed over, and one that fails gives a new motif.

        That is no proof that such a set leaves a switch, so the list may be incomplete.
        """
        trials = self._trials
        parts = [name for name in trials.parts if not trials.answer(frozenset([name])).is_ruled_out]
        for size in range(2, LARGEST_SET + 1):
            tries_all = comb(len(parts), size) <= _FEW_SETS
            left = deadline.budget(_MOST_SETS)
            for ids in map(frozenset, combinations(parts, size)):
                deadline.check()
                spares_motif = any(map(ids.isdisjoint, self._motifs))
                if (spares_motif and not tries_all) or any(known < ids for known in self._sets):
                    continue
                if not all(trials.is_read(name, ids - {name}) for name in ids):
                    continue
                if trials.rule_out(ids):
                    self._add_set(ids)
                elif not spares_motif:
                    self._motifs.append(self._motif(ids))
                if not (left := left - 1):
                    break
            yield size - 1, LARGEST_SET - 1

    def _add_set(self, ids: Ids) -> None:
        """What survives a part of a destroying set says as much as the set does."""
        self._sets.append(ids)
        if self._trials.answer(ids).effect == "impossible":
            for part in (part for part in proper_subsets(sorted(ids)) if len(part) > 1):
                self._trials.find(part, self._pair)

    def _motif(self, spared: Ids) -> Ids:
        """Sinks stay, since without them a species that nothing makes would not run out."""

        def suffices(kept: Sequence[str]) -> bool:
            return self._trials.leaves_room(spared | (self._all - self._sinks - {*kept}))

        return frozenset(_fewest(self._trials.in_order(self._all - self._sinks - spared), suffices))

    def shrink(self) -> Iterator[tuple[int, int]]:
        """From a motif or a knock-out that is a switch, remove parts while it stays one."""
        trials, reactions = self._trials, frozenset(self._trials.reactions)
        singles = [trials.answer(ids) for ids in self._singles]
        self._gone = frozenset(most_removed(singles, reactions))
        for motif in sorted(self._motifs, key=len)[:_MOST_SEEDS]:
            ids = reactions - motif - self._turnover
            if len(ids) > len(self._gone) and self._survives(ids, self._pair):
                self._gone = ids
                break
        waiting = trials.in_order(self._all - self._gone)
        # What could not go may be needless once others have gone, so the turns go round.
        failures = 0
        while failures < len(waiting):
            name = waiting.pop(0)
            hint = trials.answer(self._gone).switching or self._pair
            if trials.is_read(name, self._gone) and self._survives(self._gone | {name}, hint):
                self._gone, failures = self._gone | {name}, 0
            else:
                waiting.append(name)
                failures += 1
            yield len(self._gone) + failures, len(self._all)

    def _survives(self, ids: Ids, hint: Switching | None) -> bool:
        """Factors may break the file's ties, so they do only where the whole model needs them."""
        trials = self._trials
        if trials.rule_out(ids) or not trials.find(ids, hint, _MORE_EFFORT):
            return False
        pair = trials.answer(ids).switching
        return bool(pair and self._pair and (self._pair.factors or not pair.factors))

    def try_again(self) -> Iterator[tuple[int, int]]:
        """The single knock-outs that are open, and the subsets of sets that may be minimal."""
        trials = self._trials
        sets = dict.fromkeys([*self._singles, *self._subsets()])
        waiting = [ids for ids in sets if trials.answer(ids).effect == "not_decided"]
        for done, ids in enumerate(waiting, 1):
            is_found = self._pair and trials.find(ids, self._pair, _MORE_EFFORT)
            # The longer search is for the table, and of no use to a pair with an open member.
            members = (trials.answer(frozenset([name])).switching for name in ids)
            if not (is_found or trials.rule_out(ids)) and (len(ids) == 1 or all(members)):
                trials.find(ids, None, _MORE_EFFORT)
            yield done, len(waiting)


def _fewest(parts: list[str], suffices: Callable[[Sequence[str]], bool]) -> list[str]:
    """Drop runs of parts, of half the length in each pass, while the rest suffices."""
    length = len(parts)
    while length > 1:
        length, start = (length + 1) // 2, 0
        while start < len(parts):
            if suffices(rest := parts[:start] + parts[start + length :]):
                parts = rest
            else:
                start += length
    return parts


def _turnover(network: Network) -> tuple[Ids, Ids]:
    """The reactions that change one variable and read no other; and those that only lower it."""
    plain = frozenset(
        flow.id
        for flow in network.system.flows
        if flow.kind == "reaction" and len(flow.change) == 1
        if flow.change.keys() >= set(graph.leaves([flow.rate], "variable"))
    )
    making = {term.reaction for term in network.terms if max(term.change.values(), default=0) > 0}
    return plain, plain - making

"""The best witness that a full analysis can give: the stored model itself, or a polished one."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from sbml_signcond.network import Network
from sbml_signcond.system.floats import Array, to_float
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.proof import ExactWitness
from sbml_signcond.verdicts.witness.search import WitnessSearch, in_doubles, rounding
from sbml_signcond.verdicts.witness.search.batches import work_of
from sbml_signcond.verdicts.witness.search.polish import Polish

if TYPE_CHECKING:
    from sbml_signcond.findings.stored_states.evidence import State

_MOST_PAIRS = 6
_MOST_WORK = 3e7


def usable(network: Network, entry: TwoStates, states: Sequence["State"] = ()) -> TwoStates:
    """`entry` is what the search gave, and `states` are those at the stored constants."""
    changes = Changes(network, keeps_effects=not entry.reverses)
    isolated = [s for s in states if s.positive and not (s.continuum or s.exact)]
    stored = _as_stored(changes, isolated)
    if stored and (not stored.backward or not entry.holds or entry.notes):
        return stored
    if entry.holds and entry.by != "tuned" and work_of(network) <= _MOST_WORK:
        if entry.factors:
            entry = WitnessSearch(changes, ()).replace_factors(entry)
        with in_doubles():
            for found in Polish(changes, entry, list(map(_values, isolated))).candidates():
                if found and found.rank >= entry.rank:
                    return found
    return entry


def _values(state: "State") -> Array:
    return np.array(list(map(to_float, state.point)))


def _as_stored(changes: Changes, states: Sequence["State"]) -> TwoStates | None:
    """The most stable pair, and of those the one that lies farthest apart."""

    def merit(pair: tuple["State", "State"]) -> tuple[int, float]:
        a, b = map(_values, pair)
        distance = math.hypot(*((a - b) / (abs(a) + abs(b) + 1e-300)))
        return sum(state.stability == "stable" for state in pair), distance

    totals = [total for _, total in changes.stored_class if total is not None] if states[1:] else []
    if len(states) < 2 or len(totals) < len(changes.stored_class):
        return None
    witness, best = ExactWitness({}, {}, [law for law, _ in changes.stored_class], totals), None
    for pair in sorted(combinations(states, 2), key=merit, reverse=True)[:_MOST_PAIRS]:
        estimates = [(state.stability or "undetermined", None) for state in pair]
        found = rounding.certified(changes, witness, list(map(_values, pair)), estimates)
        if found and not found.backward:
            return found
        best = best or found
    return best

"""Looks for a Hopf point of the model, or of its cores, with as little freedom as will do."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np
from msgspec import structs

from sbml_signcond import deadline
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.oscillation.evidence import Oscillation, SimulatedCycle, subject_of
from sbml_signcond.findings.oscillation.exploring import HopfExplorer
from sbml_signcond.findings.oscillation.knobs import Knobs, ValueBounds
from sbml_signcond.findings.oscillation.proof import HopfSubject
from sbml_signcond.findings.oscillation.witness import HopfWitness
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.network import Network
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.witness.changes import Changes

# The most variables of a model or a core, and of a model whose cores are searched.
MOST_VARIABLES, _MOST_WITH_ZEROS = 80, 200
_MOST_CORES, _MOST_PROOFS = 3, 4
# In steps of the walkers on a small system. A search with more freedom gets half as many.
_WORK_PER_DIMENSION, _MOST_WORK = 30, 130


class _Freedom(NamedTuple):
    """What a search may do. The reactions in `forward` must have positive rates."""

    keeps_effects: bool = True
    by_factors: bool = False
    forward: tuple[str, ...] = ()


def search(context: SearchContext) -> None:
    record = context.record
    if context.network.system.has_delays:
        return
    with context.step("The search for a Hopf point"):
        if found := find(record, context.network):
            take(record, found)


def find(
    record: Record, network: Network, bounds: ValueBounds | None = None, effort: float = 1.0
) -> Oscillation | None:
    """A Hopf point of the model or of a core. `effort` is a factor on the steps."""
    for turn, core in enumerate(_places(record)):
        subject = subject_of(record, network, core)
        own = record.cores[core - 1].states if core and record.cores else None
        states = _positive(subject, [*(record.states or ()), *(own or ())])
        with deadline.sparing(effort * (1.0 if core is None else 0.5 / (turn + 1))):
            found = HopfSearch(subject, states, _stored_cycle(record, subject), bounds).run()
        if found:
            return structs.replace(found, core=core)
    return None


def take(record: Record, found: Oscillation) -> None:
    """Make it the record's witness, with the note that it needs."""
    record.oscillation = found
    if found.warning and "reverses_effect" not in record.notes:
        record.note("reverses_effect", found.warning)


def _places(record: Record) -> Sequence[int | None]:
    """None for the model itself, or the numbers of its cores."""
    if record.verdict != "none":
        return [None]
    if record.boundary is None or record.boundary.held or (record.species or 0) > _MOST_WITH_ZEROS:
        return []
    numbered = enumerate(record.cores or (), 1)
    return [number for number, core in numbered if core.network][:_MOST_CORES]


def _stored_cycle(record: Record, subject: HopfSubject) -> SimulatedCycle | None:
    """The cycle of the run from the stored start, if that ran the same equations."""
    run = record.run
    if run and run.period and run.orbit and run.inputs is None and subject.network is subject.model:
        return SimulatedCycle(run.period, run.orbit)
    return None


def _positive(subject: HopfSubject, states: Sequence[State]) -> list[list[float]]:
    """The subject's positive states among these, the unstable ones first."""
    found = []
    for state in sorted(states, key=lambda state: state.stability != "unstable"):
        values = dict(zip(state.values, state.point, strict=True))
        own = [values.get(name, 0) for name in subject.network.species]
        if all(own) and not state.negative and not any(map(values.get, subject.zero)):
            with suppress(OverflowError):
                found.append([float(x) for x in own])
    return found


class HopfSearch:
    """Finds and proves a Hopf point: in the file's own values, else with factors or other signs.

    Parameters
    ----------
    subject
        The model, or a core.
    states
        Its positive steady states at the stored values, as far as they are known.
    stored_cycle
        The cycle that the stored start leads to, if that is known.
    bounds
        If given, only these ids move, each within its bounds, and there are no factors.
    """

    def __init__(
        self,
        subject: HopfSubject,
        states: Sequence[Sequence[float]] = (),
        stored_cycle: SimulatedCycle | None = None,
        bounds: ValueBounds | None = None,
    ) -> None:
        self._subject, self._states, self._bounds = subject, states, bounds
        self._stored_cycle = stored_cycle
        self._changes = {keeps: Changes(subject.network, keeps) for keeps in (True, False)}
        self._explorers: dict[_Freedom, HopfExplorer] = {}

    def run(self) -> Oscillation | None:
        network = self._subject.network
        dimension = network.rank - sum(variable.algebraic for variable in network.variables)
        if dimension < 2 or len(network.variables) > MOST_VARIABLES:
            return None
        own, keeping = _Freedom(), self._changes[True]
        work = min(_WORK_PER_DIMENSION * dimension, _MOST_WORK)
        found = self._forward(own, work)
        takes_factors = self._bounds is None and network is self._subject.model
        if not found and takes_factors and not network.independent and keeping.directions:
            found = self._forward(_Freedom(by_factors=True), work // 2)
            # There is a Hopf point after all, so the file's own values deserve a longer search.
            found = found and (self._forward(own, 3 * work) or found)
        if not found and (keeping.effects.margins or keeping.effects.balanced):
            found = self._forward(_Freedom(keeps_effects=False), work // 2)
        return found

    def _forward(self, freedom: _Freedom, work: int) -> Oscillation | None:
        """It tries again if an irreversible reaction runs backwards, unless it does as stored."""
        found = self._attempt(freedom, work)
        if found and found.backward and found.values:
            better = self._attempt(freedom._replace(forward=tuple(found.backward)), work // 2)
            return better if better and not better.backward else found
        return found

    def _attempt(self, freedom: _Freedom, work: int) -> Oscillation | None:
        """A search with the same freedom goes on where it stopped."""
        # Numbers beyond the range of doubles end a search; they are no fault of the model.
        failures = (OverflowError, np.linalg.LinAlgError, UnreadableError, UnsupportedError)
        with np.errstate(all="ignore"), suppress(*failures):
            if freedom not in self._explorers:
                changes, (_, by_factors, forward) = self._changes[freedom.keeps_effects], freedom
                knobs = Knobs(self._subject, changes, by_factors, forward, self._bounds)
                if not knobs.names:
                    return None
                self._explorers[freedom] = HopfExplorer(knobs, self._states)
            explorer = self._explorers[freedom]
            witness = HopfWitness(explorer, self._stored_cycle)
            brackets = islice(explorer.brackets(deadline.tries(work)), _MOST_PROOFS)
            return next(filter(None, map(witness.prove, brackets)), None)
        return None

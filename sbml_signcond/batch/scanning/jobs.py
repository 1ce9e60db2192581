"""The sets of a scan as jobs for the workers, and their outcomes back in order."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice

from sbml_signcond.base.source import Source
from sbml_signcond.batch.child import Request
from sbml_signcond.batch.jobs import Setup
from sbml_signcond.batch.scanning.output import SetOutcome, ValueSet
from sbml_signcond.batch.worker import CallError, Worker
from sbml_signcond.errors import SigncondError

EVALUATION = "sbml_signcond.batch.scanning.forms:evaluate"
# Enough to be worth a task on a cluster, and few enough to lose little to an interruption.
_SETS_PER_JOB = 4

Finished = tuple[int, list[tuple[ValueSet, SetOutcome]]]


@dataclass(frozen=True)
class SetsJob:
    """A few sets. Each is a call of its own, so that a crash or a hang costs one row."""

    number: int
    key: str
    source: Source
    sets: Sequence[ValueSet]

    def run(self, worker: Worker, setup: Setup) -> Finished:
        return self.number, [(item, self._outcome(item, worker, setup)) for item in self.sets]

    def lost(self, setup: Setup, error: SigncondError) -> Finished:
        return self.number, [(item, SetOutcome(error=error.message)) for item in self.sets]

    def _outcome(self, item: ValueSet, worker: Worker, setup: Setup) -> SetOutcome:
        if item.fault:
            return SetOutcome(error=item.fault)
        arguments = (self.key, self.source, setup.options, item.values)
        try:
            return worker.call(Request(EVALUATION, arguments, setup.hard_limit))
        except CallError as error:
            return SetOutcome(error=error.message)


def jobs_for(key: str, source: Source, sets: Iterator[ValueSet]) -> Iterator[SetsJob]:
    for number in count():
        if not (some := list(islice(sets, _SETS_PER_JOB))):
            return
        yield SetsJob(number, key, source, some)


def in_order(finished: Iterable[Finished]) -> Iterator[tuple[ValueSet, SetOutcome]]:
    early, due = {}, 0
    for number, rows in finished:
        early[number] = rows
        while due in early:
            yield from early.pop(due)
            due += 1

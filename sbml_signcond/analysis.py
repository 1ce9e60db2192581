"""From a file or a network to its record."""

import time
from collections.abc import Callable

from msgspec import structs

from sbml_signcond import deadline, errors
from sbml_signcond.base.options import Options
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Source
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.table import FINDINGS
from sbml_signcond.network import Network, serial
from sbml_signcond.results.record import Record, begun, blank, sealed, stopped
from sbml_signcond.sbml.importer import Reader
from sbml_signcond.system import serial as systems
from sbml_signcond.verdicts import readings
from sbml_signcond.verdicts.decision import Decision, shortfall, why_unknown
from sbml_signcond.verdicts.scope import scope_of
from sbml_signcond.verdicts.sign_conditions.evidence import SignCondition
from sbml_signcond.verdicts.totals import totals_of

Checkpoint = Callable[[Record], None]


def analyze_source(
    source: Source, options: Options, checkpoint: Checkpoint | None = None
) -> Record:
    """A bad model gives a record too. `checkpoint` is told what is known before each long step."""
    analysis = _Analysis(begun(source, options), checkpoint)
    return analysis.run(options.timeout, lambda: analysis.read(source, options))


def analyze_network(network: Network, options: Options) -> Record:
    if network.origin is None:
        record = blank(network.name or "network", None, None, options)
    else:
        record = begun(network.origin[0], options)
    return _Analysis(record, None).run(options.timeout, lambda: network)


class _Analysis:
    def __init__(self, record: Record, checkpoint: Checkpoint | None) -> None:
        self.record = record
        self._tell = checkpoint or (lambda _: None)
        self._told: tuple[object, ...] = ()
        self._reader: Reader | None = None
        self._network: Network | None = None

    def _checkpoint(self, record: Record) -> None:
        """Most steps add nothing. A record replaces its parts, so it is quick to compare."""
        if (parts := structs.astuple(record)) != self._told:
            self._told = parts
            self._tell(record)

    def read(self, source: Source, options: Options) -> Network:
        self._reader = Reader(source, options)
        model = self._reader.model
        self.record.name, self.record.reactions = model.name or None, len(model.reactions)
        self._checkpoint(self.record)
        return self._reader.network()

    def run(self, timeout: float | None, read: Callable[[], Network]) -> Record:
        started = time.perf_counter()
        try:
            # Stored text is the same from Python and from the command.
            with (
                errors.flags(),
                deadline.limit(timeout),
                deadline.effort(timeout),
                deep_recursion(),
            ):
                self._analyze(read())
        except errors.SigncondError as error:
            self.record = stopped(self.record, error.verdict, error.code, error.message)
        return sealed(self.record, time.perf_counter() - started)

    def _analyze(self, given: Network) -> None:
        network, record = given.stored or given, self.record
        self._show(network)
        if network.symbols:
            record.reason = "symbolic_orders"
            record.message = (
                "The kinetic orders have no values, so there are regions but no verdict."
            )
        else:
            self._decide(network)
        context = SearchContext(
            record, self._network or network, given, self._reader, self._checkpoint
        )
        for finding in FINDINGS:
            if (finding.in_quick or not record.options.quick) and finding.applies(record):
                context.save()
                finding.module("search").search(context)

    def _show(self, network: Network) -> None:
        """Make the record about this network, in place of any earlier reading."""
        record, earlier = self.record, self._network.notes if self._network else ()
        record.describe(network)
        record.name, record.network = network.name or None, serial.dump(network)
        record.system = systems.dump(network.derived_from) if network.derived_from else None
        record.drop_notes({note.code for note in earlier})
        for note in network.notes:
            record.note(note.code, note.message, note.data)
        self._network = network

    def _take(self, decision: Decision) -> None:
        if decision.network is not self._network:
            self._show(decision.network)
        self.record.conclude(decision.network, decision.evidence)
        self.record.scope = scope_of(decision.network, decision.evidence)
        self.record.note_witness()
        self._checkpoint(self.record)

    def _decide(self, widest: Network) -> None:
        record, network = self.record, readings.decide(widest, self._take, thorough=True).network
        entries = (entry for _, entry in record.evidence.items())
        if any(isinstance(entry, SignCondition) and entry.holds is None for entry in entries):
            record.note("incomplete", "A sign condition was not decided in its share of time.")
        if weakened := shortfall(network, record.evidence):
            record.note("step_limit", weakened)
        record.note_witness()
        record.totals = totals_of(network, record.witness)
        if record.verdict == "unknown":
            record.reason, record.message = why_unknown(record.evidence)

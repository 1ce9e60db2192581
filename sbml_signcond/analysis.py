"""From a file or a network to its record."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from sbml_signcond import deadline, errors, readings
from sbml_signcond.conditions import orders
from sbml_signcond.conditions.decision import Decision, shortfall, why_unknown
from sbml_signcond.evidence.scope import scope_of
from sbml_signcond.evidence.sign_conditions import SignCondition
from sbml_signcond.evidence.totals import totals_of
from sbml_signcond.findings import Findings
from sbml_signcond.network import Network, serial
from sbml_signcond.options import Options
from sbml_signcond.published import add_states, sweep_of
from sbml_signcond.record import Record, begun, blank, sealed, stopped
from sbml_signcond.recursion import deep_recursion
from sbml_signcond.sbml.importer import Reader
from sbml_signcond.source import Source
from sbml_signcond.system import serial as systems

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
        self._checkpoint = checkpoint or (lambda _: None)
        self._reader: Reader | None = None
        self._network: Network | None = None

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
        if given.symbols:
            self._checkpoint(record)
            record.symbolic = orders.regions(given)
        if record.robust_cbe:
            self._checkpoint(record)
            record.margins = orders.margins(self._network or network, bool(given.symbols))
        if not record.options.quick and not network.symbols:
            self._checkpoint(record)
            add_states(record, self._network or network)
            self._improve_witness(self._network or network)
        if record.options.vary:
            self._checkpoint(record)
            record.sweep = sweep_of(self._network or network, record.options.vary)
        if record.reason == "undecided" and not record.options.quick:
            self._checkpoint(record)
            self._try_options(network)

    def _try_options(self, network: Network) -> None:
        """The last step, so that no finding loses time to it."""

        def verdict(other: Network) -> str:
            return readings.decide(other, lambda _: None).conclusion[0]

        with suppress(errors.UndecidedError):
            if reader := self._reader_of(network):
                self.record.hints = reader.hints.for_unknown(network, verdict)

    def _reader_of(self, network: Network) -> Reader | None:
        """A network that was handed in has its file read again, and only if that is needed."""
        if self._reader is None and network.origin is not None:
            self._reader = Reader(*network.origin)
        return self._reader

    def _show(self, network: Network) -> None:
        """Make the record about this network, in place of any earlier reading."""
        record, earlier = self.record, self._network.notes if self._network else ()
        record.describe(network)
        record.name, record.network = network.name or None, serial.dump(network)
        record.system = systems.dump(network.derived_from) if network.derived_from else None
        record.drop_notes({note.code for note in earlier})
        for note in network.notes:
            record.note(note.code, note.message)
        self._network = network

    def _take(self, decision: Decision) -> None:
        if decision.network is not self._network:
            self._show(decision.network)
        self.record.conclude(decision.network, decision.evidence)
        self.record.scope = scope_of(decision.network, decision.evidence)
        self._warn_of_witness()
        self._checkpoint(self.record)

    def _improve_witness(self, network: Network) -> None:
        record = self.record
        if record.evidence.witness is None or record.verdict not in ("multiple", "unknown"):
            return
        # It loads NumPy, which most verdicts do without.
        from sbml_signcond.conditions.witness.usable import usable

        self._checkpoint(record)
        entry = usable(network, record.evidence.witness, record.states or ())
        record.conclude(network, record.evidence.adding("witness", entry))
        if record.witness:
            record.reason = record.message = None
            self._show_witness(network)

    def _show_witness(self, network: Network) -> None:
        self._warn_of_witness()
        self.record.totals = totals_of(network, self.record.witness)

    def _warn_of_witness(self) -> None:
        record = self.record
        record.drop_notes({"runs_backward", "reverses_effect"})
        for code, message in record.witness.notes.items() if record.witness else ():
            record.note(code, message)

    def _decide(self, widest: Network) -> None:
        record, network = self.record, readings.decide(widest, self._take).network
        entries = (entry for _, entry in record.evidence.items())
        if any(isinstance(entry, SignCondition) and entry.holds is None for entry in entries):
            record.note("incomplete", "A sign condition was not decided in its share of time.")
        if weakened := shortfall(network, record.evidence):
            record.note("step_limit", weakened)
        self._show_witness(network)
        if record.verdict == "unknown":
            record.reason, record.message = why_unknown(record.evidence)
        if record.options.quick:
            return
        reader = self._reader_of(network) if record.verdict == "none" else None
        self._checkpoint(record)
        Findings(record, network, reader, self._checkpoint).run()
        if reader and (proof := record.evidence.monotone_quantity):
            is_pruned = any(not core.zero for core in record.cores or ())
            differs = partial(readings.is_not_none, network.reading)
            hints = reader.hints.for_none(network, proof.y or (), differs, is_pruned)
            if not hints and record.boundary and not record.boundary.supply:
                hints = reader.hints.for_absent(record.boundary.never_made, differs)
            record.message = " ".join(hints) or None

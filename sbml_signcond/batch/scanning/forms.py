"""The states and the long run at one set of values. It runs in a worker process.

The answer is that of `--set`. The file is parsed once, and each set is put into the parsed model.
The normal form and the verdict, which take most of the time, are used again for all sets that
they cover.
"""

import copy
from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from sbml_signcond import deadline
from sbml_signcond.base.options import Options
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Source
from sbml_signcond.base.vocabulary import Verdict
from sbml_signcond.batch.scanning.output import SetOutcome
from sbml_signcond.errors import UndecidedError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.long_run import search as long_run
from sbml_signcond.findings.stored_states.evidence import bound_of
from sbml_signcond.findings.stored_states.search import add_states
from sbml_signcond.network import Network
from sbml_signcond.results.record import Record, blank
from sbml_signcond.sbml.importer import Reader
from sbml_signcond.system import System, graph, real
from sbml_signcond.system.real import Number
from sbml_signcond.verdicts import readings
from sbml_signcond.verdicts.scope import Scope, scope_of, scope_of_network

_MOST_FORMS = 8
# Of a set's time limit, so that some is left for the count.
_VERDICT_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class DecidedForm:
    """A network with its verdict. `whole` is the system that it was read from."""

    whole: System
    network: Network
    verdict: Verdict
    scope: Scope

    @classmethod
    def of(cls, whole: System, widest: Network) -> "DecidedForm":
        try:
            with deadline.limit(deadline.remaining() * _VERDICT_SHARE):
                decision = readings.decide(_with_nothing_kept(widest), lambda _: None)
        except UndecidedError:
            return cls(whole, widest, "unknown", scope_of_network(widest))
        network, verdict = decision.network, decision.conclusion[0]
        # A verdict that bounds no count holds no values beyond those of the normal form.
        scope = scope_of(network, decision.evidence) if bound_of(verdict) is not None else None
        return cls(whole, network, verdict, scope or scope_of_network(network))

    def moved_to(self, other: System) -> Network | None:
        """The network with the values of another reading of the file, if the scope covers them.

        Only its `system` has the new values. The count and the simulation read no term's constant.
        """
        if _equations(other) != self._own_equations:
            return None
        old, new = self.whole.values_and_starts, other.values_and_starts
        changed = {}
        for name, value in new.items():
            if name in old and value == old[name]:
                continue
            if value is None or not self._covers(name, old.get(name), value):
                return None
            changed[name] = value
        return replace(self.network, derived_from=self.network.system.with_values(changed))

    @cached_property
    def _own_equations(self) -> object:
        return _equations(self.whole)

    @cached_property
    def _mentioned(self) -> set[str]:
        nodes = [*self.whole.rates, *self.whole.assigned.values()]
        return set(graph.leaves(nodes, "parameter"))

    @cached_property
    def _unread(self) -> set[str]:
        return set(self.whole.unread)

    def _covers(self, name: str, old: Number | None, new: Number) -> bool:
        if old is None or self.scope.conditions:
            return False
        signs = {*real.parts_by_sign(old), *real.parts_by_sign(new)}
        stays_positive = signs == {1} and old != 0 and new != 0
        if name in self.whole.parameters:
            is_free = name in self.scope.free or name not in self._mentioned
            return stays_positive and is_free and name not in self.scope.held
        # The start places the domain, and a species that no rate reads may be left out at zero.
        if self.network.domain or -1 in signs:
            return False
        return stays_positive or name not in self._unread


def _with_nothing_kept(network: Network) -> Network:
    """A witness may not change what was set. The search for one would be long, and of no use."""
    system = network.system
    variables = tuple(replace(variable, kept=False) for variable in system.variables)
    parameters = {name: replace(item, kept=False) for name, item in system.parameters.items()}
    freed = replace(system, variables=variables, parameters=parameters)
    return replace(network, derived_from=freed)


def _equations(system: System) -> object:
    """All that makes up a system, apart from its values."""
    of_variables = (node for v in system.variables for node in (v.scale, v.volume or graph.ONE))
    roots = [*system.rates, *system.assigned.values(), *of_variables]
    # Nodes compare by identity, so each is written with the numbers of its operands.
    numbers = {node: number for number, node in enumerate(graph.ordered(roots))}
    return (
        [(node.op, node.label, [numbers[arg] for arg in node.args]) for node in numbers],
        [numbers[root] for root in roots],
        [(variable.id, variable.algebraic) for variable in system.variables],
        [(flow.id, flow.kind, flow.left, flow.right) for flow in system.flows],
        (list(system.assigned), system.held, system.infinite),
    )


class SetEvaluator:
    """One parsed model, with the last few forms that its sets have had."""

    def __init__(self, source: Source, options: Options) -> None:
        self.source, self.options = source, options
        self.forms: deque[DecidedForm] = deque(maxlen=_MOST_FORMS)

    @cached_property
    def _parsed(self) -> Reader:
        return Reader(self.source, self.options)

    def outcome(self, values: Mapping[str, Fraction]) -> SetOutcome:
        """Raises a `SigncondError` if the model is refused at these values."""
        options = replace(self.options, set={**self.options.set, **values})
        with deadline.limit(options.timeout), deadline.effort(options.timeout), deep_recursion():
            reader = self._reader(options)
            record = blank(self.source.model, None, None, self.options)
            network, record.verdict = self._decided(reader)
            for note in network.notes:
                record.note(note.code, note.message, note.data)
            add_states(record, network)
            if not options.quick:
                long_run.search(SearchContext(record, network, network, reader, lambda _: None))
        record.sum_up_findings()
        counts = record.positive_states, record.stable_states, record.count_complete
        return SetOutcome(*counts, record.long_run, record.period, _shortfall(record))

    def _reader(self, options: Options) -> Reader:
        tabled = self.source.tabled
        # What comes before the start, in events or in earlier periods, depends on the values.
        if options.after_events or (tabled and tabled.time is not None):
            return Reader(self.source, options)
        reader = copy.copy(self._parsed)
        reader.options = options
        return reader

    def _decided(self, reader: Reader) -> tuple[Network, Verdict]:
        whole = reader.assembly(reader.options).whole
        for form in self.forms:
            if (network := form.moved_to(whole)) is not None:
                self.forms.remove(form)
                break
        else:
            form = DecidedForm.of(whole, reader.network())
            network = form.network
        self.forms.appendleft(form)
        return network, form.verdict


def _shortfall(record: Record) -> str | None:
    sentences = [caveat.message for caveat in record.caveats if caveat.code == "incomplete"]
    if record.stored and record.stored.missing:
        sentences.insert(0, f"The steady states are not counted: {record.stored.missing}.")
    return " ".join(sentences) or None


_LATEST: dict[str, SetEvaluator] = {}


def evaluate(
    key: str, source: Source, options: Options, values: Mapping[str, Fraction]
) -> SetOutcome:
    """A worker keeps the model of the scan with this `key` from one call to the next."""
    if key not in _LATEST:
        _LATEST.clear()
        _LATEST[key] = SetEvaluator(source, options)
    return _LATEST[key].outcome(values)

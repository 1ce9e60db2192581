"""A model with one or two of its values moved, and what can be proven of it there."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from sbml_signcond.errors import option
from sbml_signcond.findings.stored_states.evidence import stored_setting
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.proofs import fidelity, hopf
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.proofs.region import PositiveRegion, restricted
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.system import System, graph
from sbml_signcond.system.parts import parts_of
from sbml_signcond.system.real import Number

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record


class MovedModel:
    """The record's network, in which the parameters or initial values with these `names` move.

    All that the file computes from them follows. The search and `verify` both ask here.
    Raises `FaultError`, with the reason, if the equations do not hold at other values.
    """

    def __init__(self, record: "Record", network: Network, names: Sequence[str]) -> None:
        self._record, self.network, self.names = record, network, list(names)
        system = self.system = network.system
        self._region = PositiveRegion(network)
        for name in names:
            _require_movable(system, name, "it" if len(names) == 1 else f"'{name}'")
        # States beyond a restriction that no law needs count too, if their totals are conserved.
        region = self._region
        self._kept = region.essential if region.has_classes_beyond else dict(system.assigned)
        self.stored = restricted(stored_setting(network), self._kept)

    @property
    def restrictions(self) -> list[str]:
        """What a counted state must keep positive besides its variables."""
        return [name for name in self._region.restrictions if name in self._kept]

    @cached_property
    def keeps_laws(self) -> bool:
        """Whether the same sums are conserved at all values.

        A flow that changes a conserved sum is switched off, or balanced by another. That stays so
        if it reads nothing that moves. A piecewise law may switch a flow off at other values.
        """
        system, places = self.system, {name: i for i, name in enumerate(self.system.ids)}
        changes = ({places[name]: n for name, n in flow.change.items()} for flow in system.flows)
        rates = [
            flow.rate
            for flow, change in zip(system.flows, changes, strict=True)
            if any(sparse.dot(law, change) for law in self.stored.laws)
        ]
        choices = (node for node in graph.ordered(system.rates) if node.op == "piecewise")
        rates += [condition for node in choices for condition in node.args[1::2]]
        read = graph.leaves(rates, "parameter")
        return {*read, *system.inputs(read)}.isdisjoint(self.names)

    def setting(self, values: Mapping[str, Number]) -> Setting:
        """The system with these values, in the class of its initial state."""
        system = self.system.with_values(values, recompute=True)
        pairs = zip(system.variables, self.system.variables, strict=True)
        require(all(a.signed == b.signed for a, b in pairs), "an initial value changes its sign")
        if self.keeps_laws:
            start = [variable.initial or Fraction(0) for variable in system.variables]
            setting = Setting(system, [], []).through(start, self.stored.laws)
        else:
            network = NormalForm(system).network
            is_within = {*network.system.assigned} <= {*self.system.assigned}
            has_classes = PositiveRegion(network).has_classes_beyond
            is_whole = is_within and len(self._kept) == len(self.system.assigned)
            require(is_whole or has_classes, "the totals are conserved only on another domain")
            setting = stored_setting(network)
        return restricted(_with_hidden_laws(setting), self._kept)

    def confirm(self, values: Mapping[str, Fraction]) -> None:
        """Raises `FaultError` unless the file, if it is at hand, follows these values alike."""
        if self.system.reread and min(values.values()) <= 0:
            fidelity.confirm(self.system, values, self.system.reread)
        else:
            fidelity.confirm_witness(self.system, values)

    def verdict(self, values: Mapping[str, Fraction]) -> str:
        """The record's verdict if its scope covers these values, and otherwise `unknown`."""
        scope, system = self._record.scope, self.system
        if scope is None or scope.conditions or self.restrictions != self._region.restrictions:
            return "unknown"
        starts = {*system.ids} - system.inputs(system.parameters) - scope.held.keys()
        are_free = all(
            name in starts or (name in scope.free and value > 0) for name, value in values.items()
        )
        return self._record.verdict if are_free and self.keeps_laws else "unknown"

    def hopf_point(self, segment: hopf.Segment, state: Sequence[float]) -> hopf.ProvenHopfPoint:
        """Raises `FaultError` unless a state that is not negative has one on the segment."""
        point = hopf.prove(self.along, segment, state)
        pairs = zip(self.system.variables, point.box.balls, strict=True)
        signs = [*(x for variable, x in pairs if not variable.signed), *point.box.assigned.values()]
        require(all(x >= 0 for x in signs), "the state is not shown to be nonnegative")
        return point

    def along(self, value: Number) -> Setting:
        """The setting at a value of the one name."""
        (name,) = self.names
        return self.setting({name: value})


def _with_hidden_laws(setting: Setting) -> Setting:
    """Constants that balance, or vanish, conserve more than the network shows.

    The states then form a continuum, of which the initial state reaches only the part that has
    its own further totals.
    """
    system = setting.system
    everything = set(range(len(system.variables)))
    laws = setting.hidden_laws(everything, range(len(parts_of(system).nodes)))
    start = [variable.initial for variable in system.variables]
    if any(start[index] is None for law in laws for index in law):
        return setting
    return setting.through([x or Fraction(0) for x in start], laws)


def _require_movable(system: System, name: str, it: str) -> None:
    set_it = f"{option('set')} {name}=VALUE"
    require(name not in system.infinite, f"{it} is infinite; give it a finite value with {set_it}")
    require(name in system.values_and_starts, f"{it} is no constant of the equations")
    for held, reason in system.held.items():
        if name == held or name in system.inputs([held]):
            raise FaultError(f"{it} shapes the equations ({reason}); try values with {set_it}")

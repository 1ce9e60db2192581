"""A model without some of its reactions, or with some of its rate constants at zero."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.proofs.claims import require
from sbml_signcond.system import Flow, System, graph
from sbml_signcond.system.graph import Node
from sbml_signcond.system.serial import Writer


def reactions_of(system: System) -> list[str]:
    """The reactions that change a variable."""
    return list(dict.fromkeys(filter(None, map(_reaction_of, system.flows))))


def _reaction_of(flow: Flow) -> str | None:
    """A flow `J:X` is the part of the reaction J whose stoichiometry varies."""
    return flow.id.partition(":")[0] if flow.kind == "reaction" or ":" in flow.id else None


def term_constants(network: Network) -> list[str]:
    """The parameters whose zero removes what no reaction's removal can.

    That is a term of a rate rule, or one of several terms in one direction of a reaction, such as
    the autocatalytic part of a synthesis that has a basal part too.
    """
    system, found = network.system, []
    for name in network.parameters:
        scaled = [term for term in network.terms if name in dict(term.parameters)]
        if system.parameters[name].kept or any(dict(t.parameters)[name] < 0 for t in scaled):
            continue
        others = {term.direction for term in network.terms if term not in scaled}
        if any(term.from_rule or term.direction in others for term in scaled):
            found.append(name)
    return found


class KnockedOutModel:
    """The `whole` model without the reactions in `removed`, and with its parameters at zero.

    It is derived from the stored system, so it can be checked without the file. As with
    `--knock-out`, a species that nothing changes any more is a constant.
    """

    def __init__(self, whole: Network, removed: Collection[str]) -> None:
        self._whole, self._removed = whole, removed
        self._zeros = dict.fromkeys(removed, Fraction(0))

    @cached_property
    def network(self) -> Network | None:
        """In the reading of the whole. None if no term is left."""
        form = NormalForm(self._system, self._whole.reading)
        return form.network if form.edges.terms else None

    @cached_property
    def _system(self) -> System:
        system = _without_reactions(self._whole.system, self._removed)
        if zeros := {name: x for name, x in self._zeros.items() if name in system.parameters}:
            system = system.with_values(zeros, recompute=True)
        return replace(system, reread=self._reread if system.reread else None)

    def _reread(self, values: Mapping[str, Fraction]) -> System:
        return self._read_with(values) if values else self._in_file

    @cached_property
    def _in_file(self) -> System:
        return self._read_with({})

    def _read_with(self, values: Mapping[str, Fraction]) -> System:
        reread = self._whole.system.reread
        assert reread is not None
        return reread({**values, **self._zeros})

    def confirm(self) -> None:
        """Raises `FaultError` if the file is at hand, and is another model after this knock-out.

        That can happen where a value is computed from a rate, or a compartment changes.
        """
        ours = self._system
        if ours.reread is None:
            return
        theirs, number, variables = self._in_file, Writer().number, set(ours.ids)

        def equations(system: System) -> dict[str, object]:
            return {
                flow.place: (number(flow.rate), change)
                for flow in system.flows
                if (change := {name: n for name, n in flow.change.items() if name in variables})
            }

        is_same = equations(ours) == equations(theirs)
        true = theirs.values_and_starts
        for name in (*ours.read, *ours.ids):
            is_same = is_same and true.get(name) in (None, ours.values_and_starts[name])
        require(is_same, "the file is read in another way after this knock-out")


def _without_reactions(system: System, removed: Collection[str]) -> System:
    def silenced(node: Node) -> Node | None:
        if node.op == "named" and node.label.kind == "reaction" and node.label.id in removed:
            return Node("named", (graph.ZERO,), node.label)
        return None

    flows = [flow for flow in system.flows if _reaction_of(flow) not in removed]
    # The differences that bound the domain of the whole may have come from a removed law.
    assigned = {name: node for name, node in system.assigned.items() if node.op == "named"}
    new = graph.rewritten([*(flow.rate for flow in flows), *assigned.values()], silenced)
    rest = replace(
        system,
        flows=tuple(replace(flow, rate=new[flow.rate]) for flow in flows),
        assigned={name: new[node] for name, node in assigned.items()},
    )
    changed = {name for flow in flows for name in flow.change}
    if not (idle := [variable for variable in system.variables if variable.id not in changed]):
        return rest
    rest = rest.without({variable.id: graph.parameter(variable.id) for variable in idle})
    constants = {v.id: replace(v.as_constant(), kind=v.kind, kept=v.kept) for v in idle}
    return replace(rest, parameters={**rest.parameters, **constants})

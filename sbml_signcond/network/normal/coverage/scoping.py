"""Which of a file's values a normal form rests on."""

from collections.abc import Iterable

from sbml_signcond.network.model import Network
from sbml_signcond.network.normal.constants import FIXING
from sbml_signcond.network.normal.rates import ExpandedSystem
from sbml_signcond.network.terms import ParameterScope
from sbml_signcond.system import Parameter, System, Variable, graph, real

ZERO, NEGATIVE = "zero", "negative"


def scope(form: ExpandedSystem, network: Network) -> ParameterScope:
    system = form.system
    mentioned = {*graph.leaves(system.rates, "parameter"), *system.held}
    read = {*system.read, *mentioned}
    read |= system.inputs(read).intersection(system.parameters)
    compared = form.expansion.constants.held
    signs = {name: set(real.parts_by_sign(system.values[name])) for name in read}
    zeros = [name for name in read if not signs[name]]
    held = compared | dict(system.held) | dict.fromkeys(zeros, ZERO)
    fixed = {*system.held, *zeros, *(name for name, why in compared.items() if why in FIXING)}
    _hold(held, (name for name in read if -1 in signs[name]), NEGATIVE)
    for variable in system.variables:
        if not graph.keeps_sign(variable.scale, system.values):
            _hold(held, graph.leaves([variable.scale], "parameter"), "decides the sign of a volume")
    for node in network.system.assigned.values():
        if node.op != "named":
            # The initial state chooses on which side of a pole the domain lies.
            names = graph.leaves([node], "parameter")
            _hold(held, names, "bounds the domain")
            _hold(held, system.inputs(graph.leaves([node], "variable")), "places the initial state")
    _hold_inputs(system, read, held)
    fixed |= system.inputs(fixed)
    # A volume that only scales the equations is not worth listing as free.
    read -= {
        n for n in read - mentioned - held.keys() if system.parameters[n].kind == "compartment"
    }
    return ParameterScope(
        tuple(name for name in system.parameters if name in read and name not in held),
        {name: held[name] for name in system.parameters if name in read and name in held},
        frozenset(fixed & read),
        frozenset(form.expansion.constants.deciding - fixed),
    )


def _hold(held: dict[str, str], names: Iterable[str], reason: str) -> None:
    """Of a negative value only the sign matters, so any other reason is the stricter one."""
    for name in names:
        if held.get(name, NEGATIVE) == NEGATIVE:
            held[name] = reason


def _hold_inputs(system: System, read: set[str], held: dict[str, str]) -> None:
    """A value that is computed at the start follows its inputs, so they must leave it in scope."""
    items: list[Parameter | Variable] = [*system.parameters.values(), *system.variables]
    shown = {*system.ids, *graph.leaves(system.assigned.values(), "parameter")}
    needed = read | shown | system.inputs(shown) | held.keys()
    signed = {variable.id for variable in system.variables if variable.signed}
    values = system.values_and_starts
    for item in items:
        if item.definition is None or item.id not in needed:
            continue
        only_sign = held.get(item.id, ZERO) in (ZERO, NEGATIVE)
        reads_signed = signed.intersection(graph.leaves([item.definition], "variable"))
        if not (only_sign and graph.keeps_sign(item.definition, values)) or reads_signed:
            what = "the initial value of " if isinstance(item, Variable) else ""
            _hold(held, sorted(system.inputs([item.id])), f"sets {what}{item.id}")


def inner_parameters(network: Network) -> set[str]:
    """The parameters on which the Jacobian depends, other than through the terms' constants."""
    found = {name for factor in network.factors for name in factor.parameters}
    if network.factors and network.derived_from is not None:
        found.update(graph.leaves((v.scale for v in network.system.variables), "parameter"))
    return found

"""Which of a file's values a normal form rests on."""

from collections.abc import Iterable
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING

from sbml_signcond.network.model import Network
from sbml_signcond.network.normal.constants import EXPONENT
from sbml_signcond.network.terms import Scope
from sbml_signcond.signs import sparse
from sbml_signcond.system import Parameter, System, Variable, graph, real
from sbml_signcond.system.graph import Node

if TYPE_CHECKING:
    from sbml_signcond.network.normal.form import NormalForm


def scope(form: "NormalForm", network: Network) -> Scope:
    system = form.system
    mentioned = {*graph.leaves(system.rates, "parameter"), *system.held}
    read = {*system.read, *mentioned}
    read |= system.inputs(read).intersection(system.parameters)
    held = dict(system.held)
    for name in read:
        if (signs := set(real.parts_by_sign(system.values[name]))) != {1}:
            held[name] = "negative" if signs else "zero"
    fixed = {name for name in held if held[name] != "negative"}
    fixed.update(name for name, why in form.expansion.constants.held.items() if why == EXPONENT)
    held = form.expansion.constants.held | held
    for variable in system.variables:
        if not graph.keeps_positive(variable.scale):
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
    return Scope(
        tuple(name for name in system.parameters if name in read and name not in held),
        {name: held[name] for name in system.parameters if name in read and name in held},
        frozenset(fixed & read),
        frozenset(form.expansion.constants.deciding - fixed),
    )


def _hold(held: dict[str, str], names: Iterable[str], reason: str) -> None:
    for name in names:
        held.setdefault(name, reason)


def _keeps_sign(definition: Node) -> bool:
    """Whether positive inputs leave the sign as it is, as a volume does that of an amount."""
    is_scaled = definition.op in ("times", "divide") and definition.args[0].op == "num"
    return all(map(graph.keeps_positive, definition.args[1:] if is_scaled else [definition]))


def _hold_inputs(system: System, read: set[str], held: dict[str, str]) -> None:
    """A value that is computed at the start follows its inputs, so they must leave it in scope."""
    items: list[Parameter | Variable] = [*system.parameters.values(), *system.variables]
    needed = read | set(system.ids) | system.inputs(system.ids) | held.keys()
    signed = {variable.id for variable in system.variables if variable.signed}
    for item in items:
        if item.definition is None or item.id not in needed:
            continue
        only_sign = held.get(item.id, "zero") in ("zero", "negative")
        reads_signed = signed.intersection(graph.leaves([item.definition], "variable"))
        if not (only_sign and _keeps_sign(item.definition)) or reads_signed:
            what = "the initial value of " * isinstance(item, Variable)
            _hold(held, sorted(system.inputs([item.id])), f"sets {what}{item.id}")


def inner_parameters(network: Network) -> set[str]:
    """Those on which the Jacobian depends, beside the terms' constants."""
    found = {name for factor in network.factors for name in factor.parameters}
    if network.factors and network.derived_from is not None:
        found.update(graph.leaves((v.scale for v in network.system.variables), "parameter"))
    return found


def is_independent(form: "NormalForm", network: Network, scope: Scope) -> bool:
    """Whether the free parameters, and the unit of time, can move each term's constant alone."""
    constants, random = form.expansion.constants, Random(0)
    free = set(scope.free) - inner_parameters(network)
    free -= form.system.inputs(form.constants)
    if len(free) + 1 < len(network.terms):
        return False
    places = {name: place for place, name in enumerate(sorted(free), 1)}
    rows = []
    for group in form.edges.coefficients:
        row: dict[int, Fraction] = {}
        for powers in group:
            # Random shares of a sum's summands stand for those at almost all values.
            share = Fraction(random.randint(1, 10**6)) if len(group) > 1 else Fraction(1)
            row[0] = row.get(0, 0) + share
            for index, exponent in powers:
                if (name := constants.id_of(index)) in places:
                    row[places[name]] = row.get(places[name], 0) + share * exponent
        rows.append({place: entry for place, entry in row.items() if entry})
    return sparse.rank(rows) == len(rows)

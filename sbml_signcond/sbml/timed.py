"""The system with its inputs as the file writes them, in time and not held."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.plain import Model, Quantity
from sbml_signcond.sbml.roles import Roles
from sbml_signcond.sbml.translation import Translation
from sbml_signcond.system import System, graph

# No id of a file has brackets.
_CLOCK = "(clock)"
# The rate 1, in a form that makes a variable and not a clock, which would be held.
_TICKING: Math = ("plus", mathml.number(1), mathml.number(0))


def timed_system(model: Model, shown: str | None = None) -> System:
    """A system whose expressions may read `graph.TIME`. Only a simulation can use it.

    Time is read as a variable, so a compartment that changes with it dilutes its species.
    If a rule sets the id `shown`, it joins the system's `assigned` quantities.
    """
    clocks = [*Roles.of(model).clocks, _CLOCK]
    reactions = {
        name: replace(
            reaction,
            law=_clocked(reaction.law),
            reactants=tuple((species, _clocked(n)) for species, n in reaction.reactants),
            products=tuple((species, _clocked(n)) for species, n in reaction.products),
        )
        for name, reaction in model.reactions.items()
    }
    clock = Quantity(_CLOCK, "parameter", mathml.number(0), constant=False)
    ticking = replace(
        model,
        quantities={**model.quantities, _CLOCK: clock},
        reactions=reactions,
        functions=_all_clocked(model.functions),
        assignments=_all_clocked(model.assignments),
        algebraic_rules=_all_clocked(model.algebraic_rules),
        rate_rules=_all_clocked(model.rate_rules) | dict.fromkeys(clocks, _TICKING),
    )
    translation = Translation(ticking, None)
    system = translation.system
    if shown and shown in model.assignments:
        node = translation.now.root(("name", shown))
        parameters = {**translation.start.parameters(), **system.parameters}
        system = replace(system, assigned={**system.assigned, shown: node}, parameters=parameters)
    return system.without(
        {name: graph.plus([graph.TIME, graph.parameter(name)]) for name in clocks}
    )


def _clocked(tree: Any) -> Any:
    if not isinstance(tree, tuple):
        return tree
    return ("name", _CLOCK) if tree == ("time",) else tuple(map(_clocked, tree))


def _all_clocked(trees: Mapping[str, Math | None]) -> dict[str, Math]:
    return {name: _clocked(tree) for name, tree in trees.items()}

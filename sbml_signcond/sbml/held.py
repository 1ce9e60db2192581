"""Species that the user holds constant."""

from collections.abc import Sequence
from dataclasses import replace

from sbml_signcond.errors import UsageError, option
from sbml_signcond.sbml.plain import Model
from sbml_signcond.sbml.roles import Roles


def holding(model: Model, names: Sequence[str]) -> Model:
    """Give the model with the chosen species held constant.

    Each keeps its initial value, whatever reaction or rule changed it.
    """
    if not names:
        return model
    unknowns = Roles.of(model).unknowns if model.algebraic_rules else {}
    for name in names:
        is_ruled = name in model.rate_rules or name in model.assignments
        if name in unknowns:
            raise UsageError(f"In {option('hold')}: an algebraic rule determines '{name}'.")
        if model.quantities[name].kind != "species" and not is_ruled:
            raise UsageError(
                f"In {option('hold')}: '{name}' is no species, and no rule changes it. "
                f"{option('set')} gives a constant another value."
            )
    constants = {n: replace(model.quantities[n], fixed=True, constant=True) for n in names}
    starts = {name: model.assignments[name] for name in names if name in model.assignments}
    return replace(
        model,
        quantities={**model.quantities, **constants},
        rate_rules={k: v for k, v in model.rate_rules.items() if k not in constants},
        assignments={k: v for k, v in model.assignments.items() if k not in constants},
        initial_assignments={**model.initial_assignments, **starts},
        held=tuple(constants),
    )

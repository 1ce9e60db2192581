"""Putting the values of a PEtab problem's tables into its model."""

import math
from collections.abc import Mapping
from typing import Any

import libsbml

from sbml_signcond.errors import UnreadableError, import_extra
from sbml_signcond.source import Tabled


def put_values(document: Any, tabled: Tabled) -> None:
    """First the nominal values, then all of the condition's at once."""
    if document.getLevel() == 1:
        # Level 1 has no initial concentrations.
        document.setLevelAndVersion(2, 4, False)
    model = document.getModel()
    for name, value in tabled.nominal.items():
        if _element(model, name) is not None:
            _put(model, name, value)
    values = {
        name: _evaluate(value, model, tabled.nominal) if isinstance(value, str) else value
        for name, value in tabled.changes.items()
    }
    for name, value in values.items():
        _put(model, name, value)


def _element(model: Any, name: str) -> Any:
    reaction, _, local = name.rpartition(".")
    if reaction:
        owner = model.getReaction(reaction)
        law = None if owner is None else owner.getKineticLaw()
        return None if law is None else law.getParameter(local)
    getters = (
        model.getParameter,
        model.getSpecies,
        model.getCompartment,
        model.getSpeciesReference,
    )
    return next((found for get in getters if (found := get(name)) is not None), None)


def _put(model: Any, name: str, value: float) -> None:
    """A value means what the id means in SBML math, and replaces an initial assignment."""
    element = _element(model, name)
    if element is None:
        raise _invalid(f"The condition sets '{name}', which is no quantity of the model.")
    if model.getAssignmentRuleByVariable(name) is not None:
        raise _invalid(f"A table sets '{name}', which the model defines by an assignment rule.")
    model.removeInitialAssignment(name)
    if isinstance(element, libsbml.Compartment):
        element.setSize(value)
    elif isinstance(element, libsbml.SpeciesReference):
        element.setStoichiometry(value)
    elif not isinstance(element, libsbml.Species):
        element.setValue(value)
    elif element.getHasOnlySubstanceUnits() or _has_no_size(model, element.getCompartment()):
        element.setInitialAmount(value)
    else:
        element.setInitialConcentration(value)


def _has_no_size(model: Any, name: str) -> bool:
    compartment = model.getCompartment(name)
    return compartment is not None and compartment.getSpatialDimensionsAsDouble() == 0


def _evaluate(formula: str, model: Any, nominal: Mapping[str, float]) -> float:
    try:
        expression = import_extra("petab.v1.math", "petab").sympify_petab(formula)
        names = expression.free_symbols
        value = float(expression.subs({x: _initial(x.name, model, nominal) for x in names}))
    except (ArithmeticError, TypeError, ValueError) as error:
        raise _invalid(f"The condition's value '{formula}' cannot be read: {error}") from None
    if math.isnan(value):
        raise _invalid(f"The condition's value '{formula}' is not a number.")
    return value


def _initial(name: str, model: Any, nominal: Mapping[str, float]) -> float:
    value = nominal.get(name, math.nan)
    if name not in nominal and _element(model, name) is not None:
        node = libsbml.ASTNode(libsbml.AST_NAME)
        node.setName(name)
        # libsbml keeps a model's values under its address, which a later model may get.
        libsbml.SBMLTransforms.clearComponentValues(model)
        value = libsbml.SBMLTransforms.evaluateASTNode(node, model)
        libsbml.SBMLTransforms.clearComponentValues(model)
    if math.isnan(value):
        raise _invalid(
            f"The condition reads '{name}', which has no nominalValue in the parameter table "
            "and no value in the model."
        )
    return value


def _invalid(message: str) -> UnreadableError:
    return UnreadableError(message, "invalid_petab")

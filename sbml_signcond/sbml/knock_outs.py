"""Reactions that the user removes from a file."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from sbml_signcond.errors import UsageError, option
from sbml_signcond.network.text import quoted
from sbml_signcond.sbml import mathml


def remove_reactions(document: Any, names: Iterable[str]) -> tuple[str, ...]:
    """Take the reactions with these ids or names out of a libsbml document, and give their ids.

    The species stay. Math that reads the rate of such a reaction reads zero. As the document
    itself changes, all that is simulated or exported from it lacks them too.
    """
    model = document.getModel()
    ids = tuple(dict.fromkeys(_reaction_id(model, name) for name in names))
    for name in ids:
        reaction = model.removeReaction(name)
        # Rules may set or read a stoichiometry by its id.
        for reference in (*reaction.getListOfReactants(), *reaction.getListOfProducts()):
            if model.getLevel() > 2 and reference.isSetId():
                parameter = _new_parameter(model, reference.getId(), reference.getConstant())
                if reference.isSetStoichiometry():
                    parameter.setValue(reference.getStoichiometry())
    for name in sorted(_mentioned(model).intersection(ids)) if ids else ():
        # A rule, since an option may take a stored zero as positive.
        _new_parameter(model, name, is_constant=False)
        rule = model.createAssignmentRule()
        rule.setVariable(name)
        rule.setMath(mathml.write(mathml.number(0)))
    return ids


def _new_parameter(model: Any, name: str, is_constant: bool) -> Any:
    parameter = model.createParameter()
    parameter.setId(name)
    parameter.setConstant(is_constant)
    return parameter


def _mentioned(model: Any) -> set[str]:
    elements = (item for item in model.getListOfAllElements() if hasattr(item, "isSetMath"))
    maths = (mathml.read(item.getMath()) for item in elements if item.isSetMath())
    return set().union(*map(mathml.names, maths))


def _reaction_id(model: Any, name: str) -> str:
    """An id, or a name that only one reaction has."""
    names = {reaction.getId(): reaction.getName() for reaction in model.getListOfReactions()}
    if name in names:
        return name
    named = [key for key, given in names.items() if given == name]
    if len(named) == 1:
        return named[0]
    place = f"In {option('knock_out')}"
    if named:
        raise UsageError(f"{place}: '{name}' names several reactions. Use {quoted(named)}.")
    raise UsageError(
        f"{place}: the model has no reaction with the id or name '{name}'. "
        + _advice(model, name, names)
    )


def _advice(model: Any, name: str, names: dict[str, str]) -> str:
    """What the user may have meant. `names` has the name of each reaction by its id."""
    if model.getSpecies(name) is not None:
        changing = [
            reaction.getId()
            for reaction in model.getListOfReactions()
            if reaction.getReactant(name) is not None or reaction.getProduct(name) is not None
        ]
        return f"That is a species, which takes part in {quoted(changing, 8) or 'no reaction'}."
    if model.getParameter(name) is not None:
        return f"That is a parameter, which {option('set')} can make zero."
    if not names:
        return f"It has none at all. {option('set')} can make a rate constant zero."
    known = {given.lower(): key for key, given in names.items() if given}
    known |= {key.lower(): key for key in names}
    if close := [known[text] for text in get_close_matches(name.lower(), list(known), 3)]:
        return f"Did you mean {quoted(dict.fromkeys(close))}?"
    return f"Its reactions are {quoted(names, 8)}."

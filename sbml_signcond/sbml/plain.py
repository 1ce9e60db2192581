"""What an SBML model says about its dynamics, copied out of libsbml."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import libsbml

from sbml_signcond.errors import UnreadableError
from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.mathml import Math

# "Inhibitor" in the Systems Biology Ontology, and the terms below it.
_INHIBITOR_TERMS = {20, 206, 207, 536, 537, 597, 638, 639, 640}


@dataclass(frozen=True)
class Quantity:
    """A `parameter`, `compartment`, `species` or `stoichiometry`.

    A local parameter has the id `reaction.parameter`. `value` is in the unit that the id has in
    math; for a species, `compartment` is set where that unit is a concentration.
    """

    id: str
    kind: str
    value: Math | None
    name: str = ""
    compartment: str | None = None
    home: str | None = None
    fixed: bool = False
    conversion: str | None = None
    constant: bool = True


@dataclass(frozen=True)
class Reaction:
    """Reactants and products are pairs of a species and its stoichiometry, if that is given."""

    id: str
    reactants: tuple[tuple[str, Math | None], ...]
    products: tuple[tuple[str, Math | None], ...]
    law: Math | None
    name: str = ""
    modifiers: tuple[str, ...] = ()
    inhibitors: tuple[str, ...] = ()
    reversible: bool = False
    fast: bool = False


@dataclass(frozen=True)
class Model:
    """What an SBML model says about its dynamics, as plain Python objects."""

    name: str
    quantities: Mapping[str, Quantity]
    reactions: Mapping[str, Reaction]
    functions: Mapping[str, Math | None] = field(default_factory=dict)
    assignments: Mapping[str, Math] = field(default_factory=dict)
    rate_rules: Mapping[str, Math] = field(default_factory=dict)
    initial_assignments: Mapping[str, Math] = field(default_factory=dict)
    algebraic_rules: Mapping[str, Math] = field(default_factory=dict)
    events: tuple[str, ...] = ()
    constraints: int = 0
    has_flux_bounds: bool = False
    held: tuple[str, ...] = ()
    knocked_out: tuple[str, ...] = ()

    @property
    def has_modifiers(self) -> bool:
        return any(reaction.modifiers for reaction in self.reactions.values())

    def with_values(self, values: Mapping[str, Fraction]) -> "Model":
        """A value replaces an assignment rule or initial assignment too. A rate rule stays."""
        if not values:
            return self
        changed = {
            name: replace(
                self.quantities[name],
                value=mathml.number(value),
                fixed=self.quantities[name].fixed or name in self.assignments,
            )
            for name, value in values.items()
        }
        starts = self.initial_assignments
        return replace(
            self,
            quantities={**self.quantities, **changed},
            assignments={k: v for k, v in self.assignments.items() if k not in values},
            initial_assignments={k: v for k, v in starts.items() if k not in values},
        )

    @cached_property
    def _mentions(self) -> dict[tuple[str, bool], set[str]]:
        return {}

    def reads(self, ids: Iterable[str], initially: bool = False) -> set[str]:
        """These ids, and those that their rules and laws lead to; at time zero, if `initially`."""
        found, waiting = set(), list(ids)
        while waiting:
            name = waiting.pop()
            if name not in found:
                found.add(name)
                if (name, initially) not in self._mentions:
                    self._mentions[name, initially] = self._direct(name, initially)
                waiting += self._mentions[name, initially]
        return found

    def _direct(self, name: str, initially: bool) -> set[str]:
        if name in self.reactions:
            law = self.reactions[name].law
            ids = mathml.names(law) if law else set()
            return {f"{name}.{i}" if f"{name}.{i}" in self.quantities else i for i in ids}
        if function := self.functions.get(name):
            return mathml.names(function[-1]) - {argument[1] for argument in function[1:-1]}
        tree = self.assignments.get(name)
        if tree is None and initially and name in self.quantities:
            tree = self.initial_assignments.get(name) or self.quantities[name].value
        return mathml.names(tree) if tree else set()


def extract(document: Any) -> Model:
    """Copy a model out of libsbml. Raises `UnreadableError` where it contradicts itself."""
    model = document.getModel()
    quantities: dict[str, Quantity] = {}
    seen: set[str] = set()

    def claim(element: Any, name: str) -> str:
        if not name or name in seen:
            problem = f"the id '{name}' is used twice" if name else "an id is missing"
            raise UnreadableError(f"Line {element.getLine()} is not valid SBML: {problem}.")
        seen.add(name)
        return name

    def add(element: Any, quantity: Quantity) -> None:
        quantities[claim(element, quantity.id)] = quantity

    points = set()
    for item in model.getListOfCompartments():
        size = _value(item.getSize(), item.isSetSize() or model.getLevel() == 1)
        volume = Quantity(item.getId(), "compartment", size, item.getName())
        add(item, replace(volume, constant=item.getConstant()))
        if item.getSpatialDimensionsAsDouble() == 0:
            points.add(item.getId())
    for item in model.getListOfSpecies():
        add(item, _species(item, points, model.getConversionFactor()))
    for item in model.getListOfParameters():
        add(item, _parameter(item, item.getId()))
    reactions = {claim(r, r.getId()): _reaction(r, add) for r in model.getListOfReactions()}
    functions = {claim(f, f.getId()): _math(f) for f in model.getListOfFunctionDefinitions()}
    for rule in model.getListOfRules():
        _check_formula(rule, f"the rule at line {rule.getLine()}")
    rules = [rule for rule in model.getListOfRules() if rule.isSetMath()]
    defined = [rule for rule in rules if not rule.isAlgebraic()]
    maths = _by_target(((r.getVariable(), r) for r in defined), quantities, "rule")
    initial = [(i.getSymbol(), i) for i in model.getListOfInitialAssignments() if i.isSetMath()]
    result = Model(
        model.getName() or ("" if model.getId() == "__main" else model.getId()),
        quantities,
        reactions,
        functions,
        {r.getVariable(): maths[r.getVariable()] for r in defined if not r.isRate()},
        {r.getVariable(): maths[r.getVariable()] for r in defined if r.isRate()},
        _by_target(initial, quantities, "initial assignment"),
        {_algebraic(rule): mathml.read(rule.getMath()) for rule in rules if rule.isAlgebraic()},
        tuple(e.getId() or f"event {n}" for n, e in enumerate(model.getListOfEvents(), 1)),
        model.getNumConstraints(),
        _has_flux_bounds(model, quantities),
    )
    _check_references(result)
    return result


def _has_flux_bounds(model: Any, quantities: Mapping[str, Quantity]) -> bool:
    if (plugin := model.getPlugin("fbc")) is None:
        return any(name.endswith((".LOWER_BOUND", ".UPPER_BOUND")) for name in quantities)
    bounds = (reaction.getPlugin("fbc") for reaction in model.getListOfReactions())
    return bool(plugin.getNumFluxBounds() or plugin.getNumObjectives()) or any(
        item is not None and (item.isSetLowerFluxBound() or item.isSetUpperFluxBound())
        for item in bounds
    )


def _check_formula(element: Any, owner: str) -> None:
    """libsbml gives no math, and no error, for a Level 1 formula that it cannot parse."""
    if element.getLevel() == 1 and element.getFormula() and element.getMath() is None:
        raise UnreadableError(f"The formula of {owner} cannot be parsed.")


def _value(value: float, is_set: bool) -> Math | None:
    return mathml.number(value) if is_set and not math.isnan(value) else None


def _math(element: Any) -> Math | None:
    node = None if element is None else element.getMath()
    return None if node is None else mathml.read(node)


def _parameter(item: Any, name: str) -> Quantity:
    value, constant = _value(item.getValue(), item.isSetValue()), "." in name or item.getConstant()
    return Quantity(name, "parameter", value, item.getName(), constant=constant)


def _species(item: Any, points: set[str], conversion: str) -> Quantity:
    home = item.getCompartment()
    is_amount = item.getHasOnlySubstanceUnits() or home in points
    if item.isSetInitialAmount():
        value = _value(item.getInitialAmount(), True)
        operator = None if is_amount else "divide"
    else:
        value = _value(item.getInitialConcentration(), item.isSetInitialConcentration())
        operator = "times" if is_amount and home not in points else None
    return Quantity(
        item.getId(),
        "species",
        (operator, value, ("name", home)) if value and operator else value,
        item.getName(),
        None if is_amount else home,
        home,
        item.getBoundaryCondition() or item.getConstant(),
        item.getConversionFactor() or conversion or None,
        item.getConstant(),
    )


def _reaction(item: Any, add: Any) -> Reaction:
    name, law = item.getId(), item.getKineticLaw()
    if law is not None:
        listed = law.getListOfLocalParameters() if law.getLevel() > 2 else law.getListOfParameters()
        for local in listed:
            add(local, _parameter(local, f"{name}.{local.getId()}"))
        _check_formula(law, f"reaction '{name}'")
    modifiers = list(item.getListOfModifiers())
    return Reaction(
        name,
        tuple(_participant(reference, add) for reference in item.getListOfReactants()),
        tuple(_participant(reference, add) for reference in item.getListOfProducts()),
        _math(law),
        item.getName(),
        tuple(dict.fromkeys(modifier.getSpecies() for modifier in modifiers)),
        tuple(m.getSpecies() for m in modifiers if m.getSBOTerm() in _INHIBITOR_TERMS),
        item.getReversible(),
        item.isSetFast() and item.getFast(),
    )


def _participant(reference: Any, add: Any) -> tuple[str, Math | None]:
    level, name = reference.getLevel(), reference.getId()
    value = _value(reference.getStoichiometry(), level < 3 or reference.isSetStoichiometry())
    if level < 3 and reference.isSetStoichiometryMath():
        value = _math(reference.getStoichiometryMath())
    elif level < 3 and value and reference.getDenominator() != 1:
        value = ("divide", value, ("num", Fraction(reference.getDenominator())))
    elif level > 2 and name:
        add(reference, Quantity(name, "stoichiometry", value, constant=reference.getConstant()))
        value = ("name", name)
    return reference.getSpecies(), value


def _by_target(
    elements: Iterable[tuple[str, Any]], quantities: Mapping[str, Quantity], what: str
) -> dict[str, Math]:
    found = {}
    for target, element in elements:
        if target in found or target not in quantities:
            problem = f"has a second {what}" if target in found else "is not defined"
            raise UnreadableError(
                f"The {what} at line {element.getLine()} is not valid SBML: '{target}' {problem}."
            )
        found[target] = mathml.read(element.getMath())
    return found


def _algebraic(rule: Any) -> str:
    label = rule.getIdAttribute() or rule.getMetaId()
    formula = libsbml.formulaToL3String(rule.getMath())[:120]
    return (f"'{label}' " if label else "") + f"at line {rule.getLine()} (0 = {formula})"


def _check_references(model: Model) -> None:
    def require(name: str | None, kind: str, user: str) -> None:
        quantity = model.quantities.get(name or "")
        if name is not None and (quantity is None or quantity.kind != kind):
            raise UnreadableError(f"{user} refers to the {kind} '{name}', which is not defined.")

    for quantity in model.quantities.values():
        require(quantity.home, "compartment", f"Species '{quantity.id}'")
        require(quantity.conversion, "parameter", f"Species '{quantity.id}'")
    for reaction in model.reactions.values():
        for species, _ in reaction.reactants + reaction.products:
            require(species, "species", f"Reaction '{reaction.id}'")

"""Putting the values of a PEtab problem's tables into its model."""

import math
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

import libsbml

from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Changes, Period, Tabled
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.inputs.petab import invalid, some
from sbml_signcond.sbml import mathml, plain
from sbml_signcond.sbml.petab import cells, periods
from sbml_signcond.sbml.petab.periods import Carried, Value
from sbml_signcond.sbml.roles import Roles
from sbml_signcond.sbml.scopes import refused
from sbml_signcond.sbml.starting import Start
from sbml_signcond.system import graph, real

# libsbml works out a definition anew each time that it is read, so it gets only short chains.
_MOST_FOR_LIBSBML = 16


def put_values(document: Any, tabled: Tabled) -> Carried | None:
    """First the nominal values, and then those of the condition, or of each period in turn.

    What only a simulation of earlier periods would give is left without a value. The result says
    what is known about it.
    """
    if document.getLevel() == 1:
        # Level 1 has no initial concentrations.
        document.setLevelAndVersion(2, 4, False)
    model = document.getModel()
    for name, value in tabled.nominal.items():
        if _element(model, name) is not None:
            _put(model, name, value)
    with deep_recursion():
        if not tabled.earlier:
            _Beginning(document, tabled).apply(tabled.changes, tabled.time)
            return None
        return _put_later_period(document, tabled)


def _put_later_period(document: Any, tabled: Tabled) -> Carried:
    first, *later = (*tabled.earlier, Period(tabled.time or 0.0, tabled.changes))
    begun = _Beginning(document.clone() if tabled.wide else document, tabled)
    begun.apply(first.changes, first.time)
    base = begun
    if tabled.wide:
        base = _Beginning(document, tabled)
        base.apply(tabled.changes, tabled.time)
        later = [Period(0.0, base.anew(tabled.changes))]
    model, carried = document.getModel(), Carried(begun.point())
    assignments = (
        a for event in model.getListOfEvents() for a in event.getListOfEventAssignments()
    )
    event_targets = {assignment.getVariable() for assignment in assignments}
    for period in later:
        for name in sorted(period.changes.keys() - tabled.outside):
            _settable(model, name)
        carried = periods.after_running(carried, begun.model, event_targets)
        carried = periods.after_changes(carried, begun.model, period, tabled.aliases)
    stored, unknown = base.point(), carried.unknown
    changed = unknown | {name for name, x in carried.point.items() if _differ(x, stored.get(name))}
    if not tabled.wide:
        changed.update(*(period.changes for period in later))
    for name in (name for name in base.model.quantities if name in stored):
        # An initial assignment is not worked out again when what it read changes later.
        if not changed.isdisjoint(base.model.reads([name], initially=True)):
            value = None if name in unknown else carried.point[name]
            _put(model, name, math.nan if value is None else float(value))
    return carried


def _differ(first: Value, second: Value) -> bool:
    return first is not second if first is None or second is None else float(first) != float(second)


class _Beginning:
    """A model at its initial state, and the values of the tables that are no part of it."""

    def __init__(self, document: Any, tabled: Tabled) -> None:
        self._document, self._tabled, self._sbml = document, tabled, document.getModel()
        self._given = dict(tabled.nominal)

    @cached_property
    def model(self) -> plain.Model:
        return plain.extract(self._document)

    @cached_property
    def _start(self) -> Start:
        no_rate = refused("it reads a rate of change", "other_function")
        return Start(self.model, (), (), lambda quantity: False, lambda scope, name: no_rate)

    def apply(self, changes: Changes, time: float | None) -> None:
        if not self._tabled.wide:
            self._set({name: self._evaluate(cell, time) for name, cell in changes.items()})
            if time and math.isfinite(time):
                self._begin_at(time)
            return
        self._set({name: cell for name, cell in changes.items() if not isinstance(cell, str)})
        named = {name: cell for name, cell in changes.items() if isinstance(cell, str)}
        for name in self._in_order(named):
            self._set({name: self._evaluate(named[name], time)})

    def _begin_at(self, time: float) -> None:
        """Initial assignments that read the time get that of the first period, and not zero."""
        later = _Beginning(self._document, self._tabled)
        later._start.scope.time = graph.number(mathml.decimal(time))
        pairs = ((name, later._exact(name)) for name in self.model.initial_assignments)
        differing = {name: x for name, x in pairs if _differ(x, self._exact(name))}
        self._set({name: math.nan if x is None else float(x) for name, x in differing.items()})

    def _in_order(self, named: dict[str, str]) -> list[str]:
        """Each target after those that its cell reads, be it through the model's definitions."""
        needs = {}
        for target, cell in named.items():
            read = self.model.reads([self._tabled.aliases.get(cell, cell)], initially=True)
            needs[target] = sorted(read.intersection(named) - {target})
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = some(sorted(set(error.args[1])))
            raise invalid(f"The condition sets {circle} from each other.") from None

    def _set(self, values: dict[str, float]) -> None:
        for name, value in values.items():
            if name not in self._tabled.outside:
                _put(self._sbml, name, value)
        self._given |= values
        for outdated in ("model", "_start"):
            vars(self).pop(outdated, None)

    def _evaluate(self, cell: float | str, time: float | None) -> float:
        if not isinstance(cell, str):
            return cell
        return cells.value_of(cell, {name: self._read(name, time) for name in cells.read_by(cell)})

    def _read(self, written: str, time: float | None) -> float:
        name = self._tabled.aliases.get(written, written)
        if name in self._given:
            return self._given[name]
        if name not in self.model.quantities:
            if name == "time" and time is not None and math.isfinite(time):
                return time
            raise cells.no_value(written)
        exact, rounded = self._exact(name), self._rounded(name)
        if exact is None and not math.isinf(rounded):
            raise cells.no_value(written)
        # Where both agree, the value is the very double that a simulator starts from.
        is_alike = exact is None or math.isclose(exact, rounded, rel_tol=1e-12)
        return rounded if is_alike else float(exact or 0)

    def _exact(self, name: str) -> Value:
        with suppress(UnreadableError, UnsupportedError):
            value = self._start.stored.value(
                self._start.scope.root(("name", name)), "is in a table"
            )
            if not real.open_ids(value):
                return value if isinstance(value, Fraction) else float(value)
        return None

    def _rounded(self, name: str) -> float:
        if len(self.model.reads([name], initially=True)) > _MOST_FOR_LIBSBML:
            return math.nan
        node = libsbml.ASTNode(libsbml.AST_NAME)
        node.setName(name)
        # libsbml keeps a model's values under its address, which a later model may get.
        libsbml.SBMLTransforms.clearComponentValues(self._sbml)
        value = libsbml.SBMLTransforms.evaluateASTNode(node, self._sbml)
        libsbml.SBMLTransforms.clearComponentValues(self._sbml)
        return value

    def point(self) -> dict[str, Value]:
        """The value of each id that no assignment rule sets."""
        model = self.model
        own = (name for name in model.quantities if name not in model.assignments)
        values = {name: self._exact(name) for name in own}
        return {
            **self._given,
            **{k: self._given.get(k) if x is None else x for k, x in values.items()},
        }

    def anew(self, changes: Changes) -> dict[str, float]:
        """What a condition of format 1 sets after a pre-equilibration.

        Its constant parameters are those that it has alone. Species, compartments, and whatever
        was computed from them keep their values, unless it sets them.
        """
        model, roles = self.model, Roles.of(self.model)
        states = {n for n, q in model.quantities.items() if q.kind in ("species", "compartment")}
        states = {*states, *roles.moving, *roles.clocks}
        return {
            name: float(value)
            for name, value in self.point().items()
            if value is not None
            and name in model.quantities
            and (name in changes or states.isdisjoint(model.reads([name], initially=True)))
        }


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


def _settable(model: Any, name: str) -> Any:
    element = _element(model, name)
    if element is None:
        raise invalid(f"The condition sets '{name}', which is no quantity of the model.")
    if model.getAssignmentRuleByVariable(name) is not None:
        raise invalid(f"A table sets '{name}', which the model defines by an assignment rule.")
    return element


def _put(model: Any, name: str, value: float) -> None:
    """A value means what the id means in SBML math, and replaces an initial assignment.

    NaN leaves the id without a value.
    """
    element = _settable(model, name)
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

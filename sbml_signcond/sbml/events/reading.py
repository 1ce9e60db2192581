"""The events of a file, and which of them bear on its equations."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.plain import Model


@dataclass(frozen=True)
class Event:
    """An event that has a trigger. `element` is libsbml's."""

    id: str
    element: Any
    trigger: Math
    delay: Math | None
    assignments: dict[str, Math]

    @property
    def trees(self) -> list[Math]:
        return [self.trigger, *filter(None, [self.delay]), *self.assignments.values()]


def read_events(document: Any) -> list[Event]:
    def math(element: Any) -> Math | None:
        return mathml.read(element.getMath()) if element and element.isSetMath() else None

    return [
        Event(
            element.getId() or f"event {number}",
            element,
            trigger,
            math(element.getDelay()),
            {a.getVariable(): x for a in element.getListOfEventAssignments() if (x := math(a))},
        )
        for number, element in enumerate(document.getModel().getListOfEvents(), 1)
        if (trigger := math(element.getTrigger()))
    ]


def read_in(model: Model, trees: Iterable[Math]) -> set[str]:
    """The ids that this math reads, directly or through rules and laws."""
    return model.reads(name for tree in trees for name in mathml.names(tree))


def read_by_rates(model: Model) -> set[str]:
    """The ids on which the derivatives depend, with volumes and stoichiometries."""
    sides = [pair for r in model.reactions.values() for pair in r.reactants + r.products]
    trees = [*model.rate_rules.values(), *model.algebraic_rules.values()]
    trees += [count for _, count in sides if count]
    read = read_in(model, trees) | model.reads(model.reactions)
    species = read.union(name for name, _ in sides) & model.quantities.keys()
    return read | model.reads(filter(None, (model.quantities[s].compartment for s in species)))


def changed_inputs(document: Any, model: Model) -> list[str]:
    """What events change and the rates read."""
    targets = {name for event in read_events(document) for name in event.assignments}
    read = targets & read_by_rates(model) if targets else set()
    return [name for name in model.quantities if name in read and name not in model.held]


def bearing(events: Sequence[Event], model: Model) -> tuple[list[Event], set[str]]:
    """The events that can change the equations or their state, and all ids that then matter.

    The others only keep records, such as the time of the last peak, and may fire for ever.
    """
    species = (name for name, item in model.quantities.items() if item.kind == "species")
    ids = read_by_rates(model) | model.reads([*species, *model.rate_rules])
    found: list[Event] = []
    while len(wider := [e for e in events if not ids.isdisjoint(e.assignments)]) > len(found):
        found = wider
        ids |= read_in(model, (tree for event in found for tree in event.trees))
    return found, ids

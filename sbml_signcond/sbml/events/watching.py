"""A copy of the file with further parameters and events, which tell a run what fires and when.

An integrator takes long steps near a steady state, and so can miss a trigger that is true only for
a while. Here each comparison within a trigger has events of its own, at which it must stop.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import libsbml

from sbml_signcond.errors import UnsupportedError, option
from sbml_signcond.network.text import quoted
from sbml_signcond.sbml import mathml, plain
from sbml_signcond.sbml.editing import Editor
from sbml_signcond.sbml.events.reading import Event, bearing, read_events, read_in
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.roles import Roles
from sbml_signcond.system.graph import LOGIC, RELATIONS

# After this many stops nothing fires any more, so that even a cascade at one instant ends.
MOST_STOPS = 20_000

_TIME: Math = ("time",)
_ZERO, _ONE = mathml.number(0), mathml.number(1)
_JUMPING = {"floor", "ceiling", "rem", "quotient"}
_PERIODIC = {"sin", "cos", "tan", "sec", "csc", "cot", *_JUMPING}
_PIECEWISE_LINEAR = {"time", "name", "plus", "minus", "piecewise", *RELATIONS, *LOGIC}


def cannot_run(why: str) -> UnsupportedError:
    return UnsupportedError(f"{option('after_events')} has no answer: {why}.", "not_simulated")


@dataclass(frozen=True)
class WatchedRelation:
    """The parameters that have its two sides, and the event or input that it belongs to.

    The parameter `seen` has the sign of left less right that the simulator last noticed. One that
    `is_scheduled` reads no variable, and is piecewise linear in time.
    """

    left: str
    right: str
    seen: str
    owner: str
    is_scheduled: bool


class WatchedFile:
    """The file, without the events that only keep records, and with parameters that watch it.

    Attributes
    ----------
    stopwatch
        The parameter that has the time since an event last fired or an input last switched.
    stops
        The one that counts how often a comparison or a trigger has changed.
    fired, due
        By event: the one that is 1 once it has fired, and the one that has the latest time for
        which its delay was set.
    clocks
        The ids of the file that count the time.
    is_scheduled
        Whether all triggers only compare linear functions of time, so that a run can see the end.
    paces
        Ids and numbers, of which the smallest is a time that no step should exceed. There are
        some if a trigger is periodic in time. Each has the exponent 1, or -1 for a frequency.
    """

    def __init__(self, document: Any) -> None:
        """The document is changed."""
        if document.getLevel() < 3:
            document.setLevelAndVersion(3, 1, False)
        self.document, self._editor = document, Editor(document)
        document.expandFunctionDefinitions()
        self._model = model = plain.extract(document)
        self._roles = Roles.of(model)
        self.clocks = sorted(self._roles.clocks)
        every = read_events(document)
        self.events, needed = bearing(every, model)
        self._refuse_gaps(needed)
        self.comparisons: list[WatchedRelation] = []
        self.paces: list[tuple[Math, int]] = []
        self.fired: dict[str, str] = {}
        self.due: dict[str, str] = {}
        self.is_scheduled = all(self._is_scheduled(event.trigger) for event in self.events)
        self.stopwatch, self.stops = self._parameter(), self._parameter()
        self._rule(self._editor.model.createRateRule(), self.stopwatch, _ONE)
        for event in every:
            if all(event is not other for other in self.events):
                event.element.removeFromParentAndDelete()
        self._watched: set[tuple[Math, Math]] = set()
        self._watch_inputs()
        for event in self.events:
            self._watch_event(event)

    def _refuse_gaps(self, needed: set[str]) -> None:
        model = self._model
        if model.algebraic_rules:
            raise cannot_run("libroadrunner does not simulate algebraic rules")
        trees = [*self._rates().values(), *(tree for e in self.events for tree in e.trees)]
        if any(node[0] == "delay" for node in self._nodes(trees)):
            raise cannot_run("libroadrunner does not simulate delays in rates or triggers")
        defined, needed = (
            {*model.assignments, *model.initial_assignments},
            model.reads(needed, True),
        )
        unset = [q for q in model.quantities.values() if q.value is None and q.id not in defined]
        names = [q.id for q in unset if q.id in needed and q.kind in ("species", "parameter")]
        if names:
            raise cannot_run(f"there is no value for {quoted(names, 4)}; {option('set')} gives one")
        for quantity in unset:
            self._editor.set_value(quantity, 1.0)

    def _rates(self) -> dict[str, Math]:
        laws = {name: ("name", name) for name in self._model.reactions}
        return laws | dict(self._model.rate_rules)

    def _law(self, reaction: str) -> Math:
        """With numbers for its local parameters, so that it can be written anywhere."""

        def inlined(tree: Any) -> Any:
            if not isinstance(tree, tuple):
                return tree
            local = tree[0] == "name" and self._model.quantities.get(f"{reaction}.{tree[1]}")
            return (local.value or _ONE) if local else tuple(map(inlined, tree))

        return inlined(self._model.reactions[reaction].law or _ZERO)

    def _nodes(self, trees: Iterable[Math]) -> Iterator[Math]:
        """All parts of this math, and of the rules and laws that it reads."""
        model, waiting = self._model, list(trees)
        for name in sorted(read_in(model, waiting)):
            if name in model.assignments or name in model.reactions:
                waiting.append(model.assignments.get(name) or self._law(name))
        while waiting:
            yield (node := waiting.pop())
            waiting += (operand for operand in node if isinstance(operand, tuple))

    def _reads_time(self, tree: Math) -> bool:
        times = {_TIME, *(("name", clock) for clock in self._roles.clocks)}
        return any(node[0] in ("time", "name") and node in times for node in self._nodes([tree]))

    def _is_scheduled(self, tree: Math) -> bool:
        """Whether it reads no variable, and is piecewise linear in time."""

        def is_linear(node: Math) -> bool:
            timed = [isinstance(part, tuple) and self._reads_time(part) for part in node[1:]]
            if node[0] == "times":
                return sum(timed) <= 1
            return not any(timed[1:] if node[0] == "divide" else timed)

        return self._roles.moving.isdisjoint(read_in(self._model, [tree])) and all(
            node[0] in _PIECEWISE_LINEAR or is_linear(node) for node in self._nodes([tree])
        )

    def _watch_inputs(self) -> None:
        """An input that switches at a set time counts as an event. The others are held later."""
        for name, rate in self._rates().items():
            for node in self._nodes([rate]):
                if node[0] in RELATIONS and self._reads_time(node) and self._is_scheduled(node):
                    self._watch_comparison(node, name, {self.stopwatch: _ZERO})

    def _watch_event(self, event: Event) -> None:
        trigger, element = self._widened(event.trigger), event.element
        for node in self._nodes([trigger]):
            if node[0] in RELATIONS:
                self._watch_comparison(node, event.id, {})
        for node in self._nodes([event.trigger]):
            if node[0] in _PERIODIC and self._reads_time(node):
                self._watch_periodic(node, event)
        booking = {}
        if event.delay:
            self.due[event.id] = due = self._parameter()
            then, before = ("plus", _TIME, event.delay), ("name", due)
            booking[due] = ("piecewise", then, ("gt", then, before), before)
        self._stop_at(trigger, booking, element.getTrigger().getInitialValue())
        element.getTrigger().setMath(self._limited(trigger))
        self.fired[event.id] = self._parameter()
        _assign(element, {self.fired[event.id]: _ONE, self.stopwatch: _ZERO})

    def _watch_periodic(self, node: Math, event: Event) -> None:
        """Keep the steps shorter than the period, and stop at each jump."""
        self.paces += [(leaf, 1) for leaf in self._constants(node)]
        products = (part for part in self._nodes([node]) if part[0] == "times")
        self.paces += [(leaf, -1) for part in products for leaf in self._constants(part)]
        if node[0] in _JUMPING:
            turns = ("divide", *node[1:]) if len(node) == 3 else node[1]
            self._watch_comparison(("gt", ("sin", ("times", ("pi",), turns)), _ZERO), event.id, {})

    def _constants(self, tree: Math) -> Iterator[Math]:
        model = self._model
        varying = {*self._roles.moving, *self._roles.clocks, *model.assignments, *model.reactions}
        leaves = (node for node in self._nodes([tree]) if node[0] in ("num", "name"))
        return (leaf for leaf in leaves if leaf[1] not in varying)

    def _widened(self, tree: Any) -> Any:
        """No step lands on an exact time, so `time == T` is made to hold for a moment."""
        if not isinstance(tree, tuple):
            return tree
        if tree[0] == "eq" and len(tree) == 3 and self._reads_time(tree):
            timed, other = tree[1:] if self._reads_time(tree[1]) else tree[:0:-1]
            moment = ("times", mathml.number(Fraction(1, 10**9)), ("plus", ("abs", other), _TIME))
            return ("and", ("geq", timed, other), ("leq", timed, ("plus", other, moment)))
        return tuple(map(self._widened, tree))

    def _watch_comparison(self, node: Math, owner: str, assignments: dict[str, Math]) -> None:
        for sides in (pair for pair in pairwise(node[1:]) if pair not in self._watched):
            self._watched.add(sides)
            left, right, seen = (self._parameter() for _ in range(3))
            for name, side in zip((left, right), sides, strict=True):
                self._rule(self._editor.model.createAssignmentRule(), name, side)
            self.comparisons.append(
                WatchedRelation(left, right, seen, owner, self._is_scheduled(node))
            )
            below, above = ("lt", *sides), ("gt", *sides)
            sign = ("piecewise", mathml.number(-1), below, _ONE, above, _ZERO)
            for condition in (below, above):
                self._stop_at(condition, {seen: sign, **assignments})

    def _stop_at(self, condition: Math, assignments: dict[str, Math], held: bool = True) -> None:
        """`held` says whether the condition counts as true just before the start."""
        event = self._editor.model.createEvent()
        event.setUseValuesFromTriggerTime(False)
        trigger = event.createTrigger()
        trigger.setMath(self._limited(condition))
        trigger.setInitialValue(held)
        trigger.setPersistent(True)
        _assign(event, {self.stops: ("plus", ("name", self.stops), _ONE), **assignments})

    def _limited(self, condition: Math) -> libsbml.ASTNode:
        is_early = ("lt", ("name", self.stops), mathml.number(MOST_STOPS))
        return mathml.write(("and", condition, is_early))

    def _parameter(self) -> str:
        name = self._editor.add_parameter(f"watch_{self._editor.model.getNumParameters()}", 0.0)
        self._editor.model.getParameter(name).setConstant(False)
        return name

    @staticmethod
    def _rule(rule: Any, name: str, tree: Math) -> None:
        rule.setVariable(name)
        rule.setMath(mathml.write(tree))


def _assign(event: Any, assignments: dict[str, Math]) -> None:
    for name, tree in assignments.items():
        assignment = event.createEventAssignment()
        assignment.setVariable(name)
        assignment.setMath(mathml.write(tree))

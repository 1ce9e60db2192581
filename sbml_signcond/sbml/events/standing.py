"""The model as it stands after its last event."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from sbml_signcond.network.notes import Note, NoteData, make_note
from sbml_signcond.network.text import decimal_text, quoted
from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.editing import Editor
from sbml_signcond.sbml.events.watching import WatchedFile, cannot_run
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.plain import Model
from sbml_signcond.sbml.roles import Roles

# Of the largest size that a variable has at the start or the end, this share is rounding.
_NOISE = 1e-9
_SMALLEST = 1e-100


@dataclass(frozen=True)
class Standing:
    """The outcome of a run, which the note `after_events` stores in full.

    Attributes
    ----------
    until
        No further event fired up to this time. It is None where a schedule shows that none will.
    time
        Just after the last event. It is None if none fired and no input switched.
    events, assigned
        The events that fired, and the ids that they set.
    values
        Those at that time, of all that has changed or was computed from what has.
    """

    until: str | None
    time: Fraction | None = None
    events: list[str] = field(default_factory=list)
    assigned: list[str] = field(default_factory=list)
    values: dict[str, Fraction] = field(default_factory=dict)

    def note(self) -> Note:
        return make_note(
            "after_events",
            until=filter(None, [self.until]),
            time=[] if self.time is None else [decimal_text(self.time)],
            events=self.events,
            assigned=self.assigned,
            ids=self.values,
            values=map(decimal_text, self.values.values()),
        )

    def as_recorded(self, data: NoteData) -> "Standing":
        """The outcome in the data of a note, if it differs from this only as two machines do."""
        try:
            values = dict(zip(data["ids"], map(_short_fraction, data["values"]), strict=True))
            time = _short_fraction(data["time"][0])
        except (LookupError, ValueError):
            return self
        if self.time is None or values.keys() != self.values.keys():
            return self
        pairs = [(time, self.time), *((x, self.values[name]) for name, x in values.items())]
        noise = 1e-3 * _NOISE * float(max(map(abs, self.values.values()), default=0))
        is_close = all(math.isclose(a, b, rel_tol=1e-5, abs_tol=noise) for a, b in pairs)
        return replace(self, time=time, values=values) if is_close else self

    def put_into(self, model: Model) -> Model:
        """The model that starts there. Its inputs go on from that time, and do not begin anew."""
        if self.time is None:
            return model
        later = ("plus", ("time",), mathml.number(self.time))

        def shifted(tree: Any) -> Any:
            if not isinstance(tree, tuple):
                return tree
            return later if tree == ("time",) else tuple(map(shifted, tree))

        def all_shifted(trees: Mapping[str, Math | None]) -> dict[str, Math]:
            return {name: shifted(tree) for name, tree in trees.items()}

        return replace(
            model.with_values(self.values),
            reactions={
                name: replace(
                    r,
                    law=shifted(r.law),
                    reactants=shifted(r.reactants),
                    products=shifted(r.products),
                )
                for name, r in model.reactions.items()
            },
            functions=all_shifted(model.functions),
            assignments=all_shifted(model.assignments),
            rate_rules=all_shifted(model.rate_rules),
        )


def _short_fraction(text: str) -> Fraction:
    return Fraction(repr(float(text)))


def run_events(document: Any, stored: Model, model: Model, given: Collection[str]) -> Standing:
    """Simulate a file with its events and inputs until no more fire.

    Parameters
    ----------
    document, stored
        The file, and what it says. Neither is changed.
    model
        The same under the model options, which apply from the start of the run.
    given
        The ids whose values those options replace.

    Raises
    ------
    UnsupportedError
        If the file cannot be simulated, or its events are not seen to end.
    """
    # NumPy is slow to load.
    from sbml_signcond.sbml.events import running

    file = WatchedFile(_with_options(document.clone(), stored, model, given))
    firings = running.find_last_event(file)
    until = None if firings.until is None else f"{firings.until:.2g}"
    if firings.last is None:
        return Standing(until)
    fired = (event for event in file.events if event.id in firings.events)
    assigned = list(dict.fromkeys(name for event in fired for name in event.assignments))
    roles = Roles.of(model)
    moving = roles.moving | roles.clocks
    quantities = {name: model.quantities[name] for name in _changed(model, {*moving, *assigned})}
    time, found = running.values_after(file, firings, quantities)
    if lost := [name for name, x in found.items() if name in moving and not math.isfinite(x)]:
        raise cannot_run(f"the run leaves no finite value of {quoted(lost, 4)}")
    noise = _NOISE * max((abs(found[name]) for name in roles.moving), default=0.0)
    values = {
        name: _rounded(x, noise) if name in moving else Fraction(f"{x:.14g}")
        for name, x in found.items()
        if math.isfinite(x)
    }
    if lost := [name for name in assigned if name not in values]:
        raise cannot_run(f"the events leave no finite value of {quoted(lost, 4)}")
    return Standing(until, Fraction(f"{time:.10g}"), firings.events, assigned, values)


def _with_options(document: Any, stored: Model, model: Model, given: Collection[str]) -> Any:
    editor = Editor(document)
    for name in given:
        value = model.quantities[name].value
        assert value is not None
        editor.set_value(model.quantities[name], float(value[1]))
        if name in stored.assignments:
            editor.hold(name)
    for name in model.held:
        if name in stored.assignments and name not in given:
            start = editor.model.createInitialAssignment()
            start.setSymbol(name)
            start.setMath(mathml.write(stored.assignments[name]))
        editor.hold(name)
        for event in editor.model.getListOfEvents():
            event.removeEventAssignment(name)
    for name, reaction in stored.reactions.items():
        # An option changes a reaction only to knock it out.
        if model.reactions.get(name) != reaction:
            editor.set_law(name, mathml.number(0))
    return document


def _changed(model: Model, sources: set[str]) -> list[str]:
    """These ids, and those whose initial values they give: such a value is not computed anew."""
    maths = {**model.assignments, **{name: r.law for name, r in model.reactions.items()}}
    sources = sources | {name for name, tree in maths.items() if _mentions_time(tree)}
    return [
        name
        for name, quantity in model.quantities.items()
        if name not in model.assignments
        and not sources.isdisjoint(model.reads([name, quantity.compartment or name], True))
    ]


def _mentions_time(tree: Any) -> bool:
    return isinstance(tree, tuple) and (tree == ("time",) or any(map(_mentions_time, tree)))


def _rounded(value: float, noise: float) -> Fraction:
    """What has decayed into rounding stays positive: as negative it would range over all reals."""
    if -noise <= value < _SMALLEST and value != 0:
        value = max(abs(value), _SMALLEST)
    return Fraction(f"{value:.10g}")

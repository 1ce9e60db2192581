"""What a result says about the stored constants, for the terminal, the page and Python."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sbml_signcond.evidence.stored import State
from sbml_signcond.record import Record
from sbml_signcond.report.names import Names
from sbml_signcond.report.pictures.scales import log10, rounded
from sbml_signcond.report.room import FULL, Room
from sbml_signcond.report.wording import counted

_LEAD = "At the stored constants"
_HOW = {
    "verdict": "the verdict allows no more",
    "class": "the initial state's totals leave no room for a positive state",
    "elimination": "by exact elimination and root isolation",
    "bisection": "by interval bisection over all positive values",
}


def headline(record: Record) -> str | None:
    """One sentence to stand beside the verdict."""
    stored, states = record.stored, record.states
    if stored is None:
        return None
    if states is None or (stored.missing and not record.count_complete):
        lead = "no steady states were sought" if states is None else "the search gave no answer"
        return f"{_LEAD}: {lead}, as {stored.missing}."
    where = " and totals" * bool(stored.totals)
    switch = {0: "", 1: "", 2: "bistable. "}.get(record.stable_states or 0, "multistable. ")
    inside = _inside(record, [state for state in states if state.positive])
    edge = [state for state in states if not state.positive and not state.negative]
    boundary = f" On the boundary, where something is zero: {_found(edge)}." if edge else ""
    return (
        f"{_LEAD}{where}: {switch}{inside[0].upper() + inside[1:] if switch else inside}.{boundary}"
    )


def _inside(record: Record, states: Sequence[State]) -> str:
    if not states:
        if record.count_complete:
            return "no positive steady state"
        return "no positive steady state was proven, and none ruled out"
    if any(state.continuum for state in states):
        return "a continuum of positive steady states"
    count = counted(len(states), "positive steady state")
    return f"{'exactly' if record.count_complete else 'at least'} {count} ({_kinds(states)})"


def _found(states: Sequence[State]) -> str:
    single = [state for state in states if not state.continuum]
    parts = [f"at least {counted(len(single), 'steady state')} ({_kinds(single)})"] * bool(single)
    return " and ".join(parts + ["a continuum of steady states"] * (len(single) < len(states)))


def _kinds(states: Sequence[State]) -> str:
    words = [state.stability for state in states]
    names = {"stable": "stable", "unstable": "unstable", None: "of undecided stability"}
    if len(states) == 1:
        return names[words[0]]
    return ", ".join(f"{words.count(key)} {name}" for key, name in names.items() if key in words)


def remarks(record: Record, room: Room = FULL) -> Iterator[str]:
    """What is proven of the listed states, and what is not."""
    stored, states = record.stored, record.states
    if stored is None or states is None:
        return
    if room.full and any(state.stability for state in states):
        yield "The states and their stability are proven. Stable means against small disturbances."
    if record.system and any(note.code == "delays" for note in record.caveats):
        yield "Nothing is claimed about stability, as the model has delays."
    elif any(not state.stability and not state.continuum for state in states):
        yield "Undecided stability: the linear approximation is neutral, missing or too large."
    is_open = not stored.missing and not any(s.positive and s.continuum for s in states)
    if room.full and stored.counted_by:
        yield f"The count of positive states is complete: {_HOW[stored.counted_by]}."
    elif room.full and is_open:
        yield "There may be further positive states."
    if stored.missing and record.count_complete:
        yield f"No states on the boundary were sought, as {stored.missing}."
    for size in sorted({state.continuum for state in states} - {0}):
        numbers = [str(n) for n, state in enumerate(states, 1) if state.continuum == size]
        subject = "State {} is" if len(numbers) == 1 else "States {} are each"
        yield (
            f"{subject.format(', '.join(numbers))} one point of a continuum with "
            f"{counted(size, 'dimension')}."
        )
    for number, state in enumerate(states, 1):
        if state.negative:
            below = Names(record).doing(state.negative, "is", "are", 4)
            yield f"The flow leads to state {number}, which does not count: {below} negative."
    if stored.singular:
        yield (
            "The search also came to rest where the Jacobian is singular, which suggests "
            "a continuum or a bifurcation point. That is numerical."
        )


@dataclass(frozen=True)
class Grid:
    """A column for each state. `rows` has the variables, those that differ most first."""

    heads: list[str]
    rows: list[tuple[str, ...]]
    foot: list[tuple[str, ...]]


def grid(states: Sequence[State]) -> Grid:
    def spread(name: str) -> float:
        values = [state.values[name] for state in states]
        inner = [log10(s.values[name]) for s in states if s.positive and s.values[name] != "0"]
        logs = inner if len(inner) > 1 else [log10(value) for value in values if value != "0"]
        return max(logs) - min(logs) + 0.5 * ("0" in values) if logs else -1.0

    names = sorted(states[0].values, key=spread, reverse=True)
    places = ("positive" if s.positive else "outside" if s.negative else "boundary" for s in states)
    foot = [("stability", *(s.stability or "undecided" for s in states)), ("where", *places)]
    return Grid(
        [f"state {number}" for number in range(1, len(states) + 1)],
        [(name, *(rounded(state.values[name]) for state in states)) for name in names],
        foot[:1] if all(state.positive for state in states) else foot,
    )

"""What a result says about the stored constants, for the terminal, the page and Python."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sbml_signcond.errors import UsageError
from sbml_signcond.evidence.stored import State
from sbml_signcond.network.text import listing
from sbml_signcond.record import Record
from sbml_signcond.report.pictures.scales import log10, rounded
from sbml_signcond.report.text import one_line
from sbml_signcond.report.wording import counted

if TYPE_CHECKING:
    import pandas

_LEAD = "At the stored constants"
_HOW = {
    "verdict": "the verdict allows no more",
    "class": "the initial state's totals leave no room for a positive state",
    "elimination": "by exact elimination and root isolation",
    "bisection": "by interval bisection over all positive values",
}
_MOST_ROWS, _MOST_COLUMNS = 8, 6


def headline(record: Record) -> str | None:
    """One sentence to stand beside the verdict."""
    stored, states = record.stored, record.states
    if stored is None:
        return None
    if states is None or (stored.missing and not record.count_complete):
        return f"{_LEAD}: no steady states were sought, as {stored.missing}."
    where = ", with the initial state's totals" * bool(stored.totals)
    switch = {0: "", 1: "", 2: "bistable. "}.get(record.stable_states or 0, "multistable. ")
    inside = _inside(record, [state for state in states if state.positive])
    edge = [state for state in states if not state.positive and not state.negative]
    boundary = f" On the boundary: {_found(edge)}." if edge else ""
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


def remarks(record: Record) -> Iterator[str]:
    """What is proven of the listed states, and what is not."""
    stored, states = record.stored, record.states
    if stored is None or states is None:
        return
    if any(state.stability for state in states):
        yield "The states and their stability are proven. Stable means against small changes."
    if record.system and any(note.code == "delays" for note in record.caveats):
        yield "Nothing is claimed about stability, as the model has delays."
    elif any(not state.stability and not state.continuum for state in states):
        yield "Stability is undecided where the linear approximation is neutral or does not exist."
    if stored.counted_by:
        yield f"The count of positive states is complete: {_HOW[stored.counted_by]}."
    elif not stored.missing and not any(state.positive and state.continuum for state in states):
        yield "There may be further positive states."
    if stored.missing and record.count_complete:
        yield f"No states on the boundary were sought, as {stored.missing}."
    for number, state in enumerate(states, 1):
        if state.continuum:
            size = counted(state.continuum, "dimension")
            yield f"State {number} is one point of a continuum with {size}."
        if state.negative:
            names = listing(state.negative, 4)
            yield f"The flow leads to state {number}, which does not count: {names} is negative."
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
    return Grid(
        [f"state {number}" for number in range(1, len(states) + 1)],
        [(name, *(rounded(state.values[name]) for state in states)) for name in names],
        [("stability", *(s.stability or "undecided" for s in states)), ("where", *places)],
    )


def lines(record: Record) -> Iterator[str]:
    """The table of the terminal's answer."""
    if not (states := record.states):
        return
    whole, order = grid(states), list(states[0].values)
    shown = sorted(whole.rows[:_MOST_ROWS], key=lambda row: order.index(row[0]))
    # Stable states are the ones to see, where there is no room for all.
    ranked = sorted(range(len(states)), key=lambda n: states[n].stability != "stable")
    columns = sorted(ranked[:_MOST_COLUMNS])
    rows = [("", *whole.heads), *shown, *whole.foot]
    width = max(len(one_line(row[0])) for row in rows)
    yield "Steady states at the stored constants:"
    for name, *cells in rows:
        yield f"  {one_line(name):<{width}}" + "".join(f"  {cells[n]:>12}" for n in columns)
    parts = [f"{len(shown)} of the {len(order)} variables"] * (len(shown) < len(order))
    parts += [f"{len(columns)} of the {len(states)} states"] * (len(columns) < len(states))
    if parts:
        yield f"These are {' and '.join(parts)}; --json has all."


def frame(record: Record) -> "pandas.DataFrame":
    """A row for each state, with a column of floats for each variable."""
    import pandas

    if record.states is None:
        why = record.stored.missing if record.stored else "they were not sought"
        raise UsageError(f"This result has no states at the stored constants: {why}.", "no_states")
    names = [item.id for item in record.network.species] if record.network else []
    rows = [[float(rounded(state.values[name], 17)) for name in names] for state in record.states]
    index = pandas.RangeIndex(1, len(rows) + 1, name="state")
    return pandas.DataFrame(rows, index, names, dtype=float)

"""What a result says about the stored constants, for the terminal, the page and Python."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from msgspec import structs

from sbml_signcond.findings.stored_states.evidence import State, Stored
from sbml_signcond.presentation.detail import FULL, Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.numbers import clipped, log10, rounded
from sbml_signcond.presentation.wording import counted
from sbml_signcond.results.record import Record

_LEAD = "At the stored constants"
# In characters: all conditions of a sentence, one of them, and one in the full list.
_SENTENCE, _LONGEST_IN_SENTENCE, _LONGEST = 160, 60, 200
_HOW = {
    "verdict": "the verdict allows no more",
    "class": "the initial state's totals leave no room for a positive state",
    "elimination": "by exact elimination and root isolation",
    "bisection": "by interval bisection over all positive values",
}


def headline(record: Record) -> str | None:
    """How many steady states the stored constants give, to stand below the verdict."""
    stored, states = record.stored, record.states
    if stored is None:
        return None
    if states is None or (stored.missing and not record.count_complete):
        lead = "no steady states were sought" if states is None else "the search gave no answer"
        return f"{_LEAD}: {lead}, as {stored.missing}."
    where = " and totals" if stored.totals else ""
    switch = {0: "", 1: "", 2: "bistable"}.get(record.stable_states or 0, "multistable")
    if switch:
        positive = sum(state.positive and state.stability == "stable" for state in states)
        switch += ". " if positive > 1 else ", counting states that are not positive. "
    inside = _inside(record, [state for state in states if state.positive])
    sentences = [f"{_LEAD}{where}: {switch}{inside[0].upper() + inside[1:] if switch else inside}."]
    if beyond := [state for state in states if state.is_beyond]:
        sentences.append(_beyond(beyond))
    if boundary := [state for state in states if _place(state) == "boundary"]:
        sentences.append(f"On the boundary, where something is zero: {_found(boundary)}.")
    return " ".join(sentences)


def in_brief(record: Record) -> str:
    """The proven states in a few words, for a table. Empty if nothing is proven."""
    if record.states is None:
        return ""
    positive = [state for state in record.states if state.positive]
    boundary = [state for state in record.states if _place(state) == "boundary"]
    region = " in a region" if _limits(record) else ""
    parts = []
    if any(state.continuum for state in positive):
        parts.append(f"a continuum of positive ones{region}")
    elif positive:
        bound = "exactly" if record.count_complete else "at least"
        parts.append(f"{bound} {len(positive)} positive{region} ({_kinds(positive)})")
    elif record.count_complete:
        parts.append(f"no positive one{region}")
    if any(state.continuum for state in boundary):
        parts.append("a continuum on the boundary")
    elif boundary:
        parts.append(f"at least {len(boundary)} on the boundary ({_kinds(boundary)})")
    if parts and not (positive or record.count_complete):
        parts.append("positive ones not ruled out")
    return "; ".join(parts)


def has_more_to_say(record: Record) -> bool:
    """Whether the `headline` tells anything that `in_brief` does not."""
    is_beyond = any(state.is_beyond for state in record.states or ())
    return is_beyond or bool(_limits(record)) or not in_brief(record)


def _inside(record: Record, states: Sequence[State]) -> str:
    limits = _limits(record)
    where = f" where {_conditions(record, limits)}" if limits else ""
    if not states:
        if record.count_complete:
            return f"no positive steady state{where}"
        return f"no positive steady state{where} was proven, and none ruled out"
    if any(state.continuum for state in states):
        return f"a continuum of positive steady states{where}"
    count = counted(len(states), "positive steady state")
    return f"{'exactly' if record.count_complete else 'at least'} {count} ({_kinds(states)}){where}"


def _limits(record: Record) -> list[str]:
    """The expressions that must be positive for the count to hold, if it depends on any."""
    stored, network = record.stored, record.network
    if stored is None or network is None:
        return []
    if not stored.restrictions:
        # Version 0.2.0 did not store them, and never looked beyond.
        domain = (factor.written for factor in network.factors if factor.kind == "difference")
        stored = structs.replace(stored, restrictions=[*(a.id for a in network.assigned), *domain])
    return stored.restrictions if stored.limits_count(record.states or ()) else []


def _conditions(record: Record, restrictions: Sequence[str]) -> str:
    """As many restrictions as fit a sentence, first those that a listed state breaks."""
    broken = {name for state in record.states or () for name in (*state.negative, *state.edge)}
    ordered = sorted(restrictions, key=lambda name: name not in broken)
    texts = [f"{text} > 0" for text in _written(record, ordered, _LONGEST_IN_SENTENCE)]
    fitting = sum(length <= _SENTENCE for length in accumulate(map(len, texts)))
    if rest := len(texts) - fitting:
        texts[fitting:] = [
            f"{counted(rest, 'further value')} {'is' if rest == 1 else 'are'} positive"
        ]
    return _joined(texts)


def _written(record: Record, restrictions: Sequence[str], longest: int) -> list[str]:
    names = Names(record)
    return [clipped(names.formula(name), longest) for name in restrictions]


def _joined(texts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def _place(state: State) -> str:
    if state.is_beyond:
        return "beyond" if state.negative else "edge"
    return "positive" if state.positive else "outside" if state.negative else "boundary"


def _beyond(states: Sequence[State]) -> str:
    places = {_place(state) for state in states}
    lead = "On the edge of that region"
    if "beyond" in places:
        lead = "Beyond that region or on its edge" if "edge" in places else "Beyond that region"
    if not any(state.is_meaningful for state in states):
        lead += ", and not counted"
    return f"{lead}: {_found(states)}."


def _found(states: Sequence[State]) -> str:
    single = [state for state in states if not state.continuum]
    parts = []
    if single:
        parts.append(f"at least {counted(len(single), 'steady state')} ({_kinds(single)})")
    if len(single) < len(states):
        parts.append("a continuum of steady states")
    return " and ".join(parts)


def _kinds(states: Sequence[State]) -> str:
    words = [state.stability for state in states]
    names = {"stable": "stable", "unstable": "unstable", None: "of undecided stability"}
    if len(states) == 1:
        return names[words[0]]
    return ", ".join(f"{words.count(key)} {name}" for key, name in names.items() if key in words)


def remarks(record: Record, detail: Detail = FULL) -> Iterator[str]:
    """What is proven of the listed states, and what is not."""
    stored, states = record.stored, record.states
    if stored is None or states is None:
        return
    if detail.full and any(state.stability for state in states):
        yield "The states and their stability are proven. Stable means against small disturbances."
    if record.system and any(note.code == "delays" for note in record.caveats):
        yield "Nothing is claimed about stability, as the model has delays."
    elif any(not state.stability and not state.continuum for state in states):
        yield "Undecided stability: the linear approximation is neutral, missing or too large."
    is_open = not stored.missing and not any(s.positive and s.continuum for s in states)
    if detail.full and stored.counted_by:
        yield from _completeness(record, stored, stored.counted_by)
    elif detail.full and is_open:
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
        # There can be many past a pole, and the headline says that they do not count.
        is_aside = state.is_beyond and not state.is_meaningful
        if (state.negative or state.edge) and (detail.full or not is_aside):
            yield _why_not_positive(record, number, state)
    if stored.singular:
        yield (
            "The search also came to rest where the Jacobian is singular, which suggests "
            "a continuum or a bifurcation point. That is numerical."
        )


def _completeness(record: Record, stored: Stored, method: str) -> Iterator[str]:
    if not (limits := _limits(record)):
        yield f"The count of positive states is complete: {_HOW[method]}."
        return
    conditions = _joined([f"{text} > 0" for text in _written(record, limits, _LONGEST)])
    yield f"The count of positive states is complete where {conditions}: {_HOW[method]}."
    if stored.all_counted_by:
        yield f"No further state has positive variables: {_HOW[stored.all_counted_by]}."
    else:
        yield "There may be further states beyond that region, or on its edge."


def _why_not_positive(record: Record, number: int, state: State) -> str:
    names = state.negative or state.edge
    texts = _written(record, names[:3], _LONGEST_IN_SENTENCE)
    if len(names) > len(texts):
        texts.append(f"{len(names) - len(texts)} more")
    subject = f"{_joined(texts)} {'is' if len(names) == 1 else 'are'}"
    if not state.negative:
        return f"At state {number}, {subject} zero, or too near it to tell."
    if not state.is_beyond:
        return f"State {number} does not count: {subject} negative."
    if state.admissible:
        return f"At state {number}, {subject} negative, which the model's laws allow."
    return f"State {number} does not count, as it may have no meaning: {subject} negative."


def prominence(state: State) -> tuple[bool, bool]:
    """A key that sorts first the states that count, and among those the stable ones."""
    return state.is_beyond and not state.is_meaningful, state.stability != "stable"


@dataclass(frozen=True)
class Grid:
    """A column for each state. `rows` has the variables, those that differ most first."""

    heads: list[str]
    rows: list[tuple[str, ...]]
    foot: list[tuple[str, ...]]


def grid(states: Sequence[State]) -> Grid:
    def spread(name: str) -> float:
        """By how many decades the states differ in this variable."""
        values = [state.values[name] for state in states]
        inner = [log10(s.values[name]) for s in states if s.positive and s.values[name] != "0"]
        logs = inner if len(inner) > 1 else [log10(value) for value in values if value != "0"]
        if not logs:
            return -1.0
        return max(logs) - min(logs) + (0.5 if "0" in values else 0.0)

    names = sorted(states[0].values, key=spread, reverse=True)
    places = map(_place, states)
    foot = [("stability", *(s.stability or "undecided" for s in states)), ("where", *places)]
    return Grid(
        [f"state {number}" for number in range(1, len(states) + 1)],
        [(name, *(rounded(state.values[name]) for state in states)) for name in names],
        foot[:1] if all(state.positive for state in states) else foot,
    )

"""The sentences about a simulation from the stored start."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from sbml_signcond.errors import option
from sbml_signcond.findings.long_run.evidence import Run
from sbml_signcond.presentation.detail import USUAL, Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.results.record import Record
from sbml_signcond.system.numbers import fraction

_NOT_MADE = {
    "values": "some constants or initial values are missing",
    "delays": "the model has delays",
    "static": "no variable has a differential equation",
    "size": "the model has too many variables",
}


def why_not_made(run: Run | None) -> str:
    if run is None:
        return f"the model was not simulated, as with {option('quick')} or if it cannot be read"
    return _NOT_MADE.get(run.missing or "", "the model was not simulated")


def ranked(run: Run) -> list[str]:
    """The ids that have a course: first the one asked for, then those that tell most."""
    if run.course is None:
        return []
    course = run.orbit or run.course
    converged = run.minima or run.values or course.values

    def interest(key: str) -> tuple[bool, bool, bool, float, float]:
        low, high = min(course.values[key]), max(course.values[key])
        size = max(high, -low)
        swing = round((high - low) / size, 1) if size else 0.0
        is_news = run.outcome == "grows" and key in run.growing
        return key == run.shown, is_news, key in converged, min(swing, 0.5), high - low

    return sorted(course.values.keys() & run.course.values.keys(), key=lambda k: (interest(k), k))[
        ::-1
    ]


def statement(record: Record, detail: Detail) -> str | None:
    """The line or two of the short answer."""
    if (run := record.run) is None:
        return None
    if run.course is None:
        # The sentence on the stored constants tells of missing values.
        is_told = run.missing == "values" and record.states is None
        return None if is_told else f"No simulation was made, as {why_not_made(run)}."
    if detail.full:
        return " ".join([outcome(record, run, detail), *remarks(record, run, detail)])
    # The table at a glance has the outcome, but no room for a point that is not listed.
    is_unlisted = run.outcome == "settles" and not final_state(record, run)
    return outcome(record, run, detail) if is_unlisted or run.negative or not run.outcome else None


def headline(record: Record) -> Iterator[str]:
    """For the first lines of an answer: an oscillation, or a pulse where nothing can last."""
    if (run := record.run) is None:
        return
    names, detail, what = Names(record), replace(USUAL, names=2), None
    if run.outcome == "oscillates":
        what = "it oscillates" + (f", while {_growth(run, names, detail)}" if run.growing else "")
    elif record.verdict == "none" and (pulses := _pulses(run)):
        what = names.doing(pulses, "rises and then dies away", "rise and then die away", 2)
    if what:
        yield f"{_setting(record, run)}, {what}."


def _pulses(run: Run) -> list[str]:
    """The variables that at least double, and then settle at zero."""
    if run.outcome != "settles" or run.course is None or run.negative:
        return []
    ends, courses = run.values or {}, run.course.values
    return [k for k in ranked(run) if ends.get(k) == 0 and max(courses[k]) > 2 * abs(courses[k][0])]


def _setting(record: Record, run: Run) -> str:
    """Where the run began, with all that limits its meaning."""
    start, conditions = "the stored start", ["numerical"]
    if "petab_carried" in record.notes:
        start = "a start that is not the experiment's"
    if record.options.after_events:
        start = "the state after the events"
    elif "events" in record.notes:
        conditions.append("before any event")
    if "set_values" in record.notes:
        conditions.append("with the values set")
    if run.inputs:
        conditions.append("inputs held" if run.inputs == "held" else "inputs varying in time")
    return f"From {start} ({', '.join(conditions)})"


def outcome(record: Record, run: Run, detail: Detail) -> str:
    """What the run does."""
    names = Names(record)
    text = f"{_setting(record, run)}: {_what(record, run, names, detail)}."
    if run.negative:
        text += f" {names.doing(run.negative, 'turns', 'turn', detail.names)} negative."
    return text


def _what(record: Record, run: Run, names: Names, detail: Detail) -> str:
    if run.outcome == "settles":
        return _settling(record, run, names, detail)
    if run.outcome == "grows":
        return _growth(run, names, detail)
    if run.outcome == "oscillates":
        text = f"it oscillates with period {_time(run, run.period)}{_swing(run, names)}"
        return f"{text}, while {_growth(run, names, detail)}" if run.growing else text
    end = _time(run, run.end)
    if run.outcome == "irregular":
        return f"it stays bounded but does not repeat itself, up to time {end}"
    if run.missing == "failed":
        return f"the simulation stops at time {end}, where a rate is undefined or too abrupt"
    return f"the simulation shows no clear outcome by time {end}"


def _time(run: Run, time: float | None) -> str:
    return f"{float(f'{time:.4g}'):g} {run.time_unit or ''}".strip()


def final_state(record: Record, run: Run) -> int | None:
    """The number of the listed state at which the run ends, up to the integrator's error."""
    if run.state or not run.values or run.course is None:
        return run.state
    sizes = {key: max(map(abs, course)) for key, course in run.course.values.items()}

    def agrees(key: str, listed: str) -> bool:
        if run.values is None or key not in run.values:
            return False
        exact = fraction(listed)
        error = abs(Fraction(run.values[key]) - exact)
        return error <= abs(exact) / 10**6 + Fraction(sizes.get(key, 0)) / 10**9

    for number, state in enumerate(record.states or (), 1):
        if state.continuum and all(agrees(*item) for item in state.values.items()):
            return number
    return None


def _settling(record: Record, run: Run, names: Names, detail: Detail) -> str:
    states, values = record.states or [], run.values or {}
    caution = ", but any disturbance may lead away" if run.unstable else ""
    if number := final_state(record, run):
        return f"it settles at state {number}{caution}"
    keys = [key for key in ranked(run) if key in values]
    shown = [f"{names.of(key)} = {values[key]:.6g}" for key in keys[: min(3, detail.names)]]
    if len(keys) > len(shown):
        shown.append("...")
    where = ", which is not a listed state" if states else ""
    if any(state.continuum for state in states):
        where = ", not at the point that is listed for a continuum"
    return f"it settles at {', '.join(shown)}{where}{caution}"


def _swing(run: Run, names: Names) -> str:
    low, high = run.minima or {}, run.maxima or {}
    key = next((key for key in ranked(run) if key in low and key in high), None)
    return f", {names.of(key)} between {low[key]:.4g} and {high[key]:.4g}" if key else ""


def _growth(run: Run, names: Names, detail: Detail) -> str:
    parts = []
    if rising := [key for key in run.growing if key not in run.falling]:
        unit = " in amount" if set(run.in_amount).intersection(rising) else ""
        parts.append(f"{names.doing(rising, 'grows', 'grow', detail.names)}{unit} without bound")
    if run.falling:
        parts.append(f"{names.doing(run.falling, 'falls', 'fall', detail.names)} without bound")
    return ", and ".join(parts)


def remarks(record: Record, run: Run, detail: Detail) -> Iterator[str]:
    """What the page and `--full` add."""
    names = Names(record)
    if run.drifting:
        drifts = names.doing(run.drifting, "was", "were", detail.names)
        yield f"{drifts} still drifting at the end, with no effect on the cycle."
    if run.left_out:
        yield f"The run leaves out {names.listed(run.left_out, detail.names)}."
    if run.inputs == "followed":
        yield "The run follows the time-dependent inputs, while the steady states have them held."
    if run.period and not run.time_unit:
        yield "The file declares no unit of time."


def period(run: Run) -> str:
    """For a table. Inputs that vary may well be what drives the cycle."""
    driven = ", with the inputs varying" if run.inputs == "followed" else ""
    return f"yes, period {_time(run, run.period)}{driven}"


def in_brief(record: Record, run: Run) -> str:
    """A few words for a table, whose head says that events are set aside."""
    names, detail = Names(record), replace(USUAL, names=2)
    if run.outcome == "settles":
        number = final_state(record, run)
        parts = [f"settles at state {number}" if number else "settles"]
        parts += ["but any disturbance may lead away"] if run.unstable else []
    elif run.outcome == "oscillates":
        parts = [f"oscillates{_swing(run, names)}", _growth(run, names, detail)]
    elif run.outcome == "grows":
        parts = [_growth(run, names, detail)]
    else:
        parts = [f"bounded but irregular up to time {_time(run, run.end)}"]
    if run.inputs == "followed":
        parts.append("with the inputs varying")
    if "petab_carried" in record.notes:
        parts.append("not from the experiment's start")
    return ", ".join(filter(None, parts))

"""Shows where a simulation from the stored start goes."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import TYPE_CHECKING, ClassVar

from sbml_signcond.errors import UsageError, option
from sbml_signcond.findings.long_run import wording
from sbml_signcond.findings.long_run.evidence import Run, TimeCourse
from sbml_signcond.findings.view import StateRow, View
from sbml_signcond.presentation.blocks import AnyBlock, Heading, Paragraph, Section, table
from sbml_signcond.presentation.detail import FULL, Detail
from sbml_signcond.presentation.index import IndexCell, IndexColumn, IndexFilter, ModelRow
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.plots import LinePlot, Series, line_plot
from sbml_signcond.presentation.wording import no_figure
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas

_LINES = 5
_TITLE = "Where it goes"


def _with_course(record: Record, code: str) -> tuple[Run, TimeCourse]:
    if record.run is None or record.run.course is None:
        why = wording.why_not_made(record.run)
        if code == "no_figure":
            raise no_figure("run", why)
        raise UsageError(f"This result has no time course: {why}.", code)
    return record.run, record.run.course


def _frame(record: Record) -> "pandas.DataFrame":
    """The time course, with a column for each variable and each assigned species."""
    import pandas

    _, course = _with_course(record, "usage")
    return pandas.DataFrame(course.values, pandas.Index(course.times, name="time"))


def _figure(record: Record, show: str | None = None) -> list[LinePlot]:
    run, course = _with_course(record, "no_figure")
    if show is not None and show not in course.values:
        names = Names(record)
        named = [key for key in course.values if names.given_to(key) == show]
        if len(named) != 1:
            close = "".join(
                f" Did you mean '{key}'?" for key in get_close_matches(show, course.values, 1)
            )
            raise UsageError(
                f"The run has no values of '{show}'.{close} For a value that a rule assigns, "
                f"analyse the model with {option('show')}."
            )
        show = named[0]
    return list(_plots(record, run, course, show or run.shown))


def _plots(record: Record, run: Run, course: TimeCourse, show: str | None) -> Iterator[LinePlot]:
    """The time course, and a phase plot if the model keeps moving."""
    names, ranked = Names(record), wording.ranked(run)
    if not ranked or len(course.times) < 2:
        return
    is_chosen = show in course.values
    keys = [show] if show and is_chosen else _alike(course, ranked)
    lines = [
        Series(names.of(k), list(zip(course.times, course.values[k], strict=True))) for k in keys
    ]
    time = f"time ({run.time_unit})" if run.time_unit else "time"
    label = names.of(keys[0]) if len(keys) == 1 else "value"
    yield line_plot("Time course (numerical)", time, label, lines)
    if run.outcome not in ("oscillates", "irregular"):
        return
    orbit = run.orbit or course
    first = show if show and show in orbit.values else ranked[0]
    others = [key for key in ranked if key != first and key not in (*run.growing, *run.drifting)]
    if first in orbit.values and first in course.values and others:
        second = min(others[:8], key=lambda key: _correlation(orbit, first, key))
        paths = {"from the start": course, "cycle": run.orbit}
        lines = [
            Series(name, list(zip(path.values[first], path.values[second], strict=True)))
            for name, path in paths.items()
            if path
        ]
        yield line_plot("Phase plot (numerical)", names.of(first), names.of(second), lines)


def _alike(course: TimeCourse, ranked: Sequence[str]) -> list[str]:
    """The first few variables that can be read on the axis of the very first."""
    sizes = {key: max(map(abs, course.values[key])) for key in ranked}
    first = sizes[ranked[0]]
    return [key for key in ranked if first / 20 <= sizes[key] <= first * 20][:_LINES]


def _correlation(course: TimeCourse, first: str, second: str) -> float:
    """Two variables that move together would flatten a cycle to a line."""
    from statistics import StatisticsError, correlation

    try:
        return abs(correlation(course.values[first], course.values[second]))
    except (StatisticsError, OverflowError):
        return 1.0


def _tables(record: Record, run: Run, detail: Detail) -> Iterator[AnyBlock]:
    names = Names(record)
    heads = {"variable": "code", "name": "text"}
    if run.minima and run.maxima:
        ranges = [
            (key, names.given_to(key), f"{low:.4g}", f"{run.maxima[key]:.4g}")
            for key, low in run.minima.items()
            if key in run.maxima
        ]
        heads |= {"least": "number", "greatest": "number"}
        yield table("Over one period", heads, ranges, most=detail.rows, folded=len(ranges) > 12)
    elif run.values and run.state is None:
        ends = [(key, names.given_to(key), f"{x:.6g}") for key, x in run.values.items()]
        caption = "Where the other variables settle" if run.growing else "Where it settles"
        heads |= {"value": "number"}
        yield table(caption, heads, ends, most=detail.rows, folded=len(ends) > 12)


def _index_cell(row: ModelRow) -> IndexCell | None:
    if (outcome := row["long_run"]) is None:
        return None
    period = f"period {row['period']:.4g}" if row["period"] else ""
    return IndexCell(outcome, period, "What a simulation from the stored start does. Numerical.")


class LongRunView(View):
    frames: ClassVar = {"run": _frame}
    figures: ClassVar = {"run": _figure}
    index_columns = (IndexColumn("long_run", "Long run", _index_cell, position=25),)
    index_filters = (
        IndexFilter.of("long_run", "Long run", 25, "What do they do as stored? (simulated)"),
    )

    def statements(self, record: Record, detail: Detail) -> Iterator[str]:
        if text := wording.statement(record, detail):
            yield text

    def state_rows(self, record: Record, detail: Detail) -> Iterator[StateRow]:
        """A point of a continuum would otherwise pass for the end of the run."""
        run, states = record.run, record.states or []
        if run and run.outcome == "settles" and any(state.continuum for state in states):
            end, numbers = wording.final_state(record, run), range(1, len(states) + 1)
            yield StateRow("run ends here", ["yes" if n == end else "no" for n in numbers])

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if record.run and detail.full and (blocks := list(_tables(record, record.run, detail))):
            yield Section("run", _TITLE, blocks, 25, "numerical")

    def page_sections(self, record: Record) -> Iterator[Section]:
        if (run := record.run) is None or run.course is None:
            return
        blocks: list[AnyBlock] = [Paragraph(wording.outcome(record, run, FULL))]
        for number, plot in enumerate(_plots(record, run, run.course, run.shown)):
            blocks += [Heading("Phase plot"), plot] if number else [plot]
        blocks += _tables(record, run, FULL)
        blocks += [Paragraph(text, quiet=True) for text in wording.remarks(record, run, FULL)]
        yield Section("run", _TITLE, blocks, 52 if record.witness else 25, "numerical")


VIEW = LongRunView()

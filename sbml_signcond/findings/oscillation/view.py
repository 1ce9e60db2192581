"""Shows a Hopf point, the values at which the model oscillates, and that oscillation."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from sbml_signcond.base.source import Source
from sbml_signcond.findings.oscillation.evidence import HopfPoint, Oscillation, SimulatedCycle
from sbml_signcond.findings.view import View
from sbml_signcond.network.text import listing
from sbml_signcond.presentation.blocks import AnyBlock, Paragraph, Section, table
from sbml_signcond.presentation.detail import FULL, Detail
from sbml_signcond.presentation.index import IndexColumn, IndexFilter, ModelRow
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.numbers import rounded
from sbml_signcond.presentation.plots import LinePlot, Series, line_plot
from sbml_signcond.presentation.wording import no_figure, proviso
from sbml_signcond.results.record import Record
from sbml_signcond.system.numbers import NumberData

if TYPE_CHECKING:
    import pandas
_TITLE, _POSITION = "Oscillation", 45
_LINES, _PERIODS = 5, 3
_CHOICES = {
    "stored": "as published (simulated)",
    "possible": "Hopf point at some values",
    "impossible": "no Hopf point",
    "open": "Hopf point not decided",
}
_BIRTH = {
    True: "small stable oscillations branch off there",
    False: "the small oscillations near it are unstable",
    None: "whether the small oscillations near it are stable is not decided",
}


def _stored(record: Record) -> dict[str, str]:
    """The stored parameters and initial values, as text."""
    values = dict[str, NumberData | None](record.network.parameters if record.network else {})
    if record.system:
        values |= {key: item.value for key, item in record.system.parameters.items()}
        values |= {key: item.initial for key, item in record.system.variables.items()}
    return {key: rounded(x) for key, x in values.items() if isinstance(x, str)}


def _variables(record: Record) -> set[str]:
    return {item.id for item in record.network.species} if record.network else set()


def _label(record: Record, key: str, is_factor: bool = False) -> str:
    name = Names(record).of(key)
    if is_factor:
        return f"the factor on {name}"
    return f"the initial {name}" if key in _variables(record) else name


def _settings(
    record: Record, values: Mapping[str, str], factors: Mapping[str, str], most: int
) -> str:
    items = [f"{_label(record, key, True)} = {x}" for key, x in factors.items()]
    items += [f"{_label(record, key)} = {x}" for key, x in values.items()]
    return listing(items, most)


def _crossing(record: Record, point: HopfPoint) -> str:
    """Coming from the stored value: for example `unstable as k rises past 2 (stored: 1)`."""
    stored = "1" if point.is_factor else _stored(record).get(point.varied)
    rises = point.is_stable_below
    if stored and Fraction(stored) != Fraction(rounded(point.stable_at)):
        rises = Fraction(stored) < Fraction(point.stable_at)
    text = (
        f"{'unstable' if rises == point.is_stable_below else 'stable'} as "
        f"{_label(record, point.varied, point.is_factor)} "
        f"{'rises past' if rises else 'falls below'} {rounded(point.stable_at, 4)}"
    )
    return f"{text} (stored: {stored})" if stored and not point.is_factor else text


def _sentence(record: Record, found: Oscillation, detail: Detail) -> str:
    point = found.point
    runs = record.long_run == "oscillates" and record.run and record.run.inputs != "followed"
    where = "" if found.core is None else f" in core {found.core}"
    where += " within the ranges" if record.ranges else ""
    others = _settings(record, point.set, point.factors, min(detail.settings, 3))
    text = (
        f"Hopf point{where}{proviso(record)}: {f'with {others}, ' if others else ''}a steady state "
        f"turns {_crossing(record, point)}; {_BIRTH[found.stable_cycle]}."
    )
    if found.needs_factors:
        text += " It needs factors on single rates, which may break ties in the file."
    if found.cycle and not runs:
        who = "The witness"
        if 0 < len(found.set) <= 2 and not found.factors:
            who = f"With {_settings(record, found.set, {}, 2)} it"
        text += f" {who} oscillates with period {rounded(repr(found.cycle.period), 4)} (simulated)."
    if found.backward or found.reverses:
        fault = (
            "an effect may be reversed" if found.reverses else "a one-way reaction runs backwards"
        )
        text += f" But there {fault} [reverses_effect]."
    return text


def _plot(record: Record, cycle: SimulatedCycle, show: str | None = None) -> LinePlot:
    """A few periods of the variables that swing widest, as far as one axis can show them."""
    times, values = cycle.orbit.times, cycle.orbit.values
    sizes = {key: max(map(abs, course)) or 1.0 for key, course in values.items()}
    ranked = sorted(values, key=lambda key: (min(values[key]) - max(values[key])) / sizes[key])
    alike = [key for key in ranked if 0.1 <= sizes[key] / sizes[ranked[0]] <= 10]
    names, lines = Names(record), []
    for key in [show] if show else alike[:_LINES]:
        pairs = list(zip(times, values[key], strict=True))
        points = [(time + turn * times[-1], x) for turn in range(_PERIODS) for time, x in pairs]
        lines.append(Series(names.of(key), points))
    unit = record.run.time_unit if record.run else None
    label = lines[0].label if len(lines) == 1 else "value"
    return line_plot("Oscillation (numerical)", f"time ({unit})" if unit else "time", label, lines)


def _figure(record: Record, show: str | None = None) -> LinePlot:
    if record.oscillation is None or (cycle := record.oscillation.cycle) is None:
        raise no_figure("oscillation", "no cycle was simulated beyond a Hopf point")
    if show is not None and show not in cycle.orbit.values:
        raise no_figure("oscillation", f"its cycle has only {listing(cycle.orbit.values)}")
    return _plot(record, cycle, show)


def _frame(record: Record) -> "pandas.DataFrame":
    """One period of the simulated cycle."""
    import pandas

    if record.oscillation is None or (cycle := record.oscillation.cycle) is None:
        raise no_figure("oscillation", "no cycle was simulated beyond a Hopf point")
    return pandas.DataFrame(cycle.orbit.values, pandas.Index(cycle.orbit.times, name="time"))


def _values_table(record: Record, found: Oscillation, detail: Detail) -> AnyBlock:
    names, stored, point = Names(record), _stored(record), found.point
    varied = {point.varied: rounded(point.stable_at, 10)}
    at_point = {**point.set, **({} if point.is_factor else varied)}
    factors = {**point.factors, **(varied if point.is_factor else {})}
    rows: list[tuple[str, ...]] = [
        (f"factor on {names.of(key)}", "1", factors.get(key, "1"), found.factors.get(key, "1"))
        for key in {**factors, **found.factors}
    ]
    for key in {**at_point, **found.set}:
        label = f"initial {names.both(key)}" if key in _variables(record) else names.both(key)
        cells = (values.get(key, "as stored") for values in (at_point, found.set))
        rows.append((label, stored.get(key, ""), *cells))
    heads = {"value": "code", "stored": "number", "Hopf point": "number", "witness": "number"}
    return table("", heads, rows, most=detail.rows)


def _explanation(record: Record, found: Oscillation) -> Iterator[str]:
    yield (
        "At the Hopf point a complex pair of eigenvalues crosses the imaginary axis, while all "
        "others stay left of it. The smallest oscillations have the period "
        f"{rounded(found.point.period, 4)}. At the witness's values, a steady state is unstable by "
        "such a pair. All that is proven."
    )
    if found.stable_cycle is False:
        yield (
            "The first Lyapunov coefficient is positive. So beyond the point the model leaves for "
            "somewhere else, such as a large oscillation, which may last on the stable side too."
        )
    if found.core is not None:
        yield f"All is about core {found.core}, which no trace of its zero variables upsets."
    if found.cycle:
        yield f"A simulation of the witness ends on a cycle of period {found.cycle.period:.5g}."
    else:
        yield "No simulation of the witness was seen to end on a cycle."


def _index_choices(row: ModelRow) -> list[str]:
    stored = ["stored"] if row["long_run"] == "oscillates" else []
    return [*stored, row["hopf"] or "open"]


class OscillationView(View):
    frames: ClassVar = {"oscillation": _frame}
    figures: ClassVar = {"oscillation": _figure}
    index_columns = (IndexColumn.of("hopf", "Hopf point", 20),)
    index_filters = (
        IndexFilter("hopf", "Oscillation", _index_choices, _CHOICES, 20, "Which oscillate?"),
    )

    def statements(self, record: Record, detail: Detail) -> Iterator[str]:
        if record.oscillation:
            yield _sentence(record, record.oscillation, detail)

    def advice(self, record: Record, detail: Detail) -> Iterator[str]:
        found, is_advised = record.oscillation, record.witness or record.switching
        if record.sha256 and found and found.cycle and found.values and not is_advised:
            yield "--witness DIR writes the model with values at which it oscillates."

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if (found := record.oscillation) and detail.full:
            texts = map(Paragraph, _explanation(record, found))
            blocks = [*texts, _values_table(record, found, detail)]
            yield Section("oscillation", _TITLE, blocks, _POSITION)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if found := record.oscillation:
            blocks: list[AnyBlock] = [*map(Paragraph, _explanation(record, found))]
            # The run from the stored start has its own picture.
            if found.cycle and (found.values or record.long_run != "oscillates"):
                blocks.append(_plot(record, found.cycle))
            blocks.append(_values_table(record, found, FULL))
            yield Section("oscillation", _TITLE, blocks, _POSITION)

    def write_files(self, source: Source, record: Record, folder: Path) -> list[Path]:
        if record.oscillation is None:
            return []
        from sbml_signcond.findings.oscillation.export import write_oscillation

        return write_oscillation(source, record, record.oscillation, folder)

    def index_summary(self, rows: Sequence[ModelRow]) -> Iterator[str]:
        answers = [row["hopf"] for row in rows]
        if any(answers):
            yield (
                f"A Hopf point is proven for {answers.count('possible')}, and ruled out for "
                f"{answers.count('impossible')}."
            )


VIEW = OscillationView()

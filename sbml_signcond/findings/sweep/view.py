"""Shows the steady states along one value."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from sbml_signcond.findings.sweep.evidence import Sweep
from sbml_signcond.findings.view import View
from sbml_signcond.presentation.blocks import (
    AnyBlock,
    DataTable,
    Paragraph,
    Section,
    table,
)
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.plots import LinePlot
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas


def _frame(record: Record) -> "pandas.DataFrame":
    from sbml_signcond.findings.sweep import summaries

    return summaries.frame(summaries.required(record))


def _figure(record: Record) -> LinePlot:
    from sbml_signcond.findings.sweep import summaries

    return summaries.plot(summaries.named(summaries.required(record), Names(record)))


class SweepView(View):
    frames: ClassVar = {"sweep": _frame}
    figures: ClassVar = {"sweep": _figure}

    def advice(self, record: Record, detail: Detail) -> Iterator[str]:
        if record.sha256 and not record.sweep and (aim := _worth_following(record)):
            yield f"--vary ID {aim}."

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if record.sweep is None:
            return
        from sbml_signcond.findings.sweep import summaries

        sweep = summaries.named(record.sweep, Names(record))
        first, *rest = map(Paragraph, summaries.sentences(sweep))
        tables = [_table(sweep, "")] if sweep.stretches else []
        yield Section("sweep", "", [first, *tables, *rest], 30, requested=True)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if record.sweep is None:
            return
        from sbml_signcond.findings.sweep import summaries

        sweep = summaries.named(record.sweep, Names(record))
        blocks: list[AnyBlock] = [Paragraph(" ".join(summaries.sentences(sweep)))]
        if sweep.stretches:
            blocks += [summaries.plot(sweep), _table(sweep, "Some values")]
        yield Section("sweep", f"Steady states along {sweep.id}", blocks, 30, tag="numerical")


def _table(sweep: Sweep, caption: str) -> DataTable:
    from sbml_signcond.findings.sweep import summaries

    heads, *rows = summaries.rows(sweep)
    return table(caption, [(head, "number") for head in heads], rows)


def _worth_following(record: Record) -> str | None:
    """What a sweep could show. It starts from the isolated states at the stored constants."""
    states = [s for s in record.states or () if not s.continuum and s.is_meaningful]
    words = [state.stability for state in states]
    if words.count("stable") > 1:
        return "finds the range of one value over which the model stays bistable"
    if "unstable" in words and "stable" not in words:
        return "follows the unstable state along one value, and looks for Hopf points"
    settles = any(core.network for core in record.cores or ())
    if any(state.positive or settles for state in states):
        return "follows the steady states along one value, as a dose-response curve"
    return None


VIEW = SweepView()

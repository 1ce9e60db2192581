"""Shows the steady states along one value."""

from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any, ClassVar

from sbml_signcond.findings.stored_states.evidence import MOST_VARIABLES
from sbml_signcond.findings.view import View
from sbml_signcond.presentation.blocks import AnyBlock, Paragraph, Section
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.plots import LinePlot
from sbml_signcond.results.record import Record


def _frame(function: str) -> Callable[[Record], Any]:
    """One of `figures`, which loads NumPy and so waits for its first use."""
    return lambda record: getattr(import_module(f"{__package__}.figures"), function)(record)


def _figure(record: Record, show: str | None = None) -> LinePlot:
    from sbml_signcond.findings.sweep import figures

    return figures.plot(figures.required(record), Names(record), show)


class SweepView(View):
    frames: ClassVar = {
        "sweep": _frame("curves_frame"),
        "sweep_states": _frame("rows_frame"),
        "sweep_cycles": _frame("cycles_frame"),
    }
    figures: ClassVar = {"sweep": _figure}

    def advice(self, record: Record, detail: Detail) -> Iterator[str]:
        if record.sha256 and not record.options.vary and (aim := _worth_following(record)):
            yield f"--vary ID {aim}."

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if record.sweep is None:
            return
        from sbml_signcond.findings.sweep.wording import SweepWording

        wording = SweepWording(record.sweep, Names(record))
        blocks: list[AnyBlock] = [Paragraph(wording.opening()), *wording.table("")]
        blocks += map(Paragraph, wording.sentences())
        yield Section("sweep", "", blocks, 30, requested=True)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if (sweep := record.sweep) is None:
            return
        from sbml_signcond.findings.sweep import figures
        from sbml_signcond.findings.sweep.wording import SweepWording

        wording = SweepWording(sweep, names := Names(record))
        blocks: list[AnyBlock] = [Paragraph(wording.opening()), *wording.table("")]
        blocks.append(Paragraph(" ".join(wording.sentences())))
        if sweep.stretches:
            blocks.append(figures.plot(sweep, names))
        title = f"Steady states along {names.of(sweep.id)}"
        yield Section("sweep", title, blocks, 30, tag="numerical curves")


def _worth_following(record: Record) -> str | None:
    """What a sweep could show. It starts from the isolated states at the stored constants."""
    if (record.species or 0) > MOST_VARIABLES:
        return None
    states = [s for s in record.states or () if not s.continuum and s.is_meaningful]
    words = [state.stability for state in states]
    if words.count("stable") > 1:
        return "finds the range of one value over which the model stays bistable"
    if "stable" not in words and any(s.positive and s.stability == "unstable" for s in states):
        return "follows the unstable state along one value, and looks for Hopf points"
    settles = any(core.network for core in record.cores or ())
    if any(state.positive or settles for state in states):
        return "follows the steady states along one value, as a dose-response curve"
    return None


VIEW = SweepView()

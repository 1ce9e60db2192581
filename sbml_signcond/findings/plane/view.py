"""Shows the diagram of two values."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from sbml_signcond.findings.view import View
from sbml_signcond.presentation.blocks import AnyBlock, Paragraph, Section
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.plots import LinePlot
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas


def _curves(record: Record) -> "pandas.DataFrame":
    from sbml_signcond.findings.plane import diagram

    return diagram.curves_frame(record)


def _regions(record: Record) -> "pandas.DataFrame":
    from sbml_signcond.findings.plane import diagram

    return diagram.regions_frame(record)


def _figure(record: Record) -> LinePlot:
    from sbml_signcond.findings.plane import diagram

    return diagram.plot(diagram.required(record), Names(record))


class PlaneView(View):
    frames: ClassVar = {"plane": _curves, "plane_regions": _regions}
    figures: ClassVar = {"plane": _figure}

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if (plane := record.plane) is None:
            return
        from sbml_signcond.findings.plane import diagram

        names = Names(record)
        blocks: list[AnyBlock] = [Paragraph(diagram.opening(plane, names))]
        blocks += diagram.regions_table(plane, names)
        blocks += map(Paragraph, diagram.sentences(plane, names))
        yield Section("plane", "", blocks, 30, requested=True)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if (plane := record.plane) is None:
            return
        from sbml_signcond.findings.plane import diagram

        names = Names(record)
        blocks: list[AnyBlock] = [Paragraph(diagram.opening(plane, names))]
        if not plane.missing:
            blocks += diagram.regions_table(plane, names)
            blocks.append(Paragraph(" ".join(diagram.sentences(plane, names))))
            blocks.append(diagram.plot(plane, names))
        title = f"Steady states along {names.listed(plane.ids)}"
        yield Section("plane", title, blocks, 30, tag="numerical curves")


VIEW = PlaneView()

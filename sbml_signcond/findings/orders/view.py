"""Shows for which kinetic orders the paper's results hold."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar

from sbml_signcond.findings.orders import regions
from sbml_signcond.findings.orders.evidence import Margin
from sbml_signcond.findings.view import View
from sbml_signcond.presentation.blocks import (
    APPENDIX,
    AnyBlock,
    Definitions,
    Paragraph,
    Section,
    Template,
    table,
)
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.wording import no_figure
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

# What a short answer lists if symbolic orders were asked for.
_MOST_MARGINS = 24


def _required(record: Record) -> list[regions.Line | regions.Plane]:
    if found := regions.regions(record):
        return found
    if not record.symbolic or len(record.symbolic.symbols) > 2:
        why = "it needs one or two symbolic kinetic orders, as in symbolic=['a']"
    else:
        why = "each condition holds for all values, for none, or is undecided"
    raise no_figure("region", why)


def _region_figure(record: Record) -> "Figure":
    from sbml_signcond.findings.orders import drawing

    return drawing.regions(_required(record))


def _region_frame(record: Record) -> "pandas.DataFrame":
    """A row for each interval, single point or sampled box that the figure fills."""
    import pandas

    titles: list[str] = []
    rows: list[tuple[float, ...]] = []
    for region in (found := _required(record)):
        if isinstance(region, regions.Line):
            rows += [*region.intervals, *((x, x) for x, _, inside in region.points if inside)]
        else:
            rows += [(x, x + width, y, y + height) for x, y, width, height in region.blocks]
        titles += [region.title] * (len(rows) - len(titles))
    columns = [f"{symbol} {end}" for symbol in found[0].symbols for end in ("from", "to")]
    return pandas.DataFrame(rows, pandas.Index(titles, name="region"), columns)


class OrdersView(View):
    frames: ClassVar = {"region": _region_frame}
    figures: ClassVar = {"region": _region_figure}

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if symbolic := record.symbolic:
            title = f"As the kinetic orders vary with {', '.join(symbolic.symbols)}"
            yield Section("regions", title, [_conditions(record)], 60, requested=True)
        # Under mass action, few would ask how far an order can move.
        if record.margins and (detail.full or symbolic or record.kinetics != "mass_action"):
            yield _margins_in_words(record, record.margins, detail)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if entries := regions.entries(record.symbolic):
            pictures = regions.regions(record)
            variables = {"record": record, "region_entries": entries, "regions": pictures}
            title = "For which kinetic orders the results hold"
            blocks = [Template("orders/regions.html", variables)]
            yield Section("regions", title, blocks, 60, tag="the paper's")
        if record.margins:
            yield _margins_as_table(record.margins)

    def notebook_blocks(self, record: Record) -> Iterator[Definitions]:
        if record.symbolic:
            yield _conditions(record)


def _conditions(record: Record) -> Definitions:
    return Definitions([(title, item.summary) for title, item in regions.entries(record.symbolic)])


def _interval(margin: Margin, infinity: str) -> str:
    return f"({margin.above or '-' + infinity}, {margin.below or infinity})"


def _margins_in_words(record: Record, margins: Sequence[Margin], detail: Detail) -> Section:
    names, requested = Names(record), bool(record.symbolic)
    most = _MOST_MARGINS if requested and not detail.full else detail.settings
    items = [
        f"order of {names.of(margin.species)} in reactions from {names.formula(margin.complex)}, "
        f"now {margin.order}: {_interval(margin, 'oo')}"
        for margin in margins[:most]
    ]
    if len(margins) > most:
        items.append(f"and {len(margins) - most} more")
    title = "Each kinetic order can move alone within these bounds before closure fails"
    position = 65 if requested else 15
    return Section("margins", title, [*map(Paragraph, items)], position, requested=requested)


def _margins_as_table(margins: Sequence[Margin]) -> Section:
    text = (
        "While one order moves alone within its open interval, the closure condition keeps holding."
    )
    columns = {"complex": "code", "order of": "code", "now": "number", "interval": "number"}
    rows = [(m.complex, m.species, str(m.order), _interval(m, "∞")) for m in margins]
    blocks: list[AnyBlock] = [Paragraph(text), table("", columns, rows)]
    return Section("margins", "How far each kinetic order can move", blocks, APPENDIX)


VIEW = OrdersView()

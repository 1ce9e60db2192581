"""Says what was not found within the ranges, and how near the nearest witness is."""

from collections.abc import Iterator, Mapping

from sbml_signcond.findings.oscillation.evidence import may_have_hopf_point
from sbml_signcond.findings.ranges.evidence import NearestHopf, NearestSwitch, ValueRanges
from sbml_signcond.findings.view import View
from sbml_signcond.network.text import listing
from sbml_signcond.presentation.blocks import AnyBlock, Paragraph, Section, table
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.numbers import rounded
from sbml_signcond.presentation.wording import proviso
from sbml_signcond.results.record import Record

_POSITION = 34


def _nearest(record: Record, ranges: ValueRanges, found: NearestSwitch | NearestHopf | None) -> str:
    if found is None:
        return "Nor was one found outside them."
    factor, name = found.outside.factor, found.outside.id
    if factor is None:
        return "One exists outside them, with factors on rates or with other initial values."
    who = Names(record).of(name) if name else "a conserved total"
    size = f"{factor:g}-fold" if factor > 1 else "just"
    where = "beyond its range" if name is None or name in ranges.values else "off its stored value"
    return f"The nearest found has {who} {size} {where}, and no value farther."


def _values(found: NearestSwitch | NearestHopf) -> Mapping[str, str]:
    if isinstance(found, NearestSwitch):
        return found.witness.set
    point = found.witness.point
    return {**point.set, point.varied: rounded(point.unstable_at)}


class RangesView(View):
    def statements(self, record: Record, detail: Detail) -> Iterator[str]:
        if (ranges := record.ranges) is None:
            return
        for what, is_open, nearest in (
            ("Switch", record.switch_reason, ranges.nearest_switch),
            ("Hopf point", may_have_hopf_point(record) and not record.hopf, ranges.nearest_hopf),
        ):
            if is_open:
                yield (
                    f"{what}{proviso(record)}: none found within the ranges, which is no proof. "
                    f"{_nearest(record, ranges, nearest)}"
                )
        if ranges.unmoved:
            listed = Names(record).listed(ranges.unmoved, detail.names)
            yield f"Not varied by these searches, although given a range: {listed}."
        if not ranges.values:
            yield "The ranges let no value move."

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if not ((ranges := record.ranges) and ranges.values and detail.full):
            return
        text = "The switch and the Hopf point are sought in these. The verdict is about all values."
        blocks: list[AnyBlock] = [Paragraph(text)]
        for what, found in (("switch", ranges.nearest_switch), ("Hopf point", ranges.nearest_hopf)):
            if found and found.outside.factor:
                items = [f"{name}={value}" for name, value in _values(found).items()]
                where = listing(items, detail.settings) if items else "the stored values"
                blocks.append(Paragraph(f"The nearest {what} found outside is at {where}."))
        names = Names(record)
        rows = [(names.both(key), *map(rounded, ends)) for key, ends in ranges.values.items()]
        columns = {"value": "code", "from": "number", "to": "number"}
        blocks.append(table("", columns, rows, most=detail.rows))
        yield Section("ranges", "Ranges", blocks, _POSITION)


VIEW = RangesView()

"""Shows whether a species can die out."""

from collections.abc import Iterator

from sbml_signcond.findings.view import View
from sbml_signcond.presentation.blocks import (
    Paragraph,
    Section,
)
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.index import IndexCell, IndexColumn, ModelRow
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.wording import for_all_constants, proviso
from sbml_signcond.results.record import Record


def _sentence(record: Record) -> str:
    test = record.persistence
    if test is None or test.shown:
        claim = (
            f"Persistent{proviso(record)}: from a positive start, no species dies out or comes "
            f"ever closer to zero along a bounded trajectory, {for_all_constants(record)}."
        )
        is_unbounded = record.run is not None and record.run.growing
        return f"{claim} The simulated one is not bounded." if is_unbounded else claim
    where = f" ({Names(record).listed(test.siphon)})" if test.siphon else ""
    return f"Persistence is not shown: {test.why}{where}. That does not mean that any dies out."


def _index_cell(row: ModelRow) -> IndexCell | None:
    return IndexCell("persistent") if row["persistent"] else None


class PersistenceView(View):
    index_columns = (IndexColumn.also_shown(_index_cell),)

    def guarantees(self, record: Record, detail: Detail) -> Iterator[str]:
        # The shortest answers leave it to `--full`.
        if record.persistence and (detail.full or (record.persistent and detail.parts > 1)):
            yield _sentence(record)

    def inconclusive(self, record: Record) -> Iterator[str]:
        if record.persistence and not record.persistent:
            yield _sentence(record)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if record.persistent:
            yield Section("persistence", "Persistence", [Paragraph(_sentence(record))], 70)


VIEW = PersistenceView()

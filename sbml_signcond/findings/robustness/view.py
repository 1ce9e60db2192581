"""Shows the species that have one value at all positive steady states."""

from collections.abc import Iterator

from sbml_signcond.findings.view import View
from sbml_signcond.presentation.blocks import (
    AnyBlock,
    Paragraph,
    Section,
    list_of_variables,
)
from sbml_signcond.presentation.detail import USUAL, Detail
from sbml_signcond.presentation.index import IndexCell, IndexColumn, ModelRow
from sbml_signcond.presentation.names import Names, species_names
from sbml_signcond.presentation.wording import for_all_constants, proviso
from sbml_signcond.results.record import Record


def _sentence(record: Record, detail: Detail = USUAL) -> str:
    names, test = Names(record), record.robustness
    if test is None or not test.species:
        text = "No species is shown to be robust."
        if test and test.undecided:
            text += f" The search did not decide {names.listed(test.undecided)}."
        return text
    where = " in the domain" if "domain" in record.notes else ""
    subject = names.doing(test.species, "has", "each have", detail.names)
    text = (
        f"Robust{proviso(record)}: {subject} one value at "
        f"all positive steady states{where}, whatever the conserved totals. This is so "
        f"{for_all_constants(record)}, though the value depends on them."
    )
    if "amounts" in record.notes:
        text += " In a changing compartment, this is the amount."
    if "initial_totals" in record.notes:
        text += " Constants computed from the initial state stay."
    return text


def _index_cell(row: ModelRow) -> IndexCell | None:
    if not row["robust"]:
        return None
    species = row["robust"].split(";")
    text = f"{len(species)} robust"
    return IndexCell(text, tooltip=", ".join(species), keywords=f"{text} {row['robust']}")


class RobustnessView(View):
    index_columns = (IndexColumn.also_shown(_index_cell),)

    def guarantees(self, record: Record, detail: Detail) -> Iterator[str]:
        if record.robustness and (detail.full or record.robust):
            yield _sentence(record, detail)

    def inconclusive(self, record: Record) -> Iterator[str]:
        if record.robustness and not record.robust:
            yield _sentence(record)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if record.robust:
            listed = list_of_variables("All of them", record.robust, species_names(record))
            blocks: list[AnyBlock] = [Paragraph(_sentence(record)), *listed]
            yield Section("robust", "Robust species", blocks, 70)


VIEW = RobustnessView()

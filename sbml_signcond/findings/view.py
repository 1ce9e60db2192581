"""How a finding shows itself: in the terminal, on pages, in Python and in exported files.

The file `view.py` in a finding's folder subclasses `View`, overrides what it needs, and ends with
`VIEW = ItsView()`. The reports loop over `views()` and know no finding by name.

A view only words what the record holds. Each method is called for every record, also for one
that was refused, stopped early or written by an earlier release, so it must allow for missing
keys. All text is plain: the reports escape and wrap it.

Every report loads every view. So a `view.py` imports NumPy, pandas, Matplotlib, libsbml and
searches only inside the functions that need them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from sbml_signcond.base.source import Source
from sbml_signcond.findings.table import FINDINGS
from sbml_signcond.presentation.blocks import AnyBlock, Section
from sbml_signcond.presentation.detail import FULL, Detail
from sbml_signcond.presentation.index import IndexColumn, IndexFilter, ModelRow
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class StateRow:
    """A further row of the table of stored states, with a cell for each of `record.states`."""

    label: str
    cells: Sequence[str]


@dataclass(frozen=True)
class MarkedLoop:
    """A feedback loop to draw thick on the influence graph.

    Attributes
    ----------
    variables
        Their ids, in any order. All edges among them are marked. A loop is left out if the
        graph lacks one of these edges.
    meaning
        A few words that follow the loop in its caption, such as "destabilises state 2".
    """

    variables: Sequence[str]
    meaning: str


@dataclass(frozen=True)
class LongTable:
    """A further table of a report, like `reactions.csv`, in which a model has any number of rows.

    Attributes
    ----------
    columns
        Each name with its pandas type: `string`, `boolean`, `Int64` or `Float64`. The first is
        `model`.
    rows
        Gives one model's rows.
    option
        The keyword of the model option that asks for the table. Other reports do not write it.
    """

    columns: dict[str, str]
    rows: Callable[[Record], Iterable[tuple[Any, ...]]]
    option: str


class View:
    """All that is shown of one finding. By default that is nothing.

    Most findings need only `statements` for a line, and `sections` for tables and plots.

    A method that takes a `Detail` keeps its lists and tables within those limits. The terminal
    calls it with ever tighter ones until the answer fits a screen.

    Attributes
    ----------
    notes
        A few words for each note code that the finding gives, for the index and for tooltips.
    frames
        The names that `Result.to_frame` takes, each with a function of the record. That raises a
        `UsageError` which says why, if the record has no such data.
    figures
        Likewise for `Result.figure`. The function returns a `LinePlot`, a list of them, a
        `DataTable`, or a Matplotlib figure of its own. If it has a parameter `show`, with the
        default None, that is the variable that the user asks to see.
    tables
        Further tables of a report, by the names of their files without the ending.
    index_columns, index_filters
        What the finding adds to the index of a report. `IndexColumn.of` and `IndexFilter.of`
        make them from a column of `models.csv`.

    Examples
    --------
    >>> from sbml_signcond.presentation.blocks import table
    >>> class SizeView(View):
    ...     index_filters = (IndexFilter.of("weakly_reversible", "Weakly reversible"),)
    ...
    ...     def statements(self, record, detail):
    ...         if record.species:
    ...             yield f"The model has {record.species} variables."
    ...
    ...     def sections(self, record, detail):
    ...         if record.network and detail.full:
    ...             rows = [(item.id,) for item in record.network.species]
    ...             ids = table("", {"id": "code"}, rows, most=detail.rows)
    ...             yield Section("variables", "Variables", [ids])
    >>> VIEW = SizeView()
    """

    notes: ClassVar[Mapping[str, str]] = {}
    frames: ClassVar[Mapping[str, Callable[[Record], "pandas.DataFrame"]]] = {}
    figures: ClassVar[Mapping[str, Callable[..., Any]]] = {}
    tables: ClassVar[Mapping[str, LongTable]] = {}
    index_columns: ClassVar[Sequence[IndexColumn]] = ()
    index_filters: ClassVar[Sequence[IndexFilter]] = ()

    # Sentences. The terminal, the page and the notebook show them, unless it says otherwise.

    def statements(self, record: Record, detail: Detail) -> Iterable[str]:
        """The finding in a line or two, below the warnings. Only `detail.full` repeats a cell."""
        return ()

    def explanations(self, record: Record, detail: Detail) -> Iterable[str]:
        """What is behind the verdict, under "Why". The page has its sections instead."""
        return ()

    def explanation_title(self, record: Record) -> str | None:
        """A heading to replace "Why" in the terminal."""
        return None

    def guarantees(self, record: Record, detail: Detail) -> Iterable[str]:
        """What else holds, under "What this covers". The page has its sections instead."""
        return ()

    def inconclusive(self, record: Record) -> Iterable[str]:
        """Tests that ran and showed nothing. Only the page has them, among the other tests."""
        return ()

    def tried_options(self, record: Record, detail: Detail) -> Iterable[str]:
        """Options whose effect the analysis has tried. They lead "What to try next"."""
        return ()

    def advice(self, record: Record, detail: Detail) -> Iterable[str]:
        """Further items of "What to try next". `record.sha256` is None without a file."""
        return ()

    # Tables and pictures.

    def sections(self, record: Record, detail: Detail) -> Iterable[Section]:
        """Paragraphs, tables and plots under a title. The terminal leaves out the plots."""
        return ()

    def page_sections(self, record: Record) -> Iterable[Section]:
        """The cards of the model's page. Override it if they differ from what `--full` prints."""
        return self.sections(record, FULL)

    def notebook_blocks(self, record: Record) -> Iterable[AnyBlock]:
        """Paragraphs, definitions and small tables for a notebook, beyond the sentences."""
        return ()

    def state_rows(self, record: Record, detail: Detail) -> Iterable[StateRow]:
        """Further rows of the table of stored states. The record may be that of a core."""
        return ()

    def marked_loops(self, record: Record) -> Iterable[MarkedLoop]:
        """Loops for the influence graph. With any, the page draws that graph if it is small."""
        return ()

    # Files, and the index.

    def write_files(self, source: Source, record: Record, folder: Path) -> list[Path]:
        """Write models for `--witness`, and return their paths: none, if there is none to write."""
        return []

    def index_summary(self, rows: Sequence[ModelRow]) -> Iterable[str]:
        """Sentences about all models of a report, for the top of its index."""
        return ()


@cache
def views() -> tuple[View, ...]:
    """The views, in the order of the table. A finding without a `view.py` shows only its data."""
    shown = (finding for finding in FINDINGS if find_spec(f"{__package__}.{finding.name}.view"))
    return tuple(finding.module("view").VIEW for finding in shown)

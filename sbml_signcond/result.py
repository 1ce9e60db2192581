"""The answer for one model."""

import copy
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import msgspec

from sbml_signcond.base.source import Source
from sbml_signcond.errors import UsageError
from sbml_signcond.results.columns import COLUMNS
from sbml_signcond.results.record import Record, to_dict

if TYPE_CHECKING:
    import pandas as pd

    from sbml_signcond.findings.witness.frames import Witness
    from sbml_signcond.network import Network


class Result:
    """The answer for one model: its verdict, the further findings, and their evidence.

    `analyze` makes it. Each column of `models.csv` is an attribute, and `str(result)` is the
    answer that the command prints. A notebook shows a short form.

    Parameters
    ----------
    record
        What was found.
    source
        The model's file, which `write_witness` needs.
    network
        The model as a network, if that has been read already.

    Examples
    --------
    >>> from sbml_signcond import analyze
    >>> result = analyze("models/schloegl.xml")
    >>> result.verdict, result.bistable, result.positive_states
    ('multiple', True, 1)
    """

    def __init__(
        self, record: Record, source: Source | None = None, network: "Network | None" = None
    ) -> None:
        self._record = record
        self._source = source
        self._network = network

    @property
    def verdict(self) -> str:
        """How many positive steady states the model can have, such as `at_most_one`."""
        return self._record.verdict

    @property
    def evidence(self) -> dict[str, dict[str, Any]]:
        """For each test that ran: its `title`, whether it `holds`, a `summary`, and its data."""
        return msgspec.to_builtins(self._record.evidence)

    @property
    def network(self) -> "Network | None":
        """The network that the verdict is about, or None if the model was not read."""
        from sbml_signcond.network.normal.form import narrower_form

        stated = self._record.network
        if self._network is None and self._source and stated:
            from sbml_signcond.sbml.importer import Reader

            self._network = Reader(self._source, self._record.options.restored()).network()
        network = self._network
        if network and stated and not network.symbols and set(stated.reading) - {*network.reading}:
            self._network = narrower_form(network, stated.reading)
        return self._network

    @property
    def states(self) -> "pd.DataFrame | None":
        """The steady states at the stored constants, or None if they were not sought."""
        return None if self._record.states is None else self.to_frame("states")

    @property
    def witness(self) -> "Witness | None":
        """For the verdict `multiple`: what to set, and the two steady states."""
        from sbml_signcond.findings.witness.frames import witness_of

        return witness_of(self._record)

    def __getattr__(self, name: str) -> Any:
        if name not in COLUMNS:
            raise AttributeError(f"A result has no attribute {name!r}.")
        return copy.copy(getattr(self._record, name))

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *COLUMNS})

    def to_dict(self) -> dict[str, Any]:
        """What a result file holds, as a new dictionary of plain values.

        Examples
        --------
        >>> from sbml_signcond import analyze
        >>> analyze("models/enzyme.xml").to_dict()["verdict"]
        'none'
        """
        return to_dict(self._record)

    def to_json(self) -> str:
        """The text of a result file, which `verify` can check.

        Examples
        --------
        >>> from sbml_signcond import analyze
        >>> print(analyze("models/enzyme.xml").to_json())
        {
         "model": "enzyme",
        ...
        """
        return json.dumps(self.to_dict(), indent=1)

    def to_frame(self, table: str = "models") -> "pd.DataFrame":
        """One table of the result.

        Parameters
        ----------
        table
            `models`, `conditions` or `reactions` for the model's rows in that table of a report.
            Findings add others, such as `states` for the steady states at the stored constants,
            and `sweep` for those that `vary` followed.

        Raises
        ------
        UsageError
            If this result has no such table. The message says why, or lists the tables.

        Examples
        --------
        >>> from sbml_signcond import analyze
        >>> analyze("models/schloegl.xml").to_frame("states")
                 X
        state
        1      1.0
        """
        from sbml_signcond.report.tables import frame_of

        return frame_of(self._record, table)

    def to_html(self) -> str:
        """The model's page, as one HTML document that needs no network.

        Examples
        --------
        >>> from sbml_signcond import analyze
        >>> analyze("models/enzyme.xml").to_html().startswith("<!doctype html>")
        True
        """
        from sbml_signcond.report.pages import model_page

        return model_page(self._record)

    def figure(self, kind: str = "graph", show: str | None = None) -> Any:
        """One picture of the result, as a Matplotlib figure. This needs the extra `plot`.

        Parameters
        ----------
        kind
            `graph` for the complexes, or `influences` for what raises and lowers what. Findings
            add others, such as `states` and `bifurcation` for a witness, `region` and `sweep`.
        show
            The variable to plot, for a figure that lets you choose one.

        Raises
        ------
        UsageError
            If this result has no such picture. The message says why, or lists the kinds.

        Examples
        --------
        >>> from sbml_signcond import analyze
        >>> analyze("models/schloegl.xml").figure("states").axes[0].get_title()
        'Two steady states'
        """
        from sbml_signcond.report.figures import figure

        return figure(self._record, kind, show)

    def write_witness(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write SBML files in which a simulator shows what was found.

        For two steady states, these are two copies of the model with the constants of the
        witness, each started at one state.

        Parameters
        ----------
        folder
            Where to write. It is made if it is missing.

        Returns
        -------
        list of Path
            `state1.xml` and `state2.xml` if there are two positive steady states, and otherwise all
            files. The others, such as `switch1.xml`, lie beside them.

        Raises
        ------
        UsageError
            If there is no witness, or no file to write it into.

        Examples
        --------
        >>> from sbml_signcond import analyze
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     paths = analyze("models/schloegl.xml").write_witness(folder)
        >>> [path.name for path in paths[:2]]
        ['state1.xml', 'state2.xml']
        """
        from sbml_signcond.report.export import write_witness

        if self._source is None:
            raise UsageError("This result has no SBML file to write a witness into.", "no_witness")
        paths = write_witness(self._source, self._record, Path(folder))
        # Callers unpack the two states.
        return [path for path in paths if path.stem in ("state1", "state2")] or paths

    def to_text(self, full: bool = False) -> str:
        """The answer that the command `analyze` prints.

        Parameters
        ----------
        full
            Whether to give whole lists, and every test and note, as `--full` does.

        Examples
        --------
        >>> from sbml_signcond import analyze
        >>> print(analyze("models/enzyme.xml").to_text())
        none: There is no positive steady state...
        """
        from sbml_signcond.report.terminal import answer

        return answer(self._record, full)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        cause = self._record.method or self._record.reason
        return f"<Result {self._record.model!r}: {self.verdict} ({cause})>"

    def _repr_html_(self) -> str:
        from sbml_signcond.report.pages import fragment

        return fragment(self._record)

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
    """A verdict with its evidence. Each column of `models.csv` is an attribute.

    `str(result)` is the answer that the command prints.
    """

    def __init__(
        self, record: Record, source: Source | None = None, network: "Network | None" = None
    ) -> None:
        self._record = record
        self._source = source
        self._network = network

    @property
    def verdict(self) -> str:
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
        """What a result file holds."""
        return to_dict(self._record)

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1)

    def to_frame(self, table: str = "models") -> "pd.DataFrame":
        """The model's row of `models.csv`, or its rows of `conditions` or `reactions`.

        `states` gives the steady states at the stored constants as floats, and `sweep` those
        that `vary` followed.
        """
        from sbml_signcond.report.tables import frame_of

        return frame_of(self._record, table)

    def to_html(self) -> str:
        """The model's page."""
        from sbml_signcond.report.pages import model_page

        return model_page(self._record)

    def figure(self, kind: str = "graph", show: str | None = None) -> Any:
        """With Matplotlib: `graph`, `influences`, `states`, `bifurcation`, `region` or `sweep`."""
        from sbml_signcond.report.figures import figure

        return figure(self._record, kind, show)

    def write_witness(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write the files of `--witness`: the model with other constants, started at each state.

        Returns the paths of `state1.xml` and `state2.xml` if there are two positive steady states,
        and otherwise those of all files. The others, such as `switch1.xml`, lie beside them.
        """
        from sbml_signcond.report.export import write_witness

        if self._source is None:
            raise UsageError("This result has no SBML file to write a witness into.", "no_witness")
        paths = write_witness(self._source, self._record, Path(folder))
        # Callers unpack the two states.
        return [path for path in paths if path.stem in ("state1", "state2")] or paths

    def to_text(self, full: bool = False) -> str:
        """The command's answer. A `full` one has whole lists, and every test and note."""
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

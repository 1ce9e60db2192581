"""One model under the hard limits, with the files that can be made from its result."""

import os
from pathlib import Path
from typing import Self

from sbml_signcond.base import files, progress
from sbml_signcond.base.source import Source
from sbml_signcond.batch import jobs
from sbml_signcond.batch.child import Request
from sbml_signcond.batch.encoding import Encoded
from sbml_signcond.batch.jobs import Setup
from sbml_signcond.batch.worker import Worker
from sbml_signcond.errors import SigncondError, UsageError
from sbml_signcond.inputs.locating import locate
from sbml_signcond.inputs.names import model_name
from sbml_signcond.results.record import Record, blank, decode

_INPUT_ENDINGS = (".xml", ".sbml", ".omex", ".ant", ".antimony", ".yaml", ".yml", ".tsv")


class Analysis:
    """The analysis of one model in a worker process, as a context manager.

    Entering analyses the model. One that cannot be read or downloaded gets a result too.
    """

    record: Record

    def __init__(
        self, model: str, setup: Setup, base_url: str | None = None, condition: str | None = None
    ) -> None:
        self._model = model
        self._setup = setup
        self._base_url = base_url
        self._condition = condition
        self._worker = Worker(setup.memory)
        self._source: Source | None = None
        self.json = b""

    def __enter__(self) -> Self:
        try:
            self.json = self._result()
        except BaseException:
            self._worker.close()
            raise
        self.record = decode(self.json)
        return self

    def __exit__(self, *exception: object) -> None:
        self._worker.close()

    def write_page(self, path: Path) -> None:
        model = (self.record.path or "").partition("!/")[0]
        both_exist = os.path.exists(path) and os.path.exists(model)
        if both_exist and path.samefile(model):
            raise UsageError(f"--html would overwrite the model {path}. Choose another name.")
        if os.path.isfile(path) and path.suffix.lower() in _INPUT_ENDINGS:
            raise UsageError(f"--html would overwrite {path}, which is named like a model.")
        page = jobs.draw(self._worker, self._setup, self.json)
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe is to be written to, not replaced.
            with files.writing(path):
                path.write_bytes(page)
        else:
            files.write(Path(os.path.realpath(path)), page)

    def write_witness(self, folder: Path) -> list[Path]:
        arguments = (self._source, Encoded(self.json), folder)
        function = f"{__name__}:{export_witness.__name__}"
        return self._worker.call(Request(function, arguments, self._setup.output_limit))

    def _result(self) -> bytes:
        try:
            self._source = locate(self._model, self._base_url, self._condition)
        except SigncondError as error:
            name = model_name(self._model.replace(os.sep, "/"))
            return jobs.ended(blank(name, self._model, None, self._setup.options), error)
        with progress.steps_shown():
            return jobs.analyse(self._worker, self._setup, self._source)[0]


def export_witness(source: Source, record: Record, folder: Path) -> list[Path]:
    """Runs in the worker, which has libsbml."""
    from sbml_signcond.report.export import write_witness

    with files.writing(folder):
        return write_witness(source, record, folder)

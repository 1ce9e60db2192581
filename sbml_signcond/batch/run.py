"""One run over a collection: what is left to do, and where each outcome goes."""

import hashlib
import pkgutil
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from sbml_signcond.base.progress import Progress
from sbml_signcond.batch import jobs
from sbml_signcond.batch.child import describe
from sbml_signcond.batch.folder import INDEX, Folder, page_name, result_name
from sbml_signcond.batch.jobs import Job, JobOutcome, Setup
from sbml_signcond.batch.summary import Survey, counted
from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs import Inventory, ModelEntry
from sbml_signcond.report.tables import Tables, files_of, table_names
from sbml_signcond.results.record import blank, decode

_COLLECTION_PAGE = "sbml_signcond.report.pages:collection_page"


class BatchRun:
    """One run over many models: it makes the jobs, takes their outcomes, and writes the report.

    Without a folder, nothing is written or used again, and no page is drawn.
    """

    def __init__(
        self, inventory: Inventory, setup: Setup, folder: Folder | None, progress: Progress
    ) -> None:
        self._entries = inventory.entries
        self._setup = setup
        self._folder = folder
        self._progress = progress
        self._lost_pages: dict[str, str] = {}
        tables = Tables([entry.model for entry in self._entries])
        self.survey = Survey(tables, inventory.skipped, folder.root if folder else None)

    def file_names(self, formats: Sequence[str]) -> set[str]:
        models = [entry.model for entry in self._entries]
        tables = files_of(formats, table_names(self._setup.options))
        return {INDEX, *tables, *map(result_name, models), *map(page_name, models)}

    def jobs(self) -> Iterator[Job]:
        """The work that is left, largest first so that no long job is the last to start."""
        self._progress(0, len(self._entries))
        for entry in sorted(self._entries, key=lambda entry: -entry.size):
            job = self._job(entry)
            if job.source is not None or job.with_page:
                yield job
            else:
                self.take(JobOutcome(job.model, job.result, job.key))

    def take(self, outcome: JobOutcome) -> None:
        record = decode(outcome.result)
        if self._folder is not None:
            key = None if record.reason in jobs.PASSING_REASONS else outcome.key
            self._store(self._folder, replace(outcome, key=key))
        self.survey.tables.add(outcome.model, record)
        self._progress(len(self.survey.tables), len(self._entries))

    def finish(self, folder: Folder, formats: Sequence[str]) -> None:
        for name, write in files_of(formats, self.survey.tables.names).items():
            folder.write_with(name, partial(write, self.survey.tables))
        folder.write(INDEX, self._index())
        self.survey.warnings += self._warnings(folder, formats)

    def _job(self, entry: ModelEntry) -> Job:
        try:
            source = entry.source()
        except UnreadableError as error:
            known = blank(entry.model, entry.path, None, self._setup.options)
            return self._known(entry.model, jobs.ended(known, error), None)
        if self._folder is None:
            return Job(entry.model, source)
        key = self._setup.fingerprint(source)
        if result := self._folder.read(result_name(entry.model), key):
            self.survey.reused += 1
            return self._known(entry.model, result, key)
        return Job(entry.model, source, key=key, with_page=True)

    def _known(self, model: str, result: bytes, key: str | None) -> Job:
        folder = self._folder
        lacks_page = folder is not None and not folder.read(page_name(model), _page_key(result))
        return Job(model, None, result, key, lacks_page)

    def _store(self, folder: Folder, outcome: JobOutcome) -> None:
        name = result_name(outcome.model)
        if outcome.key is None or folder.read(name, outcome.key) != outcome.result:
            folder.write(name, outcome.result, outcome.key)
        if outcome.page is not None:
            key = None if outcome.page_problem else _page_key(outcome.result)
            folder.write(page_name(outcome.model), outcome.page, key)
        if outcome.page_problem:
            self._lost_pages[page_name(outcome.model)] = outcome.page_problem

    def _index(self) -> bytes:
        try:
            page = pkgutil.resolve_name(_COLLECTION_PAGE)(self.survey.tables.models())
            return page.encode(errors="backslashreplace")
        except Exception as error:
            self._lost_pages[INDEX] = f"An internal error ended the work: {describe(error)}."
            return jobs.notice("Models", f"{self._lost_pages[INDEX]} The tables are not affected.")

    def _warnings(self, folder: Folder, formats: Sequence[str]) -> Iterator[str]:
        if self._lost_pages:
            name, problem = min(self._lost_pages.items())
            yield f"{counted(len(self._lost_pages), 'page')} could not be drawn. {name}: {problem}"
        for path in folder.moved:
            yield f"A file that was changed after the last report is now {path}."
        if others := folder.others(self.file_names(formats)):
            yield (
                f"The folder also holds {counted(len(others), 'file')} of an earlier report, "
                f"such as {others[0]}."
            )


def _page_key(result: bytes) -> str:
    return hashlib.sha256(result).hexdigest()

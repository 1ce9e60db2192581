"""The work on one model: its result, then its page. Either can fail without the other."""

import hashlib
import json
import math
from dataclasses import dataclass, field
from html import escape
from typing import Protocol, TypeVar

from sbml_signcond._version import __version__
from sbml_signcond.base.options import Options
from sbml_signcond.base.source import Source
from sbml_signcond.batch.child import Request
from sbml_signcond.batch.encoding import Encoded, encode
from sbml_signcond.batch.worker import CallError, Worker, WorkerError
from sbml_signcond.errors import SigncondError, UsageError, option
from sbml_signcond.results import record as records

T_co = TypeVar("T_co", covariant=True)

DEFAULT_MEMORY = 4.0
ANALYSIS = "sbml_signcond.analysis:analyze_source"
PAGE = "sbml_signcond.report.pages:model_page"
# These depend on the machine more than on the model, so a later run tries again.
PASSING_REASONS = ("crash", "out_of_memory", "worker_lost", "missing_extra")


@dataclass(frozen=True)
class Setup:
    """What is the same for all models of a run. `memory` is each worker's limit in GB.

    `analysis` and `page` are functions written `module:name`, which only the workers import.
    """

    options: Options = field(default_factory=Options)
    memory: float = DEFAULT_MEMORY
    analysis: str = ANALYSIS
    page: str = PAGE

    def __post_init__(self) -> None:
        if not (isinstance(self.memory, int | float) and self.memory > 0):
            need = "needs a positive number of GB"
            raise UsageError(f"{option('memory')} {need}, not {self.memory!r}.")

    @property
    def hard_limit(self) -> float | None:
        """The analysis watches the time itself, and gets a little longer to say what it found."""
        return None if self.options.timeout is None else 1.05 * self.options.timeout + 2

    @property
    def output_limit(self) -> float:
        """The time for a page or a witness."""
        return max(60.0, self.options.timeout or math.inf)

    def fingerprint(self, source: Source) -> str:
        """A digest of all that a result depends on."""
        siblings = {key: hashlib.sha256(data).hexdigest() for key, data in source.siblings.items()}
        names = [source.model, source.path, source.location, *source.remarks]
        parts = [__version__, self.analysis, self.options.to_dict(), names, source.sha256, siblings]
        if self.options.petab_bounds and source.tabled:
            parts.append(source.tabled.bounds)
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


class WorkItem(Protocol[T_co]):
    """A piece of work that can be sent to a core of this machine, or to a cluster."""

    def run(self, worker: Worker, setup: Setup) -> T_co: ...

    def lost(self, setup: Setup, error: SigncondError) -> T_co:
        """The outcome if it cannot be run."""


@dataclass(frozen=True)
class Job:
    """A model to analyse, or a `result` that only lacks its page."""

    model: str
    source: Source | None = None
    result: bytes = b""
    key: str | None = None
    with_page: bool = False

    def run(self, worker: Worker, setup: Setup) -> "JobOutcome":
        return run(worker, setup, self)

    def lost(self, setup: Setup, error: SigncondError) -> "JobOutcome":
        outcome = JobOutcome(self.model, self.result, self.key)
        if self.source is not None:
            known = records.begun(self.source, setup.options)
            outcome = JobOutcome(self.model, ended(known, error))
        if self.with_page:
            lose_page(outcome, error.message)
        return outcome


@dataclass
class JobOutcome:
    """A job's files. `key` is the fingerprint under which the result may be used again."""

    model: str
    result: bytes
    key: str | None = None
    page: bytes | None = None
    page_problem: str | None = None


def run(worker: Worker, setup: Setup, job: Job) -> JobOutcome:
    outcome = JobOutcome(job.model, job.result, job.key)
    if job.source is not None:
        outcome.result, lasting = analyse(worker, setup, job.source)
        outcome.key = job.key if lasting else None
    if job.with_page:
        try:
            outcome.page = draw(worker, setup, outcome.result)
        except (CallError, WorkerError) as error:
            lose_page(outcome, error.message)
    return outcome


def analyse(worker: Worker, setup: Setup, source: Source) -> tuple[bytes, bool]:
    """The result's JSON, and whether another run would give the same."""
    request = Request(setup.analysis, (source, setup.options), setup.hard_limit, analysis=True)
    try:
        return worker.call(request), True
    except CallError as error:
        known = error.state or records.begun(source, setup.options)
        return ended(known, error, error.seconds), error.code not in PASSING_REASONS


def draw(worker: Worker, setup: Setup, result: bytes) -> bytes:
    page = worker.call(Request(setup.page, (Encoded(result),), setup.output_limit))
    return page.encode(errors="backslashreplace")


def ended(known: records.Record, error: SigncondError, seconds: float = 0.0) -> bytes:
    """The result of a model whose analysis this error ended or prevented."""
    record = records.stopped(known, error.verdict, error.code, error.message)
    return encode(records.sealed(record, seconds))


def lose_page(outcome: JobOutcome, problem: str) -> None:
    """The index links to every model's page, so one that failed says so in its place."""
    outcome.page_problem = problem
    outcome.page = notice(outcome.model, f"{problem} The result file is not affected.")


def notice(title: str, problem: str) -> bytes:
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<p>This page could not be drawn. {escape(problem)}</p></html>\n"
    ).encode(errors="backslashreplace")

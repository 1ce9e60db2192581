"""The analysis of every model in some files, folders and archives."""

import os
import warnings
from collections.abc import Iterable
from contextlib import closing, nullcontext
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from sbml_signcond.base.options import DECLARED, Options
from sbml_signcond.base.options.keywords import model_options
from sbml_signcond.base.progress import Progress, shown
from sbml_signcond.batch import cluster, local
from sbml_signcond.batch.folder import Folder
from sbml_signcond.batch.jobs import DEFAULT_MEMORY, Setup
from sbml_signcond.batch.run import BatchRun
from sbml_signcond.batch.summary import Survey
from sbml_signcond.errors import UsageError, import_extra, option
from sbml_signcond.inputs import Inventory, discover
from sbml_signcond.inputs.discovery import PathLike, absolute
from sbml_signcond.report import tables

if TYPE_CHECKING:
    import pandas


@model_options(one_model=False)
def survey(
    paths: PathLike | Iterable[PathLike],
    output: PathLike | None = None,
    *,
    jobs: int | None = None,
    scheduler: Any = None,
    format: str | Iterable[str] = (),
    memory: float = DEFAULT_MEMORY,
    table: str = "models",
    progress: bool | Progress = True,
    **options: Any,
) -> "pandas.DataFrame":
    """Analyse many models, each in a worker process, and return one row for each.

    Parameters
    ----------
    paths
        Files, folders and archives.
    output
        The folder for the report: tables, result files and pages. A report that is already
        there is resumed. By default nothing is written.
    jobs
        The number of worker processes; by default one for each core.
    scheduler
        The address of a Dask scheduler, or a `distributed.Client`, to run on instead.
    format
        "parquet", "xlsx" or both, to be written beside the CSV files.
    memory
        The limit for each worker, in GB.
    table
        The table to return: "models", "conditions" or "reactions".
    progress
        Whether to show progress on standard error, or a function of (done, total).
    **options

    Returns
    -------
    pandas.DataFrame
        The chosen table. A model that cannot be analysed has a row that says why.

    Examples
    --------
    >>> frame = survey("models/schloegl.xml", quick=True, progress=False)
    >>> frame[["model", "verdict"]].values.tolist()
    [['schloegl', 'multiple']]
    """
    tables.columns_of(table)
    for name, declared in DECLARED.items():
        if declared.for_one_model and options.get(name) is not None:
            raise UsageError(f"{option(name)} is for one model. Give it to analyze.")
    setup = Setup(Options.from_keywords(**options), memory)
    found = run_survey(
        paths, output, setup, jobs=jobs, scheduler=scheduler, format=format, progress=progress
    )
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return found.tables.frame(table)


def run_survey(
    paths: PathLike | Iterable[PathLike],
    output: PathLike | None = None,
    setup: Setup | None = None,
    *,
    jobs: int | None = None,
    scheduler: Any = None,
    format: str | Iterable[str] = (),
    progress: bool | Progress = False,
) -> Survey:
    """Like `survey`, but returns all the tables with the counts, and does not import pandas."""
    setup = setup or Setup()
    formats = _formats(format, output)
    count = worker_count(jobs, scheduler)
    folder = None if output is None else Folder(absolute(output))
    inventory = _inputs(paths, folder)
    with shown("Analysing", progress) as update:
        run = BatchRun(inventory, setup, folder, update)
        if scheduler is None:
            outcomes = local.run(run.jobs(), setup, count)
        else:
            outcomes = cluster.run(run.jobs(), setup, scheduler)
        with folder.claim(run.file_names(formats)) if folder else nullcontext(), closing(outcomes):
            for outcome in outcomes:
                run.take(outcome)
            if folder:
                run.finish(folder, formats)
    return run.survey


def _formats(given: str | Iterable[str] | None, output: PathLike | None) -> list[str]:
    formats = [given] if isinstance(given, str) else list(given or ())
    tables.check_formats(formats)
    if formats and output is None:
        raise UsageError("A format needs an output folder to write the tables to.")
    return formats


def worker_count(jobs: int | None, scheduler: Any) -> int:
    if jobs is not None and not (isinstance(jobs, Integral) and jobs > 0):
        raise UsageError(f"{option('jobs')} needs a whole number of at least 1, not {jobs!r}.")
    if scheduler is not None:
        import_extra("distributed", "cluster")
    return int(jobs or local.usable_cores())


def _inputs(paths: PathLike | Iterable[PathLike], folder: Folder | None) -> Inventory:
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    inventory = discover(given, folder.is_ours) if folder else discover(given)
    if not inventory.entries:
        places = ", ".join(str(Path(path)) for path in given[:3]) or "an empty list of paths"
        kinds = ", ".join(f"{kind} ({n})" for kind, n in sorted(inventory.skipped.items()))
        skipped = f" Skipped files: {kinds}." if kinds else ""
        raise UsageError(f"There is no model in {places}.{skipped}", "no_model")
    return inventory

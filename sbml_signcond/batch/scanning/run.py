"""A scan: one model at many sets of values, with one row for each."""

import hashlib
import json
import os
from collections.abc import Generator, Iterable
from contextlib import closing, nullcontext
from dataclasses import replace
from itertools import chain
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from sbml_signcond import deadline
from sbml_signcond.base import files
from sbml_signcond.base.options import Options
from sbml_signcond.base.options.keywords import NOT_FOR_SCANS, model_options
from sbml_signcond.base.progress import Progress, shown
from sbml_signcond.base.source import Source
from sbml_signcond.batch import cluster, local
from sbml_signcond.batch.collection import worker_count
from sbml_signcond.batch.jobs import DEFAULT_MEMORY, Setup
from sbml_signcond.batch.scanning import sets as sources
from sbml_signcond.batch.scanning.jobs import in_order, jobs_for
from sbml_signcond.batch.scanning.output import Numeral, SetOutcome, ValueSet, header, opened
from sbml_signcond.errors import UsageError, option
from sbml_signcond.findings.bounds import has_ranges
from sbml_signcond.inputs.discovery import PathLike
from sbml_signcond.inputs.locating import locate
from sbml_signcond.inputs.objects import in_memory
from sbml_signcond.network import Network
from sbml_signcond.report.pages.scan import ScanSummary
from sbml_signcond.sbml.importer import Reader, resolve

if TYPE_CHECKING:
    import pandas

_TYPES = ("Int64", "Int64", "boolean", "string", "float64", "string")


@model_options(one_model=False, without=NOT_FOR_SCANS)
def scan(
    model: object,
    sets: Any = None,
    draws: int | None = None,
    *,
    seed: int = 0,
    label: str | Iterable[str] = (),
    output: PathLike | None = None,
    html: PathLike | None = None,
    condition: str | None = None,
    jobs: int | None = None,
    scheduler: Any = None,
    memory: float = DEFAULT_MEMORY,
    progress: bool | Progress = True,
    **options: Any,
) -> "pandas.DataFrame":
    """Count the proven steady states of one model, and simulate it, at many sets of values.

    Each set acts as `set=` does in `analyze`. The time limit is for each set, and `quick` leaves
    out the simulation.

    Parameters
    ----------
    model
        Whatever `read_sbml` takes.
    sets
        A DataFrame, or the path of a CSV, TSV or Excel table. It has a row for each set, and a
        column for each parameter or initial value, by id or name.
    draws
        In place of `sets`, the number of sets to draw, uniformly in their logarithms, from the
        ranges that `within`, `ranges` and `petab_bounds` give.
    seed
        Another one gives other draws.
    label
        The columns of `sets` that set nothing, and are copied.
    output
        A CSV file that takes the rows as they come. One that is already there is resumed.
    html
        A file for a page that draws the outcomes against the values that matter most.
    condition
        The condition, experiment or period of a PEtab problem.
    jobs
        The number of worker processes; by default one for each core.
    scheduler
        The address of a Dask scheduler, or a `distributed.Client`, to run on instead.
    memory
        The limit for each worker, in GB.
    progress
        Whether to show progress on standard error, or a function of (done, total).
    **options

    Returns
    -------
    pandas.DataFrame
        A row for each set, in order: its values, then `positive_states`, `stable_states`,
        `count_complete`, `long_run`, `period` and `error`. The counts are of proven states, and
        `long_run` and `period` are numerical. A set that cannot be used has an `error`.

    Raises
    ------
    SigncondError
        For a wrong option, an unknown column, or a model or table that cannot be read.

    Examples
    --------
    >>> switch = "-> X; a; X -> ; 11*X; 2 X -> 3 X; 6*X^2; 3 X -> 2 X; X^3; a = 1; X = 0"
    >>> frame = scan(switch, {"a": [1, 6]}, progress=False)
    >>> frame[["a", "positive_states", "stable_states"]].values.tolist()
    [[1.0, 1, 1], [6.0, 3, 2]]
    """
    import pandas

    setup = Setup(Options.from_keywords(**options), memory)
    planned = Scan(_source(model, condition), setup, sets, draws, seed, label)
    with closing(planned.rows(output, html, jobs, scheduler, progress)) as each:
        rows = [(*map(_typed, item.cells, planned.sets.ids), *outcome) for item, outcome in each]
    index = sets.index if isinstance(sets, pandas.DataFrame) else None
    frame = pandas.DataFrame(rows, index, header(planned.sets.columns))
    return frame.astype(dict(zip(SetOutcome._fields, _TYPES, strict=True)))


def _typed(cell: str, name: str | None) -> float | str:
    if isinstance(cell, Numeral):
        return float(cell)
    return float("nan") if name and cell.lower() in ("", "nan", "<na>") else cell


def _source(model: object, condition: str | None) -> Source:
    if isinstance(model, Network):
        raise UsageError("A scan reads the model itself. Give it what you gave to read_sbml.")
    source = in_memory(model)
    if source is not None and condition is not None:
        raise UsageError(f"{option('condition')} is for a PEtab problem, and this input is none.")
    return source or locate(cast(str, model), condition=condition)


class Scan:
    """A model with its sets. Making one checks the options and the table's columns.

    `summary` tells of the rows that have been given, and `reused` of those from an earlier run.
    """

    def __init__(
        self,
        source: Source,
        setup: Setup,
        sets: Any,
        draws: int | None,
        seed: int,
        label: str | Iterable[str],
    ) -> None:
        labels = [label] if isinstance(label, str) else list(label)
        _check(setup.options, sets is not None, draws, seed)
        with deadline.limit(setup.options.timeout):
            reader = Reader(source, setup.options)
            # It has the constants of any assumed laws. A wrong id in an option is an error here.
            model = reader.configured(replace(setup.options, after_events=False))
            if draws is not None:
                self.sets = sources.drawn(reader, int(draws), int(seed))
        if draws is None:
            self.sets = sources.listed(model, sets, labels)
        fixed = {resolve(model, name, "set") for name in setup.options.set}
        if draws is None and (both := sorted(fixed.intersection(self.sets.ids))):
            raise UsageError(f"Both {option('set')} and the table give a value for '{both[0]}'.")
        self._source, self._setup = source, setup
        self._inputs = [source.path.partition("!/")[0]]
        self._inputs += [os.fspath(sets)] if isinstance(sets, str | os.PathLike) else []
        parts = json.dumps([setup.fingerprint(source), self.sets.ids])
        self._key = hashlib.sha256(parts.encode()).hexdigest()
        pairs = zip(self.sets.columns, self.sets.ids, strict=True)
        self.summary = ScanSummary(source.model, [column for column, name in pairs if name])
        self.reused = 0

    def rows(
        self,
        output: PathLike | None,
        html: PathLike | None,
        jobs: int | None,
        scheduler: Any,
        progress: bool | Progress,
    ) -> Generator[tuple[ValueSet, SetOutcome], None, None]:
        """Each set with its outcome, in order. None of them is kept in memory."""
        count = worker_count(jobs, scheduler)
        self._protect(output, html)
        with (
            shown("Scanning", progress) as update,
            closing(self._run(output, count, scheduler)) as each,
        ):
            for done, (item, outcome) in enumerate(each, 1):
                values = [float(value) for value in item.values.values()]
                self.summary.add(values, *outcome[:4], has_error=outcome.error is not None)
                update(done, self.sets.count)
                yield item, outcome
        if html is not None:
            page = self.summary.page().encode(errors="backslashreplace")
            files.write(Path(os.path.realpath(html)), page)

    def _protect(self, output: PathLike | None, html: PathLike | None) -> None:
        taken = {os.path.realpath(path) for path in self._inputs}
        for keyword, path in (("output", output), ("html", html)):
            if path is None:
                continue
            if os.path.realpath(path) in taken or (
                os.path.exists(path) and not os.path.isfile(path)
            ):
                raise UsageError(f"{option(keyword)} would overwrite {path}. Choose another name.")
            taken.add(os.path.realpath(path))
        if output is not None and Path(output).suffix.lower() in (
            ".xlsx",
            ".xls",
            ".tsv",
            ".parquet",
        ):
            raise UsageError(f"A scan writes CSV, so {option('output')} needs another ending.")

    def _run(
        self, output: PathLike | None, count: int, scheduler: Any
    ) -> Generator[tuple[ValueSet, SetOutcome], None, None]:
        waiting = self.sets.each()
        with (
            opened(Path(output), self.sets.columns, self._key) if output else nullcontext() as file
        ):
            if file is not None:
                for item in waiting:
                    if (outcome := file.earlier(item)) is None:
                        waiting = chain([item], waiting)
                        break
                    self.reused += 1
                    yield item, outcome
                file.drop_rest()
            jobs = jobs_for(self._key, self._source, waiting)
            if scheduler is None:
                finished = local.run(jobs, self._setup, count)
            else:
                finished = cluster.run(jobs, self._setup, scheduler)
            with closing(finished):
                for item, outcome in in_order(finished):
                    if file is not None:
                        file.add(item, outcome)
                    yield item, outcome


def _check(options: Options, has_sets: bool, draws: object, seed: object) -> None:
    for name in NOT_FOR_SCANS:
        if getattr(options, name):
            raise UsageError(f"{option(name)} has no part in a scan. Give it to analyze.")
    if has_sets == (draws is not None):
        raise UsageError(f"A scan needs either {option('sets')} or {option('draws')}.")
    if has_sets and has_ranges(options):
        raise UsageError(f"Ranges are for {option('draws')}. A table's sets are taken as they are.")
    if draws is not None and not (isinstance(draws, Integral) and int(draws) > 0):
        raise UsageError(f"{option('draws')} needs a whole number of at least 1, not {draws!r}.")
    if not isinstance(seed, Integral):
        raise UsageError(f"{option('seed')} needs a whole number, not {seed!r}.")

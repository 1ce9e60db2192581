"""The commands."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from sbml_signcond._version import __version__
from sbml_signcond.base.options.keywords import NOT_FOR_SCANS, taken
from sbml_signcond.cli import arguments as shared
from sbml_signcond.cli import output as show

if TYPE_CHECKING:
    from sbml_signcond.batch import Survey
    from sbml_signcond.batch.single import Analysis

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _version(wanted: bool) -> None:
    if wanted:
        show.result(f"sbml-signcond {__version__}")
        raise typer.Exit


@app.callback()
def overview(
    version: Annotated[
        bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Is an SBML model a switch? Its steady states, as stored and for any rate constants."""


@app.command()
@shared.model_flags(one_model=True)
def analyze(
    model: Annotated[
        str,
        Argument(metavar="MODEL", help="A file, an archive, a PEtab problem or a BioModels id."),
    ],
    condition: Annotated[
        str | None,
        Option(metavar="ID", help="The condition, experiment or period of a PEtab problem."),
    ] = None,
    json: Annotated[bool, Option("--json", help="Print the whole result as JSON.")] = False,
    full: Annotated[
        bool, Option("--full", help="Print whole lists and tables, and every test and note.")
    ] = False,
    witness: Annotated[
        Path | None, Option(metavar="DIR", help="Write the model at each of two steady states.")
    ] = None,
    html: Annotated[Path | None, Option(metavar="FILE", help="Write the result as a page.")] = None,
    memory: shared.Memory = 4,
    base_url: shared.BaseUrl = None,
    **options: Any,
) -> None:
    """Answer for one model."""
    from sbml_signcond.batch.single import Analysis

    with Analysis(model, shared.setup(options, memory), base_url, condition) as analysis:
        status = _show_result(analysis, json, full)
        if html is not None:
            analysis.write_page(html)
            show.note(f"Wrote {html}")
        if witness is not None and not status:
            _write_witness(analysis, witness)
    raise typer.Exit(status)


def _show_result(analysis: "Analysis", as_json: bool, full: bool) -> int:
    record = analysis.record
    if as_json:
        show.result(analysis.json.decode())
    if record.reason == "bad_option" or record.verdict == "error":
        show.error(f"{record.model}: {record.message}")
        return show.WRONG_USAGE if record.reason == "bad_option" else show.FAILED
    if not as_json:
        from sbml_signcond.report.terminal import answer

        show.result(answer(record, full, show.width()))
    return 0


def _write_witness(analysis: "Analysis", folder: Path) -> None:
    from sbml_signcond.batch.worker import CallError

    try:
        for path in analysis.write_witness(folder):
            show.note(f"Wrote {path}")
    except CallError as error:
        if error.code != "no_witness":
            raise
        show.note(error.message)


@app.command()
@shared.model_flags(one_model=False)
def report(
    paths: Annotated[list[str], Argument(metavar="PATH", help="Files, folders and archives.")],
    output: shared.Output,
    jobs: shared.Jobs = None,
    scheduler: shared.Scheduler = None,
    format: Annotated[
        list[str] | None,
        Option(metavar="parquet|xlsx", help="Write the tables in this format too. Repeatable."),
    ] = None,
    memory: shared.Memory = 4,
    quiet: shared.Quiet = False,
    **options: Any,
) -> None:
    """Write, or resume, a report on many models."""
    from sbml_signcond.batch import run_survey

    setup = shared.setup(options, memory)
    if scheduler is not None:
        show.silence_logs()
    try:
        found = run_survey(
            paths,
            output,
            setup,
            jobs=jobs,
            scheduler=scheduler,
            format=format or (),
            progress=not quiet,
        )
    except KeyboardInterrupt:
        show.note("Interrupted. The same command resumes the report.")
        raise
    _show_survey(found)


def _show_survey(found: "Survey") -> None:
    show.result(str(found))
    for warning in found.warnings:
        show.note(warning)
    # An option that some models lack is their row's business. One that fits none is a mistake.
    rows = found.tables.models()
    refused = [row for row in rows if row["reason"] == "bad_option"]
    if refused and all(row["verdict"] == "error" for row in rows):
        show.error(f"The options fit no model. {refused[0]['model']}: {refused[0]['message']}")
        raise typer.Exit(show.WRONG_USAGE)


@app.command()
@shared.flags_for(*taken(one_model=False, without=NOT_FOR_SCANS))
def scan(
    model: Annotated[
        str,
        Argument(metavar="MODEL", help="A file, an archive, a PEtab problem or a BioModels id."),
    ],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="The CSV file to write, or to resume.")
    ],
    sets: Annotated[
        Path | None, Option(metavar="TABLE", help="A CSV, TSV or Excel table, one set a row.")
    ] = None,
    draws: Annotated[
        int | None, Option(metavar="N", help="Draw so many sets from the ranges.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="Another seed gives other draws.")] = 0,
    label: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="Copy this column, which sets nothing. Repeatable."),
    ] = None,
    html: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the outcomes on a page.")
    ] = None,
    condition: Annotated[
        str | None,
        Option(metavar="ID", help="The condition, experiment or period of a PEtab problem."),
    ] = None,
    jobs: shared.Jobs = None,
    scheduler: shared.Scheduler = None,
    memory: shared.Memory = 4,
    base_url: shared.BaseUrl = None,
    quiet: shared.Quiet = False,
    **options: Any,
) -> None:
    """Count one model's states at many sets of values."""
    from sbml_signcond.batch.scanning.run import Scan
    from sbml_signcond.inputs.locating import locate

    setup = shared.setup(options, memory)
    if scheduler is not None:
        show.silence_logs()
    planned = Scan(locate(model, base_url, condition), setup, sets, draws, seed, label or ())
    try:
        for _ in planned.rows(output, html, jobs, scheduler, not quiet):
            pass
    except KeyboardInterrupt:
        show.note("Interrupted. The same command resumes the scan.")
        raise
    show.result(str(planned.summary))
    if planned.reused:
        show.note(f"Rows kept from an earlier run: {planned.reused}")
    for path in filter(None, (output, html)):
        show.note(f"Wrote {path}")
    raise typer.Exit(0 if planned.summary.outcomes else show.FAILED)


@app.command()
@shared.flags_for("timeout")
def verify(
    paths: Annotated[
        list[Path], Argument(metavar="PATH", help="Result files, or a report's folder.")
    ],
    smtlib: Annotated[
        Path | None, Option(metavar="DIR", help="Write the solver queries as SMT-LIB files.")
    ] = None,
    quiet: Annotated[
        bool, Option("--quiet", "-q", help="Print only the failures and one last line.")
    ] = False,
    **options: Any,
) -> None:
    """Check the evidence in results."""
    from sbml_signcond.base.progress import shown
    from sbml_signcond.checking.verification import verify as check

    seconds = shared.checked(options).timeout
    with shown("Verifying", not quiet) as progress:
        checked = check(paths, smtlib=smtlib, timeout=seconds, progress=progress)
    show.result(checked.summary() if quiet else str(checked))
    raise typer.Exit(0 if checked.ok else show.FAILED)


@app.command()
def fetch(
    output: shared.Output,
    ids: Annotated[
        list[str] | None, Argument(metavar="ID", help="Ids such as BIOMD0000000027, or 27.")
    ] = None,
    curated: Annotated[bool, Option("--curated", help="All curated SBML models.")] = False,
    query: Annotated[str | None, Option(metavar="TEXT", help="All that a search finds.")] = None,
    base_url: shared.BaseUrl = None,
    quiet: shared.Quiet = False,
) -> None:
    """Download models from BioModels."""
    from sbml_signcond.inputs import downloads

    fetched = downloads.fetch(
        ids or (), output, curated=curated, query=query, base_url=base_url, progress=not quiet
    )
    for model_id, problem in fetched.failed.items():
        show.error(f"{model_id}: {problem}")
    show.result(str(fetched))
    raise typer.Exit(0 if fetched.ok else show.FAILED)

"""The models that `--witness` writes for a simulator."""

from pathlib import Path

from sbml_signcond.base.source import Source
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.view import views
from sbml_signcond.results.record import Record


def write_witness(source: Source, record: Record, folder: Path) -> list[Path]:
    """Write the files of every finding. Raises `UsageError` if there are none."""
    paths = [path for view in views() for path in view.write_files(source, record, folder)]
    if not paths:
        message = f"The verdict is {record.verdict}, so there is no witness to write."
        raise UsageError(message, "no_witness")
    return paths

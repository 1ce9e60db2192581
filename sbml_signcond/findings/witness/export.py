"""The witness of a result, written into the user's own model."""

from pathlib import Path

from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Source
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.cores.evidence import as_record
from sbml_signcond.results.record import Record
from sbml_signcond.sbml.export import write_states
from sbml_signcond.verdicts.checker import load_network


def write_witness(source: Source, record: Record, folder: Path) -> list[Path]:
    """Write `state1.xml` and `state2.xml`, with the model options built in and events removed.

    For a model without positive steady states, they show its first core that has two.
    """
    core = next((core for core in record.cores or () if core.verdict == "multiple"), None)
    view = as_record(record, core) if core else record
    if view.witness is None or view.network is None:
        message = f"The verdict is {record.verdict}, so there is no witness to write."
        raise UsageError(message, "no_witness")
    with deep_recursion():
        network = load_network(view.network, system=view.system)
    options, zero = record.options.restored(), core.zero if core else ()
    return write_states(source, options, network, view.witness, folder, zero)

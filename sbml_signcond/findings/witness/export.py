"""The witness of a result, written into the user's own model."""

from collections.abc import Sequence
from pathlib import Path

from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Source
from sbml_signcond.results.record import Record
from sbml_signcond.sbml.export import write_states
from sbml_signcond.verdicts.checker import load_network


def write_two_states(
    source: Source, record: Record, folder: Path, zero: Sequence[str] = ()
) -> list[Path]:
    """Write `state1.xml` and `state2.xml`, with the model options built in and events removed.

    The record may be that of a core, in which the variables in `zero` have run out.
    """
    assert record.network is not None
    assert record.witness is not None
    with deep_recursion():
        network = load_network(record.network, system=record.system)
    return write_states(source, record.options.restored(), network, record.witness, folder, zero)

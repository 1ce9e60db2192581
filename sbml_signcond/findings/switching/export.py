"""The stable pair of a result, written into the user's own model."""

from pathlib import Path

from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Source
from sbml_signcond.findings.switching.pairs import Switching
from sbml_signcond.results.record import Record
from sbml_signcond.sbml.export import write_states
from sbml_signcond.verdicts.checker import load_network
from sbml_signcond.verdicts.witness.evidence import TwoStates, WitnessState


def write_pair(source: Source, record: Record, pair: Switching, folder: Path) -> list[Path]:
    """Write `switch1.xml` and `switch2.xml`, with the model options built in and events removed."""
    assert record.network is not None
    with deep_recursion():
        network = load_network(record.network, system=record.system)
    # Each file starts at a state, which replaces the initial values that were set.
    parameters = {name: x for name, x in pair.set.items() if name not in network.species}
    if pair.factors:
        # Any other is set to the value that it has.
        parameters = {name: x for name, x in parameters.items() if name in network.parameters}
    witness = TwoStates(
        title="",
        holds=True,
        summary="",
        source="",
        parameters=parameters,
        factors=pair.factors,
        states=[WitnessState({**s.values, **s.amounts}, "stable", None) for s in pair.states],
        radius="0",
    )
    return write_states(source, record.options.restored(), network, witness, folder, stem="switch")

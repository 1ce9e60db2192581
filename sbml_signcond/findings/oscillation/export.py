"""The user's own model, with the values at which it oscillates."""

from fractions import Fraction
from pathlib import Path

from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Source
from sbml_signcond.findings.oscillation.evidence import Oscillation, subject_of
from sbml_signcond.proofs.claims import given
from sbml_signcond.results.record import Record
from sbml_signcond.sbml.export import write_states
from sbml_signcond.verdicts.checker import load_network
from sbml_signcond.verdicts.witness.proof import ExactWitness


def write_oscillation(
    source: Source, record: Record, found: Oscillation, folder: Path
) -> list[Path]:
    """Write `oscillation.xml`, with the model options built in and events removed."""
    with deep_recursion():
        model = load_network(given(record.network, "the network"), system=record.system)
        subject = subject_of(record, model, found.core)
        start = [Fraction(float(value)) for value in subject.start(found.values)]
    values, factors = subject.split(found.values)
    parameters = {name: x for name, x in values.items() if name not in model.species}
    witness = ExactWitness(parameters, factors, [], [], [start])
    options = record.options.restored()
    return write_states(
        source, options, subject.network, witness, folder, subject.zero, "oscillation"
    )

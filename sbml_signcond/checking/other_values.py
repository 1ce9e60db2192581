"""The scope and the witness of a model and of its parts, checked in the file itself."""

from collections.abc import Iterator
from functools import partial

from sbml_signcond.checking import earlier_releases
from sbml_signcond.proofs.claims import Claim
from sbml_signcond.proofs.fidelity import Reread
from sbml_signcond.results.record import Record
from sbml_signcond.system import serial
from sbml_signcond.system.numbers import fraction
from sbml_signcond.verdicts.other_values import scope_claim, values_claim


def claims(record: Record, reread: Reread, suffix: str = "") -> Iterator[Claim]:
    """For a model or for one of its parts, which `suffix` adds to the name of each claim."""
    if record.system is None:
        return
    system, scope, witness = serial.load(record.system), record.scope, record.witness
    if scope and scope.free:
        is_harmless = partial(earlier_releases.changes_only_numbers, record)
        yield scope_claim(f"free values{suffix}", system, scope, reread, is_harmless)
    if witness and witness.parameters:
        values = {name: fraction(text) for name, text in witness.parameters.items()}
        yield values_claim(f"witness values{suffix}", system, values, reread)

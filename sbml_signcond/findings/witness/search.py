"""Looks for a witness that is stable and near the stored values."""

from sbml_signcond.findings.context import SearchContext
from sbml_signcond.verdicts.totals import totals_of
from sbml_signcond.verdicts.witness.search.usable import usable


def search(context: SearchContext) -> None:
    record, network = context.record, context.network
    assert record.evidence.witness is not None
    entry = usable(network, record.evidence.witness, record.states or ())
    record.conclude(network, record.evidence.adding("witness", entry))
    if record.witness:
        record.reason = record.message = None
        record.note_witness()
        record.totals = totals_of(network, record.witness)

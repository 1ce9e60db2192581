"""Has the steady states at the stored constants found and counted, and records them."""

from sbml_signcond.deadline import OutOfTimeError
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.stored_states.collecting import StateCollector
from sbml_signcond.findings.stored_states.evidence import (
    MOST_VARIABLES,
    Stored,
    class_of,
    stored_setting,
)
from sbml_signcond.network import Network
from sbml_signcond.network.text import listing
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.region import PositiveRegion
from sbml_signcond.results.record import Record

_RESTRICTED = "The count of positive states at the stored constants covers only those where {}."
_NOT_REACHED = (
    f"with over {MOST_VARIABLES} variables, the search tries only long steps from the initial "
    "state, and they reached no positive state whose values fit doubles"
)


def search(context: SearchContext) -> None:
    add_states(context.record, context.network)


def add_states(record: Record, network: Network) -> None:
    """Whatever stops this, the verdict stays as it is."""
    try:
        setting = stored_setting(network)
        totals = class_of(setting)
    except OutOfTimeError:
        record.stored = Stored(missing="the time limit had passed")
        return
    except (FaultError, UnreadableError, UnsupportedError) as fault:
        record.stored = Stored(missing=str(fault).rstrip("."))
        return
    region = PositiveRegion(network)
    collector, missing = StateCollector(setting, record.verdict, region), None
    try:
        collector.run()
    except OutOfTimeError as error:
        record.note("incomplete", f"The search at the stored constants stopped. {error.message}")
    except (UnreadableError, UnsupportedError) as error:
        missing = error.message.rstrip(".")
    if len(setting.rows) > MOST_VARIABLES and not (collector.states or missing):
        missing = _NOT_REACHED
    record.states = collector.states
    record.stored = Stored(
        totals,
        collector.counted_by,
        collector.singular,
        missing,
        region.restrictions,
        collector.all_counted_by,
    )
    if record.stored.limits_count(record.states):
        conditions = listing(f"{name} > 0" for name in region.restrictions)
        record.note("restricted_count", _RESTRICTED.format(conditions))
    record.sum_up_findings()

"""Has the steady states at the stored constants found and counted, and records them."""

from sbml_signcond.deadline import OutOfTimeError
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.stored_states.collecting import MOST_VARIABLES, Census
from sbml_signcond.findings.stored_states.evidence import Stored, class_of, stored_setting
from sbml_signcond.network import Network
from sbml_signcond.network.text import listing
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.region import Region
from sbml_signcond.results.record import Record

_RESTRICTED = "The count of positive states at the stored constants covers only those where {}."
_NOT_REACHED = (
    f"with over {MOST_VARIABLES} variables, the search takes only a positive state "
    "that the initial one leads to, and whose values fit doubles"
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
    region = Region(network)
    census, missing = Census(setting, record.verdict, region), None
    try:
        census.run()
    except OutOfTimeError as error:
        record.note("incomplete", f"The search at the stored constants stopped. {error.message}")
    except (UnreadableError, UnsupportedError) as error:
        missing = error.message.rstrip(".")
    if len(setting.rows) > MOST_VARIABLES and not (census.states or missing):
        missing = _NOT_REACHED
    record.states = census.states
    record.stored = Stored(
        totals,
        census.counted_by,
        census.singular,
        missing,
        region.restrictions,
        census.all_counted_by,
    )
    if record.stored.limits_count(record.states):
        conditions = listing(f"{name} > 0" for name in region.restrictions)
        record.note("restricted_count", _RESTRICTED.format(conditions))
    record.sum_up_findings()

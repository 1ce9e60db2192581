"""The stage of an analysis that looks at the model as it is stored."""

from sbml_signcond.conditions.stored import MOST_VARIABLES, Census
from sbml_signcond.deadline import OutOfTimeError
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.evidence.claims import FaultError
from sbml_signcond.evidence.stored import Stored, class_of, counts, stored_setting
from sbml_signcond.network import Network
from sbml_signcond.record import Record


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
    census, missing = Census(setting, record.verdict), None
    if len(setting.rows) > MOST_VARIABLES:
        missing = f"the search takes at most {MOST_VARIABLES} variables"
    try:
        census.run()
    except OutOfTimeError as error:
        record.note("incomplete", f"The search at the stored constants stopped. {error.message}")
    except (UnreadableError, UnsupportedError) as error:
        missing = error.message.rstrip(".")
    record.states = census.states
    record.stored = Stored(totals, census.counted_by, census.singular, missing)
    record.positive_states, record.stable_states = counts(record.states)
    record.count_complete = census.counted_by is not None

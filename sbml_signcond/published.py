"""The stages of an analysis that look at the model as it is stored."""

from dataclasses import replace
from fractions import Fraction

from sbml_signcond.conditions.stored import MOST_VARIABLES, Census
from sbml_signcond.conditions.sweep import sweep
from sbml_signcond.curves import Sweep
from sbml_signcond.deadline import OutOfTimeError
from sbml_signcond.errors import UnreadableError, UnsupportedError, option
from sbml_signcond.evidence.claims import FaultError, require
from sbml_signcond.evidence.region import Region, restricted
from sbml_signcond.evidence.stored import Stored, class_of, counts, stored_setting
from sbml_signcond.network import Network
from sbml_signcond.network.text import listing
from sbml_signcond.options import split_range
from sbml_signcond.record import Record
from sbml_signcond.sbml.importer import Reader, resolve
from sbml_signcond.states.varying import Range, Varying
from sbml_signcond.system import real
from sbml_signcond.system.floats import to_float

# The default range reaches this factor to each side of the stored value, or of 1 for a zero.
_FOLD = 100
_TOO_LARGE = f"the search takes at most {MOST_VARIABLES} variables"
_RESTRICTED = "The count of positive states at the stored constants covers only those where {}."
_NOT_REACHED = (
    f"with over {MOST_VARIABLES} variables, the search takes only a positive state "
    "that the initial one leads to, and whose values fit doubles"
)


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
    record.positive_states, record.stable_states = counts(record.states)
    record.count_complete = census.counted_by is not None


def sweep_of(network: Network, asked: str) -> Sweep:
    """`asked` is the value of the option `vary`."""
    name, ends = split_range(asked)
    try:
        reader = Reader(*network.origin) if network.origin else None
        name = resolve(reader.configured(reader.options), name, "vary") if reader else name
        stored = _stored_value(network, name)
        span = Range(*(ends or sorted(((stored or 1) / _FOLD, (stored or 1) * _FOLD))))
        if reader and not stored:
            # A zero switches terms off, and with them gone more may be conserved.
            values = {**reader.options.set, name: Fraction(span.value(span.reach / 2))}
            network = Reader(reader.source, replace(reader.options, set=values)).network()
        network = network.stored or network
        setting = restricted(stored_setting(network), Region(network).essential)
        require(len(setting.rows) <= MOST_VARIABLES, _TOO_LARGE)
        varying = Varying(setting, name, span)
        require(varying.matters, "neither a rate nor a conserved total depends on it")
        require(varying.keeps_laws(), "changing it changes what is conserved")
        return sweep(varying, stored)
    except OutOfTimeError:
        return Sweep(name, missing="the time limit had passed")
    except (FaultError, UnreadableError, UnsupportedError) as fault:
        return Sweep(name, missing=str(fault).rstrip("."))


def _stored_value(network: Network, name: str) -> float:
    system = network.system
    values = {**system.values, **{v.id: v.initial for v in system.variables}}
    advice = f"it is infinite; give it a finite value with {option('set')}"
    require(name not in system.infinite, advice)
    require(name in values, "it is set by a rule, or is no part of the equations")
    require(name not in system.held, f"it is held ({system.held.get(name)})")
    value = values[name]
    require(value is not None and not real.open_ids(value), "it has no stored value")
    return to_float(value or 0)

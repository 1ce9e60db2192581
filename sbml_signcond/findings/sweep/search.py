"""Sets up the range of the value that `--vary` names, and has the states followed along it."""

from fractions import Fraction

from sbml_signcond.base.options import split_range
from sbml_signcond.deadline import OutOfTimeError
from sbml_signcond.errors import UnreadableError, UnsupportedError, option
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.stored_states.collecting import MOST_VARIABLES
from sbml_signcond.findings.stored_states.evidence import stored_setting
from sbml_signcond.findings.sweep.evidence import Sweep
from sbml_signcond.findings.sweep.following import sweep
from sbml_signcond.findings.sweep.varying import Range, Varying
from sbml_signcond.network import Network
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.proofs.region import PositiveRegion, restricted
from sbml_signcond.sbml.importer import Reader, resolve
from sbml_signcond.system import real
from sbml_signcond.system.floats import to_float

# The default range reaches this factor to each side of the stored value, or of 1 for a zero.
_FOLD = 100
_TOO_LARGE = f"the search takes at most {MOST_VARIABLES} variables"


def search(context: SearchContext) -> None:
    context.record.sweep = sweep_of(context.network, context.record.options.vary)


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
            network = reader.network_with({name: Fraction(span.value(span.reach / 2))})
        network = network.stored or network
        setting = restricted(stored_setting(network), PositiveRegion(network).essential)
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

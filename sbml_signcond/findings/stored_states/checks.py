"""The check of the states at the stored constants, of their stability and of their count."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.findings.stored_states.evidence import (
    Certifier,
    Method,
    State,
    Stored,
    bound_of,
    class_of,
    has_positive_variables,
    stored_setting,
)
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.text import listing
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, given, require
from sbml_signcond.proofs.region import PositiveRegion, restricted
from sbml_signcond.proofs.setting import Setting

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

# Rounding differs between machines, and with it the number of steps.
_EFFORT = 4.0


def claims(
    network: Network, record: "Record", states: Sequence[State] | None, stored: Stored | None
) -> Iterator[Claim]:
    """For a whole model, whose notes must also tell where a restriction limits the count."""
    if states is not None and PositiveRegion(network).restrictions:
        yield attempt("restricted_count", partial(_check_note, record))
    yield from state_claims(network, record, states, stored)


def state_claims(
    network: Network, record: "Record", states: Sequence[State] | None, stored: Stored | None
) -> Iterator[Claim]:
    """The states, their stability and their count, for a model or a core."""
    if states is not None or (stored and (stored.counted_by or stored.totals or stored.singular)):
        yield attempt("states", partial(_check_states, network, record, states, stored))
    if record.count_complete:
        yield attempt("count_complete", partial(_check_count, network, record, states, stored))
    if stored and stored.all_counted_by:
        yield attempt("all_counted", partial(_check_all, network, record, states, stored))


def _check_note(record: "Record") -> str:
    stored = given(record.stored, "stored")
    require(stored.restrictions, "the restrictions of the count are missing")
    is_limited = stored.limits_count(record.states or ())
    require(is_limited == ("restricted_count" in record.notes), "the note does not fit the states")
    return "the note is there" if is_limited else "no restriction limits the count"


def _check_states(
    network: Network, record: "Record", states: Sequence[State] | None, stored: Stored | None
) -> str:
    setting, states, stored = (
        stored_setting(network),
        given(states, "states"),
        given(stored, "stored"),
    )
    require(list(stored.totals) == class_of(setting), "the class is not the initial state's")
    region = PositiveRegion(network)
    # Version 0.2.0 named no restrictions, and did not mark the states beyond them.
    lacking = () if stored.restrictions else ("edge", "admissible")
    require(stored.restrictions in ([], region.restrictions), "its restrictions are others")
    return Certifier(setting, region).check(states, lacking) if states else "none is claimed"


def _check_count(
    network: Network, record: "Record", states: Sequence[State] | None, stored: Stored | None
) -> str:
    setting, stored = stored_setting(network), given(stored, "stored")
    method = given(stored.counted_by, "counted_by")
    bound = upper_bound(setting, method, record.verdict)
    require(bound == record.positive_states, f"the {method} allows {bound} positive states")
    restrictions = PositiveRegion(network).restrictions
    if restrictions and not stored.restrictions:
        _check_nothing_hidden(network, setting, states or ())
    conditions = listing((f"{name[:60]} > 0" for name in restrictions), 4)
    where = f" with {conditions}" if restrictions else ""
    return f"the {method} leaves room for no further positive state{where}"


def _check_all(
    network: Network, record: "Record", states: Sequence[State] | None, stored: Stored
) -> str:
    setting, method = stored_setting(network), given(stored.all_counted_by, "all_counted_by")
    require(
        PositiveRegion(network).has_classes_beyond, "the totals are not conserved beyond the domain"
    )
    require(method != "verdict" or not network.domain, "the verdict is only about its domain")
    found = [s for s in given(states, "states") if has_positive_variables(s, setting.system)]
    bound = upper_bound(restricted(setting, {}), method, record.verdict)
    require(bound == len(found), f"the {method} allows {bound} states with positive variables")
    return f"the {method} leaves room for no further state with positive variables"


def upper_bound(setting: Setting, method: Method, verdict: str) -> int | None:
    """How many positive states the method allows. Raises `FaultError` if it gives no bound."""
    from sbml_signcond.proofs import counting

    if method == "verdict":
        bound = bound_of(verdict)
    elif method == "class":
        bound = 0 if counting.is_empty(setting) else None
    else:
        candidates = counting.Counter(setting, _EFFORT).candidates(method)
        bound = None if candidates is None else len(candidates)
    require(bound is not None, f"the {method} does not bound the number of positive states")
    return bound


def _check_nothing_hidden(network: Network, setting: Setting, states: Sequence[State]) -> None:
    """A count that names no restriction is false if a needless one keeps a state from its list."""
    from sbml_signcond.proofs import counting

    region = PositiveRegion(NormalForm(network.system).network)
    if {*PositiveRegion(network).restrictions} <= region.essential.keys():
        return
    setting = restricted(setting, region.essential)
    counter, certifier = counting.Counter(setting), Certifier(setting)
    listed = [[float(x) for x in state.point] for state in states]
    for values in counter.candidates("elimination") or counter.candidates("bisection") or ():
        try:
            state, _ = certifier.state(certifier.encloser.refined(values))
        except (FaultError, UnsupportedError):
            continue
        point = [float(x) for x in state.point]
        is_listed = any(all(map(math.isclose, point, other)) for other in listed)
        at = listing((f"{name} = {x:.5g}" for name, x in zip(state.values, point, strict=True)), 4)
        require(is_listed or not state.positive, f"it leaves out the proven state with {at}")

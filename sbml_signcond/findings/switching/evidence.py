"""Whether two stable states can share a class, the boundary included."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.findings.switching.absence import NoSwitch
from sbml_signcond.findings.switching.pairs import Switching
from sbml_signcond.network import Network
from sbml_signcond.proofs.claims import Claim, attempt, require
from sbml_signcond.verdicts.scope import Scope
from sbml_signcond.verdicts.verdict import conclude

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

__all__ = ["SWITCHING", "NoSwitch", "Switching", "stable_beyond", "unique_scope"]


def unique_scope(record: "Record", network: Network) -> Scope | None:
    """The verdict's scope, if the model is persistent and has at most one positive state."""
    is_unique = conclude(network, record.evidence)[0] in ("exactly_one", "at_most_one")
    is_persistent = record.persistence and record.persistence.shown
    return record.scope if is_unique and is_persistent else None


def stable_beyond(record: "Record") -> bool:
    """Whether a stable state is listed where a proof about the model's domain does not reach."""
    return any(state.stability == "stable" and state.negative for state in record.states or ())


def _check_absence(record: "Record", proof: NoSwitch, context: CheckContext) -> str:
    require((record.stable_states or 0) < 2, "the stored values have two stable states")
    require(not (proof.domain and stable_beyond(record)), "a stable state is beyond its domain")
    return proof.check(context.network, context.keep, unique_scope(record, context.network))


def _claims(record: "Record", context: CheckContext) -> Iterator[Claim]:
    if record.switching:
        yield (claim := attempt("switching", partial(record.switching.check, context.network)))
        if claim.ok and record.switching.set and context.network.system.reread:
            yield context.values_in_file("switching values", record.switching.values)
    if record.no_switch:
        yield attempt("no_switch", partial(_check_absence, record, record.no_switch, context))
        # The scope of the verdict has a claim of its own.
        if record.no_switch.scope != record.scope and context.network.system.reread:
            yield context.scope_in_file("no_switch values", record.no_switch.scope)
    if record.switch_reason and (record.switching or record.no_switch):
        yield Claim("switch_reason", False, "there is an answer, and a reason for giving none")


def _columns(record: "Record") -> dict[str, object]:
    if record.switching:
        return {"switch": "possible"}
    return {"switch": "impossible" if record.no_switch else None}


def _applies(record: "Record") -> bool:
    has_verdict = record.verdict in (*DECIDED, "unknown")
    return bool(has_verdict and record.network and not record.network.symbols)


SWITCHING = FindingSpec("switching", applies=_applies, check=_claims, columns=_columns)

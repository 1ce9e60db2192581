"""Checks each knock-out on its own model, and what is concluded from them."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from sbml_signcond.findings.mechanism.evidence import Mechanism
from sbml_signcond.findings.mechanism.knock_outs import KnockOut
from sbml_signcond.findings.mechanism.removal import KnockedOutModel, reactions_of, term_constants
from sbml_signcond.findings.spec import CheckContext
from sbml_signcond.findings.stored_states.checks import state_claims
from sbml_signcond.findings.switching.evidence import stable_beyond
from sbml_signcond.network import Network
from sbml_signcond.proofs.claims import Claim, attempt, given, require

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record


def claims(record: "Record", mechanism: Mechanism, context: CheckContext) -> Iterator[Claim]:
    """One for each knock-out that states something, and one for the conclusions."""
    for number, item in enumerate(mechanism.knock_outs, 1):
        if item.effect != "not_decided" or item.states is not None or item.stored:
            name = f"knock-out {number}"
            yield attempt(name, partial(_check_knock_out, record, item, context, name))
    yield attempt("mechanism", partial(_check_conclusions, record, mechanism, context.network))


def _check_conclusions(record: "Record", mechanism: Mechanism, network: Network) -> str:
    reactions, constants = reactions_of(network.system), term_constants(network)
    sets = [frozenset(item.removed) for item in mechanism.knock_outs]
    require(len(set(sets)) == len(sets), "a knock-out is listed twice")
    for item, ids in zip(mechanism.knock_outs, sets, strict=True):
        require(0 < len(ids) == len(item.removed), "a knock-out is empty, or repeats an id")
        for name in ids - {*reactions, *constants}:
            require(False, f"'{name}' is no reaction, and no constant of a term")
    expected = Mechanism.of(mechanism.knock_outs, reactions, constants, bool(record.switching))
    for key in Mechanism.__struct_fields__:
        is_same = getattr(mechanism, key) == getattr(expected, key)
        require(is_same, f"its key '{key}' does not follow from the knock-outs")
    return "the subnetwork and the sets follow from the knock-outs"


def _check_knock_out(record: "Record", item: KnockOut, context: CheckContext, name: str) -> str:
    answers = (item.switching, item.no_switch, item.never_steady, item.is_empty, item.reason)
    require(sum(map(bool, answers)) == 1, "it needs one answer, or one reason for giving none")
    model = KnockedOutModel(context.network, item.removed)
    model.confirm()
    what = f"without {', '.join(item.removed)}"
    if item.is_empty:
        require(model.network is None and item.states is None, "some terms are left")
        return f"{what}, no term is left"
    network = given(model.network, "a term of the model")
    own = CheckContext(network, lambda key, formula: context.keep(f"{name}.{key}", formula))
    as_stored = item.as_record(record)
    parts = list(state_claims(network, as_stored, item.states, item.stored))
    how = "the states at the stored values are proven"
    if item.switching:
        how = item.switching.check(network)
        parts.append(own.values_in_file("its values", item.switching.values))
    if item.never_steady:
        how = item.never_steady.check(network, own.keep)
    if item.no_switch:
        is_beyond = item.no_switch.domain and stable_beyond(as_stored)
        require(not is_beyond, "a stable state is beyond its domain")
        how = item.no_switch.check(network, own.keep)
    if item.scope:
        require((as_stored.stable_states or 0) < 2, "the stored values have two stable states")
        parts.append(own.scope_in_file("its free values", item.scope))
    for part in parts:
        require(part.ok is not False, f"{part.name}: {part.detail}")
    return f"{what}: {how}"

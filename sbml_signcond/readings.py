"""Which reading of a model gives its verdict: the widest that gives one."""

from collections.abc import Callable, Sequence

from sbml_signcond.conditions.decision import Decision, has_steady_states
from sbml_signcond.conditions.work import FIRST_STEPS
from sbml_signcond.evidence import verdict
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import narrower_form, narrower_forms


def decide(network: Network, show: Callable[[Decision], None]) -> Decision:
    """`show` is given the decision that stands, before each long step and at any end."""
    best = Decision(network, lambda: show(best))
    try:
        best.run()
        best = _narrowed(best, lambda: show(best)) or best
    finally:
        show(best)
    return best


def _narrowed(wide: Decision, pause: Callable[[], None]) -> Decision | None:
    network, found = wide.network, wide.conclusion[0]
    witness = wide.evidence.witness
    # Two states that the interval step has isolated show that no conservation law is hidden.
    may_hide_law = found == "unknown" or (
        found == "multiple" and witness and witness.by != "parameters"
    )
    if may_hide_law and (weighted := _with_weighted_laws(network)):
        (narrow := Decision(weighted, pause)).run()
        return _narrowed(narrow, pause) or narrow
    # A witness's factors may take terms apart that the file keeps in proportion.
    is_suspect = (
        found == "multiple" and witness and witness.factors and "shared" in network.narrower
    )
    if is_suspect and (summed := narrower_form(network, ["shared"])):
        (narrow := Decision(summed, pause)).run()
        return _narrowed(narrow, pause) or narrow
    # The one state may be shown to keep the assigned species positive.
    is_weakened = found == "at_most_one" and verdict.existence(network, wide.evidence)
    if is_weakened and (bounded := narrower_form(network, ["implicit"])):
        (narrow := Decision(bounded, pause)).rule_out(FIRST_STEPS)
        return narrow if narrow.conclusion[0] == "exactly_one" else None
    for other in narrower_forms(network) if found == "unknown" else ():
        (narrow := Decision(other, pause)).rule_out(FIRST_STEPS)
        # An assigned difference may be a net flux, whose zero is the steady state that is meant.
        is_confined = len(other.domain) > len(network.domain)
        if narrow.conclusion[0] in ("exactly_one", "at_most_one", *["none"] * (not is_confined)):
            return narrow
        if witness is None and not is_confined:
            # The wide reading was singular, so nobody has looked for a witness yet.
            witness = narrow.seek_witness().witness
            if narrow.conclusion[0] == "multiple":
                return narrow
    return None


def _with_weighted_laws(network: Network) -> Network | None:
    """The reading that shows conservation laws whose weights are parameters, if there are any."""
    if network.derived_from is None or network.independent or "weighted" in network.reading:
        return None
    weighted = narrower_form(network, ["shared", "weighted"])
    return weighted if weighted and weighted.rank < network.rank else None


def is_not_none(reading: Sequence[str], network: Network) -> bool:
    """Whether a network has steady states, both as it is and in the reading that had none."""
    if not has_steady_states(network):
        return False
    narrow = narrower_form(network, reading) if reading else None
    return narrow is None or has_steady_states(narrow)

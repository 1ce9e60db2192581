"""Decides whether a model can be a switch, by the cheapest way first."""

from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.ranges.coverage import why_uncovered
from sbml_signcond.findings.switching.absence import NoSwitch
from sbml_signcond.findings.switching.evidence import stable_beyond, unique_scope
from sbml_signcond.findings.switching.pairs import Switching
from sbml_signcond.findings.switching.ruling_out import by_open_network
from sbml_signcond.network import Network
from sbml_signcond.results.record import Record


def search(context: SearchContext) -> None:
    record = context.record
    record.switch_reason = "the search did not finish"
    with context.step("The search for a switch"):
        found = decide(record, context.network)
        if record.has_ranges and isinstance(found, NoSwitch):
            found = why_uncovered(context, found.scope) or found
        record.switching = found if isinstance(found, Switching) else None
        record.no_switch = found if isinstance(found, NoSwitch) else None
        record.switch_reason = found if isinstance(found, str) else None


def decide(record: Record, network: Network) -> Switching | NoSwitch | str:
    """A proof either way, or the reason why a switch is not ruled out."""
    if network.system.has_delays:
        return "stability is not decided for a model with delays"
    is_bistable = (record.stable_states or 0) >= 2
    absence = (
        "the stored values have two stable states" if is_bistable else _rule_out(record, network)
    )
    if isinstance(absence, NoSwitch):
        return absence
    if record.has_ranges:
        # The finding `ranges` looks for the pair, and drops this reason if it has one.
        return "no two stable states were found within the ranges"
    return find(record, network) or absence


def _rule_out(record: Record, network: Network) -> NoSwitch | str:
    if record.witness:
        if record.witness.bistable and record.witness.reverses:
            return "the only two stable states that were found reverse an effect"
        return "two positive states exist for some values, but no two stable ones were found"
    if scope := unique_scope(record, network):
        return NoSwitch("persistence", scope, list(network.reading))
    found = by_open_network(network)
    if isinstance(found, NoSwitch) and found.domain and stable_beyond(record):
        return "a stable state lies beyond the domain of the proof"
    return found


def find(record: Record, network: Network) -> Switching | None:
    """A stable pair at any values, the stored ones first."""
    from sbml_signcond.findings.switching import finding

    if stored := finding.stored_pair(network, record.states or ()):
        return stored
    witness = record.witness
    given = finding.witness_pair(network, witness) if witness else None
    if given and not (given.backward or given.factors):
        return given
    hint = finding.SwitchHint.of(witness) if witness else None
    found = finding.find_switch(network, hint, has_positive_states=record.verdict != "none")
    # The pair that asks for the least: no reaction run backwards, and then no factors.
    pairs = (pair for pair in (given, found) if pair)
    return min(pairs, key=lambda pair: (bool(pair.backward), bool(pair.factors)), default=None)

"""Decides knock-outs one at a time, and remembers each answer."""

from collections.abc import Collection
from contextlib import suppress

from msgspec import structs

from sbml_signcond import deadline
from sbml_signcond.findings.mechanism.knock_outs import (
    UNTRIED,
    KnockOut,
    NeverSteady,
    never_stops,
    raising_terms,
)
from sbml_signcond.findings.mechanism.removal import KnockedOutModel, reactions_of, term_constants
from sbml_signcond.findings.persistence import search as persistence
from sbml_signcond.findings.stored_states.search import add_states
from sbml_signcond.findings.switching import finding
from sbml_signcond.findings.switching.absence import NoSwitch, own_scope
from sbml_signcond.findings.switching.evidence import stable_beyond
from sbml_signcond.findings.switching.pairs import Switching
from sbml_signcond.findings.switching.ruling_out import by_open_network, rule_out_switch
from sbml_signcond.findings.switching.starting import REFUSALS
from sbml_signcond.network import Network
from sbml_signcond.proofs.labels import labelled
from sbml_signcond.results.record import Record
from sbml_signcond.signs.cones import Cone
from sbml_signcond.verdicts.decision import has_steady_states
from sbml_signcond.verdicts.witness.search import seek

Ids = frozenset[str]


class Trials:
    """The knock-outs of one model.

    Attributes
    ----------
    reactions, constants
        What can be removed, and what can be set to zero. Together they are the `parts`.
    """

    def __init__(self, record: Record, network: Network) -> None:
        self._record, self._network = record, network
        self.reactions, self.constants = reactions_of(network.system), term_constants(network)
        self.parts = [*self.reactions, *self.constants]
        self._owners = {
            name: {term.reaction for term in network.terms if name in dict(term.parameters)}
            for name in self.constants
        }
        self._known: dict[Ids, KnockOut] = {}
        self._last: tuple[Ids, KnockedOutModel] | None = None

    def in_order(self, ids: Collection[str]) -> list[str]:
        return [name for name in self.parts if name in ids]

    def is_read(self, name: str, gone: Ids) -> bool:
        """False for a constant whose reactions are all gone, so that its zero changes nothing."""
        owners = self._owners.get(name)
        return owners is None or not owners <= gone

    def answer(self, ids: Ids) -> KnockOut:
        """What is known so far."""
        return self._known.get(ids) or KnockOut(self.in_order(ids), reason=UNTRIED)

    def rule_out(self, ids: Ids) -> bool:
        """Try to prove that no switch is left."""
        if self.answer(ids).reason == UNTRIED:
            deadline.check()
            try:
                self._take(ids, self._ruled_out(ids))
            except REFUSALS as error:
                self._known[ids] = structs.replace(self.answer(ids), reason=_clause(error))
        return self.answer(ids).is_ruled_out

    def find(self, ids: Ids, hint: Switching | None, effort: float = 1.0) -> bool:
        """Try to prove that a switch is left, by a search around the pair of a similar model.

        Without one, it starts from any two positive states that a search for a witness finds.
        """
        if (item := self.answer(ids)).effect == "not_decided":
            deadline.check()
            with suppress(*REFUSALS):
                if pair := self._pair(ids, hint, effort):
                    self._take(ids, structs.replace(item, switching=pair, reason=None))
        return self.answer(ids).effect == "possible"

    def add_stored_states(self, ids: Ids) -> None:
        """Find the states at the stored values."""
        with suppress(*REFUSALS):
            self._take(ids, self._with_states(self.answer(ids)))

    def leaves_room(self, ids: Ids) -> bool:
        """Whether the open network may have two states. This only guides the search."""
        deadline.check()
        with suppress(*REFUSALS):
            network = self._model(ids).network
            return network is not None and isinstance(by_open_network(network), str)
        return True

    def _take(self, ids: Ids, item: KnockOut) -> None:
        self._model(ids).confirm()
        self._known[ids] = item

    def _model(self, ids: Ids) -> KnockedOutModel:
        if self._last is None or self._last[0] != ids:
            self._last = ids, KnockedOutModel(self._network, ids)
        return self._last[1]

    def _ruled_out(self, ids: Ids) -> KnockOut:
        item, network = structs.replace(self.answer(ids), reason=None), self._model(ids).network
        if network is None:
            return structs.replace(item, is_empty=True)
        if rising := _never_steady(network):
            return structs.replace(item, never_steady=rising)
        if not isinstance(proof := rule_out_switch(network), NoSwitch):
            return structs.replace(item, reason=proof)
        if proof.domain:
            item = self._with_states(item)
            as_stored = item.as_record(self._record)
            if stable_beyond(as_stored) or (as_stored.stable_states or 0) > 1:
                why = "a stable state lies beyond the domain of the proof"
                return structs.replace(item, reason=why)
        return structs.replace(item, no_switch=proof)

    def _with_states(self, item: KnockOut) -> KnockOut:
        network = self._model(frozenset(item.removed)).network
        if network is None or item.stored:
            return item
        add_states(record := item.as_record(self._record), network)
        # A search that the time limit has cut short would look like a model with fewer states.
        deadline.check()
        return structs.replace(item, states=record.states, stored=record.stored)

    def _pair(self, ids: Ids, hint: Switching | None, effort: float) -> Switching | None:
        if (network := self._model(ids).network) is None:
            return None
        stored = finding.stored_pair(network, self.answer(ids).states or ())
        if stored and not stored.backward:
            return stored
        if hint:
            return finding.find_switch(network, finding.SwitchHint.of(hint), effort)
        if len(network.variables) > finding.MOST_VARIABLES:
            return None
        witness = seek(network) if has_steady_states(network) else None
        start = finding.SwitchHint.of(witness) if witness and witness.holds else None
        return finding.find_switch(network, start, effort)


def _never_steady(network: Network) -> NeverSteady | None:
    weights = Cone(network.rows, len(network.terms)).partition()[0]
    if not (raising := raising_terms(network, weights)):
        return None
    may_stop = not never_stops(network, raising)
    if may_stop and not persistence.decide(network).shown:
        return None
    return NeverSteady(labelled(network.species, weights), own_scope(network), may_stop)


def _clause(error: Exception) -> str:
    text = str(error).rstrip(".")
    return text[:1].lower() + text[1:]

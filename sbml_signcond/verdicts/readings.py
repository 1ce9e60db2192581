"""Which reading of a model gives its verdict: the widest that gives one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain

from sbml_signcond.network import Network
from sbml_signcond.network.effects import Effects
from sbml_signcond.network.normal.form import narrower_form, narrower_forms
from sbml_signcond.network.normal.ordered import READING
from sbml_signcond.network.notes import Note
from sbml_signcond.network.text import listing
from sbml_signcond.signs import sparse
from sbml_signcond.verdicts import verdict
from sbml_signcond.verdicts.decision import Decision, has_steady_states
from sbml_signcond.verdicts.work import FIRST_STEPS


def decide(network: Network, show: Callable[[Decision], None], thorough: bool = False) -> Decision:
    """`show` is given the decision that stands, before each long step and at any end.

    Only a `thorough` decision tries the last resorts.
    """
    standing: list[Decision] = []

    def pause() -> None:
        for decision in standing[-1:]:
            show(decision)

    standing.append(best := Decision(network, pause))
    try:
        best.run()
        standing.append(best := _narrowed(best, pause) or best)
        standing.append(best := _with_stored_signs(best, pause) or best)
        if thorough and (test := best.try_last_resorts().polynomial_test) and test.holds:
            _note_numbers(best)
    finally:
        # Each decision refers to `pause`, so this cycle would keep its solvers until a collection.
        standing.clear()
        show(best)
    return best


def _note_numbers(decision: Decision) -> None:
    """The other tests free the constant of each term, whatever numbers it has."""
    notes = decision.network.notes
    if not any(note.code == "tied_numbers" for note in notes):
        text = (
            "The proof takes the laws as they are written, with their numbers and with the "
            "parameters that they share. Give each rate a parameter of its own to ask about more."
        )
        decision.network = replace(decision.network, notes=(*notes, Note("tied_numbers", text)))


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
        if _is_ruled_out(narrow, network):
            return narrow
        if witness is None and len(other.domain) <= len(network.domain):
            # The wide reading was singular, so nobody has looked for a witness yet.
            witness = narrow.seek_witness().witness
            if narrow.conclusion[0] == "multiple":
                return narrow
    return None


def _with_weighted_laws(network: Network) -> Network | None:
    """The reading that shows conservation laws whose weights are parameters, if there are any."""
    if network.derived_from is None or network.independent or "weighted" in network.reading:
        return None
    return narrower_form(network, ["shared", "weighted"], lambda other: other.rank < network.rank)


def _with_stored_signs(wide: Decision, pause: Callable[[], None]) -> Decision | None:
    """The answer for values that reverse no effect, if the wide one is open or needs others."""
    network, found, witness = wide.network, wide.conclusion[0], wide.evidence.witness
    broken = (witness.reverses or []) if witness and found == "multiple" else []
    if not (broken or (found == "unknown" and Effects(network).comparisons)):
        return None
    pause()
    ordered = narrower_form(network, [READING])
    # With 1 - f as one constant, the shares f and 1 - f of a flux no longer add up to it.
    if ordered is None or any(sparse.combination(y, ordered.rows) for y in network.invariants):
        return _with_witness_in_order(wide, None, pause) if broken else None
    (narrow := Decision(ordered, pause)).rule_out(FIRST_STEPS)
    if _is_ruled_out(narrow, network):
        return _noting(broken, _narrowed(narrow, pause) or narrow)
    if not broken:
        return None
    if better := _with_witness_in_order(wide, narrow, pause):
        return better
    # Only the narrow reading has a factor on a whole difference.
    is_open = verdict.is_regular(narrow.evidence) and narrow.conclusion[0] == "unknown"
    if is_open and (better := _with_witness_in_order(narrow, narrow, pause)):
        return better
    narrow.rule_out()
    for other in chain([narrow], (Decision(form, pause) for form in narrower_forms(ordered))):
        other.rule_out(FIRST_STEPS)
        if _is_ruled_out(other, network):
            return _noting(broken, other)
    return None


def _with_witness_in_order(
    decision: Decision, narrow: Decision | None, pause: Callable[[], None]
) -> Decision | None:
    """None unless one is found. The level test of the `narrow` reading says where to look."""
    # It loads NumPy, which most verdicts do without.
    from sbml_signcond.verdicts.witness.search.ordered import seek_in_order

    level = narrow.evidence.level_test if narrow else None
    pause()
    if not (found := seek_in_order(decision.network, level.candidate if level else None)):
        return None
    decision.add("witness", found)
    # Like any witness with factors, it may take shared terms apart.
    summed = _narrowed(decision, pause)
    return (_with_stored_signs(summed, pause) or summed) if summed else decision


def _noting(broken: Sequence[str], decision: Decision) -> Decision:
    """With a note on the witness that was found beyond the `broken` comparisons, if any."""
    if broken:
        note = Note(
            "other_signs",
            f"Beyond the stored {listing(broken, 4)}, where an effect is reversed or switched on, "
            "two positive steady states were found. Change those values to ask about that.",
        )
        decision.network = replace(decision.network, notes=(*decision.network.notes, note))
    return decision


def _is_ruled_out(narrow: Decision, wide: Network) -> bool:
    """Whether a narrower reading has a verdict against two states that may stand for the model."""
    found = narrow.conclusion[0]
    # An assigned difference may be a net flux, whose zero is the steady state that is meant.
    is_confined = len(narrow.network.domain) > len(wide.domain)
    return found in ("exactly_one", "at_most_one") or (found == "none" and not is_confined)


def is_not_none(reading: Sequence[str], network: Network) -> bool:
    """Whether a network has steady states, both as it is and in the reading that had none."""
    if not has_steady_states(network):
        return False
    narrow = narrower_form(network, reading) if reading else None
    return narrow is None or has_steady_states(narrow)

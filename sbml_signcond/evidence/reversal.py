"""The check that a result warns of each effect which its witnesses reverse."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial

from sbml_signcond.evidence.claims import Claim, attempt, require
from sbml_signcond.evidence.cores import Core
from sbml_signcond.evidence.multiple import TwoStates


def claims(
    witness: TwoStates | None, notes: Collection[str], cores: Sequence[Core], is_earlier: bool
) -> Iterator[Claim]:
    """For a model and for its cores. A witness that needs no note, and has none, claims nothing."""
    parts = [("", witness, notes)]
    for number, core in enumerate(cores, 1):
        own = core.evidence.witness if core.verdict == "multiple" else None
        parts.append((f" of core {number}", own, core.caveats))
    for place, found, codes in parts:
        is_noted = "reverses_effect" in codes
        claim = attempt(f"reverses_effect{place}", partial(_check, found, is_noted, is_earlier))
        if is_noted or not claim.ok:
            yield claim
        if "other_signs" in codes:
            yield Claim(f"other_signs{place}", None, "the witness behind this note is not kept")


def _check(witness: TwoStates | None, is_noted: bool, is_earlier: bool) -> str:
    """The witness's own check compares its lists with the model."""
    if witness and witness.reverses is None:
        # An earlier version's witness is true all the same, and its own check remarks on this.
        require(is_earlier, "the witness does not list what it reverses")
    elif witness and "reverses_effect" in witness.notes:
        require(is_noted, "the witness reverses an effect, but the note is missing")
    else:
        require(not is_noted, "no witness reverses an effect")
    return "the note says what the witness reverses"

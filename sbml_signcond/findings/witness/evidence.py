"""The columns of a witness, and the check that a result warns of each effect that it reverses.

The two states themselves are evidence for the verdict, and are checked with it.
"""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Literal

from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.proofs.claims import Claim, attempt, require
from sbml_signcond.verdicts.witness.evidence import TwoStates

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

WitnessBy = Literal["parameters", "factors", "tuned"]


def _claims(record: "Record", context: CheckContext) -> Iterator[Claim]:
    """For a model and for its parts. A witness that needs no note, and has none, claims nothing."""
    for place, part in [("", record), *((f" of {name}", part) for name, part in record.parts())]:
        is_noted = "reverses_effect" in part.notes
        if part.oscillation and part.oscillation.warning:
            # The check of the Hopf point answers for a note that only it needs.
            is_noted = is_noted and bool(part.witness and "reverses_effect" in part.witness.notes)
        check = partial(_check, part.witness, is_noted, record.is_earlier)
        claim = attempt(f"reverses_effect{place}", check)
        if is_noted or not claim.ok:
            yield claim
        if "other_signs" in part.notes:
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


def _columns(record: "Record") -> dict[str, object]:
    witness = record.witness
    return {
        "witness_by": witness.by if witness else None,
        "bistable": True if witness and witness.bistable else None,
    }


WITNESS = FindingSpec(
    "witness",
    applies=lambda record: record.evidence.witness and record.verdict in ("multiple", "unknown"),
    check=_claims,
    columns=_columns,
)

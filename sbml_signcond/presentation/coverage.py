"""What an answer covers: the parameters, the totals, what it leaves open, and the notes."""

from collections.abc import Iterator
from itertools import pairwise

from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.network.notes import NoteStyle, reworded
from sbml_signcond.network.text import listing
from sbml_signcond.presentation import totals, two_states
from sbml_signcond.presentation.detail import USUAL, Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.wording import STRUCTURAL, counted
from sbml_signcond.results.record import Caveat, Record

ONLY_POSITIVE = "Steady states in which some species are zero are not counted."
NOT_GLOBAL = "It is not claimed that every trajectory ends at the steady state."
LIMITS = {
    "none": "Steady states in which some species are zero may still exist.",
    "exactly_one": "The verdict does not promise stability: the model may still oscillate.",
    "at_most_one": "The verdict does not promise that a positive steady state exists or is stable.",
    "degenerate": "The special choices that give one typically give a continuum. The stored values "
    "may be such a special case, as when rate constants were chosen to balance.",
}

# Notes that change what the verdict is about, and so stand right below it.
WARNINGS = {"held_input", "domain", "negative_initial", "regulators_dropped"}
WARNINGS |= {"runs_backward", "petab_beside", "petab_carried", "petab_ignored"}
WARNINGS |= {"reverses_effect", "other_signs"}
# Notes on how a proof went. Any other, also of a later version, is in the short answer.
_QUIET = {"opposed_constants", "shared_constants", "algebraic_rules", "no_normal_form", "at_time"}
# The sentence on the stored constants has this already.
_SAID = "restricted_count"


def _is_warning(record: Record, caveat: Caveat) -> bool:
    """Some notes are warnings only for some verdicts."""
    if caveat.code == "tied_numbers":
        # Only a claim for all constants is narrowed by it.
        return record.verdict not in ("multiple", "unknown")
    # Without a positive steady state, the model may settle where a variable is negative.
    return caveat.code in WARNINGS or (caveat.code, record.verdict) == ("may_turn_negative", "none")


def warnings(record: Record, detail: Detail = USUAL) -> list[Caveat]:
    """The notes that change what the verdict is about."""
    # The wider note says what runs backwards too.
    said = {"runs_backward"} if "reverses_effect" in record.notes else set()
    shown = (c for c in record.caveats if _is_warning(record, c) and c.code not in said)
    return [named(record, caveat, detail) for caveat in shown]


def notes(record: Record, detail: Detail = USUAL) -> list[Caveat]:
    """The notes that are no warnings. A short answer omits those on how a proof went."""
    rest = (caveat for caveat in record.caveats if not _is_warning(record, caveat))
    rest = (caveat for caveat in rest if caveat.code != _SAID)
    return [named(record, c, detail) for c in rest if detail.full or c.code not in _QUIET]


def named(record: Record, caveat: Caveat, detail: Detail) -> Caveat:
    """The note with the file's names in place of ids, and with its lists cut."""
    names = Names(record)
    style = NoteStyle(names.of, names.formula, detail.names, brief=not detail.full)
    text = reworded(caveat.code, caveat.message, caveat.data, style)
    # A note without data has only its message to go by.
    return Caveat(caveat.code, names.within(text) if text == caveat.message else text)


def scope(record: Record, detail: Detail = USUAL) -> str | None:
    """For example "For all positive values of 31 parameters; held: n = 4 (exponent)."."""
    if record.scope is None:
        return None
    free, held, names = record.scope.free, record.scope.held, Names(record)
    stored, conditions = record.system.parameters if record.system else {}, record.scope.conditions
    # What is held for an unusual reason is the likeliest to surprise.
    keys = sorted(held, key=lambda key: (held[key] == STRUCTURAL, held[key] == "zero"))
    keys.sort(key=lambda key: held[key] not in conditions)
    infinite = record.system.infinite if record.system else []
    keys = [key for key in keys if key in stored or key in infinite]
    following = {key: held[other] for key, other in pairwise(keys[: detail.names + 1])}
    items = []
    for key in keys:
        value = totals.decimal(stored[key].value) if key in stored else "inf"
        # A long reason stands once, after the last of the values that it is about.
        comes_later = len(held[key]) >= 16 and following.get(key) == held[key]
        reason = "" if comes_later else f" ({_why_held(record, held[key])})"
        items.append(f"{names.of(key)} = {value}{reason}")
    covered = f"For all positive values of {counted(len(free), 'parameter')}"
    if not held:
        return f"{covered}; none is held." if free else None
    opening = f"{covered}; held" if free else "Held"
    return f"{opening}: {listing(items, detail.names + 1)}."


def _why_held(record: Record, reason: str) -> str:
    """A reason may be a comparison between ids, which is of no use once it is cut."""
    if "..." in reason:
        return "in a comparison"
    is_comparison = record.scope is not None and reason in record.scope.conditions
    return Names(record).formula(reason) if is_comparison else reason


def _conserved(record: Record, detail: Detail) -> str:
    sums = [total.text for total in totals.conserved(record, detail.names)]
    shown = sums[: max(1, detail.names // 2)] if not detail.full else sums[: detail.rows]
    rest = f"; and {len(sums) - len(shown)} more" if len(sums) > len(shown) else ""
    return f"For all totals that a positive state can have, of {'; '.join(shown)}{rest}."


def limits(record: Record, detail: Detail = USUAL) -> Iterator[str]:
    """What a verdict covers, and what it does not claim."""
    verdict = record.verdict
    if verdict not in DECIDED:
        return
    if text := scope(record, detail):
        yield text
    is_unscoped = record.scope is None and verdict not in ("none", "multiple")
    if is_unscoped and record.kinetics != "mass_action":
        yield "Exponents, and constants inside denominators, keep their stored values."
    if verdict in ("exactly_one", "at_most_one") and record.species != record.rank:
        yield _conserved(record, detail)
    if verdict in ("exactly_one", "at_most_one", "degenerate"):
        yield ONLY_POSITIVE
    if record.witness:
        yield from filter(None, [two_states.limit(record, record.witness)])
    elif record.no_hopf and (stability := record.no_hopf.stability):
        if verdict == "at_most_one":
            yield "It is not claimed that a positive steady state exists, or attracts every start."
        elif not stability.converges:
            yield NOT_GLOBAL
    elif record.method == "deficiency_zero":
        yield NOT_GLOBAL
    elif verdict != "exactly_one" or not (record.oscillation or record.long_run == "oscillates"):
        yield LIMITS[verdict]

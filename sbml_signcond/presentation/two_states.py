"""The wording of the verdict `multiple`: what its witness shows, and what must be set for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sbml_signcond.presentation import totals
from sbml_signcond.presentation.names import Names
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.witness.evidence import TwoStates

_LONGEST_COMPARISON = 60


@dataclass(frozen=True)
class ChangedParameter:
    """A parameter's exact `value` in the witness, and its `stored` one."""

    id: str
    value: str
    stored: str


def claim(record: Record, witness: TwoStates) -> str:
    """The headline of `multiple`, which says what it takes to reach the two states."""
    faults = ["an irreversible reaction runs backwards"] if witness.backward else []
    if witness.reverses:
        # Factors on the two sides of a comparison may still leave it true.
        verb, broken = "may be" if witness.factors else "is", comparisons(record, witness.reverses)
        faults.append(f"an effect {verb} reversed or switched on, against the stored {broken}")
    but = f" But there {', and '.join(faults)} [reverses_effect]." if faults else ""
    return _means(record, witness) + but


def comparisons(record: Record, texts: Sequence[str]) -> str:
    """Comparisons between constants, for a headline: two short ones, and the number of others."""
    named = [Names(record).formula(text) for text in texts if "..." not in text]
    shown = [text for text in named if len(text) <= _LONGEST_COMPARISON][:2]
    if not shown:
        return "order of some constants"
    rest = len(texts) - len(shown)
    return f"{', '.join(shown)} and {rest} more" if rest else " and ".join(shown)


def _means(record: Record, witness: TwoStates) -> str:
    count = "two stable" if witness.bistable else "two"
    two = f"{count} positive steady states{totals.same(record)}"
    if witness.by == "tuned":
        how = "The stored constants"
        if witness.parameters or witness.factors:
            # The witness is exact, but that does not show that other values would fail.
            what = "factors on the rates" if witness.factors else "constants"
            how = f"Some {what}, which may need exact tuning,"
        return (
            f"{how} give {two}, typically on a whole line of them. Such a line is not a switch, "
            "and no two isolated positive states were found."
        )
    if witness.by == "factors":
        return (
            f"Factors on single reaction rates give {two}. They may break ties between the "
            "file's rates: no values of its own parameters were found that do so."
        )
    if witness.parameters:
        return f"Some values of the model's own parameters give {two}."
    where = ", which differ from the stored totals" if _moves_totals(record) else ""
    return f"The stored parameter values give {two}{where}."


def _moves_totals(record: Record) -> bool:
    return any(total.is_changed for total in totals.conserved(record))


def is_stored(record: Record, witness: TwoStates) -> bool:
    """Whether the states at the stored constants show all that the witness does."""
    return (record.positive_states or 0) > 1 and not (
        witness.parameters or witness.factors or _moves_totals(record)
    )


def limit(record: Record, witness: TwoStates) -> str:
    """What the headline does not claim."""
    capacity = "The verdict says what the model can do, and not what its stored values give. "
    # With states at the stored values, the table at a glance tells the two apart.
    lead = capacity if (witness.parameters or witness.factors) and not record.states else ""
    # Unless the analysis was quick, the line on switches says the rest.
    is_unsaid = not (record.switch or record.switch_reason)
    left_open = " No switch is shown, and none ruled out." if is_unsaid else ""
    if witness.by == "tuned" and (record.stable_states or 0) < 2:
        return (
            f"{lead}Along a line of steady states nothing pulls a disturbed model back, and a "
            f"small change of one constant may remove the line.{left_open}"
        )
    if witness.bistable or (record.stable_states or 0) > 1:
        return lead.strip()
    if any(state.stability == "unstable" for state in witness.states):
        return f"{lead}The two positive states are not both stable.{left_open}"
    return f"{lead}It is not proven that both positive states are stable."


def parameters(record: Record, witness: TwoStates) -> list[ChangedParameter]:
    stored = dict(record.network.parameters) if record.network else {}
    stored |= {k: p.value for k, p in record.system.parameters.items()} if record.system else {}
    return [
        ChangedParameter(k, value, totals.decimal(stored[k]))
        for k, value in (witness.parameters or {}).items()
    ]


def settings(record: Record, witness: TwoStates, most: int) -> Iterator[tuple[str, list[str]]]:
    """The opening words of each instruction, with its items. A sum is cut after `most` species."""
    names = Names(record)
    changes = parameters(record, witness)
    yield "Set", [f"{names.of(c.id)} = {c.value} (stored: {c.stored})" for c in changes]
    scaled = (witness.factors or {}).items()
    yield "Multiply the rate of", [f"{names.of(k)} by {x}" for k, x in scaled]
    sums = [total for total in totals.conserved(record, most) if total.is_changed]
    lead = "Start with the totals" if len(sums) > 1 else "Start with the total"
    yield lead, [f"{t.text} = {t.witness} (stored: {t.stored})" for t in sums]

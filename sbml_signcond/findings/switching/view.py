"""Shows whether the model can be a switch, with its two stable states."""

import copy
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from sbml_signcond.base.source import Source
from sbml_signcond.errors import UsageError
from sbml_signcond.findings.glance import may_switch_on_supplies
from sbml_signcond.findings.stored_states import wording as states_wording
from sbml_signcond.findings.switching.absence import NoSwitch
from sbml_signcond.findings.switching.pairs import Switching
from sbml_signcond.findings.view import View
from sbml_signcond.network.text import listing
from sbml_signcond.presentation import coverage, totals, two_states
from sbml_signcond.presentation.blocks import (
    AnyBlock,
    DataTable,
    Paragraph,
    Section,
    cut_variables,
    table,
)
from sbml_signcond.presentation.detail import FULL, Detail
from sbml_signcond.presentation.index import IndexColumn, IndexFilter, ModelRow
from sbml_signcond.presentation.names import Names, species_names
from sbml_signcond.presentation.numbers import clipped, rounded
from sbml_signcond.presentation.wording import STRUCTURAL, proviso
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas

_POSITION = 35
_CHOICES = {
    "stored": "bistable as published",
    "possible": "can be, at some values",
    "impossible": "cannot be",
    "open": "not decided",
}
_LEFT_OPEN = "Ruling out a switch leaves open a line of steady states, and a cycle beside a state."


def _statement(record: Record, detail: Detail) -> str | None:
    if record.switching:
        return f"Switch: possible{proviso(record)}. {_possible(record, record.switching, detail)}"
    if record.no_switch:
        claim = _impossible(record, record.no_switch, detail)
        return f"Switch: impossible{proviso(record)}. {claim}"
    # With ranges, their own view says what was not found.
    if record.switch_reason and not record.ranges:
        return (
            f"Switch: neither shown nor ruled out, as {Names(record).within(record.switch_reason)}."
        )
    return None


def _has_more_to_say(record: Record) -> bool:
    """Whether the sentence tells anything that the table at a glance does not."""
    if pair := record.switching:
        has_zeros = any("0" in state.values.values() for state in pair.states)
        return bool(pair.backward) or (has_zeros and not pair.is_stored)
    if (proof := record.no_switch) is None:
        return False
    variables = record.system.variables.values() if record.system else ()
    holds_values = any(reason != STRUCTURAL for reason in proof.scope.held.values())
    return bool(
        proof.domain
        or proof.scope.conditions
        or (holds_values and proof.scope != record.scope)
        or any(variable.kind == "parameter" for variable in variables)
        or may_switch_on_supplies(record)
    )


def _possible(record: Record, pair: Switching, detail: Detail) -> str:
    names = Names(record)
    if pair.is_stored:
        how = "The stored values give"
    elif pair.factors:
        how = "Factors on single rates, which may break ties between them, give"
    else:
        how = "Values within the ranges give" if record.ranges else "Other values give"
    text = f"{how} two stable steady states{totals.same(record)}"
    zeros = [[name for name, x in state.values.items() if x == "0"] for state in pair.states]
    if all(zeros):
        text += ", in both of which some variables are zero"
    elif any(zeros):
        text += (
            f", in one of which {names.doing(max(zeros), 'is', 'are', detail.names // 2 or 1)} zero"
        )
    if pair.backward:
        reactions = names.doing(pair.backward, "runs", "run", 2)
        text += f". But in one, {reactions} backwards, against the file"
    return f"{text}."


def _impossible(record: Record, proof: NoSwitch, detail: Detail) -> str:
    names = Names(record)
    text = (
        f"There are never two stable steady states{totals.same(record)}, even with species at zero"
    )
    if proof.domain and record.network and proof.reading == list(record.network.reading):
        text += ", in the verdict's domain or on its edge"
    elif proof.domain:
        bounds = (f"{clipped(names.formula(bound), 40)} ≥ 0" for bound in proof.domain)
        text += f", where {listing(bounds, detail.names // 2 or 1)}"
    if proof.scope.conditions:
        text += f", with the stored {two_states.comparisons(record, proof.scope.conditions)}"
    if "tied_numbers" in record.notes:
        text += ", with the numbers in the laws as written"
    text += _scope(record, proof, detail)
    # Unlike a species, such a variable may well be meant to have a second stable state below zero.
    if record.system and any(v.kind == "parameter" for v in record.system.variables.values()):
        text += " Negative values are not counted."
    if may_switch_on_supplies(record):
        gone = names.doing(proof.zero, "is", "are", detail.names // 2 or 1)
        text += f" That is once {gone} used up, as at every steady state; not while supplies last."
    return text


def _scope(record: Record, proof: NoSwitch, detail: Detail) -> str:
    """The end of the sentence. The proof may hold other values than the verdict does."""
    if all(reason == STRUCTURAL for reason in proof.scope.held.values()):
        return "." if "tied_numbers" in record.notes else ", whatever the rate constants."
    if proof.scope == record.scope:
        return ", for all values that are not held below."
    view = copy.copy(record)
    view.scope = proof.scope
    return f". {coverage.scope(view, detail)}"


def _argument(proof: NoSwitch) -> str:
    if proof.method == "persistence":
        return (
            "No class has two positive steady states, and by persistence none is on the boundary "
            "of a class that has a positive state."
        )
    if proof.level_test is None:
        return "No reaction runs at any steady state."
    return (
        "A slow inflow and outflow for each variable would turn two stable states into two "
        "positive ones. The level test shows that the network with these flows never has two."
    )


def _instructions(record: Record, pair: Switching, detail: Detail) -> Iterator[Paragraph]:
    """Ids, as options take them whatever the names are."""
    if pair.set:
        items = (f"{name}={value}" for name, value in pair.set.items())
        yield Paragraph(f"Set {listing(items, detail.settings)} (with --set).")
    if pair.factors:
        names = Names(record)
        items = (f"{names.of(name)} by {value}" for name, value in pair.factors.items())
        yield Paragraph(f"Multiply the rate of {listing(items, detail.settings)}.")


def _is_the_witness(record: Record, pair: Switching) -> bool:
    """Whether the witness of the verdict shows these two states already."""

    def digits(states: Sequence[dict[str, str]]) -> list[list[str]]:
        return sorted([rounded(value) for value in state.values()] for state in states)

    shown = [dict(state.values) for state in record.witness.states] if record.witness else []
    return digits(shown) == digits([{**state.values, **state.amounts} for state in pair.states])


def _short_table(record: Record, pair: Switching, detail: Detail) -> DataTable:
    names = Names(record)
    values = {key: cells for key, *cells in states_wording.grid(pair.states).rows}
    keys, head = cut_variables(list(values), pair.states[0].values, detail.rows)
    columns = {head: "text", "switch 1": "number", "switch 2": "number"}
    return table("", columns, [(names.of(key), *values[key]) for key in keys], most=len(keys))


def _page_table(record: Record, pair: Switching) -> DataTable:
    names, rows = species_names(record), states_wording.grid(pair.states).rows
    columns = {"variable": "code", "name": "text", "switch 1": "number", "switch 2": "number"}
    return table("", columns, [(key, names.get(key, ""), *cells) for key, *cells in rows])


def _frame(record: Record) -> "pandas.DataFrame":
    from sbml_signcond.presentation.frames import states_frame

    if record.switching is None:
        raise UsageError("This result has no two stable states.", "no_switch")
    return states_frame(record, (state.values for state in record.switching.states))


def _index_choices(row: ModelRow) -> list[str]:
    stored = ["stored"] if (row["stable_states"] or 0) > 1 else []
    return [*stored, row["switch"] or "open"]


class SwitchingView(View):
    frames: ClassVar = {"switch": _frame}
    index_columns = (IndexColumn.of("switch", "Switch", 8),)
    index_filters = (
        IndexFilter("switch", "Switch", _index_choices, _CHOICES, 8, "Which are switches?"),
    )

    def statements(self, record: Record, detail: Detail) -> Iterator[str]:
        if (detail.full or _has_more_to_say(record)) and (text := _statement(record, detail)):
            yield text

    def inconclusive(self, record: Record) -> Iterator[str]:
        if record.switch_reason and (text := _statement(record, FULL)):
            yield text

    def guarantees(self, record: Record, detail: Detail) -> Iterator[str]:
        if record.no_switch and detail.full:
            yield f"Why no switch: {_argument(record.no_switch)}"
            yield _LEFT_OPEN

    def advice(self, record: Record, detail: Detail) -> Iterator[str]:
        pair = record.switching
        if record.sha256 and pair and not (record.witness or record.core_verdict == "multiple"):
            yield "--witness DIR writes the two stable states as switch1.xml and switch2.xml."

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        pair = record.switching
        if pair is None or pair.is_stored or (_is_the_witness(record, pair) and not detail.full):
            return
        blocks: list[AnyBlock] = [*_instructions(record, pair, detail)]
        if detail.rows:
            blocks.append(_short_table(record, pair, detail))
        yield Section("switch", "To get two stable states", blocks, _POSITION)

    def page_sections(self, record: Record) -> Iterator[Section]:
        if (pair := record.switching) and not _is_the_witness(record, pair):
            blocks: list[AnyBlock] = [*_instructions(record, pair, FULL), _page_table(record, pair)]
            yield Section("switch", "The two stable states", blocks, _POSITION)
        elif record.no_switch:
            texts = (_argument(record.no_switch), _LEFT_OPEN)
            yield Section("switch", "Why it is no switch", list(map(Paragraph, texts)), 65)

    def write_files(self, source: Source, record: Record, folder: Path) -> list[Path]:
        if record.switching is None:
            return []
        from sbml_signcond.findings.switching.export import write_pair

        return write_pair(source, record, record.switching, folder)

    def index_summary(self, rows: Sequence[ModelRow]) -> Iterator[str]:
        answers = [row["switch"] for row in rows]
        if any(answers):
            yield (
                f"A switch is possible for {answers.count('possible')}, and ruled out for "
                f"{answers.count('impossible')}."
            )


VIEW = SwitchingView()

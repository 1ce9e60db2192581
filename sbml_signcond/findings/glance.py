"""The answer at a glance: four questions, each for all values and as stored.

Several findings bear on each question, so the table is made here and not in their views. A cell
carries whatever limits its claim. The views leave out of the short answer what a cell says.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from sbml_signcond.findings.long_run import wording as run_wording
from sbml_signcond.findings.oscillation.evidence import Oscillation
from sbml_signcond.findings.stored_states import wording as states_wording
from sbml_signcond.findings.stored_states.evidence import counts
from sbml_signcond.presentation.two_states import is_stored
from sbml_signcond.presentation.wording import STRUCTURAL, claim, proviso
from sbml_signcond.results.record import Record
from sbml_signcond.system import serial
from sbml_signcond.verdicts.scope import Scope

_COUNTS = {
    "none": "no positive one",
    "exactly_one": "exactly 1 positive",
    "at_most_one": "at most 1 positive",
    "degenerate": "almost never a positive one",
}


@dataclass(frozen=True)
class GlanceCell:
    """An answer in a few words, and what it rests on."""

    text: str = ""
    basis: Literal["proven", "numerical", "open"] = "open"

    def __str__(self) -> str:
        return f"{self.text} [{self.basis}]".lstrip()


@dataclass(frozen=True)
class Glance:
    """The `heads` of the two columns, and the two cells of each question."""

    heads: tuple[str, str]
    rows: dict[str, tuple[GlanceCell, GlanceCell]]


def headline(record: Record) -> str:
    """The verdict, and then the behaviour that a count of states does not tell."""
    sentences = [*_bistable_as_stored(record), *run_wording.headline(record)]
    pair, witness = record.switching, record.witness
    is_news = pair and not (pair.factors or pair.backward or (witness and witness.bistable))
    if is_news and not sentences and (record.stable_states or 0) < 2:
        where = _at_some_values(record).capitalize()
        sentences.append(f"{where}{proviso(record)}, it can be a switch.")
    return " ".join([claim(record), *sentences])


def _bistable_as_stored(record: Record) -> Iterator[str]:
    """Unless the verdict's sentence says so."""
    witness = record.witness
    is_said = witness and witness.bistable and is_stored(record, witness)
    if (record.stable_states or 0) > 1 and not is_said:
        verb = "is" if record.stable_states == 2 else "has"
        yield f"{_as_stored(record).capitalize()}, it {verb} {_stored_switch(record).text}."


def _as_stored(record: Record) -> str:
    stored = "after the events" if record.options.after_events else "as stored"
    if "set_values" in record.notes:
        stored += ", with the values set"
    return f"{stored}{proviso(record)}"


def glance(record: Record) -> Glance | None:
    """The table, unless there is nothing in it but the verdict."""
    if record.options.quick or not (record.stored or record.run or record.switch or record.hopf):
        return None
    return Glance(
        (f"for all values{proviso(record)}", _as_stored(record)),
        {
            "steady states": (_states(record), _stored_states(record)),
            "switch": (_switch(record), _stored_switch(record)),
            "oscillation": (_oscillation(record), _stored_oscillation(record)),
            "long run": (_long_run(record), _stored_run(record)),
        },
    )


def _proven(text: str, qualifiers: Iterable[str] = ()) -> GlanceCell:
    return GlanceCell(", ".join([text, *qualifiers]), "proven")


def _limits(record: Record, scope: Scope | None, has_domain: bool) -> list[str]:
    """What narrows a claim about all values."""
    is_held = scope and (scope.conditions or set(scope.held.values()) - {STRUCTURAL})
    applying = {
        "in a domain": has_domain,
        "some values held": is_held,
        "laws as written": not is_held and "tied_numbers" in record.notes,
    }
    return [words for words, applies in applying.items() if applies]


def _liberties(has_factors: object, is_reversed: object) -> list[str]:
    """What a witness needs beyond other values of the file's parameters."""
    applying = {"with factors on rates": has_factors, "reversing a rate or effect": is_reversed}
    return [words for words, applies in applying.items() if applies]


def _in_core(record: Record, which: str = "a") -> str:
    held = " with species held" if record.boundary and record.boundary.held else ""
    return f" in {'the' if len(record.cores or ()) == 1 else which} core{held}"


def _at_some_values(record: Record) -> str:
    return "within the ranges" if record.has_ranges else "at some values"


def _states(record: Record) -> GlanceCell:
    if witness := record.witness:
        text = "2 positive at some values"
        if witness.by == "tuned":
            text += ", typically on a line"
        return _proven(text, _liberties(witness.factors, witness.backward or witness.reverses))
    if record.verdict not in _COUNTS:
        return GlanceCell()
    text = _COUNTS[record.verdict]
    if record.verdict in ("exactly_one", "at_most_one") and record.species != record.rank:
        text += " per set of totals"
    return _proven(text, _limits(record, record.scope, "domain" in record.notes))


def _stored_states(record: Record) -> GlanceCell:
    if text := states_wording.in_brief(record):
        return _proven(text)
    return GlanceCell()


def _switch(record: Record) -> GlanceCell:
    if pair := record.switching:
        text = f"possible {_at_some_values(record)}" if record.has_ranges else "possible"
        return _proven(text, _liberties(pair.factors, pair.backward))
    if proof := record.no_switch:
        limits = _limits(record, proof.scope, bool(proof.domain))
        return _proven("impossible", [*limits, *_left_aside(record)])
    # The witness of a core pays no heed to ranges.
    for core in () if record.has_ranges else record.cores or ():
        if (witness := core.evidence.witness) and witness.bistable:
            liberties = _liberties(witness.factors, witness.backward or witness.reverses)
            return _proven(f"possible{_in_core(record)}", liberties)
    return GlanceCell()


def _left_aside(record: Record) -> list[str]:
    """Where the model may be a switch, although the proof rules one out."""
    variables = record.system.variables.values() if record.system else ()
    applying = {
        "once supplies run out": may_switch_on_supplies(record),
        "negative values aside": any(variable.kind == "parameter" for variable in variables),
    }
    return [words for words, applies in applying.items() if applies]


def may_switch_on_supplies(record: Record) -> bool:
    """Whether a switch is ruled out only once something is used up that might drive one.

    That takes a rate that is not linear, and a second variable on which some rate depends.
    """
    if not (record.no_switch and record.no_switch.zero and record.network):
        return False
    terms = record.network.terms
    is_linear = all(
        not term.factors and list(term.orders.values()) in ([], ["1"]) for term in terms
    )
    unread = serial.load(record.system).unread if record.system else ()
    return not is_linear and len(record.network.species) - len(unread) > 1


def _stored_switch(record: Record) -> GlanceCell:
    if (count := record.stable_states or 0) > 1:
        states = [s for s in record.states or () if s.stability == "stable" and s.is_meaningful]
        text = "bistable" if count == 2 else f"{count} stable states"
        if any(state.is_beyond for state in states):
            text += ", counting states outside the region"
        elif not all(state.positive for state in states):
            text += ", counting the boundary"
        return _proven(text)
    if any(counts(core.states or ())[1] > 1 for core in record.cores or ()):
        return _proven(f"bistable{_in_core(record)}")
    # A proof for all positive values says nothing of a stored zero that it took to be positive.
    covers_stored = "freed_zeros" not in record.notes
    if (proof := record.no_switch) and covers_stored and record.states is not None:
        return _proven("no", [*(["in a domain"] if proof.domain else []), *_left_aside(record)])
    return GlanceCell("none found" if record.states else "")


def _oscillation(record: Record) -> GlanceCell:
    if found := record.oscillation:
        where = "" if found.core is None else _in_core(record)
        liberties = _liberties(found.needs_factors, found.backward or found.reverses)
        return _proven(f"Hopf point {_at_some_values(record)}{where}", liberties)
    if record.hopf != "impossible":
        return GlanceCell()
    notes = {*record.notes, *(code for core in record.cores or () for code in core.caveats)}
    limits = _limits(record, record.no_hopf.scope if record.no_hopf else None, "domain" in notes)
    where = _in_core(record, "any") if record.cores else ""
    return _proven(f"no Hopf point{where}", limits)


def _is_unstable_as_stored(record: Record, found: Oscillation) -> bool:
    """Whether the stored parameters and totals have the witness's unstable state."""
    variables = {item.id for item in record.network.species} if record.network else set()
    weighed = {key for moiety in record.moieties() for key in moiety.weights}
    return not found.factors and found.set.keys() <= variables - weighed


def _stored_oscillation(record: Record) -> GlanceCell:
    run = record.run
    if run and run.outcome == "oscillates":
        return GlanceCell(run_wording.period(run), "numerical")
    if (found := record.oscillation) and _is_unstable_as_stored(record, found):
        where = "" if found.core is None else _in_core(record)
        return _proven(f"small ones grow around a steady state{where}")
    if run and run.outcome == "settles":
        return GlanceCell("not from this start", "numerical")
    return GlanceCell()


def _long_run(record: Record) -> GlanceCell:
    stability = record.no_hopf.stability if record.no_hopf else None
    if stability and stability.converges:
        limits = _limits(record, stability.scope, "domain" in record.notes)
        return _proven("settles from every positive start", limits)
    return GlanceCell()


def _stored_run(record: Record) -> GlanceCell:
    if record.run and record.run.outcome:
        return GlanceCell(run_wording.in_brief(record, record.run), "numerical")
    return GlanceCell()

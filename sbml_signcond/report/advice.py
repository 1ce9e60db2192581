"""What to try next. A claim that an option changes the verdict was tried by the analysis."""

import shlex
from collections.abc import Iterator

from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.report import beside
from sbml_signcond.report.names import Names
from sbml_signcond.report.room import USUAL, Room
from sbml_signcond.report.wording import STRUCTURAL
from sbml_signcond.results.record import Record
from sbml_signcond.system import serial


def steps(record: Record, room: Room = USUAL) -> Iterator[str]:
    if "petab_beside" in record.notes:
        # Any other step would be about values that may be placeholders.
        yield "Analyse the problem's YAML file in place of this one, with --condition ID."
        return
    tried = list(_tried(record, room))
    yield from tried
    if record.verdict == "none" and not tried and record.core_verdict != "multiple":
        yield (
            "If the model should have a positive steady state, look at the reactions without flux: "
            "they lack a way back, a supply or a drain."
        )
    if record.sha256:
        yield from _of_a_file(record)
    if record.options.quick and record.kinetics:
        yield "Without --quick, the answer also has the steady states at the stored constants."


def _tried(record: Record, room: Room) -> Iterator[str]:
    names = Names(record)
    if record.verdict in DECIDED and record.message:
        yield names.within(record.message)
    yield from map(names.within, record.hints)
    if record.boundary and (supply := record.boundary.supply):
        # To hold at zero what the model makes is a knock-out, which answers another question.
        is_plain = set(supply.zero) <= set(record.boundary.never_made)
        yield from [beside.supply(record, supply, room)] * (is_plain or room.full)


def _of_a_file(record: Record) -> Iterator[str]:
    if witness := record.witness:
        yield "--witness DIR writes the model, started at each of two states, for a simulator."
        if witness.parameters:
            yield "--keep ID seeks two states again, and leaves a measured value as it is."
    elif any(core.verdict == "multiple" for core in record.cores or ()):
        yield "--witness DIR writes the first core that has two states, started at each."
    elif record.verdict != "none" and record.scope:
        held = (key for key, why in record.scope.held.items() if why != STRUCTURAL)
        if key := next(held, None):
            yield f"--set {shlex.quote(key)}=VALUE asks again with another value for what is held."
    if record.verdict == "at_most_one" and record.positive_states == 0:
        if record.system and (idle := serial.load(record.system).unread):
            yield (
                f"--drop-unread leaves out {Names(record).listed(idle)}, on which no rate depends. "
                "The rest may have a steady state at which one of these is negative."
            )
        yield "--set ID=VALUE tries other constants or totals, which may have the one state."
    if not record.sweep and (aim := _worth_following(record)):
        yield f"--vary ID {aim}."


def _worth_following(record: Record) -> str | None:
    """A sweep starts from the isolated states at the stored constants."""
    states = [s for s in record.states or () if not s.continuum and s.is_meaningful]
    words = [state.stability for state in states]
    if words.count("stable") > 1:
        return "finds the range of one value over which the model stays bistable"
    if "unstable" in words and "stable" not in words:
        return "follows the unstable state along one value, and looks for Hopf points"
    settles = any(core.network for core in record.cores or ())
    if any(state.positive or settles for state in states):
        return "follows the steady states along one value, as a dose-response curve"
    return None

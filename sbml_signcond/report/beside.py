"""What a result says of cores, persistence and robust species, for the terminal and the pages."""

import shlex
from collections import Counter
from collections.abc import Iterator

from sbml_signcond.findings.cores.evidence import Core, Supply, as_record
from sbml_signcond.network import serial
from sbml_signcond.network.text import listing
from sbml_signcond.report import coverage, stored
from sbml_signcond.report.names import Names
from sbml_signcond.report.room import USUAL, Room
from sbml_signcond.report.wording import counted
from sbml_signcond.results.record import Caveat, Record

_COUNTS = {
    "exactly_one": "{have} exactly one positive steady state{each}",
    "at_most_one": "{have} at most one positive steady state{each}",
    "multiple": "can have two positive steady states{same}",
    "degenerate": "{have} a positive steady state for almost no rate constants and totals",
    "unknown": "may settle, but the tests did not count the steady states",
}
_WITHIN = " Stability is against changes of the core's own variables only."


def held(record: Record) -> list[str]:
    """The variables that the cores hold constant."""
    return record.boundary.held if record.boundary else []


def unpromised(record: Record) -> str:
    if held(record):
        return (
            "A core is where the rest can settle, if what is held changes slowly enough to ignore."
        )
    return "A core is where the model can settle. That it goes there is not claimed."


def cores(record: Record, room: Room = USUAL) -> Iterator[str]:
    """What is behind `none`."""
    found = record.cores or []
    if text := never_made(record, room):
        yield text
    if text := growth(record, room):
        yield text
    for number, core in enumerate(found[: room.cores], 1):
        yield f"{title(record, number)}: {claim(record, core, room)}"
        yield from limits(record, core, room)
    if rest := found[room.cores :]:
        kinds = Counter(core.verdict for core in rest).items()
        yield f"Further cores: {', '.join(f'{n} {kind}' for kind, n in kinds)}."
    if found:
        yield unpromised(record)


def promises(record: Record, room: Room = USUAL) -> Iterator[str]:
    """What holds beside another verdict. The tightest answers leave it to `--full`."""
    if record.persistence and (room.full or (record.persistent and room.cores > 1)):
        yield persistence(record)
    if record.robustness and (room.full or record.robust):
        yield robustness(record, room)


def _proviso(record: Record) -> str:
    reasons = ["between events"] * ("events" in record.notes)
    reasons += ["with the inputs held"] * ("held_input" in record.notes)
    return f" ({' and '.join(reasons)})" * bool(reasons)


def never_made(record: Record, room: Room = USUAL) -> str | None:
    if not (record.boundary and (keys := record.boundary.never_made)):
        return None
    subject = Names(record).doing(
        keys, "starts at zero and is", "start at zero and are", room.names
    )
    return f"{subject} never made{_proviso(record)}."


def growth(record: Record, room: Room = USUAL) -> str | None:
    """What keeps the model from settling, and how the answer goes on."""
    names, sentences = Names(record), []
    if unbounded := record.boundary.unbounded if record.boundary else []:
        subject = names.doing(unbounded, "grows", "grow", room.names)
        unless = ", unless an event stops that" if "events" in record.notes else ""
        inputs = " (with the inputs held)" if "held_input" in record.notes else ""
        sentences.append(f"{subject} without bound{inputs}{unless}.")
        variables = record.system.variables if record.system else {}
        if any(key in unbounded and v.volume is not None for key, v in variables.items()):
            sentences.append("For a species in a changing compartment, this is the amount.")
    elif held(record):
        sentences.append("What can only rise does not run out.")
    if keys := held(record):
        value = "its initial value" if len(keys) == 1 else "their initial values"
        sentences.append(
            f"From here on, {names.doing(keys, 'is', 'are', room.names)} held at {value}."
        )
    return " ".join(sentences) or None


def running_out(record: Record, core: Core) -> list[str]:
    never = set(record.boundary.never_made if record.boundary else ())
    return [key for key in core.zero if key not in never]


def title(record: Record, number: int) -> str:
    cores = record.cores or []
    place = f" {number} of {len(cores)}" * (len(cores) > 1)
    return f"Core{place}, {cores[number - 1].verdict}"


def claim(record: Record, core: Core, room: Room = USUAL) -> str:
    names, gone, most = Names(record), running_out(record, core), room.names
    aside = [key for key in core.unread if key not in (*core.growing, *core.falling)]
    condition = f"if {names.doing(gone, 'runs', 'run', most)} out, " * bool(gone)
    if keys := held(record):
        condition = f"with {names.listed(keys, most)} held, {condition}"
    if core.network is None:
        others = "nothing else that a rate depends on" if core.unread else "nothing else"
        outcome = f"{others} changes"
    else:
        count = len(core.network.species)
        has_totals = serial.load(core.network).rank < count
        subject = "the one variable left" if count == 1 else f"the {count} variables left"
        words = {"have": "has" if count == 1 else "have"}
        words["same"] = " with the same totals" * bool(has_totals)
        each = " for each set of totals" * bool(has_totals)
        outcome = f"{subject} {_COUNTS[core.verdict].format(**words, each=each)}"
    drifts = [names.doing(core.growing, "piles up", "pile up", most)] * bool(core.growing)
    drifts += [names.doing(core.falling, "keeps falling", "keep falling", most)] * bool(
        core.falling
    )
    after = f" Meanwhile {', and '.join(drifts)}." * bool(drifts)
    if aside and core.network:
        after += f" Left out, as no rate there depends on them: {names.listed(aside, most)}."
    return f"{condition}{outcome}.{after}"


def limits(record: Record, core: Core, room: Room = USUAL) -> Iterator[str]:
    """Its states, and where its verdict is narrower than what is said of the model."""
    if core.states is not None and (text := stored.headline(as_record(record, core))):
        has_word = any(state.stability for state in core.states)
        yield f"In the core, {text[0].lower()}{text[1:]}" + _WITHIN * has_word
    if core.gained_laws and core.network:
        yield (
            f"The core has {counted(core.gained_laws, 'conservation law')} more than the model, so "
            "its totals depend on the way there."
        )
    known, own = (scope.held if scope else {} for scope in (record.scope, core.scope))
    if held := [f"{Names(record).of(key)} ({why})" for key, why in own.items() if key not in known]:
        yield f"The core's verdict also holds at their stored values: {listing(held, room.names)}."
    said = {caveat.message for caveat in record.caveats}
    for code, message in core.caveats.items():
        is_new = message not in said if code == "domain" else code not in record.notes
        if is_new and code in coverage.WARNINGS:
            yield f"In the core: {coverage.named(record, Caveat(code, message), room).message}"


def supply(record: Record, found: Supply, room: Room = USUAL) -> str:
    names, count = Names(record), len(found.hold)
    flags = " ".join(f"--hold {shlex.quote(key)}" for key in found.hold)
    if count > max(3, room.settings):
        flags = (
            f"--hold for each of {count} species, which --{'json' if room.full else 'full'} lists,"
        )
    unlike = [key for key in found.hold if names.of(key) != key]
    subject = names.listed(found.hold, room.names) if unlike else "it" if count == 1 else "them"
    zeros = f" {names.doing(found.zero, 'is', 'are', room.names)} then held at zero."
    smallest = " No smaller set will do." * (found.smallest and count > 1 and room.full)
    return (
        f"{flags} keeps {subject} constant. Then gains and losses can balance, which a positive "
        f"steady state needs.{zeros * bool(found.zero)}{smallest}"
    )


def _all_constants(record: Record) -> str:
    """These tests read no constant, but the terms' signs and exponents rest on some."""
    held = record.scope.held.values() if record.scope else ["unknown"]
    numbers = ", with the numbers in the laws as written" if "tied_numbers" in record.notes else ""
    if all(why == "stoichiometry" for why in held):
        return f"for all rate constants{numbers}"
    return f"for all rate constants that keep the stored zeros, signs and exponents{numbers}"


def persistence(record: Record) -> str:
    test = record.persistence
    if test is None or test.shown:
        return (
            f"Persistent{_proviso(record)}: from a positive start, no species dies out or comes "
            f"ever closer to zero along a bounded trajectory, {_all_constants(record)}."
        )
    where = f" ({Names(record).listed(test.siphon)})" * bool(test.siphon)
    return f"Persistence is not shown: {test.why}{where}. That does not mean that any dies out."


def robustness(record: Record, room: Room = USUAL) -> str:
    names, test = Names(record), record.robustness
    if test is None or not test.species:
        left = f" The search did not decide {names.listed(test.undecided)}." if test else ""
        return "No species is shown to be robust." + left * bool(test and test.undecided)
    where = " in the domain" * ("domain" in record.notes)
    amounts = " In a changing compartment, this is the amount." * ("amounts" in record.notes)
    fixed = " Constants computed from the initial state stay." * ("initial_totals" in record.notes)
    subject = names.doing(test.species, "has", "each have", room.names)
    return (
        f"Robust{_proviso(record)}: {subject} one value at "
        f"all positive steady states{where}, whatever the conserved totals. This is so "
        f"{_all_constants(record)}, though the value depends on them.{amounts}{fixed}"
    )

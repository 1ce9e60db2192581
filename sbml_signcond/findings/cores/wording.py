"""Sentences on what runs out, what keeps rising, and the cores in which a model can settle."""

import shlex
from collections import Counter
from collections.abc import Iterator

from sbml_signcond.findings.cores.evidence import Core, Supply, as_record
from sbml_signcond.findings.stored_states.wording import headline
from sbml_signcond.network import serial
from sbml_signcond.network.text import listing
from sbml_signcond.presentation import coverage
from sbml_signcond.presentation.detail import USUAL, Detail
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.wording import counted, proviso
from sbml_signcond.results.record import Caveat, Record

_COUNTS = {
    "exactly_one": "{have} exactly one positive steady state{each}",
    "at_most_one": "{have} at most one positive steady state{each}",
    "multiple": "can have two positive steady states{same}",
    "degenerate": "{have} a positive steady state for almost no rate constants and totals",
    "unknown": "may settle, but the tests did not count the steady states",
}


def held(record: Record) -> list[str]:
    """The variables that the cores hold constant."""
    return record.boundary.held if record.boundary else []


def meaning(record: Record) -> str:
    """What a core is, and what is not claimed of it."""
    if held(record):
        return (
            "A core is where the rest can settle, if what is held changes slowly enough to ignore."
        )
    return "A core is where the model can settle. That it goes there is not claimed."


def explanation(record: Record, detail: Detail = USUAL) -> Iterator[str]:
    """What the model does in place of having a positive steady state."""
    cores = record.cores or []
    if text := never_made(record, detail):
        yield text
    if text := growth(record, detail):
        yield text
    for number, core in enumerate(cores[: detail.parts], 1):
        yield f"{title(record, number)}: {claim(record, core, detail)}"
        yield from limits(record, core, detail)
    if rest := cores[detail.parts :]:
        kinds = Counter(core.verdict for core in rest).items()
        yield f"Further cores: {', '.join(f'{n} {kind}' for kind, n in kinds)}."
    # Where everything comes to rest, the simulation tells more than this definition does.
    if any(core.network for core in cores) or (cores and (detail.full or not record.long_run)):
        yield meaning(record)


def never_made(record: Record, detail: Detail = USUAL) -> str | None:
    if not (record.boundary and (keys := record.boundary.never_made)):
        return None
    subject = Names(record).doing(
        keys, "starts at zero and is", "start at zero and are", detail.names
    )
    return f"{subject} never made{proviso(record)}."


def growth(record: Record, detail: Detail = USUAL) -> str | None:
    """What keeps the model from settling, and what is therefore held constant."""
    names, sentences = Names(record), []
    if unbounded := record.boundary.unbounded if record.boundary else []:
        subject = names.doing(unbounded, "grows", "grow", detail.names)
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
        subject = names.doing(keys, "is", "are", detail.names)
        sentences.append(f"From here on, {subject} held at {value}.")
    return " ".join(sentences) or None


def running_out(record: Record, core: Core) -> list[str]:
    """The variables that are zero in the core, but not from the start."""
    never = set(record.boundary.never_made if record.boundary else ())
    return [key for key in core.zero if key not in never]


def title(record: Record, number: int) -> str:
    cores = record.cores or []
    place = f" {number} of {len(cores)}" if len(cores) > 1 else ""
    return f"Core{place}, {cores[number - 1].verdict}"


def claim(record: Record, core: Core, detail: Detail = USUAL) -> str:
    """On what condition the model is in this core, and how many steady states it has there."""
    names, most = Names(record), detail.names
    text = ""
    if keys := held(record):
        text += f"with {names.listed(keys, most)} held, "
    if gone := running_out(record, core):
        text += f"if {names.doing(gone, 'runs', 'run', most)} out, "
    text += f"{_outcome(core)}."
    drifts = []
    if core.growing:
        drifts.append(names.doing(core.growing, "piles up", "pile up", most))
    if core.falling:
        drifts.append(names.doing(core.falling, "keeps falling", "keep falling", most))
    if drifts:
        text += f" Meanwhile {', and '.join(drifts)}."
    left_out = [key for key in core.unread if key not in (*core.growing, *core.falling)]
    if products := [key for key in left_out if key in _only_made(record)]:
        text += f" {names.doing(products, 'is', 'are', most)} only made, and never used."
        left_out = [key for key in left_out if key not in products]
    if left_out and core.network:
        text += f" Left out, as no rate there depends on them: {names.listed(left_out, most)}."
    return text


def _only_made(record: Record) -> set[str]:
    """The variables that some term makes and none consumes: the end products."""
    terms = record.network.terms if record.network else []
    made = {key for term in terms for key in term.target}
    return made.difference(*(term.source for term in terms))


def _outcome(core: Core) -> str:
    if core.network is None:
        others = "nothing else that a rate depends on" if core.unread else "nothing else"
        return f"{others} changes"
    count = len(core.network.species)
    has_totals = serial.load(core.network).rank < count
    subject = "the one variable left" if count == 1 else f"the {count} variables left"
    predicate = _COUNTS[core.verdict].format(
        have="has" if count == 1 else "have",
        same=" with the same totals" if has_totals else "",
        each=" for each set of totals" if has_totals else "",
    )
    return f"{subject} {predicate}"


def limits(record: Record, core: Core, detail: Detail = USUAL) -> Iterator[str]:
    """The core's stored states, and where its verdict is narrower than that of the model."""
    if core.states is not None and (text := headline(as_record(record, core))):
        if any(state.stability for state in core.states):
            text += " Stability is against changes of the core's own variables only."
        yield f"In the core, {text[0].lower()}{text[1:]}"
    if core.gained_laws and core.network:
        yield (
            f"The core has {counted(core.gained_laws, 'conservation law')} more than the model, so "
            "its totals depend on the way there."
        )
    known, own = (scope.held if scope else {} for scope in (record.scope, core.scope))
    if more := [f"{Names(record).of(key)} ({why})" for key, why in own.items() if key not in known]:
        listed = listing(more, detail.names)
        yield f"The core's verdict also holds at their stored values: {listed}."
    said = {caveat.message for caveat in record.caveats}
    for code, message in core.caveats.items():
        is_new = message not in said if code == "domain" else code not in record.notes
        if is_new and code in coverage.WARNINGS:
            caveat = Caveat(code, message, core.caveat_data.get(code, {}))
            yield f"In the core: {coverage.named(record, caveat, detail).message}"


def supply(record: Record, found: Supply, detail: Detail = USUAL) -> str:
    """Which species to hold constant, so that a positive steady state becomes possible."""
    names, count = Names(record), len(found.hold)
    flags = " ".join(f"--hold {shlex.quote(key)}" for key in found.hold)
    if count > max(3, detail.settings):
        listed_by = "--json" if detail.full else "--full"
        flags = f"--hold for each of {count} species, which {listed_by} lists,"
    if any(names.of(key) != key for key in found.hold):
        subject = names.listed(found.hold, detail.names)
    else:
        subject = "it" if count == 1 else "them"
    text = (
        f"{flags} keeps {subject} constant. Then gains and losses can balance, which a positive "
        "steady state needs."
    )
    if found.zero:
        text += f" {names.doing(found.zero, 'is', 'are', detail.names)} then held at zero."
    if found.smallest and count > 1 and detail.full:
        text += " No smaller set will do."
    return text

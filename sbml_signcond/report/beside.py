"""What a result says of cores, persistence and robust species, for the terminal and the pages."""

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence

from sbml_signcond.evidence.cores import Core, Supply
from sbml_signcond.network.text import listing
from sbml_signcond.record import Record
from sbml_signcond.report import stored
from sbml_signcond.report.pictures.scales import clipped
from sbml_signcond.report.wording import WARNINGS, counted

_MOST_NAMES, _MOST_CORES = 6, 3
_COUNTS = {
    "exactly_one": "{have} exactly one positive steady state in each class",
    "at_most_one": "{have} at most one positive steady state in each class",
    "multiple": "can have two positive steady states in one class",
    "degenerate": "{have} a positive steady state for almost no rate constants and totals",
    "unknown": "may settle, but the tests did not count the steady states",
}
_WITHIN = " Stability is against changes of the core's own variables only."
UNPROMISED = "A core is where the model can settle. That it goes there is not claimed."


class Names:
    """The file's names for the variables, with the id where a name fits several."""

    def __init__(self, record: Record) -> None:
        species = record.network.species if record.network else ()
        self._names = {item.id: clipped(item.name, 40) or item.id for item in species}
        self._counts = Counter(self._names.values())

    def of(self, key: str) -> str:
        name = self._names.get(key, key)
        is_shared = self._counts[name] > 1 or name in self._names
        return f"{name} ({key})" if is_shared and name != key else name

    def listed(self, keys: Sequence[str]) -> str:
        names = [self.of(key) for key in keys]
        if 1 < len(names) <= _MOST_NAMES:
            return f"{', '.join(names[:-1])} and {names[-1]}"
        return listing(names, _MOST_NAMES)

    def doing(self, keys: Sequence[str], one: str, several: str) -> str:
        return f"{self.listed(keys)} {one if len(keys) == 1 else several}"


def sentences(record: Record) -> Iterator[str]:
    """A few lines for the short answer."""
    cores = record.cores or []
    if text := never_made(record):
        yield text
    for number, core in enumerate(cores[:_MOST_CORES], 1):
        yield f"{title(record, number)}: {claim(record, core)}"
        yield from limits(record, core) if number == 1 else ()
    if rest := cores[_MOST_CORES:]:
        kinds = Counter(core.verdict for core in rest).items()
        yield f"Further cores (see --json): {', '.join(f'{n} {kind}' for kind, n in kinds)}."
    if cores:
        has_witness = any(core.verdict == "multiple" for core in cores)
        yield UNPROMISED + " --witness DIR writes the first core that has two states." * has_witness
    if record.boundary and record.boundary.supply:
        yield supply(record, record.boundary.supply)
    if record.persistent:
        yield persistence(record)
    if record.robust:
        yield robustness(record)


def _proviso(record: Record) -> str:
    reasons = ["between events"] * ("events" in record.notes)
    reasons += ["with the inputs held"] * ("held_input" in record.notes)
    return f" ({' and '.join(reasons)})" * bool(reasons)


def never_made(record: Record) -> str | None:
    if not (record.boundary and (keys := record.boundary.never_made)):
        return None
    subject = Names(record).doing(keys, "starts at zero and is", "start at zero and are")
    return f"{subject} never made{_proviso(record)}."


def running_out(record: Record, core: Core) -> list[str]:
    never = set(record.boundary.never_made if record.boundary else ())
    return [key for key in core.zero if key not in never]


def title(record: Record, number: int) -> str:
    cores = record.cores or []
    place = f" {number} of {len(cores)}" * (len(cores) > 1)
    return f"Core{place}, {cores[number - 1].verdict}"


def claim(record: Record, core: Core) -> str:
    names, gone = Names(record), running_out(record, core)
    aside = [key for key in core.unread if key not in (*core.growing, *core.falling)]
    condition = f"if {names.doing(gone, 'runs', 'run')} out, " * bool(gone)
    if core.network is None:
        others = "nothing else that a rate depends on" if core.unread else "nothing else"
        outcome = f"{others} changes"
    else:
        count = len(core.network.species)
        subject = "the one variable left" if count == 1 else f"the {count} variables left"
        outcome = f"{subject} {_COUNTS[core.verdict].format(have='has' if count == 1 else 'have')}"
    drifts = [names.doing(core.growing, "piles up", "pile up")] * bool(core.growing)
    drifts += [names.doing(core.falling, "keeps falling", "keep falling")] * bool(core.falling)
    after = f" Meanwhile {', and '.join(drifts)}." * bool(drifts)
    if aside and core.network:
        after += f" Left out, as no rate there depends on them: {names.listed(aside)}."
    return f"{condition}{outcome}.{after}"


def limits(record: Record, core: Core) -> Iterator[str]:
    """Its states, and where its verdict is narrower than what is said of the model."""
    if core.states is not None and (text := stored.headline(record.of_core(core))):
        has_word = any(state.stability for state in core.states)
        yield f"In the core, {text[0].lower()}{text[1:]}" + _WITHIN * has_word
    if core.gained_laws and core.network:
        yield (
            f"The core has {counted(core.gained_laws, 'conservation law')} more than the model, so "
            "the initial totals hold a family of its classes, and the way there picks one."
        )
    known, own = (scope.held if scope else {} for scope in (record.scope, core.scope))
    if held := [f"{name} ({why})" for name, why in own.items() if name not in known]:
        yield f"The core's verdict also holds these at their stored values: {listing(held, 4)}."
    said = {caveat.message for caveat in record.caveats}
    for code, message in core.caveats.items():
        is_new = message not in said if code == "domain" else code not in record.notes
        if is_new and code in (*WARNINGS, "shared_constants"):
            yield f"In the core: {message}"


def supply(record: Record, found: Supply) -> str:
    names = Names(record)
    flags = " ".join(f"--hold {shlex.quote(key)}" for key in found.hold)
    how = flags if len(found.hold) <= _MOST_NAMES else "--hold for each; --json has the list"
    zeros = f" {names.doing(found.zero, 'is', 'are')} then held at zero." * bool(found.zero)
    smallest = " No smaller set will do." * (found.smallest and len(found.hold) > 1)
    return (
        f"With {names.listed(found.hold)} held constant ({how}), some rate constants give a "
        f"positive steady state.{zeros}{smallest}"
    )


def _all_constants(record: Record) -> str:
    """These tests read no constant, but the terms' signs and exponents rest on some."""
    held = record.scope.held.values() if record.scope else ["unknown"]
    if all(why == "stoichiometry" for why in held):
        return "for all rate constants"
    return "for all rate constants that keep the stored zeros, signs and exponents"


def persistence(record: Record) -> str:
    test = record.persistence
    if test is None or test.shown:
        return (
            f"Persistent{_proviso(record)}: from a positive start, no species dies out or comes "
            f"ever closer to zero along a bounded trajectory, {_all_constants(record)}."
        )
    where = f" ({Names(record).listed(test.siphon)})" * bool(test.siphon)
    return f"Persistence is not shown: {test.why}{where}. That does not mean that any dies out."


def robustness(record: Record) -> str:
    names, test = Names(record), record.robustness
    if test is None or not test.species:
        left = f" The search did not decide {names.listed(test.undecided)}." if test else ""
        return "No species is shown to be robust." + left * bool(test and test.undecided)
    where = " in the domain" * ("domain" in record.notes)
    amounts = " In a changing compartment, this is the amount." * ("amounts" in record.notes)
    totals = " Constants computed from the initial state stay." * ("initial_totals" in record.notes)
    return (
        f"Robust{_proviso(record)}: {names.doing(test.species, 'has', 'each have')} one value at "
        f"all positive steady states{where}, whatever the conserved totals. This is so "
        f"{_all_constants(record)}, though the value depends on them.{amounts}{totals}"
    )

"""Notes on how a model was read: what each one lists, and the one table of their wordings.

A note is a code and its data. The same wording gives the stored message, which has the file's ids,
and the text that a reader is shown, which has the file's names and shorter lists.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeAlias

from sbml_signcond.errors import flags, option
from sbml_signcond.network.text import listing

# Lists of ids, values and formulas, by their role. `cases` names the optional sentences that apply.
NoteData: TypeAlias = dict[str, list[str]]


@dataclass(frozen=True)
class Note:
    """A caveat on how the model was read. `data` has what the `message` lists, in full."""

    code: str
    message: str
    data: NoteData = field(default_factory=dict, hash=False)


@dataclass(frozen=True)
class NoteStyle:
    """How a note is written. The defaults give its stored message.

    `name` and `formula` put names in place of ids. No list of ids is longer than `most`.
    A `brief` note leaves out the lists that say least.
    """

    name: Callable[[str], str] = str
    formula: Callable[[str], str] = str
    most: int = 20
    brief: bool = False

    def quoted(self, ids: Iterable[str], most: int = 20) -> str:
        """For example `'A', 'B' and 3 more`. A rate rule is its variable's id with a prime."""
        distinct = list(dict.fromkeys(ids))
        first = distinct[: min(most, self.most)]
        text = ", ".join(
            f"'{self.name(key[:-1])}''" if key.endswith("'") else f"'{self.name(key)}'"
            for key in first
        )
        rest = len(distinct) - len(first)
        return f"{text} and {rest} more" if rest else text


class _Lists(dict[str, Sequence[str]]):
    """A note's data, in which a list that is not stored is empty."""

    def __missing__(self, role: str) -> Sequence[str]:
        return ()


def make_note(code: str, **lists: Iterable[str]) -> Note:
    """The note with this code and data, and with the message that its wording gives."""
    data = {role: found for role, items in lists.items() if (found := list(items))}
    return Note(code, _worded(code, data, NoteStyle()), data)


def reworded(code: str, message: str, data: NoteData, style: NoteStyle) -> str:
    """A stored note in another style.

    The message stands as it is unless the data give just that message. So it does in a result of
    a version that stored no data, or that had another wording.
    """
    if data and code in _WORDINGS and _worded(code, data, NoteStyle()) == message:
        return _worded(code, data, style)
    return message


def _worded(code: str, data: NoteData, style: NoteStyle) -> str:
    with flags():
        return _WORDINGS[code](_Lists(data), style)


def _with_ids(template: str, data: _Lists, style: NoteStyle, most: int = 20) -> str:
    return template.format(style.quoted(data["ids"], most))


def _set_values(data: _Lists, style: NoteStyle) -> str:
    pairs = zip(data["ids"], data["values"], strict=False)
    settings = (f"'{key} = {value}'" for key, value in pairs)
    return f"These values replace the file's: {listing(settings, 20)}."


def _switched_off(data: _Lists, style: NoteStyle) -> str:
    text = "Terms that are zero at the stored values were left out"
    # The zeros say more than the reactions that read them.
    text += "." if style.brief and data["zeros"] else f" of {style.quoted(data['flows'])}."
    if data["zeros"]:
        text += f" Stored as zero: {style.quoted(data['zeros'])}."
    if data["branching"]:
        text += (
            f" The conditions in {style.quoted(data['branching'])} were taken at positive states: "
            "once something runs out, those terms may switch on."
        )
    if data["cancelling"]:
        text += f" Terms cancel at the stored {style.quoted(data['cancelling'])}."
    return text


def _domain(data: _Lists, style: NoteStyle) -> str:
    """With the differences that bound the domain; or, if they are too long, with their number."""
    # A formula that was cut tells a reader nothing, so only the stored message has those.
    short = [text for text in data["differences"] if "..." not in text or style == NoteStyle()]
    conditions = listing(f"{style.formula(text)} > 0" for text in short)
    if cut := len(data["differences"]) - len(short):
        others = (
            "1 difference in the rates is" if cut == 1 else f"{cut} differences in the rates are"
        )
        others += " positive (too long to print; the JSON has each under system.assigned)"
        conditions = f"{conditions}, and {others}" if short else others
    faulty = data["negative"] or data["leaking"]
    is_named = set(faulty) <= set(short)
    at_fault = listing(map(style.formula, faulty), 4) if is_named else "at least one of these"
    whole = _domain_sentences(data, conditions, at_fault)
    is_readable = len(whole) <= 160 + 40 * style.most and not cut
    if is_readable or not style.brief:
        return whole
    count = len(set(data["differences"]))
    subject = "difference in the rates is" if count == 1 else "differences in the rates are"
    return _domain_sentences(data, f"{count} {subject} positive", "at least one")


def _domain_sentences(data: _Lists, conditions: str, at_fault: str) -> str:
    text = f"The verdict is only about the states where {conditions}."
    if data["negative"]:
        return f"{text} The initial state is not one of them: {at_fault} starts negative."
    if data["leaking"]:
        return f"{text} The model is not shown to keep {at_fault} from turning negative."
    text += " At the stored values, the model is shown never to turn any of these negative"
    if "may_turn_negative" in data["cases"]:
        text += " while its variables stay positive"
    return f"{text}."


def _no_normal_form(data: _Lists, style: NoteStyle) -> str:
    formulas = listing(data["formulas"], 3)
    return f"The tests that rule steady states out know only the sign of {formulas}."


def _events(data: _Lists, style: NoteStyle) -> str:
    events = style.quoted(data["ids"])
    if "after" in data["cases"]:
        return (
            f"The verdict is for the equations without events ({events}). From another state, or "
            "with other values, some might fire again."
        )
    text = (
        "The verdict is for the equations between events, at the stored values, before "
        f"any event fires ({events})."
    )
    if data["inputs"]:
        text += (
            f" They change {style.quoted(data['inputs'], 4)}, which the rates read: "
            f"{option('after_events')} analyses the model after the last one."
        )
    return text


def _after_events(data: _Lists, style: NoteStyle) -> str:
    until = f" up to time {data['until'][0]}" if data["until"] else ""
    if not data["time"]:
        return (
            f"In a simulation{until}, no event or timed switch changed the equations or their "
            "state, so the stored values stand."
        )
    values = dict(zip(data["ids"], data["values"], strict=False))
    settings = (
        f"{style.name(key)} = {float(values[key]):.6g}" for key in data["assigned"] if key in values
    )
    what = (
        f"with {listing(settings, min(style.most, 8))} after its events"
        if data["assigned"]
        else "after its inputs have switched"
    )
    return (
        f"The model is analysed as a simulation leaves it at time {float(data['time'][0]):.6g}, "
        f"{what}; nothing more fires{until}. The values there replace the stored "
        "ones, and time counts from there. They are numerical, and the proofs take them as given."
    )


def _at_time(data: _Lists, style: NoteStyle) -> str:
    return f"Time is held at {listing(data['time'])} in the rates."


def _held_input(data: _Lists, style: NoteStyle) -> str:
    """An input is an id or a formula. Its value is empty if it also depends on the state."""

    def setting(label: str, value: str) -> str:
        if not value:
            return label
        return f"{style.name(label)} = {value}" if label.isidentifier() else f"({label}) = {value}"

    ways = []
    if data["at_limit"]:
        settings = map(setting, data["at_limit"], data["limits"])
        ways.append(f"at their limit as time grows: {listing(settings, 40)}")
    if data["at_time"]:
        settings = map(setting, data["at_time"], data["values"])
        ways.append(f"at their value at time {listing(data['time'])}: {listing(settings, 40)}")
    text = "The answer is about the model with its time-dependent inputs held "
    text += f"{'; and '.join(ways)}."
    if "has_totals" in data["cases"]:
        text += " While they vary, they may change conserved totals."
    if "default_time" in data["cases"]:
        text += f" {option('at_time')} chooses another time."
    return text


def _unused_catalysis(data: _Lists, style: NoteStyle) -> str:
    return f"The file's laws are used, so {option('catalysis')} did nothing."


def _assumed_mass_action(data: _Lists, style: NoteStyle) -> str:
    cases = data["cases"]
    why = "in place of the file's laws" if "replaced" in cases else "since no reaction has a law"
    text = f"Mass action is assumed, {why}."
    if "enzyme" in cases:
        text += (
            " Each catalyst binds its substrates in a complex, which then releases the products."
        )
    if "linear" in cases:
        text += " Each catalyst is a factor of the rate."
    if "flux_bounds" in cases:
        text += " The file's flux bounds and objectives were ignored."
    return text


def _regulators_dropped(data: _Lists, style: NoteStyle) -> str:
    pairs = zip(data["species"], data["reactions"], strict=False)
    lost = (f"'{style.name(species)}' in '{style.name(reaction)}'" for species, reaction in pairs)
    return (
        "The file's laws read species that mass action leaves out, so the verdict misses any "
        f"feedback through them: {listing(lost)}."
    )


def _petab_carried(data: _Lists, style: NoteStyle) -> str:
    text = (
        "Earlier periods are not simulated, so the values that they leave of "
        f"{style.quoted(data['ids'], 8)} are not known."
    )
    if "known_totals" in data["cases"]:
        text += " The conserved totals are known, and are the experiment's."
    if "unknown_totals" in data["cases"]:
        text += " Nor are this period's conserved totals."
    if "stand_ins" in data["cases"]:
        text += " The initial values shown are not where this period starts."
    return f"{text} {option('set')} can give the values from a simulation."


def _runs_backward(data: _Lists, style: NoteStyle) -> str:
    return (
        f"In a state of the witness, {style.quoted(data['backward'], 4)} runs backwards, although "
        "the file marks it irreversible. No witness without that was found."
    )


def _reverses_effect(data: _Lists, style: NoteStyle) -> str:
    sentences = [_runs_backward(data, style)] if data["backward"] else []
    if data["comparisons"]:
        how = "scales apart the two sides of" if "factors" in data["cases"] else "breaks"
        sentences.append(
            f"The witness {how} the stored {listing(data['comparisons'], 4)}, so it may turn a "
            "repressor into an activator, or the reverse. Two states without that were "
            "neither found nor ruled out."
        )
    return " ".join(sentences)


# The notes that list at most one set of ids, which stands in place of the braces.
_TEMPLATES = {
    "negative_initial": "These start negative, so the verdict counts steady states with any real "
    "value for them: {}.",
    "may_turn_negative": "These are not shown to stay nonnegative, and steady states at which they "
    "are zero or negative are not counted: {}.",
    "opposed_constants": "Opposite terms with parameters of their own count as two processes, "
    "either of which may be the faster, in {}.",
    "shared_constants": "Terms with the same parameters always keep their proportion, so they "
    "count as one process, in {}.",
    "tied_numbers": "Terms that differ only by a number written into the law were added up or "
    "count as one process, in {}. Those numbers keep their ratios, as stoichiometries do. Other "
    "numbers may change the verdict; give each a parameter to ask about them all.",
    "assigned_species": "These are set by rules that can make them negative: {}.",
    "algebraic_rules": "These are determined by algebraic rules, and count as variables: {}.",
    "amounts": "These lie in compartments that change, so their amounts are the variables, and a "
    "steady state has steady volumes too: {}.",
    "freed_zeros": "These zeros count as positive, and as 1 where a number is needed: {}.",
    "missing_values": "These have no value, and count as positive, and as 1 where a number is "
    "needed: {}.",
    "infinite_values": "These constants are infinite, and are held so: {}.",
    "missing_volume": "These compartments have no size, and count as 1: {}.",
    "unit_stoichiometry": "Each species reference without a stoichiometry counts as 1, in {}.",
    "initial_totals": "These constants are computed from the initial state, and keep their stored "
    "values in every class: {}.",
    "dropped_unread": "These were left out, since no rate depends on them: {}.",
    "bookkeeping": "These only keep books: no rate depends on them, conservation laws give them "
    "from the others, and some are used although they start at zero. They were left out, so they "
    "may be negative at a steady state: {}.",
    "unchecked_species": "No rate reads these species, and their rules are no sums of terms, so "
    "they may be negative at a steady state: {}.",
    "held_species": "These are held constant, as if supplied and removed at will: {}.",
    "knocked_out": "These reactions were removed: {}. Their species stay, and one that no other "
    "reaction changes is a constant.",
    "held_in_cores": "The cores are those of the model with {} constant. As it is, it grows for as "
    "long as what feeds the growth is there.",
    "constraints": "The model's constraints were not imposed on the states.",
    "delays": "Delays do not move steady states, so they were dropped. They can change stability.",
}

_WORDINGS: Mapping[str, Callable[[_Lists, NoteStyle], str]] = {
    **{code: partial(_with_ids, template) for code, template in _TEMPLATES.items()},
    "may_turn_negative": partial(_with_ids, _TEMPLATES["may_turn_negative"], most=4),
    "held_in_cores": partial(_with_ids, _TEMPLATES["held_in_cores"], most=8),
    "set_values": _set_values,
    "events": _events,
    "after_events": _after_events,
    "switched_off": _switched_off,
    "domain": _domain,
    "no_normal_form": _no_normal_form,
    "at_time": _at_time,
    "held_input": _held_input,
    "unused_catalysis": _unused_catalysis,
    "assumed_mass_action": _assumed_mass_action,
    "regulators_dropped": _regulators_dropped,
    "petab_carried": _petab_carried,
    "runs_backward": _runs_backward,
    "reverses_effect": _reverses_effect,
}

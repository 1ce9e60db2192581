"""Options that would answer a question about the same model. Each was tried before it is named."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any

from sbml_signcond.base.options import Options
from sbml_signcond.errors import (
    SigncondError,
    UnreadableError,
    UnsupportedError,
    UsageError,
    option,
)
from sbml_signcond.network import Network
from sbml_signcond.network.pruning import drop_unread, unread
from sbml_signcond.network.text import quoted
from sbml_signcond.system import System, graph
from sbml_signcond.system.text import number_text

_MOST_TRIED = 4
# A second analysis of a larger network would be felt in a report.
_MOST_TERMS = 30


class Hints:
    """Tries other options on a model, to name one that would give an answer.

    `read` gives the network under any options, and `active` a time when pulses are on.
    """

    def __init__(
        self,
        read: Callable[[Options], Network],
        options: Options,
        active: Callable[[], Fraction | None],
    ) -> None:
        self._read, self._options, self._active = read, options, active

    def attempt(self, **changes: Any) -> Network | None:
        with suppress(UnreadableError, UnsupportedError, UsageError):
            return self._read(replace(self._options, symbolic=(), **changes))
        return None

    def for_refusal(self, error: SigncondError) -> Iterator[str]:
        options = self._options
        if error.code == "no_dynamics":
            if not options.free_zeros and self.attempt(free_zeros=True):
                yield f"{option('free_zeros')} treats constants stored as zero as positive."
            elif options.at_time is None and self.attempt(at_time=Fraction(0)):
                yield f"{option('at_time')} holds the inputs at their value at a given time."
        if error.code in ("undefined_value", "nonpositive_volume"):
            yield f"{option('set')} replaces a stored value."
        is_in_a_rate = error.places or error.code == "missing_kinetic_law"
        if is_in_a_rate and not options.drop_unread and self.attempt(drop_unread=True):
            yield f"{option('drop_unread')} leaves out what no rate depends on, and this with it."

    def for_none(
        self,
        network: Network,
        quantity: Collection[str],
        differs: Callable[[Network], bool],
        has_core: bool,
    ) -> list[str]:
        """A sentence for each option under which the network `differs`. A core names the unread.

        A sum of the variables in `quantity` can only rise, so just what bears on them is tried.
        """
        found, bearing = self._during_a_pulse(network, differs), _bearing(network.system, quantity)
        reasons = network.scope.held if network.scope else {}
        zeros = {name for name, why in reasons.items() if why == "zero"}

        @cache
        def freed() -> Network | None:
            return self.attempt(free_zeros=True) if zeros and not self._options.free_zeros else None

        if zeros & bearing and (other := freed()) and differs(other):
            found.append(
                f"Some constants are stored as zero, and {option('free_zeros')} or {option('set')}"
            )
        names = [network.species[i] for i in unread(network)]
        if names and _differs_pruned(network, differs):
            if has_core:
                return [*_changing(found), f"{option('drop_unread')} analyses the core alone."]
            found.append(f"No rate depends on {quoted(names, 4)}, and {option('drop_unread')}")
        if not found and names and (other := freed()) and _differs_pruned(other, differs):
            found.append(f"Together, {option('free_zeros')} and {option('drop_unread')}")
        if not found:
            found += self._other_values(network, differs, bearing)
        return _changing(found)

    def for_absent(self, names: list[str], differs: Callable[[Network], bool]) -> list[str]:
        """A few species that start at zero and are never made may be inputs that are off."""
        options = self._options
        if not 0 < len(names) <= _MOST_TRIED:
            return []
        values = {**options.set, **dict.fromkeys(names, Fraction(1))}
        fed = self.attempt(set=values, hold=(*options.hold, *names))
        if fed is None or not differs(fed):
            return []
        how = " ".join(f"{option('hold', name)} {option('set', f'{name}=1')}" for name in names)
        return _changing([f"A steady supply of {quoted(names)}, as with {how},"])

    def for_unknown(self, network: Network, verdict: Callable[[Network], str]) -> list[str]:
        """The first option under which there is a `verdict`."""
        if len(network.terms) > _MOST_TERMS:
            return []
        reasons = network.scope.held if network.scope else {}
        zeros = [name for name, why in reasons.items() if why == "zero"]
        idle = [network.species[index] for index in unread(network)]
        meanings = {
            "free_zeros": (zeros, "Stored zeros, such as {}, may then be positive."),
            "drop_unread": (idle, "It leaves out {}, on which no rate depends."),
        }
        for keyword, (names, meaning) in meanings.items():
            is_new = names and not getattr(self._options, keyword)
            other = self.attempt(**{keyword: True}) if is_new else None
            if other is None or (other.terms, other.factors) == (network.terms, network.factors):
                continue
            if (found := verdict(other)) != "unknown":
                text = f"{option(keyword)} was tried, and gives the verdict {found}."
                return [f"{text} {meaning.format(quoted(names, 4))}"]
        return []

    def _during_a_pulse(self, network: Network, differs: Callable[[Network], bool]) -> list[str]:
        is_held = any(note.code == "held_input" for note in network.notes)
        time = self._active() if is_held else None
        other = None if time is None else self.attempt(at_time=time)
        if other is None or not differs(other):
            return []
        return [f"Keeping the inputs on, as with {option('at_time', number_text(time))},"]

    def _other_values(
        self, network: Network, differs: Callable[[Network], bool], bearing: set[str]
    ) -> list[str]:
        """A held value that decides a sign or a branch, moved to either side."""
        scope = network.scope
        deciding = [name for name in scope.held if name in scope.deciding] if scope else []
        deciding = [name for name in deciding if name in bearing]
        for name in deciding[:_MOST_TRIED]:
            stored = network.system.values[name]
            for value in (stored / 2, stored * 2) if isinstance(stored, Fraction) else ():
                other = self.attempt(set={**self._options.set, name: value})
                if other is not None and differs(other):
                    setting = option("set", f"{name}={number_text(value)}")
                    return [f"It rests on the stored {quoted(deciding, 4)}, and {setting}"]
        return []


def _bearing(system: System, variables: Collection[str]) -> set[str]:
    """The values that may change how these variables move."""
    rates = (flow.rate for flow in system.flows if not flow.change.keys().isdisjoint(variables))
    read = {*graph.leaves(rates, "parameter"), *system.held}
    return read | system.inputs(read)


def _changing(subjects: list[str]) -> list[str]:
    return [f"{text} would change this verdict." for text in subjects]


def _differs_pruned(network: Network, differs: Callable[[Network], bool]) -> bool:
    pruned = drop_unread(network)
    return pruned is not network and bool(pruned.terms) and differs(pruned)

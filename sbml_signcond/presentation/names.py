"""What a modeller calls the things in a result: the file's names, with the id where needed."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any

from sbml_signcond.network.text import combination_text
from sbml_signcond.presentation.numbers import clipped
from sbml_signcond.results.record import Record

_Pairs = tuple[tuple[str, str], ...]
_LONGEST = 48
_BACKWARD = " (backward)"
_ONE_WORD = r"[\w.]+"
_ID = re.compile(r"(?<![\w.])[A-Za-z_][\w.]*+(?!\()")
_TERM = re.compile(r"(?<![\w.+'])\w[\w.+']*+#\d+")
_QUOTED = re.compile(r"(?<!\w)'([\w.]+)('?)'(?!\w)")


class Names:
    """Gives the file's name for an id.

    A name that several things share is followed by the id. So whatever is shown alone can be
    passed to an option.
    """

    def __init__(self, record: Record) -> None:
        values = {item.id: item.name for item in record.network.species} if record.network else {}
        if record.system:
            values |= record.system.names
            values |= {key: item.name for key, item in record.system.parameters.items()}
        reactions = record.network.reactions if record.network else {}
        self._terms = record.network.terms if record.network else []
        self._given, self._shown = _tables(tuple(reactions.items()), tuple(values.items()))

    def of(self, key: str) -> str:
        """The name of a variable, a parameter, a reaction or one direction of a reaction."""
        if key.endswith(_BACKWARD):
            return self.of(key.removesuffix(_BACKWARD)) + _BACKWARD
        return self._shown.get(key) or self._term(key) or key

    def _term(self, key: str) -> str | None:
        """A term of a rule, or one that several reactions share, has no name in the file."""
        if "#" not in key:
            return None
        term = next((term for term in self._terms if key in (term.id, term.reaction)), None)
        if term is None or not term.from_rule:
            return None
        owner = term.reaction.rpartition("#")[0]
        if owner.endswith("'"):
            place = f"d{self._operand(owner[:-1], _ONE_WORD)}/dt"
        else:
            first, *others = owner.split("+")
            place = self.of(first) + (" and others" if others else "")
        if term.rate == "1":
            return f"the constant term of {place}"
        return f"the term {clipped(self.formula(term.rate[:400]), _LONGEST)} of {place}"

    def given_to(self, key: str) -> str:
        """The whole name, for a column next to the id; nothing if it only repeats that."""
        name = self._given.get(key, "")
        return "" if name in (key, key.rpartition(".")[2]) else name

    def both(self, key: str) -> str:
        """The name together with the id."""
        name = self.of(key)
        return name if name == key or name.endswith(f" ({key})") else f"{name} ({key})"

    def listed(self, keys: Sequence[str], most: int = 6) -> str:
        """For example `A, B and 3 more`."""
        if most > 1 and len(keys) == most + 1:
            # The last name is as short as "1 more".
            most += 1
        names = [self.of(key) for key in keys[:most]]
        if len(keys) > most:
            names.append(f"{len(keys) - most} more")
        return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))

    def doing(self, keys: Sequence[str], one: str, several: str, most: int = 6) -> str:
        """The names with a verb, in the form for `one` or for `several`: `A and B run`."""
        return f"{self.listed(keys, most)} {one if len(keys) == 1 else several}"

    def sum(self, weights: Mapping[str, Any], most: int | None = None) -> str:
        """For example `A + 2 B`, cut after `most` variables."""
        parts = [(self._operand(key, r"[^\W\d]\S*( \w\S*)*"), y) for key, y in weights.items()]
        if most is None or len(parts) <= most + 1:
            return combination_text(parts)
        return f"{combination_text(parts[:most])} + ... ({len(parts)} in all)"

    def formula(self, text: str, reaction: str | None = None) -> str:
        """Math with names for its ids. The local parameters of `reaction` lose their prefix."""

        def named(match: re.Match[str]) -> str:
            owner, _, local = match[0].partition(".")
            return local if local and owner == reaction else self._operand(match[0], _ONE_WORD)

        return _ID.sub(named, text)

    def _operand(self, key: str, plain: str) -> str:
        """Brackets keep a name such as `Cdc2-P` from being read as math."""
        name = self.of(key)
        return name if name == key or re.fullmatch(plain, name) else f"[{name}]"

    def within(self, message: str) -> str:
        """A stored text that has no data, such as an error, with names for its quoted ids."""
        message = _TERM.sub(lambda match: self.of(match[0]), message)
        return _QUOTED.sub(lambda match: f"'{self.of(match[1])}{match[2]}'", message)


@lru_cache(maxsize=4)
def _tables(reactions: _Pairs, values: _Pairs) -> tuple[dict[str, str], dict[str, str]]:
    """The names as given and as shown. Each part of a page asks for the same."""
    given = {key: " ".join(name.split()) for key, name in (*reactions, *values)}
    return given, _labels(given, dict(reactions)) | _labels(given, dict(values))


def _labels(given: Mapping[str, str], keys: Collection[str]) -> dict[str, str]:
    names = {key: given[key] for key in keys if given[key] not in ("", key.rpartition(".")[2])}
    counts = Counter([*names.values(), *keys, *(k.partition(".")[2] for k in keys)])
    labels = {}
    for key, name in names.items():
        if counts[name] == 1 and len(name) <= _LONGEST:
            labels[key] = name
        elif name not in key:
            labels[key] = f"{clipped(name, _LONGEST - min(len(key), 20))} ({key})"
    return labels


def species_names(record: Record) -> dict[str, str]:
    """Each variable's name, or nothing where it only repeats the id."""
    names, species = Names(record), record.network.species if record.network else ()
    return {item.id: names.given_to(item.id) for item in species}

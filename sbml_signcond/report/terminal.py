"""The answer that `analyze` prints: what was found, what that covers, and what to try next."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from sbml_signcond.report import advice, beside, coverage, stored, witness, wording
from sbml_signcond.report.names import Names
from sbml_signcond.report.pictures import regions, states
from sbml_signcond.report.room import FULL, SHORT, Room
from sbml_signcond.report.text import one_line
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.checklist import Theorem
from sbml_signcond.verdicts.sign_conditions.evidence import SignCondition

WIDTH = 100
LINES = 40
# No line ends at these spaces: within a setting, after a flag, and in "3 more".
_GLUE = re.compile(
    r" (?=[=>]|\(stored:|more\b|in all\)|all\))|(?<=[=>]) |(?<=\(stored:) |(?<=--set) |(?<=--hold) "
)

Lines = Iterator[str]


def answer(record: Record, full: bool = False, width: int = WIDTH) -> str:
    """The short form cuts lists and tables until it fits a screen, and never drops a caveat."""
    for room in (FULL,) if full else SHORT:
        page = _Answer(record, room, width)
        first, last = _joined(page.findings()), _joined([page.next_steps()])
        if len(first) + len(last) < LINES:
            break
    return "\n".join(_joined([first, *page.asked_for(), last]))


def _joined(sections: Iterable[Iterable[str]]) -> list[str]:
    lines = [line for part in map(list, sections) if part for line in (*part, "")]
    return lines[:-1]


class _Answer:
    def __init__(self, record: Record, room: Room, width: int) -> None:
        self._record, self._room, self._width = record, room, width
        self._names = Names(record)

    def findings(self) -> list[Lines]:
        parts = [self._lead(), self._why(), self._covered(), self._paper()]
        parts += [] if self._record.symbolic else [self._margins()]
        return [*parts, self._stored(), self._witness(), self._tests()]

    def asked_for(self) -> list[Lines]:
        """What an option asked for takes the room that it needs."""
        return [
            self._sweep(),
            self._regions(),
            *([self._margins()] if self._record.symbolic else []),
        ]

    def _wrapped(self, text: str, first: str = "", later: str = "  ") -> list[str]:
        lines = textwrap.wrap(
            _GLUE.sub("\0", one_line(text)),
            self._width,
            initial_indent=first,
            subsequent_indent=later,
            break_long_words=False,
            break_on_hyphens=False,
        )
        return [line.replace("\0", " ") for line in lines]

    def _section(self, title: str, items: Iterable[str]) -> Lines:
        if lines := [line for item in items for line in self._wrapped(item, "  ", "    ")]:
            yield from (*self._wrapped(f"{title}:"), *lines)

    def _lead(self) -> Lines:
        record = self._record
        yield from self._wrapped(f"{record.verdict}: {wording.claim(record)}")
        yield from self._wrapped(stored.headline(record) or "")
        for caveat in coverage.warnings(record, self._room):
            yield from self._wrapped(f"WARNING: {caveat.message}")

    def _why(self) -> Lines:
        record, room = self._record, self._room
        title = "Why, and what can settle instead" if record.cores else "Why"
        return self._section(title, [*wording.reasons(record, room), *beside.cores(record, room)])

    def _covered(self) -> Lines:
        record, room = self._record, self._room
        size = wording.structure(record)[:-1] if room.full else wording.size(record)
        title = "What this covers" + f" ({record.model}: {size})" * bool(record.kinetics)
        notes = (f"Note: {caveat.message}" for caveat in coverage.notes(record, room))
        items = [*coverage.limits(record, room), *notes, *beside.promises(record, room)]
        return self._section(title, items)

    def _table(self, rows: Sequence[Sequence[str]]) -> Lines:
        cells = [list(map(one_line, row)) for row in rows]
        first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
        for name, *values in cells:
            padded = (f"{x:>{max(width, 9)}}" for x, width in zip(values, widths, strict=True))
            yield f"  {name:<{first}}  {'  '.join(padded)}".rstrip()

    def _shown(self, keys: Sequence[str], order: Sequence[str]) -> tuple[list[str], str]:
        """The first of the variables in the file's order, and a heading that tells of a cut."""
        shown = set(keys[: self._room.rows])
        head = f"{len(shown)} of {len(keys)} variables" * (len(shown) < len(keys))
        return [key for key in order if key in shown], head

    def _stored(self) -> Lines:
        record, room = self._record, self._room
        if not room.rows:
            return
        if found := record.states:
            grid = stored.grid(found)
            values = {key: cells for key, *cells in grid.rows}
            keys, head = self._shown(list(values), list(found[0].values))
            rows = [(head, *grid.heads), *((self._names.of(k), *values[k]) for k in keys)]
            rows += grid.foot
            fitting = max(2, (self._width - 2 - max(len(row[0]) for row in rows)) // 13)
            # Stable states are the ones to see, where there is no room for all.
            ranked = sorted(range(len(found)), key=lambda n: stored.prominence(found[n]))
            ranked = list(range(len(found))) if room.full else ranked[:fitting]
            cut = f" ({len(ranked)} of {len(found)})" * (len(ranked) < len(found))
            yield f"Steady states at the stored constants{cut}:"
            for start in range(0, len(ranked), fitting):
                columns = sorted(ranked[start : start + fitting])
                yield from self._table([(row[0], *(row[n + 1] for n in columns)) for row in rows])
        for remark in stored.remarks(record, room):
            yield from self._wrapped(remark, "  " * bool(found), "    ")

    def _witness(self) -> Lines:
        record, entry = self._record, self._record.witness
        if entry is None or (witness.is_stored(record, entry) and not self._room.full):
            return
        lists = witness.settings(record, entry, self._room.names + 1)
        items = [self._listed(lead, items) for lead, items in lists if items]
        yield from self._section("To get two steady states", items or ["Keep all stored values."])
        if not self._room.rows:
            return
        pairs = {pair.id: pair.texts for pair in states.pairs(record)}
        keys, head = self._shown(list(pairs), list(entry.states[0].values))
        rows = [(head, "state 1", "state 2"), *((self._names.of(k), *pairs[k]) for k in keys)]
        yield from self._table([*rows, ("stability", *states.stabilities(entry))])

    def _listed(self, lead: str, items: list[str]) -> str:
        """Sums are long, so fewer of them are shown."""
        most = self._room.settings // (3 if " + " in items[0] else 1) or 1
        rest = f", and {len(items) - most} more" * (len(items) > most)
        return f"{lead} {', '.join(items[:most])}{rest}."

    def _paper(self) -> Lines:
        record = self._record
        if not wording.fits_paper(record):
            return iter(())
        paper = {name: entry for name, entry in record.evidence.items() if entry.origin == "paper"}
        words = {True: "holds", False: "fails", None: "is undecided"}
        signs = [f"{n} {words[e.holds]}" for n, e in paper.items() if isinstance(e, SignCondition)]
        items = [f"Sign conditions: {', '.join(signs)}."] * bool(signs)
        for entry in paper.values():
            if isinstance(entry, Theorem):
                items.append(f"{entry.title}: {'Holds.' if entry.holds else entry.summary}")
        title = "Theorems of Aichmayr et al. (all positive steady states are complex-balanced)"
        return self._section(title, items)

    def _margins(self) -> Lines:
        """Under mass action, few would ask how far an order can move."""
        record, names = self._record, self._names
        is_wanted = self._room.full or record.symbolic or record.kinetics != "mass_action"
        margins = (record.margins or []) if is_wanted else []
        most = 24 if record.symbolic and not self._room.full else self._room.settings
        items = [
            f"order of {names.of(m.species)} in reactions from {names.formula(m.complex)}, "
            f"now {m.order}: {wording.margin(m)}"
            for m in margins[:most]
        ]
        items += [f"and {len(margins) - most} more"] * (len(margins) > most)
        title = "Each kinetic order can move alone within these bounds before closure fails"
        return self._section(title, items)

    def _tests(self) -> Lines:
        record, shown = self._record, wording.deciding_tests(self._record)
        if not self._room.full:
            return iter(())
        others = [
            entry
            for name, entry in record.evidence.items()
            if name not in shown and not (entry.origin == "paper" and wording.fits_paper(record))
        ]
        items = [f"{entry.title}: {wording.summary(record, entry, self._room)}" for entry in others]
        if record.deficiency and record.at_most_one_cbe is not None:
            items.append(wording.OTHER_STATES)
        return self._section("Other tests", items)

    def _sweep(self) -> Lines:
        if found := self._record.sweep:
            from sbml_signcond.report import sweep

            found = sweep.named(found, self._names)
            first, *rest = sweep.sentences(found)
            yield from (*self._wrapped(first), *sweep.lines(found))
            yield from (line for text in rest for line in self._wrapped(text))

    def _regions(self) -> Lines:
        if symbolic := self._record.symbolic:
            yield from self._wrapped(
                f"As the kinetic orders vary with {', '.join(symbolic.symbols)}:"
            )
            for title, entry in regions.entries(symbolic):
                yield from (f"  {one_line(title)}:", f"    {one_line(entry.summary)}")

    def next_steps(self) -> Lines:
        record, room = self._record, self._room
        items = list(advice.steps(record, room))
        if record.kinetics and room.full:
            items.append("--json has every value and the evidence, and --html FILE draws them.")
        elif record.kinetics:
            titles = (entry.title for entry in wording.deciding_tests(record).values())
            proof = "the tests"
            if record.verdict in ("exactly_one", "at_most_one"):
                proof = f"the proof ({'; '.join(titles)})"
            items.append(f"--full has all lists, tables and {proof}; --html FILE has pictures.")
        return self._section("What to try next", items)

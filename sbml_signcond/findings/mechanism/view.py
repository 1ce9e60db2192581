"""Shows what knock-outs do to a switch."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar

from sbml_signcond.errors import UsageError, option
from sbml_signcond.findings.mechanism.evidence import Mechanism, most_removed
from sbml_signcond.findings.mechanism.knock_outs import UNTRIED, KnockOut
from sbml_signcond.findings.stored_states.evidence import counts
from sbml_signcond.findings.view import LongTable, View
from sbml_signcond.network.text import listing
from sbml_signcond.presentation.blocks import AnyBlock, Heading, Paragraph, Section, table
from sbml_signcond.presentation.detail import Detail
from sbml_signcond.presentation.equations import equation
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.numbers import clipped
from sbml_signcond.presentation.wording import STRUCTURAL, proviso
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    import pandas

_POSITION = 37
_LONGEST_DESCRIPTION = 40
_EFFECTS = {
    "possible": "possible",
    "impossible": "impossible",
    "nothing_runs": "nothing keeps running",
    "never_steady": "no steady state",
    "not_decided": "not decided",
}
_COLUMNS = {
    "model": "string",
    "removed": "string",
    "switch": "string",
    "stable_states": "Int64",
    "reason": "string",
}


class _Wording:
    """The blocks for one record. Ids are shown as they are, since options take them."""

    def __init__(self, record: Record, mechanism: Mechanism, detail: Detail) -> None:
        assert record.network is not None
        self._record, self._mechanism, self._detail = record, mechanism, detail
        self._network, self._names = record.network, Names(record)

    def _label(self, key: str) -> str:
        is_constant = key in self._network.parameters
        return f"{key} = 0" if is_constant else key

    def _labels(self, ids: Sequence[str]) -> str:
        return ", ".join(map(self._label, ids))

    def _description(self, key: str) -> str:
        """A reaction's name or equation; or the terms that a constant scales."""
        network, names = self._network, self._names
        if key in network.parameters:
            terms = [term for term in network.terms if key in term.parameters]
            owners = listing(dict.fromkeys(t.reaction.partition("#")[0] for t in terms), 2)
            read = names.listed(list(dict.fromkeys(key for t in terms for key in t.orders)), 3)
            text = f"{'a term' if len(terms) == 1 else 'terms'} of {owners}"
            text += f" with {read}" if read else ""
        else:
            equations = (equation(t, names) for t in network.terms if t.reaction == key)
            text = names.given_to(key) or next(equations, "")
        return text if self._detail.full else clipped(text, _LONGEST_DESCRIPTION)

    def _limits(self, item: KnockOut) -> str:
        """What the proof of one knock-out assumes, beyond what is said of them all."""
        names, most, limits = self._names, self._detail.names if self._detail.full else 1, []
        if item.switching and item.switching.factors:
            limits.append("with factors on rates")
        if item.no_switch and item.no_switch.zero:
            limits.append(f"once {names.doing(item.no_switch.zero, 'is', 'are', most)} gone")
        if item.no_switch and item.no_switch.domain:
            limits.append(f"where {listing((f'{x} ≥ 0' for x in item.no_switch.domain), 2)}")
        if item.never_steady and item.never_steady.by_persistence:
            limits.append("in a class with a positive point")
        if item.scope:
            reasons = item.scope.held.items()
            held = [key for key, why in reasons if why != STRUCTURAL and key not in item.removed]
            if held:
                limits.append(f"with {names.listed(held, most)} as stored")
            pair = self._record.switching
            if changed := [key for key in held if pair and key in pair.set]:
                limits.append(f"the switch was found with other {names.listed(changed, most)}")
            if item.scope.conditions:
                limits.append(f"with {listing(item.scope.conditions, 2)}")
        return "; ".join(limits)

    def _with_limits(self, label: str, removed: Sequence[str]) -> str:
        """For a knock-out that has no row in a table."""
        limits = self._limits(self._mechanism.entry(removed) or KnockOut(list(removed)))
        return f"{label} ({limits})" if limits else label

    def _reason(self, item: KnockOut) -> str:
        """The short answer tells only where more time would help."""
        is_shown = item.reason and (self._detail.full or item.reason == UNTRIED)
        return self._names.within(item.reason or "") if is_shown else ""

    def singles(self) -> Iterator[AnyBlock]:
        items = [item for item in self._mechanism.knock_outs if len(item.removed) == 1]
        if not items:
            yield Paragraph("The model has no reaction, and no rate constant of a single term.")
            return
        rows = [
            (
                self._labels(item.removed),
                self._description(item.removed[0]),
                _EFFECTS[item.effect],
                "" if (count := _stable_states(item)) is None else str(count),
            )
            for item in items
        ]
        columns = {"without": "code", "that is": "text", "a switch is": "text"}
        yield table("", columns | {"as stored": "number"}, rows, sortable=True)
        yield from self._remarks(items)
        numbers = ", with the numbers in the laws as written" if self._is_tied else ""
        yield Paragraph(
            "Possible: two states are proven stable at some values. Impossible: proven for all "
            f"values that no remark holds{numbers}. Not decided: neither. As stored: how many "
            "stable states were found and proven at the stored values; there may be more.",
            quiet=True,
        )

    def _remarks(self, items: Sequence[KnockOut]) -> Iterator[Paragraph]:
        """One for all knock-outs that share it. The table of destroying sets has its own."""
        listed = [*self._mechanism.destroying, *self._mechanism.destroying_terms]
        sharing: dict[str, list[str]] = {}
        for item in (item for item in items if item.removed not in listed):
            if remark := self._limits(item) or self._reason(item):
                sharing.setdefault(remark, []).append(self._labels(item.removed))
        for remark, labels in sharing.items():
            yield Paragraph(f"Remark on {listing(labels, self._detail.rows or 1)}: {remark}.")

    @property
    def _is_tied(self) -> bool:
        return "tied_numbers" in self._record.notes

    def subnetwork(self) -> Iterator[AnyBlock]:
        mechanism = self._mechanism
        kept, zeros = mechanism.subnetwork, mechanism.subnetwork_zeros
        entry = mechanism.entry(most_removed(mechanism.knock_outs, self._network.reactions))
        yield Heading("The smallest switch that was found")
        if entry is None or entry.switching is None:
            text = "No knock-out was shown to leave a switch."
        else:
            text = "These reactions alone can still be a switch" if kept else "It is still a switch"
            text += f", with {self._labels(zeros)}" if zeros else ""
            if entry.switching.factors:
                text += ", by factors on single rates"
            text += ", at the stored values." if entry.switching.is_stored else ", at other values."
        if mechanism.is_irreducible:
            text += " Without any one more reaction, that is proven impossible"
            gone = entry.removed if entry else []
            limited = [x for key in kept if (x := self._with_limits(key, [*gone, key])) != key]
            text += f", within limits for {listing(limited, self._detail.names)}" if limited else ""
            text += "."
        yield Paragraph(f"{text} Other or smaller parts may be a switch too.")
        if entry and kept:
            rows = [(key, self._description(key)) for key in kept]
            yield table("", {"reaction": "code", "that is": "text"}, rows)

    def sets(self) -> Iterator[AnyBlock]:
        mechanism = self._mechanism
        yield Heading("Knock-outs that destroy the switch")
        sets = sorted([*mechanism.destroying, *mechanism.destroying_terms], key=len)
        if sets:
            rows = [
                (
                    self._labels(ids),
                    "proven" if ids in mechanism.minimal else "not decided",
                    self._limits(mechanism.entry(ids) or KnockOut(ids)),
                )
                for ids in sets
            ]
            yield table("", {"without": "code", "minimal": "text", "remark": "text"}, rows)
            yield Paragraph(
                "Without any of these sets a switch is proven impossible. There may be others. "
                "Minimal means that it is still possible if only a part of the set is removed.",
                quiet=True,
            )
        else:
            yield Paragraph("No set of up to three was proven to. There may still be one.")
        surviving = [
            self._labels(item.removed) + (" (with factors)" if item.switching.factors else "")
            for item in mechanism.knock_outs
            if item.switching and len(item.removed) > 1
            if any(set(item.removed) < set(ids) for ids in sets)
        ]
        if surviving:
            yield Paragraph(f"A switch is still possible without just: {'; '.join(surviving)}.")
        if mechanism.stalling:
            labels = (self._with_limits(self._labels(ids), ids) for ids in mechanism.stalling)
            stalling = "; ".join(labels)
            yield Paragraph(f"These merely leave nothing running, or no steady state: {stalling}.")


def _stable_states(item: KnockOut) -> int | None:
    return None if item.states is None else counts(item.states)[1]


def _rows(record: Record) -> Iterator[tuple[object, ...]]:
    for item in record.mechanism.knock_outs if record.mechanism else ():
        yield record.model, " ".join(item.removed), item.effect, _stable_states(item), item.reason


def _frame(record: Record) -> "pandas.DataFrame":
    import pandas

    if record.mechanism is None:
        raise UsageError(f"This result has no knock-outs. {option('explain')} adds them.")
    frame = pandas.DataFrame(list(_rows(record)), columns=list(_COLUMNS)).astype(_COLUMNS)
    return frame.drop(columns="model").set_index("removed")


class MechanismView(View):
    frames: ClassVar = {"knock_outs": _frame}
    tables: ClassVar = {"knock_outs": LongTable(_COLUMNS, _rows, "explain")}

    def sections(self, record: Record, detail: Detail) -> Iterator[Section]:
        if record.mechanism is None or record.network is None:
            return
        wording = _Wording(record, record.mechanism, detail)
        blocks = list(wording.singles())
        if record.switching is None:
            text = "The whole model is not shown to be a switch, so there is none to take apart."
            blocks.append(Paragraph(text))
        elif record.mechanism.knock_outs:
            blocks += [*wording.subnetwork(), *wording.sets()]
        if record.options.catalysis == "enzyme":
            text = "Here binding and release go one by one, while --knock-out removes both."
            blocks.append(Paragraph(text, quiet=True))
        title = f"Knock-outs{proviso(record)}"
        yield Section("mechanism", title, blocks, _POSITION, requested=True)


VIEW = MechanismView()

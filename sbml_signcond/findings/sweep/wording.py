"""The steady states along one value, as sentences and a table. This imports NumPy."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial

import numpy as np

from sbml_signcond.errors import flag
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.findings.sweep.evidence import CountedStates, Landmark, Sweep
from sbml_signcond.findings.sweep.readout import ends_of, shown_index, value_text
from sbml_signcond.network.text import listing
from sbml_signcond.presentation.blocks import DataTable, table
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.numbers import rounded
from sbml_signcond.proofs.claims import given

KINDS = {"fold": "fold", "hopf": "Hopf point", "branch": "branch point"}
_DIGITS = 4


class SweepWording:
    """Says of each statement whether it is proven."""

    def __init__(self, sweep: Sweep, names: Names) -> None:
        self._sweep, self._names, self._id = sweep, names, names.of(sweep.id)

    def _at(self, value: float, digits: int = 5) -> str:
        return value_text(value, ends_of(self._sweep), digits)

    def opening(self) -> str:
        sweep = self._sweep
        if sweep.missing:
            return f"{self._id} was not varied, as {sweep.missing}."
        stored, low, high = map(partial(self._at, digits=6), (sweep.stored or 0, *ends_of(sweep)))
        what = "proven states" if sweep.rows else "numerical"
        return f"As {self._id}, stored as {stored}, moves from {low} to {high} ({what}):"

    def sentences(self) -> Iterator[str]:
        sweep = self._sweep
        if sweep.missing:
            return
        if sweep.rows and sweep.restrictions:
            yield restriction_sentence(sweep.restrictions, self._names)
        if not sweep.stretches:
            yield self._why_no_curve()
            return
        yield from map(self._proven_hopf_point, (m for m in sweep.landmarks if m.proof))
        if sweep.rows:
            yield "Along the curves (numerical):"
        yield from self._bistability()
        for kind, name in KINDS.items():
            plain = (m for m in sweep.landmarks if m.kind == kind and not (m.proof or m.takeover))
            if values := {self._at(mark.value): None for mark in plain}:
                noun = name if len(values) == 1 else f"{name}s"
                doubt = " (not proven)" if kind == "hopf" else ""
                yield f"{noun[0].upper()}{noun[1:]} at {', '.join(values)}{doubt}."
        yield from dict.fromkeys(self._takeover(m) for m in sweep.landmarks if m.takeover)
        yield from self._cycles()
        for value, side, key in dict.fromkeys(_thresholds(sweep)):
            steady = f"The steady {self._names.of(key)}"
            yield f"{steady} goes to infinity as {self._id} {side} to {value}, a threshold."
        yield "Some branches were cut short." if sweep.cut_short else "Other branches may exist."

    def _why_no_curve(self) -> str:
        rows = self._sweep.rows
        if any(state.continuum for row in rows for state in row.states):
            return (
                "There is no curve to follow: the states that were found lie on a continuum, so "
                f"where the model ends depends on its start. {flag('hold')} can fix a species."
            )
        if self._sweep.cut_short:
            return f"No curve was finished. A longer {flag('timeout')} may help."
        if any(row.states for row in rows):
            return "No curve passes these states: they are singular, or what is conserved changes."
        return (
            "No steady state was found at any of these values, so there is no curve. If a species "
            f"piles up, {flag('drop_unread')} or {flag('hold')} leaves it aside."
        )

    def _bistability(self) -> Iterator[str]:
        sweep, (lowest, highest) = self._sweep, ends_of(self._sweep)
        if not sweep.bistable:
            yield "No bistable range was found."
        for low, high in sweep.bistable:
            ends = [end for end in (low, high) if self._is_open(end)]
            span = f"from {self._at(low)} to {self._at(high)}"
            if sweep.irreversible and low == 0:
                yield (
                    f"Bistable from {self._at(high)} down to zero: the switch is irreversible, as "
                    f"both states remain without {self._id}."
                )
            elif ends == [0] and low == 0:
                yield (
                    f"Bistable from {self._at(high)} down to nearly zero. At zero itself, two "
                    "stable states are not shown."
                )
            elif not ends:
                yield f"Bistable {span}."
            elif (low, high) == (lowest, highest) and len(ends) == 2:
                yield f"Bistable over the whole range, so at least {span}."
            else:
                places = listing(map(self._at, ends))
                stop = "the range ends" if {*ends} <= {lowest, highest} else "following stopped"
                yield f"Bistable at least {span}: {stop} at {places}, which is no threshold."
                if ends == [lowest] and lowest > 0:
                    again = f"{flag('vary')} {sweep.id}=0:{self._at(highest)}"
                    yield f"{again} shows whether the switch is irreversible."

    def _is_open(self, end: float) -> bool:
        if self._sweep.open_ends is not None:
            return end in self._sweep.open_ends
        return not any(np.isclose(end, mark.value, 1e-4, 0) for mark in self._sweep.landmarks)

    def _proven_hopf_point(self, mark: Landmark) -> str:
        proof = given(mark.proof, "proof")
        sides = ["below", "above"]
        if Fraction(proof.stable_at) > Fraction(proof.unstable_at):
            sides.reverse()
        cycles = {
            True: f"small stable oscillations {sides[1]} it (supercritical)",
            False: f"small unstable oscillations {sides[0]} it (subcritical)",
            None: "small oscillations near it",
        }[proof.stable_cycle]
        return (
            f"Hopf point at {self._at(float(Fraction(proof.stable_at)))} (proven): the state is "
            f"stable just {sides[0]} it, and there are {cycles}, of period about "
            f"{proof.period:.4g}."
        )

    def _takeover(self, mark: Landmark) -> str:
        found = given(mark.takeover, "takeover")
        who = self._names.doing(found.invaders, "invades", "invade")
        start = f"{found.direction or ''} branch point".strip().capitalize()
        text = f"{start} at {self._at(mark.value)}: {who} {found.side} it"
        if found.direction == "backward":
            other = "below" if found.side == "above" else "above"
            return f"{text}, but the branch that meets it there lies {other}."
        return f"{text}."

    def _cycles(self) -> Iterator[str]:
        if cycles := [cycle for family in self._sweep.cycles for cycle in family]:
            values, periods = [c.value for c in cycles], [c.period for c in cycles]
            if len(cycles) == 1:
                where = f"at {self._at(values[0], 3)}, of period {periods[0]:.3g}"
            else:
                where = (
                    f"at {len(cycles)} values between {self._at(min(values), 3)} and "
                    f"{self._at(max(values), 3)}, of periods from {min(periods):.3g} to "
                    f"{max(periods):.3g}"
                )
            yield f"Simulations end on a cycle {where}."

    def table(self, caption: str) -> list[DataTable]:
        """One variable's values by stability. A sweep of version 0.2.0 has no proven rows."""
        sweep = self._sweep
        if not sweep.rows:
            return []
        key = sweep.variables[shown_index(sweep, self._names)]
        words = {"stable": "stable", "unstable": "unstable", None: "undecided"}
        heads = [self._id, *(f"{word} {self._names.of(key)}" for word in words.values())]
        columns = [*((head, "number") for head in heads), ("positive states", "text")]
        rows = [
            (exact_text(row.set[sweep.id]), *(_cell(row, key, word) for word in words), count(row))
            for row in sweep.rows
        ]
        return [table(caption, columns, rows)]


def exact_text(value: str) -> str:
    return rounded(value, 17)


def restriction_sentence(restrictions: Sequence[str], names: Names) -> str:
    conditions = listing((f"{names.formula(name)[:60]} > 0" for name in restrictions), 4)
    return f"The counts cover the states with {conditions}."


def count(row: CountedStates) -> str:
    """How many states are positive, and whether that is all."""
    positive = [state for state in row.states if state.positive]
    if any(state.continuum for state in positive):
        return "a continuum"
    if row.counted_by:
        return f"exactly {len(positive)}" if positive else "none"
    return f"at least {len(positive)}" if positive else "none found"


def _cell(row: CountedStates, key: str, stability: str | None) -> str:
    def text(number: int, state: State) -> str | None:
        if key in state.values:
            return rounded(state.values[key], _DIGITS)
        value = row.readouts[number]
        return None if value is None else rounded(repr(value), _DIGITS)

    found = [
        (text(number, state), state.positive)
        for number, state in enumerate(row.states)
        if state.stability == stability and not state.continuum
    ]
    found.sort(key=lambda item: (Fraction(item[0] or 0), item[1]))
    return ", ".join(
        (value or "undefined") + ("" if is_positive or value == "0" else " (boundary)")
        for value, is_positive in found
    )


def _thresholds(sweep: Sweep) -> Iterator[tuple[str, str, str]]:
    """Where a branch runs off to infinity: the value, how it is approached, and a variable."""
    for stretch in sweep.stretches:
        values, sizes = np.array(stretch.values), abs(np.array(stretch.states, dtype=float))
        for order in (slice(None), slice(None, None, -1)):
            end, gaps, along = values[order][0], values[order] - values[order][0], sizes[order]
            # Near a pole, a variable rises a hundredfold while the value hardly moves.
            near = np.logical_and.accumulate(abs(gaps) < 1e-2 * abs(end)).sum()
            if not 2 < near < len(values) or abs(gaps[1]) > 1e-4 * abs(end):
                continue
            with np.errstate(all="ignore"):
                is_rising = (along[0] > 1.2 * along[2]) & (along[0] > 10 * along[-1])
                rises = np.where(is_rising, along[0] / along[:near].min(axis=0), 0.0)
            if rises.max() > 100:
                side = "falls" if gaps[near] > 0 else "rises"
                yield f"{end:.4g}", side, sweep.variables[int(rises.argmax())]

"""From a proposed Hopf point to a proven one with round values, and to an oscillation beyond it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from sbml_signcond.findings.long_run.course import significant, thinned
from sbml_signcond.findings.oscillation.evidence import (
    DIGITS,
    HopfPoint,
    Oscillation,
    SimulatedCycle,
    file_values,
)
from sbml_signcond.findings.oscillation.exploring import HopfExplorer
from sbml_signcond.findings.oscillation.walkers import HopfBracket
from sbml_signcond.network.text import decimal_text
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.simulation import Behaviour, Cycle, simulate
from sbml_signcond.numerics.stability import within_class
from sbml_signcond.proofs import hopf
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.enclosure import Box
from sbml_signcond.proofs.fidelity import confirm_witness
from sbml_signcond.system import graph
from sbml_signcond.system.floats import Floats, to_float

# How far beyond the point the varied value is tried, in its logarithm.
_OFFSETS = np.array([1e-6, 1e-5, 1e-4, 1e-3, 0.004, 0.015, 0.04, 0.1, 0.2, 0.4, 0.7, 1.1])
# A pair whose real part is this share of its modulus doubles a disturbance in about one period.
_PLAIN_GROWTH = 0.1
# With less, a ring around the state grows so slowly that a simulation would take it for a cycle.
# Then one is run only where a small cycle is known to be there, and at the full accuracy.
_LEAST_GROWTH = 5e-4
# Shares of a simulation's usual steps: from the file's start, and from near the unstable state.
_FIRST_EFFORT, _EFFORT = 0.05, 0.2
_CURVES, _DEEPEST = 8, 1e-5


class _Beyond(NamedTuple):
    """`values` with an unstable state in the `box`. The rest is as in `Oscillation`."""

    values: dict[str, Fraction]
    box: Box
    backward: list[str]
    reverses: list[str]
    cycle: SimulatedCycle | None = None


class HopfWitness:
    """Proves what an explorer proposes. The stored start is known to reach the `stored_cycle`."""

    def __init__(self, explorer: HopfExplorer, stored_cycle: SimulatedCycle | None) -> None:
        self._stored_cycle = stored_cycle
        self._explorer, self._walkers, self._knobs = explorer, explorer.walkers, explorer.knobs
        self._subject, self._size = explorer.knobs.subject, explorer.knobs.size

    def prove(self, bracket: HopfBracket) -> Oscillation | None:
        """None if the balls do not confirm it."""
        for knob, along in self._along_one_knob(bracket):
            if (point := self._walkers.pin(along)) is not None:
                with suppress(FaultError):
                    return self._oscillation(point, knob, along)
                return None
        return None

    def _along_one_knob(self, bracket: HopfBracket) -> Iterator[tuple[int, HopfBracket]]:
        """Brackets in which one knob moves, while the others have as few digits as they can."""
        walkers, size = self._walkers, self._size
        moved = np.flatnonzero((bracket.stable != bracket.unstable)[size:])
        if len(moved) == 1 and np.count_nonzero(bracket.unstable[size:]) <= 1:
            yield int(moved[0]), bracket
        if (point := walkers.pin(bracket)) is None:
            return
        effects = abs(walkers.by_knobs(point, walkers.damping(point[None], True).gradient[0]))
        for digits in (2, 3, 6):
            for knob in moved[np.argsort(-effects[moved], kind="stable")[:2]].tolist():
                start, free = self._knobs.rounded(point, digits), np.zeros((1, len(effects)), bool)
                start[size + knob], free[0, knob] = point[size + knob] + 1e-3, True
                for found in walkers.cross(walkers.settle(start[None], free), free, 6):
                    yield knob, found

    def _state(self, point: FloatArray) -> list[float]:
        return self._knobs.rates.values(point)[: self._size].tolist()

    def _oscillation(self, point: FloatArray, knob: int, bracket: HopfBracket) -> Oscillation:
        subject, varied = self._subject, self._knobs.names[knob]
        values, state = self._knobs.values(point), self._state(point)
        guess = float(self._knobs.rates.values(point)[self._size + knob])
        values.pop(varied, None)
        segment = hopf.locate(lambda x: subject.setting({**values, varied: x}), guess, state)
        proven, backward, reverses = subject.prove_point(values, varied, segment, state)
        given, factors = subject.split(values)
        _, direction = subject.split({varied: None})
        stated = HopfPoint(
            set=_texts(given),
            factors=_texts(factors),
            varied=next(iter(direction), varied),
            is_factor=bool(direction),
            stable_at=decimal_text(segment.stable),
            unstable_at=decimal_text(segment.unstable),
            state=self._state_texts(proven.box.balls),
            period=_short(proven.period),
        )
        sign = proven.lyapunov_sign()
        rising = 1.0 if abs(segment.unstable) > abs(segment.stable) else -1.0
        beyond = self._oscillating(self._beyond(point, knob, rising, bracket), sign < 0)
        given, factors = subject.split(beyond.values)
        found = Oscillation(
            set=_texts(given),
            factors=_texts(factors),
            stable_cycle=sign < 0 if sign else None,
            state=self._state_texts(beyond.box.balls),
            point=stated,
            cycle=beyond.cycle,
            backward=sorted({*backward, *beyond.backward}),
            reverses=sorted({*reverses, *beyond.reverses}),
        )
        for changed in file_values(found):
            confirm_witness(subject.model.system, changed)
        return found

    def _state_texts(self, balls: Sequence[arb]) -> dict[str, str]:
        return dict(zip(self._subject.network.species, map(_short, balls), strict=True))

    def _beyond(
        self, point: FloatArray, knob: int, rising: float, bracket: HopfBracket
    ) -> list[FloatArray]:
        """Points with a growing pair: a stored one, then from far beyond this one to near it."""
        walkers, column = self._walkers, self._size + knob
        chord = bracket.unstable - bracket.stable
        tangent = np.clip(chord / chord[column], -5, 5)
        starts = point + rising * _OFFSETS[:, None] * tangent
        for start, offset in zip(starts, _OFFSETS, strict=True):
            digits = max(2, math.ceil(1.3 - math.log10(offset)))
            start[column] = self._knobs.rounded(start, digits)[column]
        points = np.vstack([starts, self._explorer.stored])
        points = walkers.settle(points, np.zeros((len(points), len(self._knobs.names)), bool))
        growth = walkers.damping(points).growth
        is_growing = (growth > 1e-9) & (growth < 0.99)
        count = len(starts)
        stored = points[count:][is_growing[count:]]
        # The side of the point ends where the pair turns back.
        usable = np.flatnonzero(is_growing[:count])
        usable = usable[usable - np.arange(len(usable)) == usable[:1]]
        if not len(usable):
            return list(stored[:1])
        best = usable[np.minimum(growth[usable], _PLAIN_GROWTH).argmax()]
        rows = dict.fromkeys(max(best - back, usable[0]) for back in (0, 2, 4, 6))
        further = []
        if growth[best] < _PLAIN_GROWTH / 3:
            free = points[best, None, self._size :] != 0
            further = walkers.cross(points[best, None], free, 10, level=_PLAIN_GROWTH / 2)
        rounded = [self._knobs.rounded(found.unstable, 3) for found in further]
        return [*stored[:1], *self._steady(rounded), *points[list(rows)]]

    def _steady(self, points: Sequence[FloatArray]) -> list[FloatArray]:
        """The steady states at the values of these points, as far as they are found."""
        frozen = np.zeros((1, len(self._knobs.names)), bool)
        found = (self._walkers.settle(point[None], frozen)[0] for point in points)
        return [point for point in found if np.isfinite(point).all()]

    def _oscillating(self, points: Sequence[FloatArray], has_stable_cycle: bool) -> _Beyond:
        """The first of these points that is proven unstable, and around which a simulation stays.

        The initial values stay if they lead to a cycle. Otherwise they are set near the state.
        """
        others: list[_Beyond] = []
        for point in points:
            values = self._knobs.values(point)
            if (found := self._proven(values, point)) is None:
                continue
            if not values and self._stored_cycle:
                return found._replace(cycle=self._stored_cycle)
            rough = bool(self._walkers.damping(point[None]).growth[0] >= _LEAST_GROWTH)
            if not (rough or has_stable_cycle):
                others.append(found)
                break
            # After a cycle that was too deep, the file's start is likely to do for this one too.
            tries_start = not others or others[-1].cycle
            behaviour = self._simulated(values, _FIRST_EFFORT, rough) if tries_start else None
            others.append(found)
            if not (behaviour and behaviour.cycle) or (values and _nearly_dies_out(behaviour)):
                if (found := self._proven(self._started_near(values, point), point)) is None:
                    continue
                behaviour = self._simulated(found.values, _EFFORT, rough)
            if behaviour.cycle:
                others[-1] = found._replace(cycle=self._cycle(found.values, behaviour.cycle))
                if not values or not _is_deep(behaviour.cycle):
                    return others[-1]
            elif behaviour.kind in (None, "irregular") and not behaviour.has_failed:
                # It keeps moving, but repeats itself too late to tell.
                others.insert(0, found)
                break
        if not others:
            raise FaultError("no state beyond the point is unstable by a complex pair")
        return next((other for other in reversed(others) if other.cycle), others[0])

    def _proven(self, values: dict[str, Fraction], point: FloatArray) -> _Beyond | None:
        with suppress(FaultError):
            box, _, backward, reverses = self._subject.prove_unstable(values, self._state(point))
            return _Beyond(values, box, backward, reverses)
        return None

    def _started_near(self, values: dict[str, Fraction], point: FloatArray) -> dict[str, Fraction]:
        """With initial values that are slightly off the state, and keep its totals."""
        if self._knobs.is_bounded:
            # Within bounds, a value that has none must stay.
            return values
        subject, system = self._subject, self._subject.network.system
        jacobian, lift = (x[0] for x in within_class(self._knobs.equations, point[None]))
        eigenvalues, vectors = np.linalg.eig(jacobian)
        growing = eigenvalues.real.argmax()
        direction = (lift @ vectors[:, growing]).real
        # Near the point, a cycle's size is about the root of the growth, and so may be its basin's.
        offset = min(0.05, math.sqrt(abs(eigenvalues[growing].real / eigenvalues[growing])))
        state = np.array(self._state(point)) * (1 + offset * direction / abs(direction).max())
        settable = subject.settable_starts.intersection(system.ids)
        weighed = {system.ids[index] for law in subject.network.invariants for index in law}
        names = settable if weighed <= settable else settable - weighed
        digits = 8 if weighed else 4
        pairs = zip(system.ids, state, strict=True)
        return values | {name: Fraction(f"{x:.{digits}g}") for name, x in pairs if name in names}

    def _simulated(self, values: Mapping[str, Fraction], effort: float, rough: bool) -> Behaviour:
        start = [to_float(x) for x in self._subject.start(values)]
        return simulate(
            self._subject.setting(values).system, start, effort if rough else 2 * effort, rough
        )

    def _cycle(self, values: Mapping[str, Fraction], cycle: Cycle) -> SimulatedCycle:
        """With the variables that swing widest, in the units of the file's math."""
        file = self._subject.network.system.with_values(values, recompute=True)
        volumes = [variable.volume or graph.ONE for variable in file.variables]
        states = cycle.states / Floats(volumes, file.ids, file.values).values(cycle.states)
        swings = np.nan_to_num(np.ptp(states, axis=0) / abs(states).max(axis=0))
        kept = np.sort(np.argsort(-swings, kind="stable")[:_CURVES])
        orbit = thinned([file.ids[i] for i in kept], cycle.times - cycle.times[0], states[:, kept])
        return SimulatedCycle(significant(cycle.period, 4), orbit)


def _is_deep(cycle: Cycle) -> bool:
    """Whether a variable falls so near to zero that a simulator's usual tolerance may lose it."""
    lows, highs = abs(cycle.states.min(axis=0)), cycle.states.max(axis=0)
    return bool((lows < _DEEPEST * highs).any())


def _nearly_dies_out(behaviour: Behaviour) -> bool:
    """Whether a variable falls so low on the way that a simulator may not bring it back."""
    sizes = abs(behaviour.states)
    has_fallen = sizes < _DEEPEST**3 * np.maximum.accumulate(sizes)
    return bool((has_fallen.any(axis=0) & (sizes[-1] > _DEEPEST * sizes.max(axis=0))).any())


def _short(ball: arb) -> str:
    return decimal_text(Fraction(ball.mid().str(DIGITS, radius=False)))


def _texts(values: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: decimal_text(x) for name, x in values.items()}

"""A seeded, evolutionary search for values at which two states of one class look stable.

Each generation tries a batch of values. For each, Newton's method runs inside the class and on
each face of the boundary that can hold a state. Those whose two best states are nearest to being
stable are varied for the next. It only proposes.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.findings.stored_states.faces import Faces, members
from sbml_signcond.findings.switching.pairs import Values, may_start_anew
from sbml_signcond.network.writing import direction_factor
from sbml_signcond.numerics.arrays import BoolArray, FloatArray
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.numerics.stability import within_class
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import System, graph, real
from sbml_signcond.system.floats import to_float
from sbml_signcond.system.model import Parameter
from sbml_signcond.verdicts.witness.search.rounding import short
from sbml_signcond.verdicts.witness.search.space import SearchSpace

Bounds = Mapping[str, tuple[float, float]]

_FACE_WORK, _MOST_FACES = 4000, 6
_NEWTON_STEPS = 14
# What a missing state costs, beside about 1 for each growing eigenvalue.
_MISSING = 4.0
# A state counts as stable once each eigenvalue has Re / |eigenvalue| below minus this.
_DAMPING = 0.02
# The slowest decay as a share of the fastest, and the widest change of a value as a logarithm.
_SLOWEST, _WIDEST = 1e-10, 12.0
_PARENTS = 5


class Trial(NamedTuple):
    """Values as logarithms of factors, and their best `points`, which cost 0 if two are stable."""

    shifts: FloatArray
    points: list[FloatArray]
    cost: float


class Explorer:
    """Varies the knobs of a space, and the initial values that are part of conserved totals.

    Parameters
    ----------
    space
        The system and the values that a witness may change.
    start
        Initial values in place of the stored ones.
    bounds
        If given, only these ids move, each within its range.
    has_positive_states
        Whether to look inside the class too.
    """

    def __init__(
        self, space: SearchSpace, start: Values, bounds: Bounds | None, has_positive_states: bool
    ) -> None:
        self._space, self._start, self._size = space, start, space.size
        self._random = np.random.default_rng(0)
        system = space.system.with_values(start)
        initial = [real.ONE if v.initial is None else v.initial for v in system.variables]
        self._setting = Setting(system, [], []).through(initial, space.network.invariants)
        self._faces = self._open_faces(has_positive_states)
        if not self._faces:
            return
        self._rates = rates = self._with_totals(system, initial)
        self._names = [name.removeprefix("start of ") for name in rates.free]
        self._low, self._high = self._limits(bounds)
        sizes = np.array([abs(to_float(value)) for value in initial])
        typical = np.where(sizes, sizes, np.median(sizes[sizes > 0]) if sizes.any() else 1.0)
        self._centre = rates.point(typical)[: self._size]
        self._equations: dict[int, Equations] = {}
        self._batch = int(np.clip(6 / space.weight / len(self._faces), 8, 48))

    @property
    def is_hopeless(self) -> bool:
        """Whether no face can hold an isolated state."""
        return not self._faces

    def _open_faces(self, has_positive_states: bool) -> list[int]:
        """The largest and the smallest. One that conserves further sums has no stable state."""
        faces = Faces(self._setting)
        found = {*faces.search(_FACE_WORK)[0], faces.whole}
        found -= set() if has_positive_states else {faces.whole}
        ordered = sorted(found, key=lambda face: (-face.bit_count(), face))
        half = 2 * _MOST_FACES
        ordered = [
            face
            for face in dict.fromkeys(ordered[:half] + ordered[-half:])
            if not self._setting.hidden_laws(set(members(face)), faces.live(face))
        ]
        half = _MOST_FACES // 2
        return list(dict.fromkeys(ordered[:half] + ordered[-half:]))

    def _with_totals(self, system: System, initial: Sequence[real.Number]) -> Rates:
        """A parameter stands for each initial value that may move the totals."""
        changes, laws = self._space.changes, self._setting.laws
        fixed = {index for law, _ in changes.kept_totals for index in law}
        stored = changes.network.system
        tied = stored.inputs(stored.parameters)
        names = {
            index: f"start of {name}"
            for index in sorted(set().union(*laws) - fixed)
            if initial[index] and may_start_anew(changes, name := system.ids[index])
            if name not in tied
        }
        added = {name: Parameter(name, initial[index]) for index, name in names.items()}

        def drift(index: int, weight: Fraction) -> graph.Node:
            moved = graph.apply(
                "minus", graph.parameter(names[index]), graph.number(initial[index])
            )
            return graph.times(graph.number(weight / self._setting.scales[index]), moved)

        drifts = [graph.plus(drift(i, y) for i, y in law.items() if i in names) for law in laws]
        system = replace(system, parameters={**system.parameters, **added})
        return Rates(system, [*self._space.free, *added], drifts if added else ())

    def _limits(self, bounds: Bounds | None) -> tuple[FloatArray, FloatArray]:
        units = self._rates.units[self._size :]
        if bounds is None:
            deciding = self._space.changes.scope.deciding
            widest = np.array([0.0 if name in deciding else _WIDEST for name in self._names])
            return -widest, widest
        ends = [
            bounds.get(name, (unit, unit)) for name, unit in zip(self._names, units, strict=True)
        ]
        ratios = np.array(ends, dtype=float).reshape(-1, 2) / units[:, None]
        logs = np.sort(np.log(np.maximum(ratios, np.exp(-4 * _WIDEST))), axis=1)
        return logs[:, 0], np.minimum(logs[:, 1], 4 * _WIDEST)

    def placed(self, values: Values, factors: Values, states: Sequence[FloatArray]) -> Trial:
        """Given values and states as a trial to start from."""
        given = {**values, **{direction_factor(name): x for name, x in factors.items()}}
        units = self._rates.units[self._size :]
        pairs = zip(self._names, units, strict=True)
        shifts = np.log([abs(float(given.get(name, unit)) / unit) for name, unit in pairs])
        points = [self._rates.point(state)[: self._size] for state in states]
        return Trial(shifts, points, np.inf)

    def search(self, seeds: Sequence[Trial], generations: int) -> Iterator[Trial]:
        """Trials with two stable states, with as few changed values as were found to do."""
        parents = list(seeds)
        for generation in range(generations if len(self._names) else 1):
            deadline.check()
            children = [*seeds] if generation == 0 else []
            while len(children) < self._batch:
                children.append(self._child(parents[len(children) % len(parents)]))
            trials = sorted(self._judged(children), key=_merit)
            for trial in [trial for trial in trials if trial.cost == 0][:2]:
                yield self._pruned(trial)
            known = [trial for trial in parents if trial.cost < np.inf]
            parents = sorted([t for t in (*trials, *known) if t.cost], key=_merit)[:_PARENTS]
            parents = [*parents, *seeds]

    def _one_of(self, *choices: float) -> float:
        """NumPy's `choice` gives the same, but takes ten times as long."""
        return choices[self._random.integers(len(choices))]

    def _child(self, parent: Trial) -> Trial:
        random, count = self._random, len(parent.shifts)
        moving = random.random(count) < self._one_of(0.2, 0.5, 1.0)
        steps = random.normal(size=count) * self._one_of(0.3, 1.0, 2.5) * moving
        return parent._replace(shifts=parent.shifts + steps)

    def _judged(self, trials: Sequence[Trial], scatters: bool = True) -> list[Trial]:
        """Each with the states at its values, found from its own and from random starts."""
        shifts = np.clip(np.array([trial.shifts for trial in trials]), self._low, self._high)
        found: list[list[tuple[float, FloatArray]]] = [[] for _ in trials]
        for face in self._faces:
            present = np.array([face >> index & 1 for index in range(self._size)], dtype=bool)
            starts = [
                (number, point)
                for number, trial in enumerate(trials)
                for point in self._starts(trial, present, scatters)
            ]
            if not starts:
                continue
            states = np.where(present, np.array([point for _, point in starts]), -np.inf)
            values = shifts[[number for number, _ in starts]]
            points, converged = self._solved(face, np.hstack([states, values]))
            rows = np.flatnonzero(converged)
            for row, cost in zip(rows, self._costs(face, points[rows]), strict=True):
                found[starts[row][0]].append((cost, points[row, : self._size]))
        return [_best_two(*item) for item in zip(shifts, found, strict=True)]

    def _starts(self, trial: Trial, present: BoolArray, scatters: bool) -> Iterator[FloatArray]:
        own = [point for point in trial.points if (np.isfinite(point) == present).all()]
        yield from own
        if not scatters:
            return
        random, plain = self._random, self._rates.plain[: self._size]
        if len(own) > 1:
            # A third state tends to lie on the line through two.
            step = np.where(present, own[1] - own[0], 0.0)
            yield own[0] + self._one_of(-3.0, -1.0, 2.0, 4.0) * step
        for _ in range(1 if own else 2):
            near = (
                trial.points[random.integers(len(trial.points))] if trial.points else self._centre
            )
            spread = self._one_of(1.0, 3.0) * np.where(plain, 0.3, 1.0)
            moves = random.normal(size=self._size) + random.normal()
            yield np.where(np.isfinite(near), near, self._centre) + spread * moves

    def _solved(self, face: int, starts: FloatArray) -> tuple[FloatArray, BoolArray]:
        if face not in self._equations:
            zeros = [index for index in range(self._size) if not face >> index & 1]
            self._equations[face] = Equations(self._rates, self._setting, zeros)
            self._equations[face].adapt(starts[0])
        if not face:
            return starts, np.ones(len(starts), dtype=bool)
        points, converged, _ = self._equations[face].solve_many(starts, _NEWTON_STEPS, 4.0)
        return points, converged

    def _costs(self, face: int, points: FloatArray) -> FloatArray:
        """0 for a stable state. It grows with the number of growing modes, and with their speed."""
        if not len(points):
            return np.zeros(0)
        jacobians, _ = within_class(self._equations[face], points)
        usable = np.asarray(np.isfinite(jacobians).all(axis=(1, 2)))
        values = np.linalg.eigvals(np.where(usable[:, None, None], jacobians, 0.0))
        sizes = abs(values)
        usable &= sizes.min(axis=1, initial=np.inf) > _SLOWEST * sizes.max(axis=1, initial=0.0)
        assigned = self._rates.evaluate(points)[:, self._rates.assigned]
        usable &= (assigned >= 0).all(axis=1)
        speeds = sizes / (sizes + np.exp(np.log(sizes).mean(axis=1, keepdims=True)))
        lean = values.real / sizes + _DAMPING
        growing = np.where(values.imag == 0, 0.5 + speeds, 0.1 + lean / 2)
        return np.where(usable, np.where(lean > 0, growing, 0.0).sum(axis=1), np.inf)

    def _pruned(self, trial: Trial) -> Trial:
        """Put back, or move back, as many values as will keep the two stable states."""
        home = np.clip(0.0, self._low, self._high)
        for _ in range(8):
            away = trial.shifts - home
            changed = np.flatnonzero(away)[np.argsort(abs(away[away != 0]))]
            groups = [changed[: len(changed) * n // 4] for n in (4, 3, 2, 1)]
            groups += [changed[place : place + 1] for place in range(len(changed))][:24]
            groups += [changed[self._random.random(len(changed)) < 0.3] for _ in changed[:12]]
            options = []
            for group in groups:
                for share in (0.0, 0.6):
                    shifts = trial.shifts.copy()
                    shifts[group] = home[group] + share * away[group]
                    options.append(trial._replace(shifts=shifts))
            kept = [item for item in self._judged(options, scatters=False) if item.cost == 0]
            best = min(kept, key=lambda item: _distance(item.shifts - home), default=trial)
            if _distance(best.shifts - home) > _distance(away) - 0.2:
                break
            trial = best
        return trial

    def rounded(self, trial: Trial) -> Iterator[tuple[Values, Values, list[FloatArray]]]:
        """Short values and factors near a trial's, each time with the two states there."""
        units = self._rates.units[self._size :]
        for digits in (2, 3, 5, 9):
            exact = {
                place: short(units[place] * np.exp(shift), digits)
                for place, shift in enumerate(trial.shifts.tolist())
                if shift
            }
            shifts = np.zeros(len(units))
            for place, value in exact.items():
                shifts[place] = np.log(float(value) / units[place])
            (there,) = self._judged([trial._replace(shifts=shifts)], scatters=False)
            if there.cost == 0 and np.allclose(there.shifts, shifts, 0, 1e-13):
                values = {self._names[place]: value for place, value in exact.items()}
                starts = {name: x for name, x in values.items() if name in self._rates.system.ids}
                parameters, factors = self._space.named(values)
                points = np.array([np.append(point, shifts) for point in there.points])
                states = list(self._rates.values(points)[:, : self._size])
                yield {**parameters, **self._start, **starts}, factors, states


def _best_two(shifts: FloatArray, found: list[tuple[float, FloatArray]]) -> Trial:
    costs: list[float] = []
    points: list[FloatArray] = []
    for cost, point in sorted(found, key=lambda item: item[0]):
        if len(points) == 2 or not cost < np.inf:
            break
        if not any(((abs(point - other) < 0.05) | (point == other)).all() for other in points):
            costs.append(min(cost, _MISSING - 0.5))
            points.append(point)
    return Trial(shifts, points, sum(costs) + _MISSING * (2 - len(costs)))


def _distance(shifts: FloatArray) -> float:
    """The number of changed values, where a hundredfold change counts as one more."""
    return float(np.count_nonzero(shifts) + abs(shifts).sum() / np.log(100.0))


def _merit(trial: Trial) -> float:
    return trial.cost + 1e-3 * _distance(trial.shifts)

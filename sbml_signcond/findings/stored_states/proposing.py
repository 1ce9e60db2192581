"""A seeded search for the steady states of one class, inside it and on its boundary."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import numpy as np

from sbml_signcond.findings.stored_states.faces import Faces, bits, members
from sbml_signcond.numerics.departure import destination
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.numerics.resting import TrajectoryEnd, come_to_rest
from sbml_signcond.numerics.stability import spectrum
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system.floats import Array, to_float

_FACE_WORK = 20_000
# On each face, so that the points of a continuum do not crowd out the boundary.
_MOST_STATES = 64


@dataclass(frozen=True)
class ProposedState:
    """A point that looks steady. It is `regular` if Newton's method converges there.

    On a `continuum`, its face conserves further sums. It is `followed` if the long steps from
    the initial state end there, which a simulation need not.
    """

    values: Array
    regular: bool = True
    continuum: bool = False
    followed: bool = False


class StateProposer:
    """Finds points that look steady, by integration and by Newton's method. It proves nothing.

    Each method yields the states that it adds. Use it within `np.errstate(all="ignore")`.
    """

    def __init__(self, setting: Setting) -> None:
        self.setting, self.rates = setting, Rates(setting.system)
        self._faces, self._random = Faces(setting), np.random.default_rng(0)
        self._initial = np.array([to_float(v.initial or 0) for v in setting.system.variables])
        sizes = abs(self._initial[self._initial != 0])
        self._typical = np.where(
            self._initial, abs(self._initial), np.median(sizes) if len(sizes) else 1
        )
        self._centre = self.rates.point(np.where(self._initial, self._initial, self._typical))
        self._hidden: dict[int, list[Sparse]] = {}
        self._plain: dict[int, Equations] = {}
        self._points: list[Array] = []
        self._families: set[int] = set()
        self._counts: Counter[int] = Counter()
        # Roughly the cost of one start, in units of the overhead of one step.
        self._cost = 0.02 + self.rates.N.size * self.rates.size / 4e5

    def hidden(self, face: int) -> list[Sparse]:
        if face not in self._hidden:
            live = self._faces.live(face)
            self._hidden[face] = self.setting.hidden_laws(set(members(face)), live)
        return self._hidden[face]

    def equations(self, face: int, state: Array) -> Equations:
        """Where the face conserves further sums, they are as in this state."""
        zeros = members(self._faces.whole & ~face)
        if laws := self.hidden(face):
            exact = [Fraction(value) for value in state.tolist()]
            return Equations(self.rates, self.setting.through(exact, laws), zeros)
        if face not in self._plain:
            self._plain[face] = Equations(self.rates, self.setting, zeros)
        return self._plain[face]

    def _on(self, face: int, points: Array) -> Array:
        return np.where([face >> i & 1 for i in range(self.rates.size)], points, -np.inf)

    def _is_known(self, point: Array, distance: float = 1e-6) -> bool:
        return any(((abs(point - p) < distance) | (point == p)).all() for p in self._points)

    def remember(self, state: Array) -> None:
        """A state that was found in another way."""
        if not self._is_known(point := self.rates.point(state)):
            self._points.append(point)

    def polished(self, face: int, state: Array, followed: bool = False) -> Iterator[ProposedState]:
        """The state of this face that is near a point, if there is one and it is new."""
        start, family = self._on(face, self.rates.point(state)), bool(self.hidden(face))
        start[members(face)] = np.nan_to_num(start[members(face)], nan=-50.0, neginf=-50.0)
        if face in self._families or self._is_known(start) or self._counts[face] >= _MOST_STATES:
            return
        point = self.equations(face, self.rates.values(start)).solve(start, 25) if face else start
        if point is not None and not self._is_known(point):
            self._points.append(point)
            self._counts[face] += 1
            if family:
                self._families.add(face)
            yield ProposedState(self.rates.values(point), True, family, followed)

    @cached_property
    def _feasible(self) -> tuple[list[int], bool]:
        return self._faces.search(_FACE_WORK)

    def follow(self, others: int) -> Iterator[ProposedState]:
        """From the initial state, and from at most this many other points of the class."""
        faces, leaky = self._faces, self._faces.leaky()
        if self._feasible == ([], True):
            return
        first = faces.closure(bits(np.flatnonzero(self._initial)))
        held = np.isneginf(self._on(first, self._centre))
        count = min(others, int(2 / self._cost))
        drawn = list(self._within(faces.whole, self._starts(count, 2.0))) if count else []
        starts = np.array([self._initial, *map(self.rates.values, drawn)])
        helds = held & (np.arange(len(starts)) == 0)[:, None]
        ends = come_to_rest(
            self.rates, self.setting, starts, 120, typical=self._typical, held=helds, signed=leaky
        )
        for number, end in enumerate(ends):
            if number == 0 or end.resting:
                yield from self._ended(end, number == 0)

    def _ended(self, end: TrajectoryEnd, followed: bool) -> Iterator[ProposedState]:
        state, plain = np.where(end.dying, 0.0, end.state), self.rates.plain
        if not np.isfinite(state).all():
            return
        if ((state < 0) & ~plain).any():
            if followed and end.resting:
                yield ProposedState(state, followed=True)
            return
        face = self._faces.closure(bits(np.flatnonzero(state)))
        if followed:
            self._centre = (
                np.where(state > 0, self.rates.point(state), self._centre)
                if end.resting
                else self._centre
            )
        found = list(self.polished(face, abs(end.state) * ~plain + end.state * plain, followed))
        yield from found
        near = self._is_known(self._on(face, self.rates.point(end.state)), 0.1)
        if end.resting and not found and not near and face not in self._families:
            yield ProposedState(state, regular=False, followed=followed)

    def _starts(self, count: int, widest: float) -> Array:
        """Around the centre, with all variables moved together as well as each alone."""
        random, plain = self._random, self.rates.plain
        spreads = widest * random.choice([0.25, 0.5, 1.0], size=(count, 1))
        moves = random.normal(size=(count, len(plain))) + 0.7 * random.normal(size=(count, 1))
        return self._centre + spreads * moves * np.where(plain, 0.15, 1.0)

    def _within(self, face: int, points: Array) -> Array:
        """Those of the points that can be moved into the class, moved there."""
        points = self._on(face, points)
        if not self.setting.laws:
            return points
        equations = Equations(self.rates, self.setting, members(self._faces.whole & ~face))
        equations.adapt(points[0])
        return equations.project(points)

    def _solve(self, face: int, starts: Array, steps: int) -> Iterator[ProposedState]:
        if self.hidden(face):
            starts = self._within(face, starts[:2])[:1]
        if face in self._families or not len(starts):
            return
        starts = self._on(face, starts)
        equations = self.equations(face, self.rates.values(starts[0]))
        equations.adapt(starts[0])
        points, converged, _ = equations.solve_many(starts, steps, 4.0)
        for point in points[converged]:
            yield from self.polished(face, self.rates.values(point))

    def scatter(self, widest: float) -> Iterator[ProposedState]:
        """One round of Newton's method inside the class, from random starts."""
        count = int(np.clip(4 / self._cost, 3, 48))
        yield from self._solve(self._faces.whole, self._starts(count, widest), 24)

    def near(self, state: Array) -> Iterator[ProposedState]:
        return self.polished(self._faces.whole, state)

    def neighbours(self) -> Iterator[ProposedState]:
        """A saddle lies between stable states, and leads to them."""
        whole = self._faces.whole
        if self.hidden(whole):
            return
        equations, done = self.equations(whole, self._initial), 0
        for _ in range(2):
            inner = [point for point in self._points if np.isfinite(point).all()][:6]
            pairs = [(a, b) for a, b in combinations(range(len(inner)), 2) if b >= done]
            between = [
                inner[a] + t * (inner[b] - inner[a]) for a, b in pairs for t in (0.5, 0.2, 0.8)
            ]
            yield from self._solve(whole, np.array(between), 20) if between else ()
            for point in inner[done:]:
                yield from self._downhill(equations, point)
            done = len(inner)

    def _downhill(self, equations: Equations, point: Array) -> Iterator[ProposedState]:
        found = spectrum(equations, point)
        values = found.eigenvalues
        if found.stability == "unstable" and not values[values.real.argmax()].imag:
            push = 0.1 * found.direction / abs(found.direction).max()
            for start in (point + push, point - push):
                try:
                    end = destination(equations, start, found.growth_rate)
                except np.linalg.LinAlgError:
                    continue
                yield from self.near(self.rates.values(end)) if end is not None else ()

    def boundary(self) -> Iterator[ProposedState]:
        """On the faces, the smallest and the largest of them where there are many."""
        faces = sorted(
            set(self._feasible[0]) - {self._faces.whole}, key=lambda f: (-f.bit_count(), f)
        )
        if len(faces) > 2 * (half := int(np.clip(0.4 / self._cost, 1, 12))):
            faces = faces[:half] + faces[-half:]
        for face in faces:
            # The edges of a continuum are part of it.
            if not face and not self._families:
                yield from self.polished(0, self._initial)
            elif all(face & ~family for family in self._families):
                yield from self._solve(
                    face, self._starts(int(np.clip(1 / self._cost, 2, 12)), 4.0), 16
                )

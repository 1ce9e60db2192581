"""Where the search for several steady states begins."""

from collections.abc import Iterator, Sequence

import numpy as np

from sbml_signcond.numerics.arrays import matrix
from sbml_signcond.numerics.linear import solve_dense
from sbml_signcond.system import graph
from sbml_signcond.system.floats import Array, Floats, to_float
from sbml_signcond.system.graph import Node
from sbml_signcond.system.parts import parts_of
from sbml_signcond.verdicts.witness.proof import ExactWitness
from sbml_signcond.verdicts.witness.search.space import SearchSpace


def _rivals(roots: Sequence[Node]) -> Iterator[tuple[Node, Node]]:
    """Pairs of expressions whose order changes the shape of a rate, as K and x do in K + x."""
    varying = graph.depending(roots, lambda node: node.op == "variable")
    for node in (node for node in graph.ordered(roots) if node in varying):
        if node.op == "plus":
            signs, parts = zip(*graph.summands(node), strict=True)
            if min(signs) > 0:
                yield from ((parts[0], part) for part in parts[1:])
        elif node.op in graph.RELATIONS | {"min", "max"}:
            yield from ((node.args[0], other) for other in node.args[1:])
        elif node.op in ("exp", "tanh") and node.args[0].op != "ln":
            yield node.args[0], graph.ONE


def _logarithms(values: Array, slopes: Array) -> tuple[Array, Array]:
    """ln |value| and its slopes, with zeros for the rows that have none or are near a root."""
    logs, slopes = np.log(abs(values)), slopes / values[:, None]
    usable = np.isfinite(logs) & (abs(slopes).max(axis=1, initial=0.0) < 20)
    return np.where(usable, logs, 0.0), np.where(usable[:, None], slopes, 0.0)


class Starts:
    """Seeded starting points. `hints` are likely differences of two states.

    `centre` is near the initial state, but where the parts of each sum are alike in size.
    """

    def __init__(self, space: SearchSpace, hints: Sequence[Array] = (), seed: int = 0) -> None:
        self._space, self._hints, self._random = space, hints, np.random.default_rng(seed)
        rates, size = space.rates, space.size
        self.initial = self._initial()
        pairs = [graph.apply("divide", *pair) for pair in _rivals(parts_of(rates.system).nodes)]
        inputs = rates.values(self.initial)
        floats = Floats(pairs, [*rates.system.ids, *rates.free], rates.system.values)
        (values,), (slopes,) = floats.jacobians(inputs[None])
        logs, self._pulls = _logarithms(values, slopes * np.where(rates.plain, rates.units, inputs))
        self._offsets, pulls = logs - self._pulls @ self.initial, self._pulls[:, :size]
        shift = np.zeros(len(self.initial))
        shift[:size] = np.linalg.solve(pulls.T @ pulls + 0.2 * np.eye(size), pulls.T @ logs)
        self.centre = self._first_allowed([self.initial - share * shift for share in (1, 0.5, 0)])
        sample = rates.sample(self.centre[None])
        (values,), (slopes,) = sample.values[:, rates.parts], sample.slopes(rates.parts)
        effects = _logarithms(values, slopes[:, size:])[1]
        both = np.vstack([effects, self._pulls[:, size:]]) * space.plain_knobs
        self._fit = np.linalg.solve(both.T @ both + 1e-3 * np.eye(space.knobs), both.T).T

    def _first_allowed(self, points: Sequence[Array]) -> Array:
        rates = self._space.rates
        values = rates.evaluate(np.array(points))
        inside = (values[:, rates.assigned] > 0).all(axis=1)
        return points[int((inside + np.isfinite(values).all(axis=1) / 2).argmax())]

    def _initial(self) -> Array:
        """The initial state, with something in place of each zero."""
        rates = self._space.rates
        values = np.array([to_float(v.initial or 0) for v in self._space.network.variables])
        typical = np.exp(np.median(np.log(values[values > 0]))) if (values > 0).any() else 1.0
        shares = [(1, 1), (1, 0.1), (0.9, 0.01), (0.5, 1e-3), (0.1, 1e-5), (1e-3, 1e-8)]
        states = (np.where(values, values * a, typical * b) for a, b in shares)
        return self._first_allowed([rates.point(state) for state in states])

    def _settings(self, states: Array, spread: Array) -> Array:
        """The knobs that give the rates random sizes, and make all sums matter."""
        rates = self._space.rates
        points = np.hstack([states, np.zeros((len(states), self._space.knobs))])
        logs = np.log(abs(rates.evaluate(points)[:, rates.parts]))
        lost = ~np.isfinite(logs)
        logs[lost] = np.broadcast_to(self._typical_logs, logs.shape)[lost]
        shifts = spread * self._random.normal(size=logs.shape) - logs
        shifts -= np.median(shifts, axis=1, keepdims=True)
        ratios = self._offsets + points @ self._pulls.T
        return (
            np.hstack([shifts, spread * self._random.normal(size=ratios.shape) - ratios])
            @ self._fit
        )

    @property
    def _typical_logs(self) -> Array:
        rates = self._space.rates
        logs = np.log(abs(rates.evaluate(self.centre[None])[0, rates.parts]))
        return np.nan_to_num(logs, posinf=0.0, neginf=0.0)

    def eases(self, count: int) -> Array:
        """How readily each knob moves. Those inside sums tend to saturate a feedback away."""
        space = self._space
        inner = [name not in space.network.parameters for name in space.parameters]
        shares = np.append(np.where(inner, 0.6, 1.0), np.ones(len(space.directions)))
        return self._random.choice([0.2, 0.4, 0.4, 1.0], size=(count, 1)) * shares

    def imitating(self, witness: ExactWitness) -> tuple[Array, Array]:
        """Its states, with the knobs that scale the terms most nearly as its factors do."""
        space, network = self._space, self._space.network
        places = {name: place for place, name in enumerate(space.rates.free)}
        powers = [{places[k]: n for k, n in t.parameters if k in places} for t in network.terms]
        factors = [witness.factors.get(term.direction, 1) for term in network.terms]
        shifts = np.linalg.lstsq(
            matrix(powers, space.knobs), np.log(list(map(to_float, factors))), rcond=None
        )[0]
        for name in places.keys() & witness.parameters.keys():
            shifts[places[name]] += np.log(
                to_float(witness.parameters[name] / network.parameters[name])
            )
        a, b = (space.rates.point(np.array(list(map(to_float, x)))) for x in witness.states)
        point = np.concatenate([a[: space.size], b[: space.size], shifts])
        return np.array([point] * 2), np.linalg.norm(a - b) * np.array([1, -0.3])

    def _defined(self, states: Array, settings: Array) -> tuple[Array, Array]:
        """Where a rate has no value, the point moves towards the centre."""
        rates, points = self._space.rates, np.hstack([states, settings])
        for _ in range(3 if rates.system.assigned or len(rates.wavering) else 0):
            if not (lost := ~np.isfinite(rates.evaluate(points)).all(axis=1)).any():
                break
            points[lost] = self.centre + 0.4 * (points[lost] - self.centre)
        return points[:, : rates.size], points[:, rates.size :]

    def _changes(self, singles: Array, numbers: Array) -> Array:
        """Differences of two states: hints, random ones, and those that the rates resist least."""
        space = self._space
        changes = self._random.normal(size=(len(singles), space.size))
        space.equations.adapt(self.centre)
        if space.equations.is_square and len(soft := np.flatnonzero(numbers % 2)):
            found = solve_dense(space.jacobians(singles[soft]), changes[soft])
            changes[soft] = np.where(np.isfinite(found), found, changes[soft])
        for row in np.flatnonzero(numbers % 4 == 0) if self._hints else ():
            hint = self._hints[numbers[row] // 4 % len(self._hints)]
            changes[row] = 0.05 * self._random.normal(size=space.size) + hint / abs(hint).max()
        return changes / abs(changes).max(axis=1, keepdims=True)

    def draw(self, count: int, turn: int, stored: float, states: int = 2) -> tuple[Array, Array]:
        """Points, and the distance between their states. A share keeps the `stored` constants."""
        random, size, numbers = self._random, self._space.size, np.arange(count) + turn * count
        spread = random.choice([0.7, 1.5, 0.7, 3.0][: turn + 2], size=(count, 1))
        centres = np.where((numbers % 8 == 1)[:, None], self.initial[:size], self.centre[:size])
        middles = centres + spread * random.normal(size=(count, size))
        settings = self._settings(middles, spread)
        settings[: round(stored * count)] = 0.0
        middles, settings = self._defined(middles, settings)
        changes = self._changes(np.hstack([middles, settings]), numbers)
        changes *= random.choice([0.6, 1.0, 2.0, 3.0], size=(count, 1))
        offsets = np.arange(states) - (states - 1) / 2
        points = np.hstack([*(middles + offset * changes for offset in offsets), settings])
        gaps = np.linalg.norm(changes, axis=1)
        # Where the knobs are too few to move the states, only a least distance can be asked for.
        few = self._space.plain_knobs.sum() < 3 or states > 2
        gaps[slice(None) if few else slice(2, None, 3)] *= -0.2
        return points, gaps

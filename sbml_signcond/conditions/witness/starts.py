"""Where the search for two steady states begins."""

from collections.abc import Sequence

import numpy as np

from sbml_signcond.conditions.witness.knobs import Knobs
from sbml_signcond.evidence.pair import PairFailure
from sbml_signcond.network import Network
from sbml_signcond.network.numeric import Array, Numeric, log, matrix
from sbml_signcond.system import real


def natural_state(network: Network, model: Numeric) -> Array:
    """ln x near the initial values, moved to where the parts of each sum are alike in size."""
    known = {
        index: log(variable.initial)
        for index, variable in enumerate(network.variables)
        if variable.initial and real.sign(variable.initial) > 0
    }
    typical = float(np.median(list(known.values()))) if known else 0.0
    state = np.array([known.get(index, typical) for index in range(model.size)])
    if not model.layers:
        return state
    layer = model.layers[0]
    orders = np.zeros((len(layer.owner), model.size))
    orders[:, layer.read] = layer.orders
    parts = np.column_stack([orders, layer.constants + orders @ state])
    counts = np.bincount(layer.owner)[:, None]
    means = np.add.reduceat(parts, layer.starts) / counts * ~layer.is_exp[:, None]
    spread = (parts - means[layer.owner]) / np.sqrt(counts[layer.owner])
    slopes, values = spread[:, :-1], spread[:, -1]
    return state - np.linalg.solve(slopes.T @ slopes + 0.05 * np.eye(model.size), slopes.T @ values)


class Starts:
    """Seeded starting points, each with the distance between its states."""

    def __init__(self, network: Network, model: Numeric, candidate: Sequence[int]) -> None:
        self._network, self._model = network, model
        self._random = np.random.default_rng(0)
        self.centre = natural_state(network, model)
        largest = max(map(abs, candidate), default=0)
        self._candidate = np.array([x / largest for x in candidate]) if largest else None

    def _points(self, states: Array, changes: Array, settings: Array) -> tuple[Array, Array]:
        points = np.hstack([states - changes / 2, states + changes / 2, settings])
        return points, np.linalg.norm(changes, axis=1)

    def _settings(self, knobs: Knobs, states: Array, fluxes: Array) -> Array:
        """The knobs that bring the logarithms of the terms near `fluxes`, up to a common size."""
        stored = self._model.logs(states)[:, : self._model.terms]
        shifts = fluxes - stored
        return knobs.settings(shifts - np.median(shifts, axis=1, keepdims=True))

    def draw(self, knobs: Knobs, count: int, turn: int) -> tuple[Array, Array]:
        """Every other start follows the level test's candidate. The first keep the stored rates."""
        random, model = self._random, self._model
        spread = random.choice([0.7, 1.5, 3.0][: turn + 2], size=(count, 1))
        states = self.centre + spread * random.normal(size=(count, model.size))
        changes = random.normal(size=(count, model.size))
        if self._candidate is not None:
            guided = (np.arange(count) + turn * count) % 2 == 0
            changes[guided] = 0.05 * changes[guided] + self._candidate
        lengths = random.choice([1.0, 2.0, 4.0], size=(count, 1))
        changes *= lengths / abs(changes).max(axis=1, keepdims=True)
        fluxes = spread * random.normal(size=(count, model.terms))
        settings = self._settings(knobs, states, fluxes)
        if turn == 0:
            settings[: count // 2] = 0.0
        points, gaps = self._points(states, changes, settings)
        if len(knobs) < model.terms:
            gaps[2::3] *= -0.2
        return points, gaps

    def balanced(self, knobs: Knobs, failure: PairFailure) -> tuple[Array, Array]:
        """Two complex-balanced equilibria, from the vectors that show uniqueness to fail.

        With x = u / (2^z - 1), the state x + u is 2^z x, and z is orthogonal to S~.
        """
        network, model = self._network, self._model
        u, z = (
            np.array([float(v.get(s, 0)) for s in network.species]) for v in (failure.u, failure.z)
        )
        change = z * np.log(2.0) * 2 / abs(z).max()
        state = np.where(z == 0, 0.0, np.log(u * model.scales / np.expm1(change)))
        state = np.where(z == 0, self.centre, state + np.median((self.centre - state)[z != 0]))
        settings = self._settings(knobs, state[None], np.log(self._circulation())[None])
        return self._points((state + change / 2)[None], change[None], settings)

    def _circulation(self) -> Array:
        """Positive fluxes that balance at every vertex: a random walk's on the graph."""
        structure = self._network.structure
        sources = np.array([source for source, _ in structure.term_edges])
        leaving = matrix(({source: 1} for source in sources), len(structure.complexes))
        entering = matrix(({b: 1} for _, b in structure.term_edges), len(structure.complexes))
        classes = matrix((dict.fromkeys(c, 1) for c in structure.linkage_classes), leaving.shape[1])
        system = np.vstack([(entering - leaving).T @ leaving, classes])
        wanted = np.concatenate([np.zeros(leaving.shape[1]), classes.sum(axis=1)])
        return np.linalg.lstsq(system, wanted, rcond=None)[0][sources]

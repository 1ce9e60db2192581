"""The steady states of a model as a function of all the values that a search may change."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction

import numpy as np

from sbml_signcond.findings.oscillation.proof import HopfSubject
from sbml_signcond.numerics.arrays import BoolArray, FloatArray
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import Parameter, System, graph, real
from sbml_signcond.system.floats import Floats, to_float
from sbml_signcond.system.graph import Node
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.search.space import SearchSpace, starts_within

# For each id that may move, its lowest and its highest value. Both have the stored one's sign.
ValueBounds = Mapping[str, tuple[Fraction, Fraction]]

# Without bounds, a value moves by this factor at most.
_REACH = 1e6


class Knobs:
    """Parameters, factors, and the initial values that set totals.

    A point has the coordinates of `Rates`: the variables, and then the logarithm of a factor on
    the base value of each knob.

    Parameters
    ----------
    subject, changes
        What is asked about, and which of its parameters may change.
    by_factors
        Whether directions of reactions take factors.
    forward
        The reactions whose rates must be positive.
    bounds
        If given, only these ids move, and only so far.

    Attributes
    ----------
    names
        The id of each knob.
    needed
        Values that every answer sets, since the file has none or has one that allows no state.
    low, high
        The bounds on the knobs' coordinates.
    """

    def __init__(
        self,
        subject: HopfSubject,
        changes: Changes,
        by_factors: bool = False,
        forward: Collection[str] = (),
        bounds: ValueBounds | None = None,
    ) -> None:
        self.subject, network = subject, subject.network
        self.size, laws = len(network.variables), network.invariants
        self.needed = _needed(subject, changes) | starts_within(subject.model.system, bounds or {})
        self.is_bounded = bounds is not None
        self._file = file = network.system.with_values(self.needed, recompute=True)
        space = SearchSpace(changes, by_factors, forward)
        # What moves a kept total stays as it is.
        kept = file.inputs(file.ids[i] for law, _ in changes.kept_totals for i in law)
        parameters = [name for name in space.free if name not in kept and space.system.values[name]]
        weighed = (file.variables[index] for index in sorted(set().union(*laws)))
        starts = [v.id for v in weighed if v.initial and v.id in subject.settable_starts]
        starts = [n for n in starts if file.inputs([n]).isdisjoint([*parameters, *starts])]
        self.names = [name for name in parameters + starts if bounds is None or name in bounds]
        self._nodes = {
            n: graph.parameter(f"start of {n}" if n in starts else n) for n in self.names
        }
        added = {f"start of {name}": file.values_and_starts[name] or real.ONE for name in starts}
        constants = {**file.parameters, **space.system.parameters}
        constants |= {name: Parameter(name, value) for name, value in added.items()}
        system = replace(space.system, parameters=constants)
        free = [self._nodes[name].label for name in self.names]
        self.rates = Rates(system, free, [self._total(law) for law in laws])
        self.equations = Equations(self.rates, Setting(system, laws, [Fraction(0)] * len(laws)))
        self.base = self.rates.units[self.size :]
        ratios = [(1 / _REACH, _REACH)] * len(self.names)
        if bounds is not None:
            pairs = zip(self.names, self.base, strict=True)
            ratios = [tuple(float(end) / base for end in bounds[name]) for name, base in pairs]  # type: ignore[misc]
        self.low, self.high = np.sort(np.log(np.reshape(ratios, (-1, 2))), axis=1).T
        self._invasion = self._invasion_rates() if subject.zero else None

    def _total(self, law: Mapping[int, Fraction]) -> Node:
        variables = ((self._file.variables[index], y) for index, y in law.items())
        return graph.plus(
            graph.times(graph.number(y), graph.apply("divide", self._value(v.id), v.scale))
            for v, y in variables
        )

    def _value(self, name: str) -> Node:
        """A parameter or an initial value, as an expression in the knobs."""
        file = self._file
        if name not in self._nodes:
            item = file.parameters.get(name) or file.variables[file.ids.index(name)]
            if item.definition is None or file.inputs([name]).isdisjoint(self.names):
                value = file.values_and_starts[name]
                self._nodes[name] = graph.number(1 if value is None else value)
            else:
                read = {other: self._value(other) for other in file.direct_inputs[name]}
                self._nodes[name] = graph.substituted([item.definition], read)[item.definition]
        return self._nodes[name]

    def _invasion_rates(self) -> Floats | None:
        """The derivatives of a core's zero variables: of those, and then of a point's values."""
        system: System = self.subject.invaders
        if not system.variables:
            return None
        inputs = [*system.ids, *self.subject.network.species, *self.rates.free]
        return Floats(system.derivatives, inputs, system.values)

    def are_allowed(self, points: FloatArray) -> BoolArray:
        """Whether points keep to the bounds and the domain, and no zero variable grows there."""
        knobs = points[:, self.size :]
        allowed = ((knobs >= self.low) & (knobs <= self.high)).all(axis=1)
        if self.rates.system.assigned:
            allowed &= (self.rates.evaluate(points)[:, self.rates.assigned] > 0).all(axis=1)
        if self._invasion is not None:
            count = self._invasion.shape[0]
            values = np.hstack([np.zeros((len(points), count)), self.rates.values(points)])
            blocks = self._invasion.jacobians(values)[1][:, :, :count]
            allowed &= np.isfinite(blocks).all(axis=(1, 2))
            growth = np.linalg.eigvals(blocks[allowed]).real.max(axis=1)
            allowed[allowed] = growth < -1e-13 * abs(blocks[allowed]).max(axis=(1, 2))
        return allowed

    def typical_state(self) -> FloatArray:
        """The initial state, with a small share of the usual size in place of each zero."""
        start = np.array([to_float(x) for x in self.subject.start(self.needed)])
        usual = np.median(abs(start[start != 0])) if start.any() else 10.0
        return np.where(start != 0, start, usual / 10)

    def values(self, point: FloatArray) -> dict[str, Fraction]:
        """The values to set at a point, each with the shortest decimal that a double allows."""
        pairs = zip(self.names, self.rates.values(point)[self.size :], strict=True)
        moved = (pair for pair, x in zip(pairs, point[self.size :], strict=True) if x)
        return self.needed | {name: Fraction(f"{value:.12g}") for name, value in moved}

    def rounded(self, point: FloatArray, digits: int) -> FloatArray:
        """The point with each knob that has moved rounded to so many digits."""
        values = np.array([float(f"{x:.{digits}g}") for x in self.rates.values(point)[self.size :]])
        knobs = np.where(point[self.size :] != 0, np.log(values / self.base), 0.0)
        return np.concatenate([point[: self.size], knobs])


def _needed(subject: HopfSubject, changes: Changes) -> dict[str, Fraction]:
    system, settable = subject.network.system, subject.settable_starts
    stored = subject.model.system.values_and_starts
    needed = {name: Fraction(0) for name in subject.zero if stored[name] != 0}
    needed |= {n: Fraction(1) for n in changes.parameters if stored.get(n) == real.open_value(n)}
    starts = [v.initial for v in system.with_values(needed, recompute=True).variables]
    sizes = sorted(x for x in starts if isinstance(x, Fraction) and x > 0)
    usual = Fraction(f"{to_float(sizes[len(sizes) // 2]):.1g}") if sizes else Fraction(1)
    for law in subject.network.moieties:
        names = [system.ids[index] for index in sorted(law) if system.ids[index] in settable]
        needed |= {name: Fraction(1) for name in names if starts[system.ids.index(name)] is None}
        is_empty = all(starts[i] == 0 and not needed.get(system.ids[i]) for i in law)
        if is_empty and names and min(law.values()) > 0:
            needed[names[0]] = usual
    return needed

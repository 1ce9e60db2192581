"""A numerical bifurcation diagram through the two states of a witness. It proves nothing."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np

from sbml_signcond.errors import UndecidedError, UnsupportedError
from sbml_signcond.findings.sweep.evidence import Branch, Curve, Knob, Point
from sbml_signcond.findings.witness.tracing import Trace, Tracer
from sbml_signcond.network import Network
from sbml_signcond.network.text import combination_text
from sbml_signcond.network.writing import direction_factor
from sbml_signcond.numerics.continuation import ROWS_PER_STEP, CurvePoint, has_fold, interpolate
from sbml_signcond.numerics.equations import Equations, Restriction
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.numerics.stability import spectrum
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import Parameter, graph, real
from sbml_signcond.system.floats import Array, to_float
from sbml_signcond.verdicts.witness.proof import ExactWitness

# Evaluations of the equations for a small network. Budgets are counts, so pages are reproducible.
EVALUATIONS = 360
MOST_KNOBS = 4
_MOST_VARIABLES = 250
_PREFERENCE = {"parameter": 1.0, "total": 1.0, "factor": 0.5}
_LN10 = math.log(10)


class Slice(Restriction):
    """The equations of a witness with one knob free. A point holds a state, then that knob."""

    def __init__(self, network: Network, witness: ExactWitness) -> None:
        # The terms offer factors on directions too, but they know only some of the parameters.
        setting = witness.setting(network, witness.parameters.keys() <= network.parameters.keys())
        self.knobs = dict(_constants(network, setting, witness.parameters))
        totals, drifts = {}, []
        for number, (law, total) in enumerate(zip(setting.laws, setting.totals, strict=True)):
            name, sign = f"total {number}", real.sign(total)
            totals[name] = Parameter(name, total)
            drifts.append(graph.apply("minus", graph.parameter(name), graph.number(total)))
            if total:
                unit = setting.scales[min(law)] * sign
                parts = [
                    (network.species[i], law[i] * unit / setting.scales[i]) for i in sorted(law)
                ]
                knob = _knob("total", combination_text(parts), total * unit)
                self.knobs[name] = replace(knob, weights=tuple(parts))
        system = replace(setting.system, parameters={**setting.system.parameters, **totals})
        self.rates = Rates(system, list(self.knobs), drifts)
        self.size = self.rates.size
        at_witness = np.zeros(self.size + len(self.knobs))
        super().__init__(Equations(self.rates, setting), range(self.size + 1), at_witness)
        states = np.array([[to_float(x) for x in state] for state in witness.states])
        self.anchors = np.array([[*self.rates.point(x)[: self.size], 0.0] for x in states])
        self.adapt(self.anchors[0])

    def vary(self, knob: Knob) -> None:
        self.columns[-1] = self.size + list(self.knobs.values()).index(knob)

    def slopes(self, point: Array) -> tuple[Array, Array]:
        """The derivatives of the residuals by the state, and by all knobs."""
        slopes = self.equations.evaluate(self.whole(point)[None])[1][0]
        return slopes[:, : self.size], slopes[:, self.size :]

    def stability(self, point: Array) -> str:
        return spectrum(self.equations, self.whole(point)).stability


def _knob(kind: str, name: str, value: real.Number) -> Knob:
    return Knob(kind, name, math.log(abs(to_float(value))), real.sign(value) < 0)


def _constants(
    network: Network, setting: Setting, changed: Iterable[str]
) -> Iterator[tuple[str, Knob]]:
    """Of several that act on the same terms, only the first: parameters go before factors."""
    values = setting.system.values
    effects: dict[str, set[tuple[int, object]]] = {}
    for column, term in enumerate(network.terms):
        for name, exponent in term.parameters:
            effects.setdefault(name, set()).add((column, exponent))
    # What is computed from a parameter would not follow it along the curve.
    inputs = network.system.inputs(network.system.parameters)
    effects |= {name: {(-1, name)} for name in changed if name not in {*effects, *inputs}}
    knobs = {name: _knob("parameter", name, values[name]) for name in effects if values.get(name)}
    for column, term in enumerate(network.terms):
        if (name := direction_factor(term.direction)) in values:
            effects.setdefault(name, set()).add((column, 1))
            knobs[name] = _knob("factor", term.direction, values[name])
    firsts = {frozenset(effects[name]): name for name in reversed(knobs)}.values()
    return ((name, knob) for name, knob in knobs.items() if name in firsts)


def through(network: Network, witness: ExactWitness) -> Curve:
    """Raises `UndecidedError` if no curve is found."""
    if len(network.variables) > _MOST_VARIABLES:
        raise _failure(f"Continuation takes at most {_MOST_VARIABLES} variables")
    try:
        with np.errstate(all="ignore"):
            family = Slice(network, witness)
            # Exact states may lie on a continuum. The interval step proves all others regular.
            slopes = (family.slopes(anchor)[0] for anchor in family.anchors)
            if not witness.radius and any(
                len(s) < family.size or np.linalg.cond(s) > 1e10 for s in slopes
            ):
                raise _failure("Continuation cannot start where the Jacobian is singular")
            if not _gaps(family).any():
                raise _failure("The states differ only in variables that may be negative")
            knob, trace = _best_trace(family)
            family.vary(knob)
            return _draw(family, knob, trace)
    except (ArithmeticError, LookupError, ValueError, UnsupportedError) as error:
        raise _failure("The numerical continuation failed") from error


def _failure(why: str) -> UndecidedError:
    return UndecidedError(f"{why}, so there is no bifurcation diagram.", "continuation_failed")


def _ranked(family: Slice) -> list[Knob]:
    """Best is a quantity that moves both states along their difference, as on one folded curve.

    Along a curve, the parameter's direction changes with the sign of the Jacobian's determinant.
    """
    knobs = list(family.knobs.values())
    chord = (family.anchors[1] - family.anchors[0])[:-1]
    pulls = []
    for anchor in family.anchors:
        slopes, by_knob = family.slopes(anchor)
        moves = np.linalg.solve(slopes, by_knob)
        cosines = chord @ moves / np.sqrt((1 + (moves**2).sum(axis=0)) * (chord @ chord))
        pulls.append(np.linalg.slogdet(slopes)[0] * cosines)
    scores = np.nan_to_num(pulls[0] * pulls[1]) * [_PREFERENCE[knob.kind] for knob in knobs]
    return [knobs[index] for index in np.argsort(-scores.round(9), kind="stable")]


def _best_trace(family: Slice) -> tuple[Knob, Trace]:
    """The first curve that joins the states, or else the one with the most folds."""
    budget = int(EVALUATIONS / (1 + family.rates.N.size / 4000))
    tracer, share = Tracer(family, budget), max(60, budget // 3)
    found = []
    for knob in _ranked(family)[:MOST_KNOBS]:
        family.vary(knob)
        trace = tracer.trace(share)
        if all(len(path) > 2 for path in trace.paths):
            found.append((knob, trace))
        if found and (trace.connected or tracer.budget < share):
            break
    if not found:
        raise _failure("The numerical continuation found no branch through both states")
    return max(found, key=lambda item: (item[1].connected, item[1].folds))


def _fold_rows(path: list[CurvePoint], curve: Array) -> list[int]:
    rows = []
    for index, (a, b) in enumerate(pairwise(path)):
        if has_fold(a, b):
            first = index * ROWS_PER_STEP
            values = curve[first : first + ROWS_PER_STEP + 1, -1]
            rows.append(first + int(values.argmax() if a.tangent[-1] > 0 else values.argmin()))
    return rows


def _gaps(family: Slice) -> Array:
    """How far apart the states are in each variable that a logarithmic axis can show."""
    gaps = abs(family.anchors[1] - family.anchors[0])[:-1]
    return gaps.round(9) * ~family.rates.plain[: family.size]


def _draw(family: Slice, knob: Knob, trace: Trace) -> Curve:
    columns = [-1, shown := int(_gaps(family).argmax())]

    def project(points: Array) -> Array:
        return (points[:, columns] + [knob.log, 0.0]) / _LN10

    curves = [interpolate(path) for path in trace.paths]
    rows = [_fold_rows(path, curve) for path, curve in zip(trace.paths, curves, strict=True)]
    flat = [project(curve) for curve in curves]
    folds = np.vstack([points[found] for points, found in zip(flat, rows, strict=True)])
    anchors = project(family.anchors)
    x, y = _window(np.vstack(flat), np.vstack([anchors, folds]))
    samples = max(1, min(6, 120 // family.size))
    branches = [
        Branch(word, _points(points[start : end + 1]))
        for curve, points, found in zip(curves, flat, rows, strict=True)
        for piece in _visible(points, found, x)
        for word, start, end in _stretches(family.stability, curve, *piece, samples)
    ]
    marks = _points(folds), _points(anchors)
    return Curve(knob, family.rates.system.ids[shown], x, y, branches, *marks, trace.connected)


def _points(array: Array) -> list[Point]:
    return [(x, y) for x, y in array.tolist()]


def _window(points: Array, marks: Array) -> tuple[Point, Point]:
    """The ranges of both axes: the states and folds with a margin, where the curve reaches."""
    low, high = marks.min(axis=0), marks.max(axis=0)
    margin = 0.5 * (high[0] - low[0]) or 1.0
    left = max(low[0] - margin, points[:, 0].min())
    right = min(high[0] + margin, points[:, 0].max())
    heights = points[(points[:, 0] >= left) & (points[:, 0] <= right), 1]
    margin = 0.6 * (high[1] - low[1])
    bottom, top = max(low[1] - margin, heights.min()), min(high[1] + margin, heights.max())
    pad = 0.12 * (right - left)
    x = float(min(left, low[0] - pad)), float(max(right, high[0] + pad))
    return x, (float(bottom), float(top))


def _visible(points: Array, folds: list[int], x: Point) -> Iterator[tuple[int, int]]:
    """The first and last row of each piece between folds, cut to just beyond the window."""
    for start, end in pairwise([0, *folds, len(points) - 1]):
        values = points[start : end + 1, 0]
        inside = start + np.flatnonzero((values >= x[0]) & (values <= x[1]))
        if len(inside) and end > start:
            yield max(start, int(inside[0]) - 1), min(end, int(inside[-1]) + 1)


def _stretches(
    judge: Callable[[Array], str], curve: Array, start: int, end: int, samples: int
) -> Iterator[tuple[str, int, int]]:
    """Sample a piece at computed nodes, and bisect where the stability changes."""
    first_node = start + ROWS_PER_STEP - start % ROWS_PER_STEP
    nodes = list(range(first_node, end, ROWS_PER_STEP)) or [(start + end) // 2]
    places = np.linspace(0, len(nodes) - 1, samples) if samples > 1 else [len(nodes) // 2]
    # The two states are always among the samples, so that the curve agrees with their table.
    rows = {nodes[round(place)] for place in places} | {n for n in nodes if not curve[n, -1]}
    words = {row: judge(curve[row]) for row in rows}
    for low, high in pairwise(sorted(words)):
        while words[low] != words[high] and high - low > max(1, 6 - samples):
            middle = (low + high) // 2
            words[middle] = judge(curve[middle])
            low, high = (middle, high) if words[middle] == words[low] else (low, middle)
    runs = [(word, list(run)) for word, run in groupby(sorted(words), words.__getitem__)]
    cuts = [start, *((a[-1] + b[0]) // 2 for (_, a), (_, b) in pairwise(runs)), end]
    for (word, _), (first, last) in zip(runs, pairwise(cuts), strict=True):
        yield word, first, last

"""The steady-state equations in floating point, with one or two stored values as unknowns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.findings.sweep.axes import Range
from sbml_signcond.findings.sweep.proof import MovedModel
from sbml_signcond.numerics.arrays import FloatArray, matrix
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import Parameter, System, graph
from sbml_signcond.system.floats import Floats, to_float
from sbml_signcond.system.graph import Node


class Varying:
    """A model as a function of the values in `spans`, with all that the file computes from them.

    A *point* has the coordinates of `Rates` for the variables, and then that of each span.

    Parameters
    ----------
    model, spans
        What moves, and how far.
    readout, constants
        An expression to show beside the variables, and the parameters that only it reads.
    """

    def __init__(
        self,
        model: MovedModel,
        spans: Sequence[Range],
        readout: Node | None = None,
        constants: Mapping[str, Parameter] | None = None,
    ) -> None:
        self.model, self.spans = model, list(spans)
        file = model.stored.system
        self._file = replace(file, parameters={**(constants or {}), **file.parameters})
        self.size, self.has_readout = len(file.variables), readout is not None
        self.free = [f"(varied {span.name})" for span in spans]
        self._moved = dict(zip(model.names, map(graph.parameter, self.free), strict=True))
        moved = {p: self._value(p) for p in self._file.parameters if self._follows(p)}
        # `Rates` takes the logarithm of a factor on 1 or -1, and the value itself for a zero.
        units = [Fraction(int(np.sign(span.low)) * span.logarithmic) for span in spans]
        self.system = _replaced(self._file, moved, dict(zip(self.free, units, strict=True)))
        self._readouts = [graph.substituted([readout], moved)[readout]] if readout else []
        self._faces: dict[object, Equations] = {}
        self._rates: dict[object, Rates] = {}

    def _follows(self, name: str) -> bool:
        return not {name, *self._file.inputs([name])}.isdisjoint(self.model.names)

    def _value(self, name: str) -> Node:
        """A parameter, or a variable's initial value, as an expression in the varied ones."""
        if name not in self._moved:
            file = self._file
            item = file.parameters.get(name) or file.variables[file.ids.index(name)]
            if item.definition is None or not self._follows(name):
                if name in file.parameters:
                    return graph.parameter(name)
                return graph.number(file.values_and_starts[name] or 0)
            read = {other: self._value(other) for other in file.direct_inputs[name]}
            self._moved[name] = graph.substituted([item.definition], read)[item.definition]
        return self._moved[name]

    def _total(self, law: Sparse) -> Node:
        variables = ((self.system.variables[index], weight) for index, weight in law.items())
        return graph.plus(
            graph.times(graph.number(y), graph.apply("divide", self._value(v.id), v.scale))
            for v, y in variables
        )

    def matters(self, number: int) -> bool:
        """Whether a rate, a volume or a conserved total depends on the span with this number."""
        scales = (variable.scale for variable in self.system.variables)
        nodes = [*self.system.rates, *scales, *map(self._total, self.model.setting({}).laws)]
        return self.free[number] in graph.leaves(nodes, "parameter")

    def equations(self, setting: Setting, zeros: frozenset[int]) -> Equations:
        """Those of one face, for the values at which the laws of this setting hold."""
        laws = tuple(tuple(sorted(law.items())) for law in setting.laws)
        totals = [self._total(law) for law in setting.laws]
        moves = [bool({*self.free} & {*graph.leaves([total], "parameter")}) for total in totals]
        if laws not in self._rates:
            drifts = [x if move else graph.ZERO for x, move in zip(totals, moves, strict=True)]
            self._rates[laws] = Rates(self.system, self.free, drifts if any(moves) else ())
        if (laws, zeros) not in self._faces:
            # A total that moves is all drift. Any other stays exact.
            pairs = zip(setting.totals, moves, strict=True)
            fixed = [Fraction(0) if move else total for total, move in pairs]
            within = Setting(self.system, setting.laws, fixed)
            self._faces[laws, zeros] = Equations(self._rates[laws], within, zeros)
        return self._faces[laws, zeros]

    def place(
        self, setting: Setting, state: State, values: Sequence[Fraction]
    ) -> tuple[Equations, FloatArray]:
        """The equations of a proven state's face, and its point."""
        amounts = np.array([to_float(x) for x in state.point])
        signed = [variable.signed for variable in self.system.variables]
        zeros = frozenset(i for i, x in enumerate(amounts) if not (x or signed[i]))
        equations = self.equations(setting, zeros)
        point = equations.rates.point(amounts)
        point[self.size :] = [s.coordinate(x) for s, x in zip(self.spans, values, strict=True)]
        return equations, point

    def inner(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The point as `Rates` takes it, and the slope of each of its coordinates."""
        inner, slopes = point.copy(), np.ones(len(point))
        for place, span in enumerate(self.spans, self.size):
            inner[place], slopes[place] = span.inner(point[place])
        return inner, slopes

    def values(self, equations: Equations, point: FloatArray) -> FloatArray:
        """The variables of the proofs, and then the varied values."""
        return equations.rates.values(self.inner(point)[0])

    @cached_property
    def _shown(self) -> Floats:
        nodes = [
            graph.apply("divide", graph.variable(v.id), v.volume or graph.ONE)
            for v in self.system.variables
        ]
        return Floats([*nodes, *self._readouts], [*self.system.ids, *self.free], self.system.values)

    def shown(self, values: FloatArray) -> FloatArray:
        """For rows of `values`: what each variable's id means in the file, and the readout."""
        return self._shown.values(values)

    def readout_system(self, values: Mapping[str, Fraction]) -> System:
        """A system whose one assigned value is the readout, at exact values."""
        moved = {free: values[span.name] for free, span in zip(self.free, self.spans, strict=True)}
        system = replace(self.system, assigned={"": self._readouts[0]})
        return system.with_values(moved)


class FaceEquations:
    """The equations of one face. A point has its active variables, then the spans that move.

    The other coordinates are as in the point `fixed` of `varying`.
    """

    def __init__(
        self, varying: Varying, equations: Equations, moving: Sequence[int], fixed: FloatArray
    ) -> None:
        self.varying, self.equations, self._fixed = varying, equations, fixed
        self.columns = [*equations.active, *(varying.size + number for number in moving)]
        self.reaches = np.array([varying.spans[number].reach for number in moving])
        rates = equations.rates
        # Each row is a rate of change that must stay zero: of an absent variable, or of a total.
        sums = matrix([*({i: 1} for i in equations.zeros), *equations.setting.laws], rates.size)
        self._still, self._sizes = sums @ rates.N, abs(sums) @ abs(rates.N)
        is_checked = (abs(self._still) > 1e-12 * self._sizes).any(axis=1)
        self._still, self._sizes = self._still[is_checked], self._sizes[is_checked]

    def whole(self, point: FloatArray) -> FloatArray:
        """The point of `varying`."""
        result = self._fixed.copy()
        result[self.columns] = point
        return result

    def inner(self, point: FloatArray) -> FloatArray:
        """The point of `equations`."""
        return self.varying.inner(self.whole(point))[0]

    def values(self, point: FloatArray) -> FloatArray:
        return self.varying.values(self.equations, self.whole(point))

    def adapt(self, point: FloatArray) -> None:
        self.equations.adapt(self.inner(point))

    def evaluate(self, point: FloatArray) -> tuple[FloatArray, FloatArray]:
        inner, stretch = self.varying.inner(self.whole(point))
        residuals, slopes = self.equations.evaluate(inner[None])
        return residuals[0], (slopes[0] * stretch)[:, self.columns]

    def allowed(self, point: FloatArray) -> bool:
        """The flow may keep to a face, or conserve a sum, at some values only."""
        rates, inner = self.equations.rates, self.inner(point)
        if len(self._still):
            fluxes = rates.evaluate(inner[None])[0, rates.parts]
            if (abs(self._still @ fluxes) > 1e-12 * self._sizes @ abs(fluxes)).any():
                return False
        return self.equations.allowed(inner)


def _replaced(system: System, values: dict[str, Node], free: Mapping[str, Fraction]) -> System:
    extras = [node for v in system.variables for node in (v.scale, v.volume) if node]
    new = graph.substituted([*system.rates, *system.assigned.values(), *extras], values)
    return replace(
        system,
        variables=tuple(
            replace(v, scale=new[v.scale], volume=v.volume and new[v.volume])
            for v in system.variables
        ),
        flows=tuple(replace(flow, rate=new[flow.rate]) for flow in system.flows),
        parameters={**system.parameters, **{n: Parameter(n, x) for n, x in free.items()}},
        assigned={name: new[node] for name, node in system.assigned.items()},
    )

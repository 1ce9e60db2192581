"""The proven states at single values, from which the curves start and which the tables show."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.stored_states.collecting import StateCollector
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.findings.sweep.evidence import CountedStates
from sbml_signcond.findings.sweep.varying import Varying
from sbml_signcond.network.text import decimal_text
from sbml_signcond.numerics.arrays import FloatArray
from sbml_signcond.numerics.equations import Equations
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.enclosure import BITS, RADIUS
from sbml_signcond.system import real
from sbml_signcond.system.balls import Balls

# At some values a model has no meaning, or is beyond doubles. That costs only those values.
NO_MEANING = (FaultError, UnreadableError, UnsupportedError, np.linalg.LinAlgError, OverflowError)


class Probe:
    """Finds, proves and counts the states at one value of each span. May raise `NO_MEANING`."""

    def __init__(self, varying: Varying, values: Sequence[Fraction]) -> None:
        self._varying, self.values = varying, list(values)
        self._set = dict(zip(varying.model.names, values, strict=True))
        varying.model.confirm(self._set)
        self.setting = varying.model.setting(self._set)
        self.collector = StateCollector(self.setting, varying.model.verdict(self._set))
        self.collector.run()

    @property
    def states(self) -> list[State]:
        return [state for state in self.collector.states if not state.negative]

    def starts(self) -> Iterator[tuple[Equations, FloatArray]]:
        """The face and the point of each isolated state."""
        for state in self.states:
            if not state.continuum:
                yield self._varying.place(self.setting, state, self.values)

    def row(self) -> CountedStates:
        states = self.states
        readouts = list(map(self._readout, states)) if self._varying.has_readout else []
        texts = {name: decimal_text(value) for name, value in self._set.items()}
        return CountedStates(texts, states, self.collector.counted_by, readouts)

    def _readout(self, state: State) -> float | None:
        """In balls, so that a difference of nearly equal numbers has no false digits."""
        system = self._varying.readout_system(self._set)
        with real.precision(BITS):
            spread = real.ball(Fraction(1) if state.exact else real.between(1 - RADIUS, 1 + RADIUS))
            balls = [real.ball(x) * spread for x in state.point]
            nodes = list(system.assigned.values())
            (value,) = Balls(nodes, system.ids, system.values).values(balls)
            if not value.is_finite():
                return None
            return 0.0 if value.contains(0) else float(value)

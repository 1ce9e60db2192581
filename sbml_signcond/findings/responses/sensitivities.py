"""Scaled control coefficients at the stable stored states. They hold at the stored values only."""

from collections.abc import Sequence
from contextlib import suppress

from flint import arb, arb_mat

from sbml_signcond import deadline
from sbml_signcond.findings.linearization.spectrum import MOST_VARIABLES, rounded
from sbml_signcond.findings.responses.evidence import Sensitivities
from sbml_signcond.findings.responses.inputs import RaisedValues
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.network import Network
from sbml_signcond.proofs.enclosure import BITS, RADIUS
from sbml_signcond.results.record import Record
from sbml_signcond.signs import sparse
from sbml_signcond.system import graph, real
from sbml_signcond.system.balls import Balls, Gradient


def at_stored_states(record: Record, network: Network, values: RaisedValues) -> list[Sensitivities]:
    """A state at which the laws have no derivatives, or the Jacobian is singular, is left out."""
    numbered = enumerate(record.states or (), 1)
    stable = [(n, s) for n, s in numbered if s.stability == "stable" and s.is_meaningful]
    found = []
    if stable and len(network.variables) <= MOST_VARIABLES:
        control = _Control(network, values)
        for number, state in stable:
            deadline.check()
            with real.precision(BITS), suppress(ZeroDivisionError):
                found.append(control.at(number, state))
    return found


class _Control:
    """Differentiates the balances and the conservation laws by the variables and the inputs."""

    def __init__(self, network: Network, values: RaisedValues) -> None:
        system, lifted = network.system, values.lifted
        self._species, self._flows = system.ids, system.flows
        self._inputs = [values.stored_input(name) or 0 for name in values.ids]
        # A value that is zero has no logarithm, and one that is missing has no size.
        self._raised = {
            name: index
            for index, name in enumerate(values.ids, len(system.ids))
            if name not in values.unfollowed
            and (value := system.values_and_starts[name]) is not None
            and not real.open_ids(value)
            and real.sign(value) > 0
        }
        gaps = {
            index: graph.apply(
                "divide",
                graph.apply("minus", graph.variable(system.ids[index]), start),
                values.scales[index],
            )
            for index, start in values.starts.items()
        }
        totals = [
            graph.plus(graph.times(graph.number(y), gaps[index]) for index, y in law.items())
            for law in network.invariants
        ]
        implied = sparse.triangular(network.invariants)
        balances = [lifted.derivatives[i] for i in range(len(system.ids)) if i not in implied]
        self._balls = Balls([*balances, *totals, *lifted.rates], lifted.ids, lifted.values)

    def at(self, number: int, state: State) -> Sensitivities:
        """Raises `ZeroDivisionError` unless the equations are smooth and regular there."""
        size, spread = len(self._species), 1 + arb(0, 1) * real.ball(RADIUS)
        point = [real.ball(x) * spread if x else arb(0) for x in state.point]
        point += map(real.ball, self._inputs)
        levels, slopes = self._balls.gradients(point)
        by_state = _matrix(slopes, [(index, arb(1)) for index in range(size)])
        by_value = _matrix(slopes, [(index, point[index]) for index in self._raised.values()])
        left, right = (arb_mat(rows[:size]) for rows in (by_state, by_value))
        if not (self._raised and all(x.is_finite() for x in (*left.entries(), *right.entries()))):
            raise ZeroDivisionError
        changes = -left.solve(right, algorithm="precond")
        flux_changes = arb_mat(by_state[size:]) * changes + arb_mat(by_value[size:])
        variables = list(zip(self._species, point, changes.tolist(), strict=False))
        flows = zip(self._flows, levels[size:], flux_changes.tolist(), strict=True)
        fluxes = [(flow.id, rate, row) for flow, rate, row in flows if flow.kind == "reaction"]
        return Sensitivities(
            number,
            self._scaled(variables),
            self._scaled(fluxes),
            [name for name, _, _ in fluxes],
            [name for name, level, _ in (*variables, *fluxes) if level.contains(0)],
        )

    def _scaled(self, rows: Sequence[tuple[str, arb, list[arb]]]) -> dict[str, dict[str, float]]:
        """What cannot be told from zero is left out."""
        found: dict[str, dict[str, float]] = {name: {} for name in self._raised}
        for key, level, changes in (row for row in rows if not row[1].contains(0)):
            for name, change in zip(self._raised, changes, strict=True):
                if not change.contains(0):
                    found[name][key] = rounded(float(change / level))
        return found


def _matrix(slopes: Sequence[Gradient], columns: Sequence[tuple[int, arb]]) -> list[list[arb]]:
    zero = arb(0)
    return [[row[i] * size if i in row else zero for i, size in columns] for row in slopes]

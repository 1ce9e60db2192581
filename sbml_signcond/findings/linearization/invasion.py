"""Whether what is absent from a steady state can grow there, by the next-generation matrix.

See van den Driessche and Watmough (2002), Math. Biosci. 180, 29-48, Theorem 2.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb
from msgspec.structs import replace

from sbml_signcond import deadline
from sbml_signcond.findings.linearization.evidence import Invasion
from sbml_signcond.findings.linearization.spectrum import rounded
from sbml_signcond.findings.stored_states.evidence import State
from sbml_signcond.proofs.enclosure import combined
from sbml_signcond.proofs.linear import as_matrix
from sbml_signcond.proofs.stability import Jacobian, components, inertia
from sbml_signcond.system import graph, real
from sbml_signcond.system.balls import Balls, Gradient
from sbml_signcond.system.graph import Node
from sbml_signcond.system.parts import parts_of
from sbml_signcond.system.text import formula

_LARGEST_GROUP = 100


@dataclass(frozen=True)
class _Process:
    """One summand of a flow's rate, as it responds to one absent variable, its `cause`.

    `effects` has its share of the Jacobian's column for that variable. `is_whole` says that the
    rate has no other summand.
    """

    flow: str
    rate: Node
    is_whole: bool
    cause: int
    effects: Gradient


def with_invasions(state: State, jacobian: Jacobian) -> State:
    """The state with its keys on invasion, if it is on the boundary and the theorem applies."""
    variables, point = jacobian.setting.system.variables, state.point
    absent = {i for i in jacobian.rows if not (point[i] or variables[i].signed)}
    if not absent or not state.is_meaningful or not _is_cooperative(jacobian, absent):
        return state
    processes = list(_processes(jacobian, absent))
    present = {variables[i].id: i for i, x in enumerate(point) if x > 0}
    ids, invasions, invaders = jacobian.setting.system.ids, [], []
    for group in components(jacobian.part(absent)):
        deadline.check()
        proven = inertia(jacobian.part(group))
        grows = proven is not None and proven.growing > 0
        invaders += group if grows else []
        own = [process for process in processes if process.cause in group]
        if gains := [process for process in own if _raises_total(process, group)]:
            new = [gain for gain in gains if _uses_up(gain, own, present)]
            number = _invasion_number(jacobian, group, new) if new else None
            if not (is_r0 := number is not None):
                new, number = gains, _invasion_number(jacobian, group, gains)
            flows = list(dict.fromkeys(process.flow for process in new))
            members = [ids[index] for index in group]
            invasions.append(Invasion(members, grows, number, flows, _terms(new), is_r0))
    numbers = [item.number for item in invasions if item.number is not None]
    explained = {name for item in invasions if item.number is not None for name in item.variables}
    is_known = len(numbers) == len(invasions) and all(ids[i] in explained for i in invaders)
    return replace(
        state,
        invaders=[ids[index] for index in sorted(invaders)],
        invasion_number=max(numbers, default=0.0) if is_known else None,
        invasions=invasions,
    )


def _is_cooperative(jacobian: Jacobian, absent: set[int]) -> bool:
    """Whether only absent variables act on absent ones, and none lowers another."""
    return all(
        entry >= 0 if j in absent else entry.is_zero()
        for i in absent
        for j, entry in jacobian.rows[i].items()
        if j != i
    )


def _processes(jacobian: Jacobian, absent: set[int]) -> Iterator[_Process]:
    system = jacobian.setting.system
    parts, indices = parts_of(system), {name: i for i, name in enumerate(system.ids)}
    summands = [
        (flow, weight, node, len(found) == 1)
        for flow in system.flows
        if flow.kind != "constraint"
        for found in [parts.summands(flow)]
        for weight, node in found
    ]
    nodes = [node for _, _, node, _ in summands]
    _, gradients = Balls(nodes, system.ids, system.values).gradients(jacobian.box.balls)
    for (flow, weight, node, is_whole), gradient in zip(summands, gradients, strict=True):
        for cause, slope in combined(gradient, jacobian.lift).items():
            if cause in absent and not slope.contains(0):
                effects = {
                    indices[k]: real.ball(n * weight) * slope for k, n in flow.change.items()
                }
                rate = graph.times(graph.number(-weight if weight < 0 else weight), node)
                yield _Process(flow.id, rate, is_whole, cause, effects)


def _raises_total(process: _Process, group: Sequence[int]) -> bool:
    return bool(sum((process.effects.get(index, 0) for index in group), arb(0)) > 0)


def _uses_up(gain: _Process, processes: Sequence[_Process], present: dict[str, int]) -> bool:
    """Whether it lowers a positive variable, as an infection lowers the susceptibles.

    Rate rules write the loss apart from the gain. So it is enough that the gain's numerator reads
    a variable which another process lowers in response to the same absent one.
    """
    if any(gain.effects.get(index, 0) < 0 for index in present.values()):
        return True
    numerators = [n.args[0] if n.op == "divide" else n for n in _factors(gain.rate)]
    read = [present[name] for name in graph.leaves(numerators, "variable") if name in present]
    others = (process for process in processes if process.cause == gain.cause)
    return any(other.effects.get(index, 0) < 0 for other in others for index in read)


def _factors(rate: Node) -> Sequence[Node]:
    return rate.args if rate.op == "times" else [rate]


def _invasion_number(
    jacobian: Jacobian, group: Sequence[int], gains: Sequence[_Process]
) -> float | None:
    """The spectral radius of F V^-1, where F has these gains and F - V is the group's Jacobian."""
    if len(group) > _LARGEST_GROUP:
        return None
    places = {index: place for place, index in enumerate(group)}
    made: list[Gradient] = [{} for _ in group]
    for gain in gains:
        for index, effect in gain.effects.items():
            if index in places and effect > 0:
                row, column = made[places[index]], places[gain.cause]
                row[column] = row.get(column, 0) + effect
    part = jacobian.part(group)
    F = as_matrix(made)
    V = F - as_matrix([{places[j]: x for j, x in part[i].items()} for i in group])
    try:
        inverse = V.inv()
    except ZeroDivisionError:
        return None
    offspring = np.array((F * inverse).tolist(), dtype=float)
    if any(entry < 0 for entry in inverse.entries()) or not np.isfinite(offspring).all():
        return None
    return rounded(abs(np.linalg.eigvals(offspring)).max())


def _terms(gains: Sequence[_Process]) -> dict[str, str]:
    texts: dict[str, dict[str, None]] = {}
    for gain in gains:
        if not gain.is_whole:
            texts.setdefault(gain.flow, {})[formula(gain.rate, 60)] = None
    return {flow: " + ".join(found) for flow, found in texts.items()}

"""Constants with two steady states in one class, and the interval step that proves them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network import Network
from sbml_signcond.network.writing import direction_factor
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.proofs.classes import require_one_class
from sbml_signcond.proofs.enclosure import BITS, RADIUS, Box, Encloser
from sbml_signcond.proofs.fidelity import confirm_witness
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real
from sbml_signcond.system.balls import Balls
from sbml_signcond.verdicts.witness.changes import Changes, one_way_rates


@dataclass(frozen=True)
class ExactWitness:
    """New values for the file's `parameters`, and `factors` on directions of reactions.

    The class is where each law's sum of weight * x / scale equals its total. A state is the
    centre of a box that holds the steady state: each ln x is within `radius` of the centre's.
    With radius 0 the states are exact.
    """

    parameters: Mapping[str, Fraction]
    factors: Mapping[str, Fraction]
    laws: Sequence[Sparse]
    totals: Sequence[Fraction]
    states: Sequence[Sequence[Fraction]] = ()
    radius: Fraction = RADIUS

    def setting(self, network: Network, by_terms: bool = False) -> Setting:
        """In the file's system; or in the network's terms, which alone have factors."""
        system = network.as_system() if self.factors or by_terms else network.system
        values = {direction_factor(name): value for name, value in self.factors.items()}
        # The start stays, since its signs say which variables range over all reals.
        starts = {v.id: v.initial for v in system.variables if v.initial is not None}
        moved = system.with_values({**self.parameters, **values}, recompute=True)
        return Setting(moved.with_values(starts), self.laws, self.totals)


class WitnessProof(NamedTuple):
    """The `boxes` of the two states, and the irreversible reactions that run `backward` in one.

    `reverses` has the stored comparisons that the witness does not keep.
    """

    setting: Setting
    boxes: list[Box]
    backward: list[str]
    reverses: list[str]


def _require_shape(network: Network, witness: ExactWitness) -> None:
    count, laws = len(network.variables) - network.rank, witness.laws
    broken = any(sparse.combination(law, network.rows) for law in laws)
    require(not broken, "a law of the class is not conserved")
    require(
        len(laws) == sparse.rank(laws) == count,
        f"the class needs {count} independent conservation laws",
    )
    signed = [variable.signed for variable in network.system.variables]
    values = (x for state in witness.states for x, s in zip(state, signed, strict=True) if not s)
    require(
        len(witness.states) == 2 and min(values, default=1) > 0 and witness.radius >= 0,
        "two positive states and a radius from 0 up are needed",
    )


def _exact_boxes(encloser: Encloser, witness: ExactWitness) -> list[Box]:
    setting, boxes = encloser.setting, []
    for number, state in enumerate(witness.states, 1):
        amounts = {index: state[index] / scale for index, scale in enumerate(setting.scales)}
        within = [sparse.dot(law, amounts) for law in witness.laws] == list(witness.totals)
        require(setting.is_steady(state) or not within, f"state {number} is not steady")
        require(within, f"state {number} is not in the class")
        balls = [real.ball(x) for x in state]
        boxes.append(Box(balls, encloser.slopes(balls), encloser.assigned(balls)))
    require(witness.states[0] != witness.states[1], "the two states are equal")
    return boxes


def _enclosed_boxes(encloser: Encloser, witness: ExactWitness) -> list[Box]:
    boxes = []
    for number, state in enumerate(witness.states, 1):
        try:
            boxes.append(encloser.enclose(state, witness.radius))
        except FaultError as fault:
            raise FaultError(f"{fault} of state {number}") from None
    require(boxes[0].is_apart_from(boxes[1]), "the two boxes overlap")
    return boxes


def prove(
    changes: Changes,
    witness: ExactWitness,
    encloser: Encloser | None = None,
    thorough: bool = False,
) -> WitnessProof:
    """Raises `FaultError` unless each of two disjoint boxes holds a steady state of the class.

    A search that has the `encloser` of the witness's setting may pass it. A check is `thorough`:
    it tries harder than a search to show that exact states share a class.
    """
    network = changes.network
    changes.require_allowed(witness.parameters, witness.factors)
    _require_shape(network, witness)
    given = list(zip(witness.laws, witness.totals, strict=True))
    require(all(kept in given for kept in changes.kept_totals), "a total that is kept has changed")
    try:
        encloser = encloser or Encloser(witness.setting(network))
        with real.precision(BITS):
            boxes = (_enclosed_boxes if witness.radius else _exact_boxes)(encloser, witness)
    except (UnreadableError, UnsupportedError) as error:
        raise FaultError(f"the rates have no value there: {error.message.rstrip('.')}") from None
    reverses = changes.effects.broken(witness.parameters, witness.factors)
    require(not (reverses and changes.keeps_effects), "it reverses an effect")
    if not witness.radius:
        require_one_class(encloser.setting, witness.states[0], witness.states[1], thorough)
    confirm_witness(network.system, witness.parameters)
    system = encloser.setting.system
    bounds = {} if witness.factors else changes.bounds(system, witness.states[0])
    one_way = one_way_rates(network, system if witness.factors else None)
    others = Balls([*bounds.values(), *one_way.values()], system.ids, system.values)
    backward: set[str] = set()
    with real.precision(BITS):
        for number, box in enumerate(boxes, 1):
            values = others.values(box.balls)
            for name, value in [*box.assigned.items(), *zip(bounds, values, strict=False)]:
                require(value > 0, f"'{name}' is not positive in state {number}")
            backward.update(n for n, x in zip(one_way, values[len(bounds) :], strict=True) if x < 0)
    return WitnessProof(
        encloser.setting, boxes, [name for name in one_way if name in backward], reverses
    )

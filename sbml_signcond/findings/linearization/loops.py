"""What is proven of a loop: a set of variables that is unstable while all others are held."""

from collections.abc import Collection, Sequence

from flint import arb

from sbml_signcond.findings.linearization.evidence import LoopLink
from sbml_signcond.proofs.enclosure import combined
from sbml_signcond.proofs.stability import Jacobian, inertia
from sbml_signcond.system import real


def is_unstable_alone(jacobian: Jacobian, loop: Collection[int]) -> bool:
    """Whether the inertia test proves a growing eigenvalue in the loop's part of the Jacobian."""
    found = inertia(jacobian.part(loop))
    return found is not None and found.growing > 0


def links(jacobian: Jacobian, loop: Sequence[int]) -> list[LoopLink]:
    """How the variables of a loop act on each other. That one merely decays is left out."""
    setting, part, found = jacobian.setting, jacobian.part(loop), []
    ids, flows = setting.system.ids, setting.system.flows
    acting = {number for index in loop for number in setting.rows[index]}
    slopes = {number: combined(jacobian.box.slopes[number], jacobian.lift) for number in acting}
    for cause in loop:
        for effect in (index for index in loop if cause in part[index]):
            entry = part[effect][cause]
            sign = 1 if entry > 0 else -1 if entry < 0 and cause != effect else 0
            reactions = [
                flows[number].id
                for number, count in sorted(setting.rows[effect].items())
                if sign * real.ball(count) * slopes[number].get(cause, arb(0)) > 0
            ]
            if reactions:
                found.append(LoopLink(ids[cause], ids[effect], sign, reactions))
    return found

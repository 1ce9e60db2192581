"""The check of a note which says that the flow stays in the domain of the verdict.

The domain is where some differences, such as `N - I`, are positive.
"""

from flint import arb

from sbml_signcond.network.normal.coverage import invariance
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.proofs.agreement import BITS
from sbml_signcond.proofs.claims import Claim, given
from sbml_signcond.results.record import Record
from sbml_signcond.system import System, real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.graph import Node
from sbml_signcond.verdicts import checker

# Two distances from the edge of the domain, at which the flow is probed.
_NEAR, _NEARER = 1e-30, 1e-60


def is_promised(record: Record) -> bool:
    """Whether its note on the domain names no difference that is, or may turn, negative."""
    notes = (note.data for note in record.caveats if note.code == "domain" and note.data)
    return any(not (data.get("negative") or data.get("leaking")) for data in notes)


def claim(record: Record, suffix: str = "") -> Claim:
    """For a model or for one of its parts, which `suffix` adds to the name of the claim."""
    network = checker.load_network(given(record.network, "the network"), "", record.system)
    return _invariance(f"domain{suffix}", network.system, network.reading)


def differences(system: System) -> dict[str, Node]:
    """What must be positive in the domain, by its text."""
    return {text: node for text, node in system.assigned.items() if node.op != "named"}


def _invariance(name: str, system: System, reading: tuple[str, ...]) -> Claim:
    """Prove it again. If that fails, the claim is false only where the flow is seen to leave."""
    stated, form = differences(system), NormalForm(system, reading)
    rules = form.expansion.differences.domain if form.rates else []
    is_same = stated.keys() == {form.expansion.factoring.text(rule.index) for rule in rules}
    if is_same and all(invariance.keeps_positive(form, rule) for rule in rules):
        return Claim(name, True, "each term that lowers one of its differences vanishes with it")
    for text, node in stated.items():
        if _crosses_edge(system, node):
            return Claim(
                name, False, f"the flow does not stay in it: {text} falls where it is zero"
            )
    return Claim(name, None, "it is no longer shown that the flow stays in it")


def _crosses_edge(system: System, difference: Node) -> bool:
    """Whether a linear difference keeps falling as one initial value moves up to its edge."""
    bound, derivatives = (
        Balls(nodes, system.ids, system.values) for nodes in ([difference], system.derivatives)
    )
    with real.precision(BITS):
        start = [real.ball(variable.initial or 0) for variable in system.variables]
        (value,), (slopes,) = bound.gradients(start)

        def rise(index: int, distance: float) -> arb:
            point = list(start)
            point[index] = (start[index] - (value - distance) / slopes[index]).mid()
            rates = derivatives.values(point)
            total = sum((slope * rates[i] for i, slope in slopes.items()), arb(0))
            return total if point[index] > 0 else arb(0)

        return any(rise(index, _NEARER) < rise(index, _NEAR) / 2 < 0 for index in slopes)

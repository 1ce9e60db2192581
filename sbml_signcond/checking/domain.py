"""The checks of what a result's notes say about its domain."""

from collections.abc import Iterator
from functools import partial

from flint import arb

from sbml_signcond.network import Network
from sbml_signcond.network.normal.coverage import invariance
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.proofs.agreement import BITS
from sbml_signcond.proofs.claims import Claim, attempt, given, require
from sbml_signcond.proofs.region import PositiveRegion
from sbml_signcond.results.record import Record
from sbml_signcond.system import System, real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.graph import Node
from sbml_signcond.verdicts import checker

# A result holds this promise only as text.
_PROMISE = "the model is shown never to turn any of these negative"
_NEAR, _NEARER = 1e-30, 1e-60


def claims(record: Record, network: Network) -> Iterator[Claim]:
    if record.states is not None and not record.is_earlier and PositiveRegion(network).restrictions:
        yield attempt("restricted_count", partial(_check_note, record))
    if any(note.code == "domain" and _PROMISE in note.message for note in record.caveats):
        yield _invariance("domain", network.system, network.reading)
    for number, core in enumerate(record.cores or (), 1):
        if core.network and _PROMISE in core.caveats.get("domain", ""):
            own = checker.load_network(core.network, "", core.system)
            yield _invariance(f"domain of core {number}", own.system, own.reading)


def excused(claim: Claim, record: Record, network: Network) -> Claim:
    """A check that derives the network again cannot follow an earlier, needless domain."""
    if claim.ok is not False or not (record.is_earlier and network.domain):
        return claim
    if (
        _domain(NormalForm(network.system, network.reading).network.system).keys()
        == _domain(network.system).keys()
    ):
        return claim
    return Claim(claim.name, None, "it rests on a domain that a new run would not take")


def _domain(system: System) -> dict[str, Node]:
    return {text: node for text, node in system.assigned.items() if node.op != "named"}


def _check_note(record: Record) -> str:
    stored = given(record.stored, "stored")
    require(stored.restrictions, "the restrictions of the count are missing")
    is_limited = stored.limits_count(record.states or ())
    require(is_limited == ("restricted_count" in record.notes), "the note does not fit the states")
    return "the note is there" if is_limited else "no restriction limits the count"


def _invariance(name: str, system: System, reading: tuple[str, ...]) -> Claim:
    """Version 0.2.0 took every term with a difference as a factor to vanish with it."""
    stated, form = _domain(system), NormalForm(system, reading)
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

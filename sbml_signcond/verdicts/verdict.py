"""Which verdict the evidence supports. The search and the checker both ask here."""

from sbml_signcond.base.vocabulary import Verdict
from sbml_signcond.network import Network
from sbml_signcond.verdicts.entry import Fact, Shape
from sbml_signcond.verdicts.table import Evidence


def proof_of(fact: Fact, shape: Shape, evidence: Evidence) -> str | None:
    """The first test that holds and proves this."""
    proofs = (name for name, e in evidence.items() if e.holds and fact in e.proves(shape))
    return next(proofs, None)


def uniqueness(shape: Shape, evidence: Evidence) -> str | None:
    """The test that shows at most one steady state in each class."""
    return proof_of("at_most_one", shape, evidence)


def existence(shape: Shape, evidence: Evidence) -> str | None:
    """The test that shows exactly one."""
    return proof_of("exactly_one", shape, evidence) or (
        uniqueness(shape, evidence) and proof_of("at_least_one", shape, evidence)
    )


def is_regular(evidence: Evidence) -> bool:
    """Whether `none` and `degenerate` are ruled out, as the later tests assume."""
    tests = (evidence.monotone_quantity, evidence.singular_jacobian)
    return all(entry is not None and entry.holds is False for entry in tests)


def conclude(network: Network, evidence: Evidence) -> tuple[Verdict, str | None]:
    """The verdict and the test that gives it."""
    if method := proof_of("none", network, evidence):
        return "none", method
    if evidence.monotone_quantity is None or evidence.monotone_quantity.holds is None:
        return "unknown", None
    if method := proof_of("degenerate", network, evidence):
        return "degenerate", method
    if is_regular(evidence):
        # The one steady state might make an assigned species negative.
        if (method := existence(network, evidence)) and not network.guards:
            return "exactly_one", method
        if method := uniqueness(network, evidence) or method:
            return "at_most_one", method
    if method := proof_of("at_most_one_as_written", network, evidence):
        return "at_most_one", method
    method = proof_of("multiple", network, evidence)
    return ("multiple" if method else "unknown"), method


def grounds(shape: Shape, evidence: Evidence, method: str | None) -> list[str]:
    """The tests that a verdict by this method rests on."""
    if method is None or (entry := evidence.get(method)) is None:
        return []
    first = uniqueness(shape, evidence) if "at_least_one" in entry.proves(shape) else None
    return [first, method] if first else [method]

"""Persistence, by one query for a siphon that no conservation law protects."""

from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.persistence.evidence import Persistence, formula, obstacle
from sbml_signcond.network import Network
from sbml_signcond.proofs.labels import ids
from sbml_signcond.proofs.queries import OutOfStepsError, SetQuery
from sbml_signcond.verdicts.work import FIRST_STEPS


def search(context: SearchContext) -> None:
    with context.step("The test for persistence"):
        context.record.persistence = decide(context.network)


def decide(network: Network) -> Persistence:
    if why := obstacle(network):
        return Persistence(False, why)
    try:
        siphon = SetQuery(formula(network), range(len(network.variables)), FIRST_STEPS).minimal()
    except OutOfStepsError:
        return Persistence(False, "the search used up its steps")
    if siphon is None:
        return Persistence(True)
    why = "nothing refills a set of species once it is empty, and no conserved total protects it"
    return Persistence(False, why, ids(network, siphon))

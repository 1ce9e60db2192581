"""Persistence, by one query for a siphon that no conservation law protects."""

from sbml_signcond.conditions.queries import OutOfStepsError, SetQuery
from sbml_signcond.conditions.work import FIRST_STEPS
from sbml_signcond.evidence.cores import ids
from sbml_signcond.evidence.persistence import Persistence, formula, obstacle
from sbml_signcond.network import Network


def search(network: Network) -> Persistence:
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

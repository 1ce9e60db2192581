"""The paper's four conditions on the two subspaces of a network."""

from functools import partial

from sbml_signcond import conditions, deadline
from sbml_signcond.errors import UndecidedError
from sbml_signcond.verdicts.sign_conditions.evidence import Failure, SignCondition
from sbml_signcond.verdicts.theorems import PAPER
from sbml_signcond.verdicts.work import Work

_MEANINGS = {
    "closure": "Each sign vector of S lies below a sign vector of the kinetic-order subspace.",
    "uniqueness": "S shares no nonzero sign vector with the kinetic-order subspace's complement.",
    "face": "Each nonnegative sign vector of the kinetic-order subspace's complement lies above "
    "that of a nonnegative conservation law.",
    "nondegeneracy": "The pair of S and the kinetic-order subspace is nondegenerate.",
}


def search(work: Work) -> SignCondition:
    name, network = work.test, work.network
    entry = partial(SignCondition, title=f"{name.capitalize()} condition", source=PAPER)
    if network.kinetics == "mass_action":
        return entry(holds=True, summary="It holds, as the two subspaces are equal.")
    try:
        # The verdict rarely needs these conditions, so they must leave it time.
        with deadline.limit(deadline.remaining() / 5):
            finding = getattr(conditions, name)(network.S, network.S_tilde)
    except UndecidedError as error:
        deadline.check()
        return entry(holds=None, summary=error.message)
    if finding.holds:
        return entry(holds=True, summary=_MEANINGS[name])
    summary = "It fails, as u in S and z orthogonal to the kinetic-order subspace show."
    return entry(holds=False, summary=summary, failure=Failure.of(finding.evidence))

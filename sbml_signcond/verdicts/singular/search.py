"""Almost never a steady state: the Jacobian is singular on S wherever there is one."""

from functools import partial
from random import Random

from sbml_signcond.verdicts.singular import evidence
from sbml_signcond.verdicts.singular.evidence import SingularJacobian
from sbml_signcond.verdicts.work import Work

_REGULAR = "The Jacobian is regular at a random point, so the model is not shown to be degenerate."
_TIED = (
    "At every steady state, the model can be shifted in some direction without being pulled back "
    "at first order (the Jacobian is singular). Such a model typically has a whole line of steady "
    "states if certain rates balance exactly, and none otherwise. The file ties those rates to "
    "each other, and it was not decided whether they balance."
)


def search(work: Work) -> SingularJacobian:
    source = "Sard's theorem and the Schwartz-Zippel lemma"
    entry = partial(SingularJacobian, title="Singular Jacobian", source=source)
    network, random = work.network, Random(0)
    if network.unsure:
        return entry(holds=False, summary="The test does not apply where rates may be zero.")
    if evidence.is_regular_somewhere(network, random):
        return entry(holds=False, summary=_REGULAR)
    degree = evidence.degree(network)
    if degree is None:
        summary = "The Jacobian seems singular, but the rates are too complex to confirm that."
        return entry(holds=None, summary=summary)
    if not evidence.is_singular_at_random(network, random):
        return entry(holds=False, summary=_REGULAR)
    if not network.independent or network.has_cells:
        return entry(holds=None, summary=_TIED)
    bound = evidence.error_bound(degree)
    return entry(
        holds=True,
        summary=f"The Jacobian is exactly singular on S at {evidence.POINTS} random points. "
        f"The chance of that, were it not singular at every steady state, is below {bound}.",
        points=evidence.POINTS,
        degree=degree,
        error_bound=bound,
    )

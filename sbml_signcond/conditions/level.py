"""At most one steady state in a class: the level test."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from sbml_signcond.conditions.refinement import Refinement, violations
from sbml_signcond.conditions.work import Work
from sbml_signcond.evidence.balances import Level
from sbml_signcond.evidence.formulas import LevelFormula
from sbml_signcond.evidence.labels import labelled
from sbml_signcond.network import Network
from sbml_signcond.signs import sparse
from sbml_signcond.signs.cones import Cone

_SUMMARIES = {
    True: "No pattern of ratios between two steady states fits all balances, so no class has two.",
    False: "One pattern of ratios between two states fits all balances. It is only a candidate.",
    None: "The search used up its steps.",
}


class LevelTest(Refinement):
    def __init__(self, network: Network, cone: Cone) -> None:
        super().__init__(LevelFormula(network), cone)

    def refine(self, variables: Sequence[int], terms: Sequence[Any]) -> None:
        """By Minty's lemma, sign(w - L) is a sign vector of the kernel unless a vector fits it.

        Levels between two values of w need no check: their sign vectors are compositions.
        """
        patterns = ([(w > at) - (w < at) or None for w in terms] for at in sorted(set(terms)))
        self.add(violations(self.cone, patterns))


def search(work: Work) -> Level:
    network, test = work.network, work.kept(LevelTest)
    test.run(work.steps)
    entry = partial(
        Level,
        title="Level test",
        holds=test.refuted,
        summary=_SUMMARIES[test.refuted],
        source="Minty's lemma, applied to every level of the flux ratios",
    )
    if test.refuted:
        return entry(vectors=[labelled(network.term_ids, vector) for vector in test.vectors])
    if test.refuted is None:
        return entry()
    return entry(candidate=labelled(network.species, sparse.of(test.solution)))

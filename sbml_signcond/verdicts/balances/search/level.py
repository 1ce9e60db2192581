"""At most one steady state in a class: the level test."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.proofs.labels import labelled
from sbml_signcond.signs import sparse
from sbml_signcond.signs.cones import Cone, Pattern
from sbml_signcond.verdicts.balances.evidence import Level, compared
from sbml_signcond.verdicts.balances.formulas import LevelFormula
from sbml_signcond.verdicts.balances.search import stages
from sbml_signcond.verdicts.balances.search.intermediates import merged_first
from sbml_signcond.verdicts.balances.search.refinement import Refinement, violations
from sbml_signcond.verdicts.work import FIRST_STEPS, LARGE, Work

_MOST_DROPPED = 6
_PUT_OFF = "The network is large, so the search for a witness came first."
_SUMMARIES = {
    True: "No pattern of ratios between two steady states fits all balances, so no class has two.",
    False: "One pattern of ratios between two states fits all balances. It is only a candidate.",
    None: "The search used up its steps.",
}


class LevelTest(Refinement):
    """Looks for the sign pattern of a difference between two steady states of one class."""

    def __init__(self, network: Network, cone: Cone) -> None:
        import z3

        super().__init__(formula := LevelFormula(network), cone)
        self.used: list[tuple[int, int]] = []
        self._switches: dict[tuple[int, int], Any] = {}
        for pair, claim in formula.relations.items():
            if compared(network, pair):
                name = f"r{len(self._switches)}"
                self._switches[pair] = z3.Bool(name, self._context)
                self._pending.append(f"(declare-fun {name} () Bool)(assert (=> {name} {claim}))\n")
            else:
                self.used.append(pair)
                self._pending.append(f"(assert {claim})\n")
        self._assumed = list(self._switches.values())

    def settle_relations(self) -> None:
        """After a proof, drop what relations a few more steps allow, as each holds values."""
        needed = self._core()
        for dropped in [
            set(needed),
            *({pair} for pair in needed[:_MOST_DROPPED] if len(needed) > 1),
        ]:
            if not dropped.isdisjoint(needed):
                self._assumed = [self._switches[pair] for pair in needed if pair not in dropped]
                self.refuted = None
                self.run(
                    self._spent + deadline.budget(FIRST_STEPS) // (1 if len(dropped) > 1 else 3)
                )
                needed = self._core() if self.refuted else needed
        self.refuted, self.used = True, sorted({*self.used, *needed})

    def _core(self) -> list[tuple[int, int]]:
        names = {str(switch) for switch in self._solver.unsat_core()} if self._assumed else set()
        return [pair for pair, switch in self._switches.items() if names and str(switch) in names]

    def refine(self, variables: Sequence[int], terms: Sequence[Any]) -> None:
        self.add(violations(self.cone, _levels(terms)))


def _signs(values: Sequence[Any], level: Any = 0) -> Pattern:
    return [(value > level) - (value < level) or None for value in values]


def _levels(terms: Sequence[Any]) -> Iterator[Pattern]:
    """By Minty's lemma, sign(w - L) is a sign vector of the kernel unless a vector fits it.

    Levels between two values of w need no check: their sign vectors are compositions.
    """
    return (_signs(terms, level) for level in sorted(set(terms)))


def search(work: Work) -> Level:
    return merged_first(work, _search)


def _search(work: Work) -> Level:
    source = "Minty's lemma, applied to every level of the flux ratios"
    network, entry = work.network, partial(Level, title="Level test", source=source)
    if work.evidence.level_test is None and (
        proof := stages.prove(work, LevelFormula(network), _levels, lambda mu: [_signs(mu)])
    ):
        return entry(holds=True, summary=_SUMMARIES[True], stages=proof, relations=[])
    if len(network.variables) > LARGE and work.steps < FIRST_STEPS:
        return entry(holds=None, summary=_PUT_OFF)
    test = work.kept(LevelTest)
    test.run(work.steps)
    if test.refuted:
        test.settle_relations()
    entry = partial(entry, holds=test.refuted, summary=_SUMMARIES[test.refuted])
    if test.refuted:
        return entry(
            vectors=[labelled(network.term_ids, vector) for vector in test.vectors],
            relations=[[network.factor_keys[i] for i in pair] for pair in test.used],
        )
    if test.refuted is None:
        return entry()
    return entry(candidate=labelled(network.species, sparse.of(test.solution)))

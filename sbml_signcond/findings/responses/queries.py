"""Asks the solver which of many variables keep one sign, in a few queries for all of them."""

from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from functools import cached_property

from sbml_signcond import deadline
from sbml_signcond.findings.responses.deduction import IndexedImplication
from sbml_signcond.findings.responses.equations import Layer, ResponseEquations
from sbml_signcond.findings.responses.formula import ResponseFormula
from sbml_signcond.signs import sparse
from sbml_signcond.signs.cones import Cone, fits
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.balances.search.refinement import Session

# In z3's own count of steps: for one question, and for all of a model.
_STEPS_OF_A_QUESTION, _ALL_STEPS = 1_500_000, 40_000_000


class Subsystem:
    """The equations of some layers, and the combinations of their balances found useful so far."""

    def __init__(self, equations: ResponseEquations, layers: Sequence[Layer]) -> None:
        self._network = equations.network
        self._rows = [row for layer in layers for row in layer.balances]
        self.laws = sorted(number for layer in layers for number in layer.laws)
        self.reads = set().union(*(layer.reads for layer in layers))
        self._terms = sorted(set().union(*self._rows))
        implied = self._network.rows if len(self._rows) == self._network.rank else ()
        vectors = [*self._rows, *implied, *sparse.reduced(self._rows).values()]
        self.balances = list({_sides(v): sparse.primitive(v) for v in vectors if v}.values())
        self._possible: set[tuple[int | None, ...]] = set()

    @cached_property
    def _cone(self) -> Cone:
        places = {j: place for place, j in enumerate(self._terms)}
        return Cone([{places[j]: x for j, x in row.items()} for row in self._rows], len(places))

    def refine(self, solution: Mapping[int, int]) -> list[Sparse]:
        """New balances that rule the solution out, by Minty's lemma at each level of the terms."""
        rates = (self._network.terms[j].rate.powers for j in self._terms)
        changes = [sum(power * solution.get(i, 0) for i, power in powers) for powers in rates]
        found: list[Sparse] = []
        for level in sorted(set(changes)):
            pattern = tuple((x > level) - (x < level) or None for x in changes)
            if pattern in self._possible or any(fits(vector, pattern) for vector in found):
                continue
            if any(pattern) and (vector := self._cone.conforming(pattern)):
                found.append(vector)
            else:
                self._possible.add(pattern)
        vectors = [{self._terms[place]: x for place, x in vector.items()} for vector in found]
        self.balances += vectors
        return vectors


def _sides(vector: Sparse) -> frozenset[frozenset[int]]:
    """All that the formula reads of a balance."""
    return frozenset(frozenset(j for j, x in vector.items() if x * s > 0) for s in (1, -1))


class _ResponseQuery(Session):
    """One formula, to which ever narrower denials are added."""

    def __init__(
        self, text: str, formula: ResponseFormula, moving: Sequence[int], earlier: Session | None
    ) -> None:
        super().__init__(text, (formula.names[index] for index in moving), earlier)
        self._formula, self._moving = formula, moving
        self._limit = self._spent + deadline.budget(_STEPS_OF_A_QUESTION)
        self.gave_up = False

    @property
    def steps(self) -> int:
        """Those of all queries so far."""
        return self._spent

    def signs(self, part: Subsystem, denial: str = "") -> dict[int, int] | None:
        """Those of a solution that no balance excludes. None if there is none, or it gave up."""
        self._pending.append(denial)
        while self._spent < self._limit:
            answer = self._check(self._limit - self._spent)
            if answer == "unsat":
                return None
            if answer == "sat":
                solution = dict(zip(self._moving, self._values(), strict=True))
                if not (vectors := part.refine(solution)):
                    return {index: (x > 0) - (x < 0) for index, x in solution.items()}
                self._pending += map(self._formula.balance, vectors)
        self.gave_up = True
        return None


class Questioner:
    """Collects proven `implications`. If it `gave_up`, some question ran out of steps."""

    def __init__(self, equations: ResponseEquations) -> None:
        self._equations, self._formula = equations, ResponseFormula(equations)
        self._last: _ResponseQuery | None = None
        self.implications: list[IndexedImplication] = []
        self.gave_up = False

    def _query(
        self,
        part: Subsystem,
        raised: int | None,
        zeros: Set[int],
        premise: str,
        more: Iterable[int] = (),
    ) -> _ResponseQuery | None:
        if self._last and self._last.steps > deadline.budget(_ALL_STEPS):
            self.gave_up = True
            return None
        unknowns = part.reads.union(more, [] if raised is None else [raised])
        moving = self._formula.moving(unknowns, raised, zeros)
        text = self._formula.equations(unknowns, moving, part.balances, part.laws) + premise
        self._last = _ResponseQuery(text, self._formula, moving, self._last)
        return self._last

    def _surviving(
        self, query: _ResponseQuery, part: Subsystem, signs: dict[int, int], by_cofactor: bool
    ) -> dict[int, int]:
        """Each counterexample drops all the candidates that it refutes, until there is none."""
        while signs:
            if (other := query.signs(part, self._formula.denial(signs, by_cofactor))) is None:
                break
            if by_cofactor:
                signs = {i: sign for i, sign in signs.items() if other.get(i, 0)}
            else:
                signs = {i: sign for i, sign in signs.items() if other.get(i, 0) == sign}
        self.gave_up |= query.gave_up
        return {} if query.gave_up else signs

    def fixed_signs(
        self,
        part: Subsystem,
        raised: int | None,
        given: Mapping[int, int],
        asked: Collection[int],
        uses: Sequence[IndexedImplication] = (),
    ) -> dict[int, int]:
        """Those of the `asked` variables that have one sign in all solutions."""
        zeros = {index for index, sign in given.items() if not sign}
        nonzero = {index: sign for index, sign in given.items() if sign}
        premise = self._formula.assuming(raised, nonzero) + self._formula.premises(uses)
        named = {*given, *asked}.union(*(item.variables for item in uses))
        if not (asked and (query := self._query(part, raised, zeros, premise, named))):
            return {}
        first = query.signs(part)
        candidates = {} if first is None else {index: first.get(index, 0) for index in asked}
        if signs := self._surviving(query, part, candidates, by_cofactor=False):
            balances = list(part.balances)
            self.implications.append(
                IndexedImplication(signs, balances, part.laws, raised, given, uses=uses)
            )
        return signs

    def always_critical(self, whole: Subsystem) -> set[int]:
        """The variables that move in each null vector of a Jacobian. Empty if there is none."""
        query = self._query(whole, None, set(), self._formula.nonzero(None))
        if not (query and (first := query.signs(whole))):
            return set()
        moved = {i: sign for i, sign in first.items() if sign and i < self._equations.size}
        return set(self._surviving(query, whole, moved, by_cofactor=True))

    def prove_by_cofactor(self, whole: Subsystem, raised: int, signs: dict[int, int]) -> None:
        """Keep those `signs` of a stable Jacobian's responses whose cofactors never vanish."""
        query = self._query(whole, raised, set(), self._formula.nonzero(raised)) if signs else None
        if query and (kept := self._surviving(query, whole, signs, by_cofactor=True)):
            balances = list(whole.balances)
            self.implications.append(
                IndexedImplication(kept, balances, whole.laws, raised, by_cofactor=True)
            )

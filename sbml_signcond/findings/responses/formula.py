"""The level test for responses, as formulas of linear real arithmetic in SMT-LIB.

`m0`, `m1`, ... are the changes of the logarithms of the variables, the inputs and the factors.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set

from sbml_signcond.findings.responses.deduction import IndexedImplication
from sbml_signcond.findings.responses.equations import ResponseEquations
from sbml_signcond.network.pruning import reached
from sbml_signcond.signs import smt
from sbml_signcond.signs.sparse import Sparse, linear_text
from sbml_signcond.verdicts.balances.formulas import LevelFormula

_RELATIONS = {1: ">", 0: "=", -1: "<"}


class ResponseFormula(LevelFormula):
    """The response at any member of the family of Jacobians is a solution of these formulas."""

    def __init__(self, equations: ResponseEquations) -> None:
        super().__init__(network := equations.network)
        self._equations = equations
        size = len(network.variables)
        self._behind = [{index} for index in range(size)]
        self._behind += [
            {i for i in reached(network, f.parts) if i < size} for f in network.factors
        ]

    def has_sign(self, index: int, sign: int) -> str:
        return f"({_RELATIONS[sign]} {self.names[index]} 0.0)"

    def moving(self, unknowns: Set[int], raised: int | None, zeros: Set[int]) -> list[int]:
        """Those of the unknowns that need not be zero."""
        size = self._equations.size
        sources = {i for i in unknowns if i < size and i not in zeros} | {raised}
        return sorted(i for i in unknowns if not sources.isdisjoint(self._behind[i]))

    def equations(
        self,
        unknowns: Set[int],
        moving: Sequence[int],
        balances: Iterable[Sparse],
        laws: Collection[int],
    ) -> str:
        """The `unknowns` include all that the equations read."""
        resting = sorted(unknowns - set(moving))
        lines = [f"(define-fun {self.names[index]} () Real 0.0)\n" for index in resting]
        lines += [self.part(moving), *map(self.balance, balances)]
        return "".join([*lines, *self._totals(laws, set(moving))])

    def _totals(self, numbers: Collection[int], moving: Set[int]) -> Iterator[str]:
        """`u` is the change of an amount at the steady state, and `t` that at the start."""
        equations = self._equations
        laws = [equations.laws[number] for number in numbers]
        changes = {}
        for index in sorted(set().union(*laws)):
            share, dose = equations.shares[index], equations.inputs[equations.species[index]]
            parts = []
            for letter, sign, powers in (("u", 1, {index: 1, **share.now}), ("t", -1, share.start)):
                if powers := {i: power for i, power in powers.items() if i in moving}:
                    name, change = f"{letter}{index}", linear_text(powers, self.names)
                    claim = smt.all_of(f"(= ({r} {name} 0.0) ({r} {change} 0.0))" for r in "<>")
                    if letter == "t" and share.may_be_empty and dose not in moving:
                        claim = f"(or {claim} (= {name} 0.0))"
                    yield f"(declare-fun {name} () Real)\n(assert {claim})\n"
                    parts.append(name if sign > 0 else f"(- {name})")
            changes[index] = smt.total(parts)
        for law in laws:
            total = smt.total(f"(* {smt.number(y)} {changes[i]})" for i, y in law.items())
            yield f"(assert (= {total} 0.0))\n"

    def assuming(self, raised: int | None, given: Mapping[int, int]) -> str:
        """The input rises, and the variables respond with the `given` signs."""
        claims = [self.has_sign(index, sign) for index, sign in given.items()]
        claims += [] if raised is None else [f"(= {self.names[raised]} 1.0)"]
        return f"(assert {smt.all_of(claims)})\n"

    def premises(self, implications: Iterable[IndexedImplication]) -> str:
        def holding(signs: Mapping[int, int]) -> str:
            return smt.all_of(self.has_sign(*pair) for pair in signs.items())

        return "".join(
            f"(assert (=> {holding(x.given)} {holding(x.then)}))\n" for x in implications
        )

    def nonzero(self, raised: int | None) -> str:
        """Any nonzero solution will do, also one that a singular Jacobian allows without the input.

        The negative of a solution is one too, so something may be taken to rise.
        """
        rising = [*range(self._equations.size), *([] if raised is None else [raised])]
        return f"(assert {smt.any_of(self.has_sign(index, 1) for index in rising)})\n"

    def denial(self, signs: Mapping[int, int], by_cofactor: bool) -> str:
        """Some variable lacks its sign. For a proof `by_cofactor`, some variable is zero."""
        if by_cofactor:
            return f"(assert {smt.any_of(self.has_sign(index, 0) for index in signs)})\n"
        return f"(assert (not {smt.all_of(self.has_sign(*pair) for pair in signs.items())}))\n"

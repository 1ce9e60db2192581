"""The level test and the escape test as formulas of linear real arithmetic, in SMT-LIB.

`m0`, `m1`, ... belong to the factors, variables first. In the level test each is the difference
of the factor's logarithm between two steady states; in the escape test, its rate of growth.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import count, pairwise

from sbml_signcond.network import Network
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.terms import (
    Difference,
    Exponential,
    Factor,
    Function,
    Opaque,
    Powers,
    Product,
    Sum,
)
from sbml_signcond.proofs.agreement import has_interior
from sbml_signcond.signs import smt
from sbml_signcond.signs.sparse import Sparse, linear_text
from sbml_signcond.system import real


def _distinct(items: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(items))


def _mean(value: str, items: Sequence[str]) -> str:
    """`value` equals all the items, or lies strictly between two."""
    if len(items) < 2:
        return smt.any_of(f"(= {value} {item})" for item in items)
    above = smt.any_of(f"(> {value} {item})" for item in items)
    below = smt.any_of(f"(< {value} {item})" for item in items)
    return f"(= {above} {below})"


def _maximum(value: str, items: Sequence[str]) -> str:
    bounds = smt.all_of(f"(>= {value} {item})" for item in items)
    return f"(and {bounds} {smt.any_of(f'(<= {value} {item})' for item in items)})"


def _same_sign(first: str, second: str) -> str:
    return f"(and (= (> {first} 0.0) (> {second} 0.0)) (= (< {first} 0.0) (< {second} 0.0)))"


class Formula:
    """Text that grows by one assertion for each vector."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.names = smt.names("m", len(network.variables) + len(network.factors))
        self.variables = self.names[: len(network.variables)]
        self._terms = [linear_text(dict(term.rate.powers), self.names) for term in network.terms]
        self._numbers = count()

    def start(self) -> str:
        raise NotImplementedError

    def relate(self, value: str, items: Sequence[str]) -> str:
        raise NotImplementedError

    def law(self, vector: Sparse) -> str:
        """What a conservation law says about the variables."""
        raise NotImplementedError

    @property
    def leaving(self) -> list[int]:
        """The formula asks for a solution in which one of these is not zero."""
        return list(range(len(self.variables)))

    def part(self, indices: Sequence[int]) -> str:
        """These unknowns and what defines them. They include all that their factors read."""
        return _text(smt.declare(self.names[i] for i in indices), []) + self._factors(indices)

    def balance(self, vector: Sparse) -> str:
        """What a vector of the row space of N says about the terms."""
        return self._meet(*_sides(vector, self._terms))

    def _meet(self, first: list[str], second: list[str]) -> str:
        first, second = sorted((_distinct(first), _distinct(second)), key=len)
        if len(first) == 1:
            return f"(assert {self.relate(first[0], second)})\n"
        level = f"l{next(self._numbers)}"
        both = f"(and {self.relate(level, first)} {self.relate(level, second)})"
        return f"(declare-fun {level} () Real)\n(assert {both})\n"

    def _differences(self, parts: Iterable[Product]) -> list[str]:
        return [linear_text(dict(part.powers), self.names) for part in parts]

    def _factors(self, indices: Iterable[int]) -> str:
        size, lines = len(self.variables), []
        for index in (i for i in indices if i >= size):
            name, factor = self.names[index], self.network.factors[index - size]
            if isinstance(factor, Difference):
                above, below = map(self._differences, factor.sides)
                lines.append(self._meet(above, [name, *below]))
                continue
            parts = self._differences(factor.parts)
            is_sum = isinstance(factor, Sum)
            claim = (
                self.relate(name, _distinct(parts)) if is_sum else _function(name, factor, parts)
            )
            lines.append(f"(assert {claim})\n")
        return "".join(lines)


def _function(value: str, factor: Factor, arguments: list[str]) -> str:
    """What the differences of its arguments say of a function's."""
    if isinstance(factor, Exponential):
        return _same_sign(value, arguments[0])
    if not isinstance(factor, Function):
        return f"(=> {smt.all_of(f'(= {x} 0.0)' for x in arguments)} (= {value} 0.0))"
    if not (directions := FUNCTIONS[factor.kind].directions):
        return smt.all_of(
            smt.any_of(f"({side} {value} {x})" for x in arguments) for side in ("<=", ">=")
        )
    signed = [x if way > 0 else f"(- {x})" for x, way in zip(arguments, directions, strict=True)]
    rises, falls = (smt.any_of(f"({side} {x} 0.0)" for x in signed) for side in "><")
    return (
        f"(and (=> (not {falls}) (and (>= {value} 0.0) (= {rises} (> {value} 0.0))))"
        f" (=> (not {rises}) (and (<= {value} 0.0) (= {falls} (< {value} 0.0)))))"
    )


def _sides(vector: Sparse, names: Sequence[str]) -> tuple[list[str], list[str]]:
    entries = sorted(vector.items())
    return [names[j] for j, c in entries if c > 0], [names[j] for j, c in entries if c < 0]


def _text(lines: list[str], claims: list[str]) -> str:
    return "\n".join([*lines, *(f"(assert {claim})" for claim in claims)]) + "\n"


class LevelFormula(Formula):
    """Satisfiable if one class can hold two steady states. `u0`, ... is their difference."""

    def relate(self, value: str, items: Sequence[str]) -> str:
        return _mean(value, items)

    def start(self) -> str:
        laws, u = self.network.invariants, smt.names("u", len(self.variables))
        bound = sorted(set().union(*laws))
        # Swapping the two states changes every sign, so some variable may be taken to rise.
        claims = [smt.any_of(f"(> {name} 0.0)" for name in self.variables)]
        claims += [_same_sign(self.variables[i], u[i]) for i in bound]
        claims += [f"(= {linear_text(law, u)} 0.0)" for law in laws]
        return _text(smt.declare(self.names + [u[i] for i in bound]), claims) + self._factors(
            range(len(self.names))
        )

    def law(self, vector: Sparse) -> str:
        """If one part of a conserved sum rises, another falls. `start` implies this."""
        first, second = _sides(vector, self.variables)
        return f"(assert {_mean('0.0', [*first, *(f'(- {name})' for name in second)])})\n"

    @cached_property
    def relations(self) -> dict[tuple[int, int], str]:
        """What the stored constants say of pairs of factors, by their numbers.

        Equal factors change alike. With a < b, (a P + Q) / (b P + Q) rises with Q / P.
        """
        names, found = self.names, {}
        first: dict[object, int] = {}
        same = list(range(len(names)))
        pairs: dict[tuple[Powers, ...], list[tuple[Fraction, int]]] = {}
        for index, factor in enumerate(self.network.factors, len(self.variables)):
            powers = tuple(
                tuple(sorted((same[i], e) for i, e in part.powers)) for part in factor.parts
            )
            constants = tuple(part.constant for part in factor.parts)
            kind = factor.kind if isinstance(factor, Function) else type(factor)
            if not isinstance(factor, Opaque):
                same[index] = first.setdefault((kind, powers, constants), index)
            if same[index] != index:
                found[same[index], index] = f"(= {names[same[index]]} {names[index]})"
            elif (
                kind is Sum
                and len(powers) == 2
                and isinstance(r := constants[0] / constants[1], Fraction)
            ):
                pairs.setdefault(tuple(part.powers for part in factor.parts), []).append((r, index))
        for parts, group in pairs.items():
            p, q = (linear_text(dict(powers), names) for powers in parts)
            for (a, lower), (b, higher) in pairwise(sorted(group)):
                if a < b:
                    change = f"(- {names[lower]} {names[higher]})"
                    found[lower, higher] = _same_sign(change, f"(- {q} {p})")
        return found


class EscapeFormula(Formula):
    """Satisfiable if steady states can run off while rate constants and class stay bounded."""

    def relate(self, value: str, items: Sequence[str]) -> str:
        return _maximum(value, items)

    def start(self) -> str:
        if obstacle := self.obstacle(self.network):
            raise ValueError(f"the escape test does not apply: {obstacle}")
        moves = smt.any_of(f"({side} {self.names[i]} 0.0)" for i in self.leaving for side in "<>")
        return _text(smt.declare(self.names), [moves]) + self._factors(range(len(self.names)))

    @property
    def leaving(self) -> list[int]:
        # A state can also leave through the edge of the domain.
        return [*range(len(self.variables)), *self.network.domain]

    @staticmethod
    def obstacle(network: Network) -> str | None:
        if not all(isinstance(factor, Sum | Difference) for factor in network.factors):
            return "some rates have functions that are no sums or powers"
        if (
            any(v.initial is not None and real.sign(v.initial) < 0 for v in network.variables)
            and network.derived_from
        ):
            return "a variable ranges over all reals"
        return (
            None
            if not network.domain or has_interior(network)
            else "no state in the domain was found"
        )

    def law(self, vector: Sparse) -> str:
        first, second = _sides(vector, self.variables)
        if first and second:
            return self._meet(["0.0", *first], ["0.0", *second])
        return self._meet(["0.0"], first or second)

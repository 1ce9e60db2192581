"""Kinetic laws and rate rules as the edges of a network."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from sbml_signcond.network.normal.algebra import (
    OF_DIFFERENCES,
    Algebra,
    Expression,
    Polynomial,
    split,
)
from sbml_signcond.network.terms import Complex, Powers, Product, Term
from sbml_signcond.system import real

MAX_EDGES = 100_000


@dataclass
class Edges:
    """The terms so far, and by reaction or rule those that a zero switches off."""

    algebra: Algebra
    terms: list[Term] = field(default_factory=list)
    switched_off: dict[str, None] = field(default_factory=dict)
    zeros: dict[str, None] = field(default_factory=dict)

    def add_law(self, reaction: str, rate: Expression, left: Complex, right: Complex) -> None:
        """Terms with the same factors are added at the stored values."""
        law = self.algebra.expand(rate)
        # Terms of one direction are scaled together anyway, so only differences matter.
        tied = {split(p)[1] for p, tie in (rate.ties or {}).items() if tie == OF_DIFFERENCES}
        if not law:
            self.switched_off[reaction] = None
        for factors, group in self.algebra.grouped(law).items():
            live = {powers: scale for powers, scale in group.items() if self.algebra.value(powers)}
            total = self.algebra.total(live)
            parameters = self._shared_parameters(live)
            if not total:
                self.algebra.freeze(live)
                self.switched_off[reaction] = None
            if not total or len(live) < len(group):
                self._record_zeros(group)
            parts = real.parts_by_sign(total)
            if len(parts) > 1:
                self.algebra.freeze(live)
            for sign, part in sorted(parts.items(), reverse=True):
                source, target = (left, right) if sign > 0 else (right, left)
                product = Product(part if sign > 0 else -part, factors)
                self.terms.append(
                    Term(
                        reaction,
                        sign > 0,
                        source,
                        target,
                        product,
                        parameters,
                        tied=factors in tied,
                    )
                )

    def add_rules(self, rules: Mapping[int, Expression], names: list[str]) -> None:
        """Terms with the same parameters and factors are one edge, whatever rules they are in."""
        columns: dict[Powers, dict[int, Fraction]] = {}
        for variable, rule in rules.items():
            for powers, scale in self.algebra.expand(rule).items():
                columns.setdefault(powers, {})[variable] = scale
        tied = {powers for rule in rules.values() for powers in rule.ties or ()}
        counts: dict[int, int] = {}
        for powers, column in columns.items():
            parameters, factors = split(powers)
            owner, value = min(column), self.algebra.value(parameters)
            if not value:
                self.switched_off.update((f"{names[index]}'", None) for index in column)
                self._record_zeros({parameters: real.ONE})
            for sign, part in real.parts_by_sign(value).items():
                counts[owner] = counts.get(owner, 0) + 1
                unit = min(map(abs, column.values())) * sign
                entries = sorted((index, Fraction(scale) / unit) for index, scale in column.items())
                self.terms.append(
                    Term(
                        f"{names[owner]}'#{counts[owner]}",
                        True,
                        tuple((index, -count) for index, count in entries if count < 0),
                        tuple((index, count) for index, count in entries if count > 0),
                        Product(part * unit, factors),
                        self._shared_parameters({parameters: real.ONE}),
                        from_rule=True,
                        tied=powers in tied,
                    )
                )

    def _shared_parameters(self, group: Polynomial) -> tuple[tuple[str, Fraction], ...]:
        """Those that every summand has to the same power. The others are frozen."""
        products = [set(powers) for powers in group]
        shared = set.intersection(*products) if products else set()
        self.algebra.frozen.update(index for powers in products for index, _ in powers - shared)
        named = ((self.algebra.parameters[index].id, e) for index, e in sorted(shared)[::-1])
        return tuple((name, Fraction(e)) for name, e in named if name is not None)

    def _record_zeros(self, group: Polynomial) -> None:
        waiting = [index for powers in group for index, _ in powers]
        while waiting:
            parameter = self.algebra.parameters[waiting.pop()]
            if not parameter.value:
                waiting += parameter.members
                if parameter.id is not None:
                    self.zeros[parameter.id] = None

"""Differences that are known to be positive, and sums rewritten in terms of them.

An implicit species such as `T - x` is positive because the verdict is only about the states where
it is. The complement of a Goldbeter-Koshland function is positive everywhere.
"""

from dataclasses import dataclass
from itertools import islice

from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.factoring import Factoring
from sbml_signcond.network.normal.polynomials import Polynomial
from sbml_signcond.network.terms import Difference, Powers, Product
from sbml_signcond.system import real

MOST_NEGATIVE = 12
_MOST_TRIED = 12


@dataclass(frozen=True)
class Rule:
    """The sum `terms` is the factor `index`. A match starts from its negative summand `lead`."""

    terms: Polynomial
    index: int
    lead: Powers


class Differences:
    """The differences that are known to be positive, each with a rule that rewrites sums by it.

    `domain` has the rules of the differences that are only assumed positive, and so restrict the
    states that a verdict is about.
    """

    def __init__(self, factoring: Factoring) -> None:
        self._factoring, self._constants = factoring, factoring.constants
        self.rules: dict[int, Rule] = {}
        self.domain: list[Rule] = []

    def rule(self, terms: Polynomial, index: int) -> Rule:
        negative = self._constants.by_sign(terms)[1]
        return Rule(terms, index, max(negative, key=lambda p: poly.ordering(poly.split(p)[1])))

    def adopt(self, terms: Polynomial) -> bool:
        """Restrict the domain to where a difference is positive. False if that is so already."""
        factoring, constants = self._factoring, self._constants
        shared = poly.common(list(terms))
        sign = real.sign(constants.value(poly.split(shared)[0]))
        # Denominators stay, so that the domain reads as the file writes it.
        terms = poly.shifted(terms, poly.scaled(tuple(p for p in shared if p[1] > 0), -1))
        sign *= real.sign(constants.value(tuple(p for p in poly.split(shared)[0] if p[1] < 0)))
        terms = factoring.sure(poly.shifted(terms, scale=sign))
        parts = tuple(Product(value, p) for p, value in constants.stored(terms).items())
        node = constants.node(terms)
        factor = Difference(parts, factoring.ids(terms), factoring.new_text(node))
        index = factoring.factor(("difference", frozenset(terms.items())), factor, node)
        if index in self.rules:
            return False
        self.rules[index] = self.rule(terms, index)
        self.domain.append(self.rules[index])
        return True

    def rewritten(self, terms: Polynomial) -> Polynomial:
        """Each multiple of a difference that is there in full becomes one term."""
        for rule in self.rules.values() if len(terms) > 1 else ():
            needed = poly.indices([rule.lead])
            for powers in list(terms):
                if powers in terms and needed <= poly.indices([powers]):
                    multiple = poly.ratio(
                        (powers, terms[powers]), (rule.lead, rule.terms[rule.lead])
                    )
                    if poly.shifted(rule.terms, *multiple).items() <= terms.items():
                        terms = _replaced(terms, rule, multiple)
        return terms

    def absorbed(self, terms: Polynomial, rules: list[Rule] | None = None) -> Polynomial | None:
        """A positive sum, if differences can take up the negative terms, as in 1.04 - x."""
        rules = [*self.rules.values(), *(rules or ())]
        negative = self._negative(terms)
        while negative and len(negative) <= MOST_NEGATIVE:
            steps = (
                _replaced(
                    terms,
                    rule,
                    poly.ratio((first, terms[first]), (rule.lead, rule.terms[rule.lead])),
                )
                for first in negative
                for rule in rules
                if poly.indices([poly.split(rule.lead)[1]]) <= poly.indices([first])
            )
            better = [
                step
                for step in islice(steps, _MOST_TRIED)
                if len(self._negative(step)) < len(negative)
            ]
            if not better:
                return None
            terms = min(better, key=lambda step: len(self._constants.by_sign(step)[1]))
            negative = self._negative(terms)
        return None if negative else terms

    def _negative(self, terms: Polynomial) -> list[Powers]:
        values = self._constants.stored(terms, hold=False)
        wrong = {factors for factors, value in values.items() if -1 in real.parts_by_sign(value)}
        return [p for p in self._constants.by_sign(terms)[1] if poly.split(p)[1] in wrong]


def _replaced(terms: Polynomial, rule: Rule, multiple: tuple[Powers, object]) -> Polynomial:
    swap = poly.total({((rule.index, 1),): 1}, poly.negated(rule.terms))
    return poly.total(terms, poly.shifted(swap, *multiple))

"""Sums b + sqrt(d) that solve a quadratic, recognised by their algebra, not their spelling."""

from collections.abc import Iterable
from fractions import Fraction

from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.differences import Differences
from sbml_signcond.network.normal.factoring import Factoring
from sbml_signcond.network.normal.polynomials import Polynomial

_MOST_TERMS = 24


class Roots:
    """Recognises the sums `b + sqrt(d)` that solve a quadratic equation.

    `cancelling` has the sums that a numerator may repeat, and should then cancel.
    """

    def __init__(self, factoring: Factoring, differences: Differences) -> None:
        self._factoring, self._differences = factoring, differences
        self._by_sign = factoring.constants.by_sign
        self.cancelling: set[int] = set()

    def recognised(
        self, b: Polynomial, d: Polynomial, inner: Iterable[Polynomial]
    ) -> Polynomial | None:
        """b + sqrt(d) as one term. `inner` has the differences that the file writes within d."""
        if len(b) > _MOST_TERMS:
            return None
        square = self._factoring.algebra.product(b, b)
        c = poly.shifted(poly.total(square, poly.negated(d)), scale=Fraction(1, 4))
        (gain, loss), (more, less) = self._by_sign(b), self._by_sign(c)
        if less and not more and loss:
            arguments = [gain, loss, less] if gain else [loss, less]
            kind = "quadratic" if gain else "quadratic_loss"
            return poly.shifted(self._factoring.function(kind, arguments), scale=2)
        if more and not less and not (gain and loss) and (z := self._binding(gain or loss, c)):
            return self._over(c, z) if gain else poly.shifted(z, scale=-2)
        if more and less:
            signed = (a for terms in inner for a in (terms, poly.negated(terms)))
            return next(filter(None, (self._switch(a, b, c) for a in signed)), None)
        return None

    def _is_positive(self, terms: Polynomial | None) -> bool:
        return bool(terms) and not self._by_sign(terms or {})[1]

    def _over(self, c: Polynomial, z: Polynomial) -> Polynomial:
        """The two roots of z^2 - b z + c multiply to c."""
        top = self._factoring.of_sum(c)
        self.cancelling |= poly.indices(top) & self._factoring.sums.keys()
        return poly.shifted(top, *poly.ratio(((), 2), next(iter(z.items()))))

    def _binding(self, total: Polynomial, both: Polynomial) -> Polynomial | None:
        for start in total:
            second = {p: scale for p, scale in total.items() if poly.merge(p, start) in both}
            first = poly.quotient(both, second)
            if first is not None and self._is_positive(first):
                constant = poly.total(total, poly.negated(first), poly.negated(second))
                if self._is_positive(constant):
                    return self._factoring.function("tight_binding", [first, second, constant])
        return None

    def _switch(self, a: Polynomial, b: Polynomial, ac: Polynomial) -> Polynomial | None:
        """a = v2 - v1, c = v1 J2 and b = a + J1 v2 + c make the Goldbeter-Koshland function."""
        c = poly.quotient(ac, a)
        rest = poly.total(b, poly.negated(a), poly.negated(c or {}))
        if c is None or not (self._is_positive(c) and self._is_positive(rest)):
            return None
        v2, v1 = self._by_sign(a)
        first, second = self._divided(rest, v2), self._divided(c, v1)
        active = self._factoring.function(
            "goldbeter_koshland", [self._divided(v1, v2), first, second]
        )
        other = self._factoring.function(
            "goldbeter_koshland", [self._divided(v2, v1), second, first]
        )
        for one, complement in ((active, other), (other, active)):
            (((index, _),),) = complement
            terms = poly.total({(): 1}, poly.negated(one))
            self._differences.rules[index] = self._differences.rule(terms, index)
        return self._over(c, active)

    def _divided(self, top: Polynomial, bottom: Polynomial) -> Polynomial:
        (first,), (second,) = (self._factoring.of_sum(part).items() for part in (top, bottom))
        return dict([poly.ratio(first, second)])

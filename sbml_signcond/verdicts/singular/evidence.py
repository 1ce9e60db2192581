"""Whether the Jacobian is singular on S at every steady state, by exact evaluation.

Exponentials, irrational constants and fractional or very high powers count as independent
unknowns. The determinant is then a rational function, and the Schwartz-Zippel lemma bounds the
chance that it vanishes at a random point without being zero.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from fractions import Fraction
from random import Random, SystemRandom
from typing import Any

from flint import fmpq, fmpq_mat, nmod, nmod_mat

from sbml_signcond import deadline
from sbml_signcond.network import Network
from sbml_signcond.network.evaluate import Arithmetic, FactorValues
from sbml_signcond.network.normal.coverage.scoping import inner_parameters
from sbml_signcond.network.terms import Factor
from sbml_signcond.proofs.claims import require
from sbml_signcond.signs import exact, fields
from sbml_signcond.system import real
from sbml_signcond.verdicts.entry import Entry, EntryContext, Fact, Shape

BITS = 64
POINTS = 2
MAX_DEGREE = 10**9
_MAX_FACTOR_DEGREE = 20_000
_MAX_POWER = 64
_PRIME = 2**61 - 1


class SingularJacobian(Entry, frozen=True, kw_only=True):
    """If it holds: at how many `points`, the determinant's `degree`, and the chance of error."""

    points: int | None = None
    degree: int | None = None
    error_bound: str | None = None

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("degenerate",)

    def relies_on(self, network: Network) -> dict[str, str]:
        return dict.fromkeys(sorted(inner_parameters(network)), "shapes the Jacobian")

    def check(self, case: EntryContext) -> str:
        network, random = case.network, SystemRandom()
        if network.unsure and not self.holds:
            return "it claims nothing where rates may be zero"
        if self.holds:
            moves = network.independent and not network.has_cells
            require(moves, "the file's parameters do not move the terms independently")
        if is_regular_somewhere(network, random):
            require(not self.holds, "the Jacobian is regular at a fresh random point")
            return "the Jacobian is regular at a fresh random point"
        bound = degree(network)
        require(bound is not None, "the rates are too complex to evaluate")
        is_singular = is_singular_at_random(network, random)
        require(is_singular == self.holds, "fresh random points give the other answer")
        return (
            f"evaluated exactly at {POINTS} fresh random points; "
            f"the chance of error is below {error_bound(bound or 0)}"
        )


def _arithmetic(rational: Callable[[Any], Any], unknown: Callable[[Hashable], Any]) -> Arithmetic:
    def power(base: Any, exponent: Any, key: Hashable = None) -> Any:
        whole, rest = divmod(exponent, 1) if abs(exponent) <= _MAX_POWER else (0, exponent)
        result = base ** int(whole)
        return result * unknown((key or str(base), rest)) if rest else result

    def number(value: Any) -> Any:
        if not isinstance(value, real.Real):
            return rational(value)
        parts = [
            math.prod((power(unknown(a), e, a) for a, e in atoms), start=rational(scale))
            for atoms, scale in value.summands
        ]
        return sum(parts[1:], parts[0])

    def other(factor: Factor, _: list[Any], place: int | None) -> Any:
        return unknown((id(factor), place))

    return Arithmetic(number, power, lambda value: unknown(("exp", str(value))), other)


def _matrix(network: Network, kind: Arithmetic, fresh: Callable[[], Any]) -> list[dict[int, Any]]:
    """The derivative of the balances and the conserved totals by ln x, at random fluxes."""
    state = [fresh() for _ in network.variables]
    point = FactorValues(network.factors, state, kind)
    rows = [{j: kind.number(c) for j, c in row.items()} for row in network.balances.values()]
    fluxes = [fresh() for _ in network.terms]
    for pivot, row in zip(network.balances, rows, strict=True):
        rest = sum((c * fluxes[j] for j, c in row.items() if j != pivot), kind.number(0))
        fluxes[pivot] = kind.number(-1) * rest / row[pivot]
    slopes = [point.slopes(term.rate) for term in network.terms]
    matrix = []
    for row in rows:
        entries: dict[int, Any] = {}
        for j, c in row.items():
            weight = c * fluxes[j]
            for i, slope in slopes[j].items():
                entries[i] = entries[i] + weight * slope if i in entries else weight * slope
        matrix.append(entries)
    amounts = [x / kind.number(v.scale) for x, v in zip(state, network.variables, strict=True)]
    laws = ({i: kind.number(y) * amounts[i] for i, y in law.items()} for law in network.invariants)
    return matrix + list(laws)


def _rank(network: Network, random: Random, rational: Any, build: Any) -> int:
    def fresh() -> Any:
        return rational(random.getrandbits(BITS) + 1)

    unknowns: dict[Hashable, Any] = {}
    kind = _arithmetic(rational, lambda key: unknowns.setdefault(key, fresh()))
    return fields.rank(_matrix(network, kind, fresh), build)


def is_regular_somewhere(network: Network, random: Random) -> bool:
    """A quick look modulo a prime. True is certain; False says nothing."""

    def residue(value: int | Fraction) -> nmod:
        return nmod(value.numerator, _PRIME) / nmod(value.denominator, _PRIME)

    try:
        rank = _rank(network, random, residue, lambda *shape: nmod_mat(*shape, _PRIME))
    except ZeroDivisionError:
        return False
    return rank == len(network.variables)


def is_singular_at_random(network: Network, random: Random) -> bool:
    """Whether the rational matrix is singular at each of `POINTS` random points."""
    for _ in range(POINTS):
        deadline.check()
        rank = _rank(network, random, exact.to_fmpq, fmpq_mat)
        if rank == len(network.variables):
            return False
    return True


@dataclass(frozen=True)
class _Degree:
    """A bound on the degrees of both numerator and denominator."""

    value: int

    def __add__(self, other: "_Degree") -> "_Degree":
        return _Degree(self.value + other.value)

    __mul__ = __truediv__ = __add__

    def __pow__(self, exponent: int) -> "_Degree":
        return _Degree(self.value * abs(exponent))


def degree(network: Network) -> int | None:
    """A bound on the degree of the determinant's numerator, or None if evaluation is too costly."""
    kind = _arithmetic(lambda _: _Degree(0), lambda _: _Degree(1))
    point = FactorValues(network.factors, [_Degree(1)] * len(network.variables), kind)
    parts = (point.value(part) for factor in network.factors for part in factor.parts)
    rows = _matrix(network, kind, lambda: _Degree(1))
    total = sum(entry.value for row in rows for entry in row.values())
    costly = total > MAX_DEGREE or any(part.value > _MAX_FACTOR_DEGREE for part in parts)
    return None if costly else total


def error_bound(bound: int) -> str:
    """A power of ten above the chance that a nonzero determinant vanishes at all the points."""
    chance = fmpq(max(bound, 1), 2**BITS) ** POINTS
    return f"1e-{len(str((1 / chance).floor())) - 1}"

"""From a numerical solution to short numbers, and to a witness that the interval step accepts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Context
from fractions import Fraction
from itertools import chain, combinations

import numpy as np

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.numerics.arrays import matrix
from sbml_signcond.numerics.stability import Spectrum, spectrum
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.enclosure import Encloser
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system.floats import Array, to_float
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.proof import ExactWitness, prove
from sbml_signcond.verdicts.witness.search.space import SearchSpace

# States whose coordinates all differ by less are taken for one.
_DISTINCT = 1e-3
_DIGITS = (2, 3, 4, 6, 9, 13)
# A law, with its total if that is to stay.
Totals = Sequence[tuple[Sparse, Fraction | None]]
Estimate = tuple[str, float | None]


def short(value: float, digits: int) -> Fraction:
    return Fraction(Context(prec=digits).create_decimal_from_float(float(value)))


def fits_doubles(witness: ExactWitness) -> bool:
    """A witness is of use only if a simulator can hold its numbers."""
    numbers = chain(witness.parameters.values(), witness.factors.values(), *witness.states)
    return all(1e-300 < abs(number) < 1e300 for number in numbers if number)


def estimate(found: Spectrum) -> Estimate:
    return found.stability, float(f"{found.growth_rate:.3g}") if len(found.eigenvalues) else None


def certified(
    changes: Changes,
    witness: ExactWitness,
    states: Sequence[Array | Sequence[float]],
    estimates: Sequence[Estimate] = (("undetermined", None),) * 2,
) -> TwoStates | None:
    """The evidence, from constants and a class, and two states that are right to a few digits."""
    with suppress(FaultError, UnreadableError, UnsupportedError):
        encloser = Encloser(witness.setting(changes.network))
        witness = replace(witness, states=[encloser.refined(list(state)) for state in states])
        if fits_doubles(witness):
            proof = prove(changes, witness, encloser)
            return TwoStates.of(witness, changes.network, proof, estimates)
    return None


def is_singular(space: SearchSpace, single: Array) -> bool:
    """Whether the Jacobian within the class is, at a steady state with its knobs."""
    space.equations.adapt(single)
    (square,) = space.jacobians(single[None])
    if len(square) < space.size or not np.isfinite(square).all():
        return True
    return bool(np.linalg.svd(square, compute_uv=False)[-1] < 1e-9)


def rounded(
    space: SearchSpace, singles: Array, totals: Totals | None = None, stable: bool = False
) -> TwoStates | None:
    """The witness with the shortest numbers near these steady states, each with its knobs.

    With `stable`, two of the states must look so at those numbers.
    """
    changes, amounts = space.changes, space.values(singles[:, : space.size]) / space.scales
    if totals is None:
        kept = changes.kept_totals
        totals = [(law, t if (law, t) in kept else None) for law, t in changes.stored_class]
        found = rounded(space, singles, totals)
        if found or kept or len(totals) < 2:
            return found
        totals = [(law, None) for law in space.laws_at(abs(amounts).max(axis=0))]
    laws = [law for law, _ in totals]
    sums = matrix(laws, space.size) @ amounts[0]
    for digits in _DIGITS:
        values = dict(_knob_values(space, singles[0], digits))
        chosen = [
            _short_total(space, law, x, digits) if total is None else total
            for x, (law, total) in zip(sums, totals, strict=True)
        ]
        witness = ExactWitness(*space.named(values), laws, chosen)
        if steady := _steady(space, witness, values, singles):
            states, estimates = steady
            if not stable or all(word == "stable" for word, _ in estimates):
                return certified(changes, witness, states, estimates)
    return None


def _short_total(space: SearchSpace, law: Sparse, total: float, digits: int) -> Fraction:
    """It is short in the unit of the law's first variable, in which it is shown."""
    scale = space.network.variables[min(law)].scale
    unit = scale if isinstance(scale, Fraction) else Fraction(1)
    return short(total * to_float(unit), digits) / unit


def _knob_values(space: SearchSpace, single: Array, digits: int) -> Iterator[tuple[str, Fraction]]:
    rates, size = space.rates, space.size
    for name, shift, value in zip(
        rates.free, single[size:], rates.values(single)[size:], strict=True
    ):
        if abs(shift) > 2 * 10.0**-digits and short(value, digits) != rates.system.values[name]:
            yield name, short(value, digits)


def _steady(
    space: SearchSpace, witness: ExactWitness, values: dict[str, Fraction], singles: Array
) -> tuple[list[Array], list[Estimate]] | None:
    """If no state is lost at the rounded values: the most stable pair, or the farthest apart."""
    rates, size = space.rates, space.size
    equations = space.within(list(witness.laws), list(witness.totals))
    stored = zip(rates.free, rates.units[size:], strict=True)
    knobs = [np.log(float(values[name]) / unit) if name in values else 0.0 for name, unit in stored]
    states: list[Array] = []
    for single in singles:
        state = equations.solve(np.append(single[:size], knobs))
        if state is None or not equations.allowed(state):
            return None
        if any(abs(state - other).max() < _DISTINCT for other in states):
            return None
        states.append(state)
    estimates = [estimate(spectrum(equations, state)) for state in states]

    def merit(pair: tuple[int, int]) -> tuple[int, float]:
        gap = abs(states[pair[0]] - states[pair[1]]).max()
        return sum(estimates[index][0] == "stable" for index in pair), gap

    best = max(combinations(range(len(states)), 2), key=merit)
    return [space.values(states[i][:size]) for i in best], [estimates[i] for i in best]

"""The open network of a model, and the hypotheses under which it says something about switches."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from sbml_signcond.network import Network
from sbml_signcond.network.pruning import keep_variables, reached
from sbml_signcond.network.switches import has_branches
from sbml_signcond.network.terms import (
    Difference,
    Factor,
    Function,
    Opaque,
    Product,
    Sum,
    Term,
    with_parts,
)
from sbml_signcond.network.zeros import Fate, fates
from sbml_signcond.proofs.claims import require
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real

_ONE = Product(real.ONE, ())


def open_network(network: Network) -> Network:
    """The network with a constant inflow and a first-order outflow for each variable."""
    terms = list(network.terms)
    for index, name in enumerate(network.species):
        alone = ((index, Fraction(1)),)
        terms.append(Term(f"inflow of {name}", True, (), alone, _ONE))
        terms.append(Term(f"outflow of {name}", True, alone, (), Product(real.ONE, ((index, 1),))))
    return Network(network.variables, tuple(terms), network.factors, name=network.name)


def obstacle(network: Network) -> str | None:
    """Why a stable state on the boundary might not move inside when the network is opened.

    For that the rates must be continuous up to the boundary, and the flow must not cross it.
    """
    system = network.system
    if system.has_delays:
        return "the model has delays"
    if any(variable.algebraic for variable in system.variables):
        return "a variable is set by an algebraic rule"
    for variable in (variable for variable in system.variables if variable.signed):
        return f"'{variable.id}' ranges over all reals"
    if any(isinstance(factor, Opaque) for factor in network.factors):
        return "some rates have no normal form"
    if has_branches(network):
        return "some rates have branches"
    for term in _discontinuous(network):
        return f"the rate of '{term.reaction}' may have no limit on the boundary"
    return next(_crossings(network), None)


def _fates_at(
    network: Network, zeros: Collection[int], products: Sequence[Product]
) -> list[Fate[bool]]:
    """What becomes of products where just these variables and differences are zero."""
    factors = list(network.factors)
    for index in network.domain:
        factors[index - len(network.variables)] = Sum(() if index in zeros else (_ONE,))
    terms = tuple(Term("", True, (), (), product) for product in products)
    return fates(Network(network.variables, terms, tuple(factors)), zeros)


def _discontinuous(network: Network) -> Iterator[Term]:
    size = len(network.variables)
    corner = {*range(size), *network.domain}
    alone = [Product(real.ONE, ((index, 1),)) for index in range(size + len(network.factors))]
    limits = _fates_at(network, corner, alone)
    vanishing = {index for index, fate in enumerate(limits) if fate.zero or fate.unsure}
    broken = {index for index, fate in enumerate(limits) if fate.pole}
    for index, factor in enumerate(network.factors, size):
        # This function turns into a step as its Michaelis constants go to zero.
        is_steep = isinstance(factor, Function) and factor.kind == "goldbeter_koshland"
        if is_steep and any(map(any, _fates_at(network, corner, factor.parts[1:]))):
            broken.add(index)
        for part in factor.parts:
            if any(i in broken or (e < 0 and i in vanishing) for i, e in part.powers):
                broken.add(index)
    for term in network.terms:
        divisors = [(i, -e) for i, e in term.rate.powers if e < 0 and i in vanishing]
        is_broken = any(index in broken for index, _ in term.rate.powers)
        if is_broken or (divisors and not _tends_to_zero(network, term.rate, divisors)):
            yield term


def _tends_to_zero(
    network: Network, rate: Product, divisors: Sequence[tuple[int, Fraction]]
) -> bool:
    """Whether the rate is like `S I / (S + I)`: a share of a sum, times a further part of it."""
    size, (index, power) = len(network.variables), divisors[0]
    divisor = network.factors[index - size] if index >= size else None
    if len(divisors) > 1 or not isinstance(divisor, Sum):
        return False
    above = dict(rate.powers)
    pure = [part.powers[0] for part in divisor.parts if len(part.powers) == 1]
    # A part x^e is at most the sum, so x is at most the sum's e-th root.
    return sum(Fraction(above.get(i, 0)) / e for i, e in dict(pure).items() if i < size) > power


def _crossings(network: Network) -> Iterator[str]:
    """Each variable or difference that some term lowers without vanishing with it."""
    size = len(network.variables)
    changes = dict(enumerate(network.rows))
    for index in network.domain:
        parts = [part for part in network.factors[index - size].parts if part.powers]
        if any(len(p.powers) > 1 or p.powers[0][0] >= size or p.powers[0][1] != 1 for p in parts):
            yield "the domain has a curved edge"
            return
        weights = {p.powers[0][0]: p.constant for p in parts}
        scaled = {i: weight * network.variables[i].scale for i, weight in weights.items()}
        changes[index] = sparse.combination(scaled, network.rows)
    for index, row in changes.items():
        lowering = [network.terms[j] for j, c in row.items() if -1 in real.parts_by_sign(c)]
        suspects = [term for term in lowering if not dict(term.rate.powers).get(index, 0) > 0]
        limits = _fates_at(network, {index}, [term.rate for term in suspects]) if suspects else []
        for term in (term for term, fate in zip(suspects, limits, strict=True) if not fate.zero):
            what = f"'{network.species[index]}'" if index < size else "a difference of the domain"
            yield f"'{term.reaction}' may take {what} below zero"


def emptied(network: Network, zeros: set[int], weights: Sparse) -> set[int]:
    """The variables that are zero at every steady state, given that the `zeros` are.

    The `weights` give a sum that can only fall there, so each term that lowers it is at rest.
    Raises `FaultError` for other weights.
    """
    live = {j for j, fate in enumerate(fates(network, zeros)) if not fate.zero}
    rates = {j: c for j, c in sparse.combination(weights, network.rows).items() if j in live}
    is_falling = min(weights.values(), default=0) > 0 and max(rates.values(), default=0) < 0
    require(is_falling, "a sum is not one that can only fall")
    everything = set(range(len(network.variables)))

    @cache
    def running_with_only(index: int) -> list[bool]:
        limits = fates(network, everything - {index})
        return [not (fate.zero or fate.unsure) for fate in limits]

    used = ((i, j) for j in rates for i, count in network.columns[j].items() if count < 0)
    return zeros | {index for index, column in used if running_with_only(index)[column]}


def staying_zero(network: Network, zeros: set[int]) -> set[int]:
    """The most of these variables that nothing makes while they are all zero."""
    while zeros:
        running = (j for j, fate in enumerate(fates(network, zeros)) if not fate.zero)
        made = {index for column in running for index in network.columns[column]}
        if zeros.isdisjoint(made):
            break
        zeros = zeros - made
    return zeros


def face_network(network: Network, zeros: set[int]) -> Network | None:
    """The network of the other variables. None if a function would be left with a zero in it."""
    if not zeros:
        return network
    parts = [part for factor in network.factors for part in factor.parts]
    gone = {p for p, fate in zip(parts, _fates_at(network, zeros, parts), strict=True) if fate.zero}

    def thinned(factor: Factor) -> Factor:
        if isinstance(factor, Sum | Difference):
            return with_parts(factor, (part for part in factor.parts if part not in gone))
        return factor

    pairs = zip(network.terms, fates(network, zeros), strict=True)
    terms = tuple(term for term, fate in pairs if not fate.zero)
    face = Network(network.variables, terms, tuple(map(thinned, network.factors)))
    read = reached(face, (term.rate for term in terms))
    size = len(network.variables)
    if read & zeros or any(not face.factors[i - size].parts for i in read if i >= size):
        return None
    kept = [index for index in range(size) if index not in zeros]
    return replace(keep_variables(face, kept), name=network.name)

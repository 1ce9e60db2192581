"""No steady state: some weighted sum of the variables can only rise."""

from functools import partial

from sbml_signcond.network import Network
from sbml_signcond.network.text import combination_text, listing
from sbml_signcond.proofs.labels import labelled
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.monotone.evidence import MonotoneQuantity
from sbml_signcond.verdicts.work import Work


def search(work: Work) -> MonotoneQuantity:
    """Either answer comes with a vector: positive fluxes that balance, or the weights `y`."""
    network = work.network
    blocking, flux = work.cone.partition()
    blocked = [term for column, term in enumerate(network.terms) if column not in flux]
    stuck = len({*flux, *network.unsure}) < len(network.terms)
    entry = partial(
        MonotoneQuantity,
        title="A quantity that moves one way",
        holds=stuck,
        source="Stiemke's theorem of the alternative",
        flux=labelled(network.term_ids, flux),
    )
    if network.unsure and not stuck:
        return entry(summary="None is sure to, as some rates may be zero at a positive state.")
    if not blocked:
        return entry(summary="There is none: positive fluxes balance every variable.")
    y = work.cone.short_weights() or blocking
    if sparse.combination(y, network.rows).keys() <= network.unsure:
        y = blocking
    directions = list(dict.fromkeys(term.direction for term in blocked))
    return entry(
        summary=f"{describe(network, y)}. At a steady state no flux can pass through "
        f"{listing(directions)}.",
        y=labelled(network.species, y),
        blocking_y=labelled(network.species, blocking),
        blocked_reactions=directions,
    )


def describe(network: Network, y: Sparse) -> str:
    """`y` weighs reaction events. The sentence is in the variables' own units."""
    sign = 1 if max(y.values()) > 0 else -1
    weights = sorted(network.weights(y).items(), key=lambda item: y[item[0]] * sign < 0)
    parts = ((network.variables[index].id, weight * sign) for index, weight in weights)
    return f"{combination_text(parts)} can only {'rise' if sign > 0 else 'fall'}"

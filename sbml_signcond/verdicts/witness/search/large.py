"""A witness from near a fold, for networks on which dense steps are slow or find none."""

from collections.abc import Iterator

from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.proof import ExactWitness
from sbml_signcond.verdicts.witness.search.rounding import certified
from sbml_signcond.verdicts.witness.search.space import as_parameters, roots


def beside_fold(changes: Changes, by_factors: bool) -> TwoStates | None:
    """If possible, one in which no irreversible reaction runs backwards."""
    best = None
    for found in filter(None, _candidates(changes, by_factors)):
        if not found.backward:
            return found
        best = best or found
    return best


def _candidates(changes: Changes, by_factors: bool) -> Iterator[TwoStates | None]:
    # SciPy is slow to load, and few models come this far.
    from sbml_signcond.verdicts.witness.search.folds import flows, proposals

    network, stored = changes.network, changes.network.system.values
    if by_factors:
        found = flows.by_factors(network, changes.directions)
    else:
        found = flows.by_parameters(network, roots(changes))
    for factors, totals, states in proposals(network, found):
        if by_factors:
            values = as_parameters(changes, {}, factors)
        else:
            values = {name: stored[name] * x for name, x in factors.items()}, {}  # type: ignore[misc]
        yield certified(changes, ExactWitness(*values, network.invariants, totals), states)

"""A witness from beside a fold, for networks on which dense steps are slow or find none."""

from sbml_signcond.conditions.witness.rounding import certified
from sbml_signcond.conditions.witness.space import as_parameters
from sbml_signcond.evidence.changes import Changes
from sbml_signcond.evidence.multiple import TwoStates
from sbml_signcond.evidence.witness import Witness


def beside_fold(changes: Changes) -> TwoStates | None:
    """If possible, one in which no irreversible reaction runs backwards."""
    # SciPy is slow to load, and few models come this far.
    from sbml_signcond.conditions.folds import proposals

    network, best = changes.network, None
    for factors, totals, states in proposals(network, changes.directions):
        witness = Witness(*as_parameters(changes, {}, factors), network.invariants, totals)
        found = certified(changes, witness, states)
        if found and not found.backward:
            return found
        best = best or found
    return best

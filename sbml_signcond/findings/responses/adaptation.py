"""Perfect adaptation: a variable that a parameter moves for a while, but not in the end.

After a small step of the parameter, the first time derivative of a variable that can be nonzero is
a sum over the shortest paths of influence. If these all have one sign, the variable does move.
"""

from collections.abc import Mapping

from sbml_signcond.findings.no_hopf.gradients import Gradients, slope_signs
from sbml_signcond.findings.responses.equations import ResponseEquations
from sbml_signcond.findings.responses.evidence import ResponseTable

# The signs that an effect can have. It is surely not zero only if there is just one.
_Signs = frozenset[int]
_OPEN = frozenset({1, -1})


def adapting(equations: ResponseEquations, table: ResponseTable) -> dict[str, list[str]]:
    """For each parameter, the variables with a response of zero that it is shown to disturb."""
    effects, found = _direct_effects(equations), {}
    in_totals = {i for share in equations.shares.values() for i in (*share.now, *share.start)}
    for name, row in table.items():
        raised = equations.inputs[name]
        # A dose moves the state itself, which is no disturbance of the balance.
        if "0" in row.values() and raised not in in_totals and name not in row:
            moved = sorted(_surely_moved(effects, raised))
            if ids := [key for i in moved if row[key := equations.species[i]] == "0"]:
                found[name] = ids
    return found


def _direct_effects(equations: ResponseEquations) -> dict[int, dict[int, _Signs]]:
    """For each variable or input, its effect on the rate of change of each variable."""
    network = equations.network
    gradients = Gradients(network)
    effects: dict[int, dict[int, _Signs]] = {}
    for term, column in zip(network.terms, network.columns, strict=True):
        for source in gradients.read_by(term.rate):
            slopes = slope_signs(gradients.of(term.rate, {source})).get(source, {})
            signs = frozenset(slopes) if all(slopes.values()) else _OPEN
            for target, count in column.items() if signs else ():
                known = effects.setdefault(source, {})
                effect = {sign if count > 0 else -sign for sign in signs}
                known[target] = known.get(target, frozenset()) | effect
    return effects


def _surely_moved(effects: Mapping[int, Mapping[int, _Signs]], raised: int) -> set[int]:
    front = {raised: frozenset({1})}
    seen = dict(front)
    while front:
        following: dict[int, _Signs] = {}
        for source, signs in front.items():
            for target, effect in effects.get(source, {}).items():
                if target not in seen:
                    products = {first * second for first in signs for second in effect}
                    following[target] = following.get(target, frozenset()) | products
        seen |= (front := following)
    return {index for index, signs in seen.items() if len(signs) == 1} - {raised}

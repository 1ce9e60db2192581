"""Looks for a proof that a model is no switch."""

from collections.abc import Iterator

from sbml_signcond import deadline
from sbml_signcond.findings.persistence import search as persistence
from sbml_signcond.findings.switching import opening
from sbml_signcond.findings.switching.absence import NoSwitch, domain_of, own_scope
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import narrower_form
from sbml_signcond.network.zeros import fates
from sbml_signcond.proofs.labels import ids, labelled
from sbml_signcond.signs.cones import Cone
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.balances.evidence import Level
from sbml_signcond.verdicts.balances.search import level
from sbml_signcond.verdicts.work import Work

# In z3's own count of steps.
STEPS = 600_000
MOST_VARIABLES = 150


def rule_out_switch(network: Network, steps: int = STEPS) -> NoSwitch | str:
    """Try to prove that no class has two stable states, on the boundary or not.

    Parameters
    ----------
    network
        The whole model, and not one of its cores.
    steps
        The solver's budget for each level test.

    Returns
    -------
    NoSwitch or str
        The proof, which `NoSwitch.check` confirms; or else why there is none, as a clause.

    Examples
    --------
    >>> from sbml_signcond import read_antimony
    >>> rule_out_switch(read_antimony("-> X; s; X -> ; d*X; s = 1; d = 1; X = 1")).method
    'open_network'
    """
    found = by_open_network(network, steps)
    if isinstance(found, str) and len(network.variables) <= MOST_VARIABLES:
        test = _level_test(network, steps) if persistence.decide(network).shown else None
        if test and test.holds:
            scope = own_scope(network, test, network)
            return NoSwitch("persistence", scope, list(network.reading), level_test=test)
    return found


def by_open_network(network: Network, steps: int = STEPS) -> NoSwitch | str:
    """Like `rule_out_switch`, by that method alone."""
    if len(network.variables) > MOST_VARIABLES:
        return f"the test is not tried on more than {MOST_VARIABLES} variables"
    if why := opening.obstacle(network):
        # The pieces of k (1 - x) look as if they ran on when a variable is used up.
        whole = narrower_form(network, ["shared", "implicit"]) if network.guards else None
        if whole is None or opening.obstacle(whole):
            return why
        network = whole
    sums = [] if network.domain else list(_falling_sums(network))
    zeros = opening.staying_zero(network, sums[-1][1]) if sums else set()
    if not zeros or (face := opening.face_network(network, zeros)) is None:
        face, zeros, sums = network, set(), []
    tested = opening.open_network(face)
    test = _level_test(tested, steps) if face.terms else None
    if test and test.holds is None:
        return "the test of the open network used up its steps"
    if test and not test.holds:
        return "the test of the open network leaves room for two stable states"
    return NoSwitch(
        "open_network",
        own_scope(network, test, tested),
        list(network.reading),
        domain_of(network),
        ids(network, zeros),
        [labelled(network.species, weights) for weights, _ in sums],
        test,
    )


def _level_test(network: Network, steps: int) -> Level:
    work = Work(network)
    work.steps = deadline.budget(steps)
    return level.search(work)


def _falling_sums(network: Network) -> Iterator[tuple[Sparse, set[int]]]:
    """Sums that can only fall, each with all variables that are zero by it and the earlier ones."""
    zeros: set[int] = set()
    size, count = len(network.variables), len(network.terms)
    while True:
        dead = {column for column, fate in enumerate(fates(network, zeros)) if fate.zero}
        # The further columns keep the weights from being negative.
        rows = [
            {**{j: -c for j, c in row.items() if j not in dead}, count + index: 1}
            for index, row in enumerate(network.rows)
        ]
        weights, balanced = Cone(rows, count + size).partition()
        if all(column in balanced for column in range(count)):
            return
        if (more := opening.emptied(network, zeros, weights)) == zeros:
            return
        yield weights, (zeros := more)

"""From two subspaces to a finding with checked evidence."""

import threading
from functools import lru_cache

from sbml_signcond.conditions import strategy
from sbml_signcond.conditions.finding import Finding
from sbml_signcond.errors import SigncondError
from sbml_signcond.proofs.sign_failures import PairFailure, check_failure
from sbml_signcond.signs.subspace import Subspace, aligned, require_method

# From this width on, FLINT's test of equality costs less than setting up the tableaux.
_COMPARE_FROM = 30


def decide(condition: str, S: Subspace, S_tilde: Subspace, method: str) -> Finding:
    require_method(method, strategy.METHODS[condition])
    S, S_tilde = aligned(S, S_tilde)
    if S.matrix.symbolic or S_tilde.matrix.symbolic:
        from sbml_signcond.conditions.regions import find_region

        region = find_region(condition, S, S_tilde, method)
        name = "cells" if method == "auto" else method
        return Finding(condition, region.holds, name, None, region.formula, region.text)
    if method == "auto" and S.ambient_dim >= _COMPARE_FROM and S_tilde == S:
        return Finding(condition, True, "equal")
    pair = _numeric(_Key(S), _Key(S_tilde), threading.get_ident())
    if method == "auto":
        method, failure = pair.decide(condition)
    else:
        strategy.require_applicable(method, pair.a, pair.b)
        failure = strategy.ALGORITHMS[condition][method](pair.a, pair.b)
    if failure is None:
        return Finding(condition, True, method)
    evidence = PairFailure.from_vectors(S.labels, *failure())
    if fault := check_failure(condition, S, S_tilde, evidence):
        raise SigncondError(f"The evidence against {condition} is invalid: {fault}.")
    return Finding(condition, False, method, evidence)


class _Key:
    """A subspace that is compared by its matrix, which is cheaper than by its span."""

    def __init__(self, space: Subspace) -> None:
        self.space = space
        self._content = space.is_kernel, space.ambient_dim, space.matrix.rows

    def __hash__(self) -> int:
        return hash(self._content)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Key) and self._content == other._content


@lru_cache(maxsize=1)
def _numeric(S: _Key, S_tilde: _Key, thread: int) -> strategy.Numeric:
    """The latest pair is kept, so that asking for the conditions one by one repeats no work.

    It changes as it is asked, so no other thread may get it.
    """
    return strategy.Numeric(S.space.complement().span, S_tilde.space.complement().span)

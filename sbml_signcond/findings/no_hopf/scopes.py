"""Which of a file's values a claim about stability covers. It need not be the verdict's scope."""

from typing import TYPE_CHECKING

from sbml_signcond.findings.cores.evidence import CoreFace
from sbml_signcond.network import Network
from sbml_signcond.proofs.claims import given, require
from sbml_signcond.proofs.faces import Remainder
from sbml_signcond.proofs.labels import indices
from sbml_signcond.verdicts.checker import load_network
from sbml_signcond.verdicts.scope import Scope, scope_of_network

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record


def scope_with_cores(record: "Record", network: Network) -> Scope:
    """It holds whatever shapes the model, one of its cores, or the face on which that lies."""
    scopes, boundary = [scope_of_network(network)], given(record.boundary, "boundary")
    for core in record.cores or ():
        if core.scope is not None:
            scopes.append(core.scope)
            continue
        remainder = Remainder(network, indices(network, boundary.never_made), boundary.lenient)
        parts = [remainder.network, CoreFace(remainder, indices(network, core.zero)).whole]
        parts += [load_network(core.network, "", core.system)] if core.network else []
        scopes += map(scope_of_network, parts)
    held = {name: reason for scope in reversed(scopes) for name, reason in scope.held.items()}
    free = dict.fromkeys(name for scope in scopes for name in scope.free if name not in held)
    conditions = dict.fromkeys(text for scope in scopes for text in scope.conditions)
    return Scope(list(free), dict(sorted(held.items())), list(conditions))


def require_within(stated: Scope | None, needed: Scope) -> None:
    """The reader of the file may have held more than the system shows."""
    scope = given(stated, "its scope")
    for name in sorted({*scope.free} - {*needed.free}):
        require(False, f"'{name}' is not free: {needed.held.get(name, 'no rate reads it')}")
    for name in sorted({*needed.free, *needed.held} - {*scope.free, *scope.held}):
        require(False, f"'{name}' is neither free nor held")
    require(scope.held.keys().isdisjoint(scope.free), "a value is both free and held")
    require(scope.conditions == needed.conditions, "its conditions are not the reading's")

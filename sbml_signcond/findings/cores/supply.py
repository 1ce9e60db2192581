"""The fewest variables to hold constant, so that the others can have a positive steady state."""

from collections.abc import Callable
from contextlib import suppress

from sbml_signcond.findings.cores.evidence import Supply
from sbml_signcond.network import Network
from sbml_signcond.proofs.faces import asserted, balanced, declare_truths, read_by
from sbml_signcond.proofs.labels import ids, labelled
from sbml_signcond.proofs.queries import OutOfStepsError, SetQuery
from sbml_signcond.signs import smt, sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.verdicts.work import FIRST_STEPS

_STEPS = FIRST_STEPS // 3
_MOST_TRIED = 3


def search(
    network: Network, zeros_count: bool, works: Callable[[list[str]], bool]
) -> Supply | None:
    """`works` tries a set. If `zeros_count`, holding a stored zero switches its terms off."""
    size = len(network.variables)
    read = read_by(network, range(size))
    empty = {i for i in read if i < size and network.variables[i].initial == 0 and zeros_count}
    query = SetQuery(_formula(network, empty), range(size), _STEPS)
    for _ in range(_MOST_TRIED):
        held, flux, smallest = _fewest(query, network, empty)
        if not held:
            break
        if works(names := ids(network, held)):
            flux = {j: v for j, v in flux.items() if network.columns[j].keys() - held}
            fluxes = labelled(network.term_ids, sparse.primitive(flux))
            return Supply(names, ids(network, held & empty), fluxes, smallest)
        same = (f"z{i}" if i in held else f"(not z{i})" for i in range(size))
        query.add(f"(assert (not {smt.all_of(same)}))")
    return None


def _formula(network: Network, empty: set[int]) -> str:
    z = smt.names("z", len(network.variables))
    zeros = [name if i in empty else "false" for i, name in enumerate(z)]
    lines, claims = balanced(network, zeros, {i: f"(not {name})" for i, name in enumerate(z)})
    moves = (
        f"(and (not {name}) {smt.any_of(f'(> v{j} 0.0)' for j in row)})"
        for name, row in zip(z, network.rows, strict=True)
    )
    return asserted(declare_truths(z) + lines, [*claims, smt.any_of(moves)])


def _fewest(query: SetQuery, network: Network, empty: set[int]) -> tuple[set[int], Sparse, bool]:
    """Of equally small sets, one that switches nothing off comes first."""
    everything = " ".join(smt.names("z", len(network.variables)))
    columns = [j for j, column in enumerate(network.columns) if column]
    best: set[int] = set()
    flux: Sparse = {}
    # First without holding what starts at zero, then with it.
    attempts = [[f"(not z{i})" for i in sorted(empty)]]
    if empty:
        attempts.append([])
    with suppress(OutOfStepsError):
        for claims in attempts:
            while True:
                fewer = [f"((_ at-most {len(best) - 1}) {everything})"] if best else []
                if not (found := query.minimal(*claims, *fewer)):
                    break
                best, flux = found, query.values("v", columns)
        return best, flux, True
    return best, flux, False

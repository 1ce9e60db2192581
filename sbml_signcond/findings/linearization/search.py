"""Linearizes each stored state, and seeks the loop of each unstable one."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from sbml_signcond import deadline
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.linearization import invasion, loops, spectrum
from sbml_signcond.findings.stored_states.evidence import State, stored_setting
from sbml_signcond.proofs.enclosure import BITS, Encloser
from sbml_signcond.proofs.stability import Jacobian, components
from sbml_signcond.system import real

_Matrix = NDArray[np.float64]


def search(context: SearchContext) -> None:
    record = context.record
    with context.step("The linearization of the stored states"), real.precision(BITS):
        encloser, states = Encloser(stored_setting(context.network)), list(record.states or ())
        for number, state in enumerate(states):
            deadline.check()
            if jacobian := spectrum.jacobian_at(encloser, state):
                states[number] = _linearized(state, jacobian)
                record.states = list(states)


def _linearized(state: State, jacobian: Jacobian) -> State:
    if (pairs := spectrum.eigenvalues(jacobian)) is not None:
        state = replace(state, eigenvalues=[list(pair) for pair in pairs])
    if state.stability == "unstable" and (loop := find_loop(jacobian)):
        ids = [jacobian.setting.system.ids[index] for index in loop]
        state = replace(state, loop=ids, loop_links=loops.links(jacobian, loop))
    return invasion.with_invasions(state, jacobian)


def find_loop(jacobian: Jacobian) -> list[int] | None:
    """Find a few variables that are unstable by themselves, while all others are held.

    Parameters
    ----------
    jacobian
        That at any unstable steady state. For a state of a witness it is
        `Jacobian.at(proof.setting, box)`.

    Returns
    -------
    list of int or None
        The indices of one such set, which the inertia test has proven unstable. Floating point
        finds none that could be held too, but there may be other sets, and smaller ones.
    """
    with real.precision(BITS), np.errstate(all="ignore"):
        for candidate in _candidates(jacobian):
            if loops.is_unstable_alone(jacobian, candidate):
                return candidate
    return None


def _candidates(jacobian: Jacobian) -> Iterator[list[int]]:
    """The smallest first. The larger ones serve where rounding has misled the search."""
    groups = components(jacobian.part(jacobian.rows))
    matrices = [spectrum.as_floats(jacobian.part(group)) for group in groups]
    growing = [
        (z.real, bool(z.imag), number)
        for number, matrix in enumerate(matrices)
        for z in _growing(matrix)
    ]
    if growing:
        _, oscillates, number = max(growing)
        for kept in reversed(list(_shrinking(matrices[number], oscillates))):
            yield [groups[number][place] for place in sorted(kept)]
    yield from sorted(groups, key=len)


def _growing(matrix: _Matrix) -> list[complex]:
    if not np.isfinite(matrix).all():
        return []
    values = np.linalg.eigvals(matrix)
    return values[values.real > 10 * spectrum.ROUNDING * abs(values).max()].tolist()


def _shrinking(matrix: _Matrix, oscillates: bool) -> Iterator[list[int]]:
    """Ever smaller sets that keep a growing complex pair, or a growing real eigenvalue.

    Those that take the least part in the growing mode are held first, and many at once while
    that works.
    """

    def stays_unstable(kept: Sequence[int]) -> bool:
        deadline.check()
        return any(bool(z.imag) == oscillates for z in _growing(matrix[np.ix_(kept, kept)]))

    kept = list(range(len(matrix)))
    while len(kept) > 1:
        shares = _participation(matrix[np.ix_(kept, kept)], oscillates)
        order = [kept[place] for place in np.argsort(shares, kind="stable")]
        counts = [len(order) >> shift for shift in range(1, 9) if len(order) >> shift > 4]
        trials = [order[count:] for count in counts]
        trials += [[index for index in order if index != held] for held in order]
        if not (smaller := next(filter(stays_unstable, trials), None)):
            return
        yield (kept := sorted(smaller))


def _participation(matrix: _Matrix, oscillates: bool) -> _Matrix:
    """Each variable's left times right eigenvector in the growing mode, which has no unit."""
    values, right = np.linalg.eig(matrix)
    mode = np.where((values.imag != 0) == oscillates, values.real, -np.inf).argmax()
    others, left = np.linalg.eig(matrix.T)
    shares = abs(right[:, mode] * left[:, abs(others - values[mode]).argmin()])
    # Equal shares must not be ordered by rounding, which differs between machines.
    return np.round(shares / shares.max(), 9)

"""The check of the loops, invaders and eigenvalues of the stored states."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial

from msgspec.structs import replace

from sbml_signcond.findings.linearization import invasion, loops, spectrum
from sbml_signcond.findings.stored_states.evidence import State, stored_setting
from sbml_signcond.network import Network
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, given, require
from sbml_signcond.proofs.enclosure import BITS, Encloser
from sbml_signcond.proofs.stability import Jacobian
from sbml_signcond.system import real

_PASSED = {
    "loop": "each is unstable by itself, by a Lyapunov matrix; that none is smaller is not claimed",
    "invaders": "they grow, by Lyapunov matrices; the numbers are numerical, and came out again",
    "eigenvalues": "they are numerical, and came out again in floating point",
}


def claims(network: Network, states: Sequence[State]) -> Iterator[Claim]:
    """That the states exist is a claim of the stored states."""
    encloser = cache(lambda: Encloser(stored_setting(network)))
    jacobian = cache(lambda number: spectrum.jacobian_at(encloser(), states[number]))

    def check_each(name: str, check: Callable[[State, Jacobian], None], numbers: list[int]) -> str:
        for number in numbers:
            try:
                with real.precision(BITS):
                    check(states[number], given(jacobian(number), "a Jacobian"))
            except FaultError as fault:
                raise FaultError(f"state {number + 1}: {fault}") from None
        return _PASSED[name]

    for name, check, keys in (
        ("loop", _check_loop, ("loop", "loop_links")),
        ("invaders", _check_invaders, ("invaders", "invasion_number", "invasions")),
        ("eigenvalues", _check_eigenvalues, ("eigenvalues",)),
    ):
        stated = (any(getattr(state, key) is not None for key in keys) for state in states)
        if numbers := [number for number, is_stated in enumerate(stated) if is_stated]:
            yield attempt(name, partial(check_each, name, check, numbers))


def _check_loop(state: State, jacobian: Jacobian) -> None:
    indices = {jacobian.setting.system.ids[index]: index for index in jacobian.rows}
    names = given(state.loop, "loop")
    require(len(indices.keys() & names) == len(names), "its loop is no set of variables")
    loop = [indices[name] for name in names]
    require(loops.is_unstable_alone(jacobian, loop), "its loop is not unstable by itself")
    require(state.loop_links == loops.links(jacobian, loop), "its loop has other links")


def _check_invaders(state: State, jacobian: Jacobian) -> None:
    bare = replace(state, invaders=None, invasion_number=None, invasions=None)
    found = invasion.with_invasions(bare, jacobian)
    require(found.invaders is not None, "the theorem on invasion does not apply")
    require(state.invaders == found.invaders, "its invaders are others")
    require(_agree(state.invasion_number, found.invasion_number), "its invasion number is another")
    stated, expected = state.invasions or [], found.invasions or []
    same = len(stated) == len(expected) and all(
        _agree(a.number, b.number) and replace(a, number=b.number) == b
        for a, b in zip(stated, expected, strict=True)
    )
    require(same, "its invasions are others")


def _agree(stated: float | None, found: float | None) -> bool:
    if stated is None or found is None:
        return stated is found
    return math.isclose(stated, found, rel_tol=1e-6)


def _check_eigenvalues(state: State, jacobian: Jacobian) -> None:
    """Repeated eigenvalues are sensitive to rounding, so the tolerance is wide."""
    pairs = given(state.eigenvalues, "eigenvalues")
    found = [complex(*pair) for pair in spectrum.eigenvalues(jacobian) or ()]
    require(len(pairs) == len(found), f"it has {len(found)} eigenvalues within its class")
    require(pairs == sorted(pairs, reverse=True), "its eigenvalues are not in order")
    noise = 10 * spectrum.ROUNDING * max(map(abs, found), default=0.0)
    for value in (complex(*pair) for pair in pairs):
        _, place = min((abs(other - value), place) for place, other in enumerate(found))
        is_near = abs(found.pop(place) - value) <= 1e-3 * abs(value) + noise
        require(is_near, f"{value:.6g} is not among its eigenvalues")

"""Whether a claim about other values is true of the file, which is read again with them.

The checks of a verdict trust that the stored system follows new values as its file does. These
do not. A finding reaches them through its `CheckContext`.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from random import SystemRandom

from sbml_signcond.errors import UnsupportedError
from sbml_signcond.network.normal.coverage.scoping import NEGATIVE
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, require
from sbml_signcond.proofs.fidelity import Reread, confirm, require_following
from sbml_signcond.system import System, real
from sbml_signcond.system.text import number_text
from sbml_signcond.verdicts.scope import Scope, random_values

# Draws of random values: if the file computes values from others, and if a held one may follow.
_DRAWS_IF_COMPUTED, _DRAWS_IF_SUSPECT = 4, 30


def values_claim(
    name: str, system: System, values: Mapping[str, Fraction], reread: Reread
) -> Claim:
    """That the file, with these values put in, has the equations that `system` has with them."""

    def check() -> str:
        confirm(system, values, reread)
        return "the file, read again with them, has the equations in which the states are proven"

    return attempt(name, check)


def scope_claim(
    name: str,
    system: System,
    scope: Scope,
    reread: Reread,
    is_harmless: Callable[[System, System], bool] = lambda stored, fresh: False,
) -> Claim:
    """That random values for the scope's free ids leave the file's equations and held values alone.

    Where they do not, `is_harmless` is given the file's system before and after. If it accepts
    the difference, the claim is not checked, and does not fail.
    """
    trial = _ScopeTrial(system, scope, reread, is_harmless)
    claim = attempt(name, trial.run)
    if claim.ok and trial.saw_difference:
        return Claim(name, None, "they change numbers of the equations, but not their form")
    return claim


class _ScopeTrial:
    """Reads the file with random values for the free ids of a scope."""

    def __init__(
        self,
        system: System,
        scope: Scope,
        reread: Reread,
        is_harmless: Callable[[System, System], bool],
    ) -> None:
        self._system, self._scope, self._reread = system, scope, reread
        self._is_harmless = is_harmless
        self._stored = reread({})
        self.saw_difference = False

    def run(self) -> str:
        stored, random = self._stored, SystemRandom()
        free = [name for name in self._scope.free if name in stored.parameters]
        draws = _DRAWS_IF_COMPUTED if stored.has_computed_values else 1
        if {*stored.held, *stored.inputs([*stored.held, *self._scope.held])}.intersection(free):
            draws = _DRAWS_IF_SUSPECT
        for _ in range(draws):
            values = random_values(stored, free, random)
            if (fresh := self._read(values)) is None:
                continue
            try:
                self._require_in_scope(fresh)
                require_following(self._system, values, stored, fresh)
            except FaultError as fault:
                if not self._is_harmless(stored, fresh):
                    raise FaultError(f"{fault}, as with {_example(stored, values)}") from None
                self.saw_difference = True
        return "the file, read again with random ones, has the same equations and held values"

    def _read(self, values: Mapping[str, Fraction]) -> System | None:
        """None if a computed value is too large to work with, which says nothing of the claim."""
        try:
            return self._reread(values)
        except UnsupportedError as error:
            require(error.code == "too_complex", f"the file is refused with others ({error.code})")
        return None

    def _require_in_scope(self, fresh: System) -> None:
        old, new = self._stored.values, fresh.values
        for name in (name for name in self._scope.free if name in new):
            require(set(real.parts_by_sign(new[name])) == {1}, f"'{name}' is not positive")
        for name, reason in self._scope.held.items():
            if name in old and name in new and new[name] != old[name]:
                is_allowed = reason == NEGATIVE and set(real.parts_by_sign(new[name])) == {-1}
                require(is_allowed, f"'{name}' does not stay as it is held")
        for before, after in zip(self._stored.variables, fresh.variables, strict=False):
            require(before.signed == after.signed, f"'{before.id}' starts with another sign")


def _example(system: System, values: Mapping[str, Fraction]) -> str:
    """The values from which others are computed, which are the likely cause."""
    inputs = {*system.held, *system.inputs(system.values_and_starts)}
    names = [name for name in values if name in inputs] or list(values)
    return ", ".join(f"{name} = {number_text(values[name])}" for name in names[:6])

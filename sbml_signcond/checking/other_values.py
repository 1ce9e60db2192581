"""Whether what a result says of other values is true of its file, which is read again with them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from random import SystemRandom

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network import Network
from sbml_signcond.network.normal.coverage.scoping import NEGATIVE
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, require
from sbml_signcond.proofs.fidelity import Reread, confirm, require_following
from sbml_signcond.results.record import Record
from sbml_signcond.system import System, real, serial
from sbml_signcond.system.numbers import fraction
from sbml_signcond.system.text import number_text
from sbml_signcond.verdicts.scope import Scope, random_values, shape_of
from sbml_signcond.verdicts.witness.evidence import TwoStates

_DRAWS_IF_COMPUTED, _DRAWS_IF_SUSPECT = 4, 30


def claims(record: Record, network: Network, reread: Reread) -> Iterator[Claim]:
    """One claim for each scope and each witness: of the model, and of its cores."""
    # Version 0.1.0 stored no system, and gave its witnesses in the constants of the terms.
    if network.derived_from is None:
        return
    subjects = [("", network.system, record.scope, record.witness)]
    for number, core in enumerate(record.cores or (), 1):
        if core.system is not None:
            witness = core.evidence.witness if core.verdict == "multiple" else None
            subjects.append((f" of core {number}", serial.load(core.system), core.scope, witness))
    for suffix, system, scope, witness in subjects:
        if scope and scope.free:
            yield _FreeValues(system, scope, reread).claim(
                f"free values{suffix}", record.is_earlier
            )
        if witness and witness.parameters:
            yield attempt(f"witness values{suffix}", partial(_witness, system, witness, reread))


def _witness(system: System, witness: TwoStates, reread: Reread) -> str:
    confirm(system, {name: fraction(x) for name, x in (witness.parameters or {}).items()}, reread)
    return "the file, read again with them, has the equations in which the states are proven"


class _FreeValues:
    """Reads the file with random values for the free ids of a scope."""

    def __init__(self, system: System, scope: Scope, reread: Reread) -> None:
        self._system, self._scope, self._reread = system, scope, reread
        self._stored = reread({})
        self._is_open = False

    def claim(self, name: str, is_earlier: bool) -> Claim:
        found = attempt(name, partial(self._check, is_earlier))
        if found.ok and self._is_open:
            return Claim(name, None, "they change numbers of the equations, but not their form")
        return found

    def _check(self, is_earlier: bool) -> str:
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
                # An earlier release lost some inputs, which need not have made its claim false.
                if not (is_earlier and self._has_same_form(fresh)):
                    raise FaultError(f"{fault}, as with {_example(stored, values)}") from None
                self._is_open = True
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

    def _has_same_form(self, fresh: System) -> bool:
        with suppress(UnreadableError, UnsupportedError):
            before, after = (list(shape_of(NormalForm(s).network)) for s in (self._stored, fresh))
            return before == after
        return False


def _example(system: System, values: Mapping[str, Fraction]) -> str:
    """The values from which others are computed, which are the likely cause."""
    inputs = {*system.held, *system.inputs(system.values_and_starts)}
    names = [name for name in values if name in inputs] or list(values)
    return ", ".join(f"{name} = {number_text(values[name])}" for name in names[:6])

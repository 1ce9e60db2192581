"""The checks of cores, and of what to hold."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from random import Random, SystemRandom
from typing import TYPE_CHECKING

from flint import arb

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.findings.cores.evidence import (
    Boundary,
    Core,
    CoreFace,
    Declined,
    as_record,
    with_constant,
)
from sbml_signcond.findings.spec import CheckContext
from sbml_signcond.findings.stored_states.checks import state_claims
from sbml_signcond.network import Network, serial
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.network.text import quoted
from sbml_signcond.proofs.agreement import BITS, check_agreement, sample_points
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, given, require
from sbml_signcond.proofs.faces import DEFINED, IN_CLASS, Remainder, asserted, balanced, on_face
from sbml_signcond.proofs.fidelity import require_same_equations
from sbml_signcond.proofs.labels import ids, indices, unlabelled
from sbml_signcond.proofs.refutation import is_refuted
from sbml_signcond.system import System, real
from sbml_signcond.system import serial as systems
from sbml_signcond.system.balls import Balls
from sbml_signcond.verdicts import checker, verdict
from sbml_signcond.verdicts.scope import Scope, check_scope
from sbml_signcond.verdicts.table import Evidence

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

Keep = Callable[[str, str], None]


def claims(record: "Record", context: CheckContext) -> Iterator[Claim]:
    network = context.network
    if record.cores or record.boundary:
        checks = _CoreChecks(record, network, context.keep)
        yield (
            listed := attempt("cores", partial(checks.the_list, partial(context.refute, "cores")))
        )
        if listed.ok:
            yield from checks.each()
    if record.boundary and (supply := record.boundary.supply):
        yield attempt("hold", partial(supply.check, network))
        if supply.smallest and len(supply.hold) > 1:
            yield Claim("smallest", None, "no smaller set to hold was sought again")


class _CoreChecks:
    def __init__(self, record: "Record", network: Network, keep: Keep) -> None:
        self._record, self._model, self._keep = record, network, keep
        self._boundary = record.boundary or Boundary([], False)

    def the_list(self, refute: Callable[[str], None]) -> str:
        record, model = self._record, self._model
        boundary: Boundary = given(record.boundary, "boundary")
        require(record.verdict == "none", "only the verdict none has cores")
        require(not any(v.algebraic for v in model.variables), "the model has an algebraic rule")
        never = indices(model, boundary.never_made)
        require(all(model.variables[i].initial == 0 for i in never), "not all start at zero")
        remainder = Remainder(model, never, boundary.lenient)
        later = quoted(ids(model, remainder.made_later), 4) if remainder.made_later else None
        require(not later, f"{later} can be made once a variable that a condition reads is zero")
        _check_growth(boundary, remainder)
        if boundary.held:
            self._model = model = with_constant(model, boundary.held)
            never = indices(model, boundary.never_made)
            remainder = Remainder(model, never, boundary.lenient)
        self._remainder = remainder
        self._check_notes()
        lasting = [unlabelled(model.species, weights) for weights in boundary.lasting]
        require(all(map(remainder.growth.lasts, lasting)), "a sum is not shown to stay positive")
        zeros = [indices(model, core.zero) for core in record.cores or ()]
        require(sorted(zeros, key=len) == zeros, "they are out of order")
        for chosen in zeros:
            require(never <= chosen <= {*never, *remainder.kept}, "a core has other zeros")
        stay = "what is never made stays at zero"
        if not boundary.complete:
            return f"{stay}; the list is not claimed to be complete"
        others = [remainder.excluding(chosen, True) for chosen in (*zeros, *lasting)]
        others += [remainder.excluding(indices(model, d.zero), False) for d in boundary.declined]
        refute(remainder.formula() + asserted([], [IN_CLASS, DEFINED]) + "".join(others))
        return f"{stay}, and cvc5 finds no further face that meets the conditions"

    def _check_notes(self) -> None:
        """A reader must be told what the list rests on, and where it has gaps."""
        boundary, notes = self._boundary, set(self._record.notes)
        require(
            bool(boundary.held) == ("held_in_cores" in notes), "its notes misstate what is held"
        )
        require(not (self._record.cores and "no_core" in notes), "a note says that there are none")
        if boundary.declined or not (boundary.complete and self._record.cores):
            require(notes & {"no_core", "other_zeros", "incomplete"}, "no note tells of its gaps")

    def each(self) -> Iterator[Claim]:
        """After `the_list` has passed."""
        for number, core in enumerate(self._record.cores or (), 1):
            yield attempt(f"core {number}", partial(self.core, core, f"core{number}"))
            zeros = indices(self._model, core.zero) - self._remainder.never
            if weights := self._remainder.growth.lasting_sum(zeros):
                names = quoted(ids(self._model, weights), 4)
                why = f"the model does not get there, as the amount of {names} can only rise"
                yield Claim(f"way to core {number}", False, why)
        for number, declined in enumerate(self._boundary.declined, 1):
            claim = attempt(f"declined {number}", partial(self._declined, declined))
            is_exact = all(isinstance(x, Fraction | None) for x in self._remainder.start.values())
            # With irrational totals, the search may have failed on a point that it did not record.
            is_excused = not claim.ok and not is_exact
            yield replace(claim, ok=None) if is_excused else claim

    def _declined(self, declined: Declined) -> str:
        zeros = indices(self._model, declined.zero)
        try:
            form = CoreFace(self._remainder, zeros).form
            network = form.network if form.edges.terms else None
        except (FaultError, UnreadableError, UnsupportedError):
            return "these zeros do not stay, or the laws have no value there"
        if network is not None:
            size = len(network.variables)
            steady = balanced(network, ["false"] * size, dict.fromkeys(range(size), "true"))
            if is_refuted(asserted(*steady)):
                return "the rest has no steady state with these zeros"
        raise FaultError("these zeros stay and the rest can balance, so they may give a core")

    def core(self, core: Core, name: str) -> str:
        model = self._model
        face = CoreFace(self._remainder, indices(model, core.zero))
        if read := ids(model, indices(model, core.unread) - face.unread):
            raise FaultError(f"it leaves out {quoted(read, 4)}, which a rate or a condition reads")
        require(core.unread == ids(model, face.unread), "its unread variables are others")
        point, start = (unlabelled(model.species, values) for values in (core.point, core.start))
        self._remainder.check_point(face.zeros, point, start)
        _check_drifts(core, face)
        _check_rates(face, SystemRandom())
        lead = "its zeros stay and fit the initial totals"
        if not face.form.edges.terms:
            stated = (core.verdict, core.network, core.states, core.gained_laws)
            require(stated == ("at_rest", None, None, face.gained_laws(None)), "it is at rest")
            rest = (core.method, core.system, core.scope, core.stored, core.caveats, core.evidence)
            require(rest == (None, None, None, None, {}, Evidence()), "it is at rest")
            return f"{lead}, and no term is left"
        network = checker.load_network(given(core.network, "its network"), "", core.system)
        derived = face.form.network
        if network.reading:
            derived = NormalForm(derived.system, network.reading).network
        if self._record.is_earlier:
            _check_same_model(network.system, derived.system)
        else:
            _check_same_form(core, network, derived)
        check_agreement(network, network.system, SystemRandom())
        keep = self._keep
        _require_all(checker.check(network, core.evidence, lambda n, f: keep(f"{name}.{n}", f)))
        found = verdict.conclude(network, core.evidence)
        require((core.verdict, core.method) == found, f"its evidence supports {found[0]!r}")
        require(core.gained_laws == face.gained_laws(network), "it gains another number of laws")
        _check_held(core.scope, face.scope(derived, core.evidence))
        if core.scope:
            check_scope(core.scope, network, core.evidence, SystemRandom())
        view = as_record(self._record, core)
        if view.witness and view.witness.parameters:
            moved = model.system.with_values(view.witness.exact(network).parameters, recompute=True)
            on_face(replace(model, derived_from=moved), face.zeros)
        require((core.states is None) == (core.stored is None), "its states lack their class")
        if core.states is not None:
            placed = given(face.placed(network, point), "a class for its states")
            _require_all(state_claims(placed, view, core.states, core.stored))
        return f"{lead}; its system is the model's there, and its evidence supports {core.verdict}"


def _require_all(found: Iterable[Claim]) -> None:
    for claim in found:
        require(claim.ok, f"{claim.name}: {claim.detail}")


def _check_same_form(core: Core, network: Network, derived: Network) -> None:
    require(systems.dump(derived.system) == core.system, "its system is not the model's there")
    key = serial.difference(serial.dump(network), serial.dump(derived))
    require(key is None, f"its {key} are not those of its system")
    for code in sorted({note.code for note in derived.notes} - {"switched_off", *core.caveats}):
        raise FaultError(f"its caveat {code} is missing")


def _check_same_model(stored: System, derived: System) -> None:
    """An earlier release kept fewer definitions, and may have had another normal form."""
    is_same = stored.ids == derived.ids and stored.values_and_starts == derived.values_and_starts
    require(is_same, "its values are not the model's there")
    try:
        require_same_equations(stored, derived)
    except FaultError:
        raise FaultError("its system is not the model's there") from None


def _check_growth(boundary: Boundary, remainder: Remainder) -> None:
    model, growth = remainder.model, remainder.growth
    for index in sorted(indices(model, boundary.unbounded)):
        require(growth.is_unbounded(index), f"'{model.species[index]}' may stay bounded")
    held = indices(model, boundary.held)
    require(held <= growth.stocked, "what is held does not start positive")
    require(not held or growth.lasting_sum(remainder.kept, rising=True), "nothing keeps rising")


def _check_held(stated: Scope | None, needed: Scope | None) -> None:
    """The reader of the file may have held more than the system shows, or for another reason."""
    require((stated is None) == (needed is None), "its scope is another")
    if stated and needed:
        require(set(stated.free) <= set(needed.free), "its scope has other free values")
        listed = {*stated.free, *stated.held}
        require(listed >= {*needed.free, *needed.held}, "its scope leaves a value out")
        require(stated.conditions == needed.conditions, "its scope has other conditions")


def _check_drifts(core: Core, face: CoreFace) -> None:
    species = face.model.species
    require(core.drifts.keys() == {*core.growing, *core.falling}, "its drifts are of others")
    for names, sign in ((core.growing, 1), (core.falling, -1)):
        for index in indices(face.model, names):
            weights = unlabelled(species, core.drifts.get(species[index], {}))
            moves = face.drifts(index, weights) and weights[index] * sign > 0
            require(moves, f"'{species[index]}' is not shown to move that way")


def _check_rates(face: CoreFace, random: Random) -> None:
    """A second opinion on the algebra: the model's own laws, at random points of the face."""
    model, core = face.model.system, face.form.system
    ours, theirs = (Balls(s.derivatives, s.ids, s.values) for s in (model, core))
    with real.precision(BITS):
        for _, point in zip(range(6), sample_points(model, random), strict=False):
            values = [arb(0) if i in face.zeros else x for i, x in enumerate(point)]
            rates = ours.values(values)
            expected = dict.fromkeys(face.zeros, arb(0))
            kept = sorted(face.kept)
            expected |= zip(kept, theirs.values([values[i] for i in kept]), strict=True)
            for index, rate in expected.items():
                differs = rate.is_finite() and not rates[index].overlaps(rate)
                require(not differs, f"the model moves '{model.ids[index]}' otherwise there")

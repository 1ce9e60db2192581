"""The checks of cores, of what to hold, of persistence and of robust species."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from random import Random, SystemRandom

from flint import arb

from sbml_signcond.evidence import census, checker, verdict
from sbml_signcond.evidence.agreement import BITS, check_agreement, sample_points
from sbml_signcond.evidence.claims import Claim, attempt, given, require
from sbml_signcond.evidence.cores import Boundary, Core, Face, ids, indices
from sbml_signcond.evidence.faces import DEFINED, IN_CLASS, Remainder, asserted, on_face
from sbml_signcond.evidence.labels import unlabelled
from sbml_signcond.evidence.refutation import is_refuted
from sbml_signcond.evidence.scope import check_scope
from sbml_signcond.network import Network, serial
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.record import Record
from sbml_signcond.system import real
from sbml_signcond.system import serial as systems
from sbml_signcond.system.balls import Balls

Keep = Callable[[str, str], None]


def claims(record: Record, network: Network, keep: Keep) -> Iterator[Claim]:
    """`keep` is given each formula that the solver gets."""

    def refute(name: str, formula: str) -> None:
        keep(name, formula)
        require(is_refuted(formula), "cvc5 finds a solution of the rebuilt formula")

    def beside(check: Callable[[Network, Callable[[str], None]], str], name: str) -> str:
        test = record.evidence.monotone_quantity
        require(test and test.holds is False, "it needs a model that can have steady states")
        return check(network, partial(refute, name))

    if record.persistence and record.persistence.shown:
        yield attempt("persistent", partial(beside, record.persistence.check, "persistent"))
    if record.robustness and record.robustness.species:
        yield attempt("robust", partial(beside, record.robustness.check, "robust"))
    if record.cores or record.boundary:
        checks = _CoreChecks(record, network, keep)
        yield (listed := attempt("cores", partial(checks.the_list, partial(refute, "cores"))))
        for number, core in enumerate(record.cores or () if listed.ok else (), 1):
            yield attempt(f"core {number}", partial(checks.core, core, f"core{number}"))
    if record.boundary and record.boundary.supply:
        yield attempt("hold", partial(record.boundary.supply.check, network))


class _CoreChecks:
    def __init__(self, record: Record, network: Network, keep: Keep) -> None:
        self._record, self._model, self._keep = record, network, keep

    def the_list(self, refute: Callable[[str], None]) -> str:
        record, model = self._record, self._model
        boundary: Boundary = given(record.boundary, "boundary")
        require(record.verdict == "none", "only the verdict none has cores")
        require(not any(v.algebraic for v in model.variables), "the model has an algebraic rule")
        never = indices(model, boundary.never_made)
        require(all(model.variables[i].initial == 0 for i in never), "not all start at zero")
        self._remainder = remainder = Remainder(model, never, boundary.lenient)
        zeros = [indices(model, core.zero) for core in record.cores or ()]
        require(sorted(zeros, key=len) == zeros, "they are out of order")
        for chosen in zeros:
            require(never <= chosen <= {*never, *remainder.kept}, "a core has other zeros")
        stay = "what is never made stays at zero"
        if not boundary.complete:
            return f"{stay}; the list is not claimed to be complete"
        others = [remainder.excluding(chosen, True) for chosen in zeros]
        others += [remainder.excluding(indices(model, d.zero), False) for d in boundary.declined]
        refute(remainder.formula() + asserted([], [IN_CLASS, DEFINED]) + "".join(others))
        return f"{stay}, and cvc5 finds no further face that meets the conditions"

    def core(self, core: Core, name: str) -> str:
        model = self._model
        face = Face(self._remainder, indices(model, core.zero))
        require(core.unread == ids(model, face.unread), "its unread variables are others")
        point, start = (unlabelled(model.species, values) for values in (core.point, core.start))
        self._remainder.check_point(face.zeros, point, start)
        _check_drifts(core, face)
        _check_rates(face, SystemRandom())
        lead = "its zeros stay and fit the initial totals"
        if not face.form.edges.terms:
            stated = (core.verdict, core.network, core.states, core.gained_laws)
            require(stated == ("at_rest", None, None, face.gained_laws(None)), "it is at rest")
            return f"{lead}, and no term is left"
        network = checker.load_network(given(core.network, "its network"), "", core.system)
        derived = face.form.network
        if network.reading:
            derived = NormalForm(derived.system, network.reading).network
        require(systems.dump(derived.system) == core.system, "its system is not the model's there")
        key = serial.difference(serial.dump(network), serial.dump(derived))
        require(key is None, f"its {key} are not those of its system")
        check_agreement(network, network.system, SystemRandom())
        keep = self._keep
        _require_all(checker.check(network, core.evidence, lambda n, f: keep(f"{name}.{n}", f)))
        found = verdict.conclude(network, core.evidence)
        require((core.verdict, core.method) == found, f"its evidence supports {found[0]!r}")
        require(core.gained_laws == face.gained_laws(network), "it gains another number of laws")
        require(core.scope == face.scope(derived, core.evidence), "its scope is another")
        if core.scope:
            check_scope(core.scope, network, core.evidence, SystemRandom())
        view = self._record.of_core(core)
        if view.witness and view.witness.parameters:
            moved = model.system.with_values(view.witness.exact(network).parameters, recompute=True)
            on_face(replace(model, derived_from=moved), face.zeros)
        if core.states is not None:
            placed = given(face.placed(network, point), "a class for its states")
            _require_all(census.claims(placed, view, core.states, core.stored))
        return f"{lead}; its system is the model's there, and its evidence supports {core.verdict}"


def _require_all(found: Iterable[Claim]) -> None:
    for claim in found:
        require(claim.ok, f"{claim.name}: {claim.detail}")


def _check_drifts(core: Core, face: Face) -> None:
    species = face.model.species
    for names, sign in ((core.growing, 1), (core.falling, -1)):
        for index in indices(face.model, names):
            weights = unlabelled(species, core.drifts.get(species[index], {}))
            moves = face.drifts(index, weights) and weights[index] * sign > 0
            require(moves, f"'{species[index]}' is not shown to move that way")


def _check_rates(face: Face, random: Random) -> None:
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

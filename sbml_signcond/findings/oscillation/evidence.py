"""Values at which a stable steady state gives way to oscillation, and values beyond them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from flint import arb
from msgspec import Struct

from sbml_signcond.findings.long_run.evidence import TimeCourse
from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector, fraction
from sbml_signcond.network.text import listing, quoted
from sbml_signcond.network.writing import direction_factor
from sbml_signcond.proofs.claims import Claim, attempt, given, require
from sbml_signcond.verdicts.checker import load_network

if TYPE_CHECKING:
    from sbml_signcond.findings.oscillation.proof import HopfSubject
    from sbml_signcond.results.record import Record

# States and periods are stated with this many digits, of which the last may be off.
DIGITS = 10


class HopfPoint(Struct, frozen=True, kw_only=True):
    """A positive steady state that loses its stability through a complex pair of eigenvalues.

    With the values in `set` and the `factors` on directions of reactions, the state is stable
    where the id `varied` is `stable_at`, and unstable at `unstable_at`. If it `is_factor`, it is
    a direction that varies. The `state` has the variables of the proof, and `period` is 2 pi over
    the pair's imaginary part: that of the smallest oscillations.
    """

    set: Vector
    factors: Vector
    varied: str
    is_factor: bool
    stable_at: str
    unstable_at: str
    state: Vector
    period: str

    @property
    def knob(self) -> str:
        """The name under which the varied value stands among the `values`."""
        return direction_factor(self.varied) if self.is_factor else self.varied

    @property
    def values(self) -> dict[str, Fraction]:
        return _values(self.set, self.factors)

    @property
    def is_stable_below(self) -> bool:
        return fraction(self.stable_at) < fraction(self.unstable_at)


class SimulatedCycle(Struct, frozen=True):
    """Numerical: the `period`, and the `orbit` of some variables over one period."""

    period: float
    orbit: TimeCourse


class Oscillation(Struct, frozen=True, kw_only=True):
    """A proven Hopf `point`, and values to `set` at which a positive `state` is unstable.

    That state has a complex pair of eigenvalues with a positive real part. There are `factors` on
    directions of reactions only if the file's own values gave no point. `stable_cycle` says
    whether the small oscillations near the point are stable, by the first Lyapunov coefficient.
    The `cycle` is what a simulation with `set` ends on. For a model without positive steady
    states, all is about the `core` with this number, from 1. At one of the two states, the
    irreversible reactions in `backward` run backwards, or the comparisons in `reverses` fail.
    """

    set: Vector
    factors: Vector
    stable_cycle: bool | None
    state: Vector
    point: HopfPoint
    cycle: SimulatedCycle | None = None
    core: int | None = None
    backward: list[str] = []
    reverses: list[str] = []

    @property
    def values(self) -> dict[str, Fraction]:
        return _values(self.set, self.factors)

    @property
    def needs_factors(self) -> bool:
        """The point may need them although the stored values are unstable as they are."""
        return bool(self.factors or self.point.factors or self.point.is_factor)

    @property
    def warning(self) -> str:
        """The text of the note `reverses_effect`, or nothing."""
        texts = []
        if self.backward:
            texts.append(
                f"In a steady state of the Hopf witness, {quoted(self.backward, 4)} runs "
                "backwards, although the file marks it irreversible."
            )
        if self.reverses:
            texts.append(
                f"The Hopf witness breaks the stored {listing(self.reverses, 4)}, so it may turn "
                "a repressor into an activator, or the reverse. A Hopf point without that was "
                "neither found nor ruled out."
            )
        return " ".join(texts)


def _values(values: Vector, factors: Vector) -> dict[str, Fraction]:
    named = {**values, **{direction_factor(name): x for name, x in factors.items()}}
    return {name: fraction(x) for name, x in named.items()}


def subject_of(record: "Record", model: Network, core: int | None) -> "HopfSubject":
    """The model, or its core with this number."""
    # Reading a result must not load NumPy.
    from sbml_signcond.findings.oscillation.proof import HopfSubject

    if core is None:
        return HopfSubject(model)
    require(record.cores and 1 <= core <= len(record.cores), f"there is no core {core}")
    require(not given(record.boundary, "boundary").held, "the cores are those of another model")
    part = given(record.cores, "cores")[core - 1]
    network = load_network(given(part.network, "the core's network"), system=part.system)
    return HopfSubject(model, network, part.zero)


def _floats(subject: "HopfSubject", state: Vector) -> list[float]:
    require(list(state) == subject.network.species, "the state has other variables")
    return [float(fraction(x)) for x in state.values()]


def _require_stated(stated: Sequence[float], proven: Sequence[arb], what: str) -> None:
    pairs = zip(stated, map(float, proven), strict=True)
    are_close = (math.isclose(a, b, rel_tol=10 ** (2 - DIGITS), abs_tol=1e-30) for a, b in pairs)
    require(all(are_close), f"{what} is not the proven one")


def _check(record: "Record", found: Oscillation, model: Network) -> str:
    from sbml_signcond.proofs.hopf import Segment

    require(not _is_ruled_out(record), "a Hopf point is also ruled out")
    subject, stated = subject_of(record, model, found.core), found.point
    for part in (found, stated):
        require(not subject.split(_values(part.set, {}))[1], "a factor is among the values to set")
    segment = Segment(fraction(stated.stable_at), fraction(stated.unstable_at))
    state = _floats(subject, stated.state)
    point, backward, reverses = subject.prove_point(stated.values, stated.knob, segment, state)
    _require_stated(state, point.box.balls, "the state of the Hopf point")
    _require_stated([float(fraction(stated.period))], [point.period], "its period")
    if found.stable_cycle is not None:
        is_shown = point.lyapunov_sign() == (-1 if found.stable_cycle else 1)
        require(is_shown, "the first Lyapunov coefficient is not shown to have that sign")
    state = _floats(subject, found.state)
    box, _, more_backward, more_reverses = subject.prove_unstable(found.values, state)
    _require_stated(state, box.balls, "the unstable state")
    require(
        set(found.backward) == {*backward, *more_backward},
        "other irreversible reactions run backwards than those listed",
    )
    require(
        set(found.reverses) == {*reverses, *more_reverses},
        "it breaks other comparisons than it lists",
    )
    require(not found.warning or "reverses_effect" in record.notes, "its note is missing")
    return (
        "proved in balls: a complex pair crosses the axis on the segment while all other "
        "eigenvalues stay left of it, and a state with the values to set has a growing pair"
    )


def file_values(found: Oscillation) -> Iterator[Mapping[str, Fraction]]:
    """The sets of values on which the proofs rest, to compare with a new reading of the file."""
    point = found.point
    varied = {} if point.is_factor else {point.varied: point.unstable_at}
    return (_values(values, {}) for values in ({**point.set, **varied}, found.set))


def _claims(record: "Record", context: CheckContext) -> Iterator[Claim]:
    if record.oscillation:
        yield from oscillation_claims(record, record.oscillation, context)


def oscillation_claims(
    record: "Record", found: Oscillation, context: CheckContext
) -> Iterator[Claim]:
    """The checks of a witness for the record's model."""
    yield (claim := attempt("oscillation", partial(_check, record, found, context.network)))
    if claim.ok and context.network.system.reread:
        names = ("values of the Hopf point", "values of the oscillation")
        pairs = zip(names, file_values(found), strict=True)
        yield from (context.values_in_file(name, values) for name, values in pairs if values)
    if found.cycle:
        yield Claim("oscillation's cycle", None, "it comes from a simulation")


def _is_ruled_out(record: "Record") -> bool:
    return bool(record.no_hopf and record.no_hopf.shown)


def _columns(record: "Record") -> dict[str, object]:
    if record.oscillation:
        return {"hopf": "possible"}
    return {"hopf": "impossible" if _is_ruled_out(record) else None}


def may_have_hopf_point(record: "Record") -> bool:
    """Whether a search is worth while."""
    has_values = record.network and not record.network.symbols
    return bool(has_values and (record.rank or 0) >= 2 and not _is_ruled_out(record))


def _applies(record: "Record") -> bool:
    """With ranges, it is the finding `ranges` that searches."""
    return may_have_hopf_point(record) and not record.has_ranges


OSCILLATION = FindingSpec("oscillation", applies=_applies, check=_claims, columns=_columns)

"""The check of the rows and the Hopf points of a sweep. Its curves are listed as not checked."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from sbml_signcond.findings.spec import CheckContext
from sbml_signcond.findings.stored_states.checks import upper_bound
from sbml_signcond.findings.stored_states.evidence import Certifier
from sbml_signcond.findings.sweep.evidence import CountedStates, Landmark, Sweep
from sbml_signcond.findings.sweep.proof import MovedModel
from sbml_signcond.network.serial import Vector, fraction
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, given, require
from sbml_signcond.proofs.hopf import Segment

if TYPE_CHECKING:
    from sbml_signcond.results.record import Record

_NUMERICAL = "its curves, folds, branch points, ranges, cycles and assigned values are numerical"


def claims(record: "Record", sweep: Sweep, context: CheckContext) -> Iterator[Claim]:
    yield Claim("sweep", None, _NUMERICAL)
    if sweep.rows:
        yield from row_claims(
            "rows of the sweep", record, context, [sweep.id], sweep.rows, sweep.restrictions
        )
    if proven := [mark for mark in sweep.landmarks if mark.proof]:
        check = partial(_check_hopf_points, record, context, sweep.id, proven)
        yield (claim := attempt("Hopf points of the sweep", check))
        if claim.ok:
            ends = [{sweep.id: given(mark.proof, "proof").unstable_at} for mark in proven]
            yield from _file_claim("Hopf points of the sweep", context, ends)


def row_claims(
    title: str,
    record: "Record",
    context: CheckContext,
    names: Sequence[str],
    rows: Sequence[CountedStates],
    restrictions: Sequence[str],
) -> Iterator[Claim]:
    """The states and counts at other values of the `names`, and that the file follows them."""

    def check() -> str:
        model = MovedModel(record, context.network, names)
        require(list(restrictions) == model.restrictions, "the counts have other restrictions")
        for row in rows:
            try:
                _check_row(model, row)
            except FaultError as fault:
                place = ", ".join(f"{name} = {value}" for name, value in row.set.items())
                raise FaultError(f"at {place}: {fault}") from None
        return "each state and its stability is proven, and so is each count that is complete"

    yield (claim := attempt(title, check))
    if claim.ok:
        yield from _file_claim(title, context, [row.set for row in rows])


def _file_claim(title: str, context: CheckContext, sets: Sequence[Vector]) -> Iterator[Claim]:
    """One claim for all these values, if the file is at hand: the first that fails, or the last."""
    if context.network.system.reread:
        for texts in sets:
            values = {name: fraction(text) for name, text in texts.items()}
            if not (claim := context.values_in_file(f"values in the {title}", values)).ok:
                break
        yield claim


def _check_row(model: MovedModel, row: CountedStates) -> None:
    require(list(row.set) == model.names, "other values are set than those that vary")
    values = {name: fraction(value) for name, value in row.set.items()}
    setting = model.setting(values)
    require(not any(state.negative for state in row.states), "a state is negative")
    Certifier(setting).check(row.states)
    if row.counted_by:
        positive = [state for state in row.states if state.positive]
        require(not any(state.continuum for state in positive), "a continuum has no count")
        bound = upper_bound(setting, row.counted_by, model.verdict(values))
        require(bound == len(positive), f"the {row.counted_by} allows {bound} positive states")


def _check_hopf_points(
    record: "Record", context: CheckContext, name: str, marks: Sequence[Landmark]
) -> str:
    model = MovedModel(record, context.network, [name])
    for mark in marks:
        proof = given(mark.proof, "proof")
        segment = Segment(fraction(proof.stable_at), fraction(proof.unstable_at))
        is_there = all(math.isclose(end, mark.value, rel_tol=1e-6) for end in segment)
        require(mark.kind == "hopf" and is_there, "a proof is not about its landmark")
        point = model.hopf_point(segment, proof.state)
        stated, proven = [*proof.state, proof.period], [*point.box.balls, point.period]
        pairs = zip(stated, map(float, proven), strict=True)
        are_close = all(math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-30) for a, b in pairs)
        require(are_close, "the state or the period is not the proven one")
        if proof.stable_cycle is not None:
            is_shown = point.lyapunov_sign() == (-1 if proof.stable_cycle else 1)
            require(is_shown, "the first Lyapunov coefficient is not shown to have that sign")
    return "proved in balls: a complex pair crosses the axis, and all other eigenvalues stay left"

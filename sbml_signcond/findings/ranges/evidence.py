"""The ranges in which the witnesses of a switch and of a Hopf point lie, or else the nearest."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from msgspec import Struct

from sbml_signcond.findings.oscillation.evidence import Oscillation, oscillation_claims
from sbml_signcond.findings.spec import CheckContext, FindingSpec
from sbml_signcond.findings.switching.pairs import Switching
from sbml_signcond.network import Network
from sbml_signcond.network.serial import fraction
from sbml_signcond.proofs.claims import Claim, attempt, given, require

if TYPE_CHECKING:
    from sbml_signcond.findings.bounds import Bounds
    from sbml_signcond.results.record import Record


class Outside(Struct, frozen=True):
    """The value `id` of a witness is farthest beyond its range, by this `factor`, to three digits.

    There is no factor if the witness needs factors on rates, or a value that was zero or open.
    There is no id if it is a total that is farthest.
    """

    factor: float | None
    id: str | None

    @classmethod
    def of(
        cls, network: Network, bounds: "Bounds", witness: Switching | Oscillation
    ) -> "Outside | None":
        """None for a witness within the ranges."""
        # Reading a result must not load libsbml.
        from sbml_signcond.findings.ranges.distance import excess

        factor, name = excess(network, bounds, witness)
        if factor == 1:
            return None
        return cls(float(f"{float(factor):.3g}"), name) if factor < 1e300 else cls(None, None)


class NearestSwitch(Struct, frozen=True):
    """The nearest stable pair that was found `outside` the ranges."""

    outside: Outside
    witness: Switching


class NearestHopf(Struct, frozen=True):
    """The nearest Hopf point that was found `outside` the ranges."""

    outside: Outside
    witness: Oscillation


class ValueRanges(Struct, frozen=True):
    """The lower and the upper end of each of the `values` that may move.

    No witness may change those in `unmoved`, although they have a range. A nearest witness is
    given only where none was found within the ranges.
    """

    values: dict[str, list[str]]
    unmoved: list[str] = []
    nearest_switch: NearestSwitch | None = None
    nearest_hopf: NearestHopf | None = None


def ends_as_text(bounds: "Bounds") -> dict[str, list[str]]:
    return {name: [str(end) for end in ends] for name, ends in bounds.values.items()}


def _derived(record: "Record", context: CheckContext) -> "Bounds | None":
    """From the options. None if that takes the file, for PEtab's table or for a name."""
    from sbml_signcond.findings.bounds import bounds_of
    from sbml_signcond.sbml.importer import Reader

    network, options, source = context.network, record.options.restored(), context.source
    has_ids = options.ranges.keys() <= network.system.values_and_starts.keys()
    if has_ids and not options.petab_bounds:
        return bounds_of(network, options)
    if source is None:
        return None
    return bounds_of(replace(network, origin=(source, options)), options, Reader(source, options))


def _check(record: "Record", network: Network, bounds: "Bounds") -> str:
    from sbml_signcond.findings.ranges.coverage import uncovered

    ranges = given(record.ranges, "the ranges")
    require(record.has_ranges, "no option gives a range")
    require(ranges.values == ends_as_text(bounds), "the options give other ranges")
    for what, witness, nearest in (
        ("stable pair", record.switching, ranges.nearest_switch),
        ("Hopf point", record.oscillation, ranges.nearest_hopf),
    ):
        if witness:
            require(not Outside.of(network, bounds, witness), f"the {what} is outside the ranges")
            require(not nearest, f"the nearest {what} is not the one within the ranges")
        if nearest:
            is_as_stated = nearest.outside == Outside.of(network, bounds, nearest.witness)
            require(is_as_stated, f"the nearest {what} is not as far as stated")
    for proof in (record.no_switch, record.no_hopf):
        is_left = proof and proof.scope and uncovered(network, bounds, proof.scope)
        require(not is_left, "the ranges leave the scope of a proof of `impossible`")
    require(not (ranges.nearest_switch and record.no_switch), "a switch is also ruled out")
    return "any witness of a switch or of a Hopf point has its values and totals in the ranges"


def _claims(record: "Record", context: CheckContext) -> Iterator[Claim]:
    ranges, network = record.ranges, context.network
    if not (ranges or (record.has_ranges and (record.switching or record.oscillation))):
        return
    from sbml_signcond.findings.bounds import Bounds

    def check() -> str:
        stated = ranges.values if ranges else {}
        require(all(len(ends) == 2 for ends in stated.values()), "a range needs two ends")
        own = Bounds(
            {name: (fraction(low), fraction(high)) for name, (low, high) in stated.items()}
        )
        return _check(record, network, _derived(record, context) or own)

    yield (claim := attempt("ranges", check))
    if claim.ok and context.source is None and _derived(record, context) is None:
        yield Claim("ends of the ranges", None, "they come from the file, which is not at hand")
    if ranges and ranges.nearest_switch:
        pair = ranges.nearest_switch.witness
        yield (claim := attempt("nearest switch", partial(pair.check, network)))
        if claim.ok and pair.set and network.system.reread:
            yield context.values_in_file("values of the nearest switch", pair.values)
    if ranges and ranges.nearest_hopf:
        for claim in oscillation_claims(record, ranges.nearest_hopf.witness, context):
            yield Claim(f"nearest: {claim.name}", claim.ok, claim.detail)


def _applies(record: "Record") -> bool:
    return bool(record.has_ranges and record.network and not record.network.symbols)


RANGES = FindingSpec("ranges", applies=_applies, check=_claims)

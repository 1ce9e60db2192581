"""What `verify` allows for in results of the releases 0.1.0 and 0.2.0.

Such a result still verifies, unless its claim is now known to be false. A true claim that today's
code cannot derive again is listed as not checked. The other modules of `checking` ask here, and
never for a version.
"""

from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from random import SystemRandom

from sbml_signcond.base.source import Source
from sbml_signcond.checking import domain
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.proofs.agreement import check_agreement
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, require
from sbml_signcond.proofs.fidelity import Reread, require_same_equations
from sbml_signcond.results.columns import COLUMNS
from sbml_signcond.results.record import Record
from sbml_signcond.system import System
from sbml_signcond.system.limits import HELD_INPUT
from sbml_signcond.verdicts import checker
from sbml_signcond.verdicts.other_values import values_claim
from sbml_signcond.verdicts.scope import shape_of
from sbml_signcond.verdicts.table import Evidence

_DIFFERS = "a new run would differ"


def _is_first_release(record: Record) -> bool:
    return record.version == "0.1.0"


def columns(record: Record, keys: Container[str]) -> list[str]:
    """The columns that a result with these keys must have right. Later ones were not written."""
    return [name for name in COLUMNS if name in keys or not _is_first_release(record)]


def may_lack_scope(record: Record) -> bool:
    return _is_first_release(record)


def may_lack_system(record: Record) -> bool:
    return _is_first_release(record)


def promises_domain(record: Record) -> bool:
    """Notes had no data up to 0.2.0, so only their words say that the flow stays in the domain."""
    promise = "the model is shown never to turn any of these negative"
    notes = (note for note in record.caveats if note.code == "domain" and not note.data)
    return any(promise in note.message for note in notes)


def digest_claim(record: Record) -> Claim | None:
    """Version 0.1.0 gave no digest to what `analyze` said of a file that it could not open."""
    parts = (record.digest, record.sha256, record.seconds, record.network)
    if _is_first_release(record) and record.verdict == "error" and all(p is None for p in parts):
        return Claim("digest", None, "version 0.1.0 wrote none for a file that did not open")
    return None


# The file, as it was read then and as it is read now


def may_be_read_now(record: Record) -> bool:
    """Whether the result refuses a model for a reason that may no longer hold."""
    return _is_first_release(record) and record.verdict == "unsupported"


def now_read_claim() -> Claim:
    return Claim("network", None, f"{_DIFFERS}, as the model is now read")


def now_refused_claim(record: Record, source: Source, why: str) -> Claim | None:
    """For a file that an earlier release read, and that has not changed since."""
    if not _is_about(record, source):
        return None
    return Claim("network", None, f"{_DIFFERS}, as the file is now refused: {why}")


def network_claim(
    record: Record, network: Network, fresh: Network, source: Source, strict: Claim
) -> Claim:
    """Whether the stored network is the file's, if the file is now read in another way.

    `fresh` is today's reading, and `strict` says whether the two are the same in all parts.
    """
    if not _is_about(record, source):
        return strict
    if record.system is not None:
        if strict.ok:
            return strict
        return attempt("network", partial(_check_same_equations, record, network, fresh, source))
    if not (why := _new_in_reading(record, network, fresh)):
        return strict
    if network.species == fresh.species:
        agrees = attempt("network", partial(check_agreement, network, fresh.system, SystemRandom()))
        if not agrees.ok:
            return agrees
    if has_same_terms(network, fresh):
        return Claim("network", True, f"it has the terms of {source.path}, but {_DIFFERS}. {why}")
    return Claim("network", None, f"its evidence is about the stored network; {_DIFFERS}. {why}")


def _is_about(record: Record, source: Source) -> bool:
    """Whether an earlier release wrote the result, on this very file."""
    return record.is_earlier and source.sha256 == record.sha256


def _check_same_equations(record: Record, network: Network, fresh: Network, source: Source) -> str:
    """The stored system is the file's, although its normal form or its notes are now others."""
    assert fresh.system.reread is not None
    whole = fresh.system.reread({})
    stored = network.system
    file = fresh.system if fresh.system.ids == stored.ids else whole
    where = f"those of {source.path}"
    require(stored.ids == file.ids, f"its variables are not {where}")
    for name, value in stored.values_and_starts.items():
        require(file.values_and_starts.get(name, value) == value, f"its values are not {where}")
    require(network.name == fresh.name, f"the model in {source.path} is named {fresh.name!r}")
    try:
        require_same_equations(stored, file)
    except FaultError:
        raise FaultError(f"its equations are not {where}") from None
    notes = [note.message for note in fresh.notes if note.code not in record.notes]
    return " ".join([f"it has the equations of {source.path}, but {_DIFFERS}.", *notes]).rstrip(".")


def has_same_terms(first: Network, second: Network) -> bool:
    """The comparison for a result that stores no system."""

    def outline(network: Network) -> object:
        terms = [(t.source, t.target, network.rate_text(t)) for t in network.terms]
        return network.species, terms, [guard.id for guard in network.guards]

    return outline(first) == outline(second)


def _new_in_reading(record: Record, network: Network, fresh: Network) -> str:
    """What today's reading says that the earlier one did not."""
    reasons = [note.message for note in fresh.notes if note.code not in record.notes]
    if record.verdict == "degenerate" and not fresh.independent:
        reasons.append("The file's parameters do not move its terms independently.")
    if "negative_initial" in record.notes:
        reasons.append("A variable that starts negative now ranges over all reals.")
    if network.species != fresh.species and any(
        name not in fresh.species for name in network.species
    ):
        if _has_clock(network, fresh):
            reasons.append("A variable whose rate is 1 now counts as time.")
    elif not reasons and not has_same_terms(network, fresh):
        reasons.append("Its terms are now grouped by the file's parameters, not by their values.")
    return " ".join(reasons).rstrip(".")


def _has_clock(network: Network, fresh: Network) -> bool:
    rows = zip(network.species, network.rows, strict=True)
    gone = (row for name, row in rows if name not in fresh.species)
    return any(len(row) == 1 and not network.terms[min(row)].rate.powers for row in gone)


def changes_only_numbers(record: Record, stored: System, fresh: System) -> bool:
    """Whether other values leave the file's normal form alone, although they change its equations.

    An earlier release lost track of some inputs, which need not have made its verdict false.
    """
    if not record.is_earlier:
        return False
    with suppress(UnreadableError, UnsupportedError):
        before, after = (list(shape_of(NormalForm(s).network)) for s in (stored, fresh))
        return before == after
    return False


# Claims that today's checks judge more strictly


def reviewed(
    claims: Iterable[Claim], record: Record, network: Network, reread: Reread | None
) -> Iterator[Claim]:
    """The claims of today's checks, as they apply to what the result's own release claimed."""
    if not record.is_earlier:
        yield from claims
        return
    for claim in claims:
        kind = claim.name.rstrip("0123456789 ")
        if kind == "restricted_count":
            # The note on restricted counts came later.
            continue
        if claim.ok is not False:
            yield claim
        elif kind in ("way to core", "declined"):
            # Version 0.2.0 claimed neither that a core is reached, nor that others cannot exist.
            yield replace(claim, ok=None)
        elif kind in ("scope", "core") and _has_needless_domain(network):
            yield Claim(claim.name, None, "it rests on a domain that a new run would not take")
        elif kind == "witness":
            yield _witness_with_held_input(record, network, reread) or claim
        else:
            yield claim
        if kind == "hold":
            why = "version 0.2.0 said that holding gives a steady state, which does not follow"
            yield Claim("steady state when held", None, why)


def _has_needless_domain(network: Network) -> bool:
    """A check that derives the network again cannot follow a domain that is no longer taken."""
    if not network.domain:
        return False
    today = NormalForm(network.system, network.reading).network.system
    return domain.differences(today).keys() != domain.differences(network.system).keys()


def _witness_with_held_input(
    record: Record, network: Network, reread: Reread | None
) -> Claim | None:
    """Version 0.2.0 let a witness change a value that decides how an input is held.

    That is right if the file, with the new values, holds the input in the same way.
    """
    witness, system = record.witness, network.system
    held = {name: why for name, why in system.held.items() if why != HELD_INPUT}
    if witness is None or (system.held.keys() - held.keys()).isdisjoint(witness.parameters or ()):
        return None
    relaxed = replace(network, derived_from=replace(system, held=held))
    (proof,) = checker.check(relaxed, Evidence(witness=witness))
    if not proof.ok:
        return proof
    if reread is None:
        why = "it changes a value that decides how an input is held, which only the file can allow"
        return Claim("witness", None, why)
    in_file = values_claim("witness", system, witness.exact(network).parameters, reread)
    return proof if in_file.ok else in_file

"""Whether a result is about the file that it names."""

from collections.abc import Iterator
from functools import partial
from random import SystemRandom

from sbml_signcond import errors
from sbml_signcond.base.source import Source
from sbml_signcond.checking import other_values
from sbml_signcond.network import Network, serial
from sbml_signcond.network.normal.form import narrower_form
from sbml_signcond.proofs.agreement import check_agreement
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, given, require
from sbml_signcond.proofs.fidelity import require_same_equations
from sbml_signcond.results.record import Record, to_dict
from sbml_signcond.sbml.importer import Reader
from sbml_signcond.system import serial as systems

_DIFFERS = "a new run would differ"


def claims(record: Record, network: Network | None, source: Source) -> Iterator[Claim]:
    """That the network is the file's, and that what is said of other values is true of the file."""
    try:
        fresh = Reader(source, record.options.restored()).network()
    except errors.SigncondError as error:
        if network is not None:
            is_excused = _is_earlier(record, source)
            lead = (
                f"{_DIFFERS}, as the file is now refused" if is_excused else "the file is refused"
            )
            detail = f"{lead}: {error.message.rstrip('.')}"
            yield Claim("network", None if is_excused else False, detail)
        return
    fresh = fresh.stored or fresh
    if network is None:
        yield Claim("network", None, f"{_DIFFERS}, as the model is now read")
        return
    yield (same := _network_claim(record, network, fresh, source))
    if same.ok and fresh.system.reread:
        yield from other_values.claims(record, network, fresh.system.reread)


def _network_claim(record: Record, network: Network, fresh: Network, source: Source) -> Claim:
    """Earlier versions read some models in another way, and 0.1.0 stored no system."""
    is_earlier = _is_earlier(record, source)
    if is_earlier and record.system is None and (why := _changes(record, network, fresh)):
        same_variables = network.species == fresh.species
        agrees = attempt("network", partial(_agrees, network, fresh)) if same_variables else None
        if agrees is not None and not agrees.ok:
            return agrees
        if _alike(network, fresh):
            return Claim(
                "network", True, f"it has the terms of {source.path}, but {_DIFFERS}. {why}"
            )
        return Claim(
            "network", None, f"its evidence is about the stored network; {_DIFFERS}. {why}"
        )
    same = attempt("network", partial(_same, record, network, fresh, source))
    if is_earlier and record.system is not None and not same.ok:
        return attempt("network", partial(_same_model, record, network, fresh, source))
    return same


def _same_model(record: Record, network: Network, fresh: Network, source: Source) -> str:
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


def _is_earlier(record: Record, source: Source) -> bool:
    return record.is_earlier and source.sha256 == record.sha256


def _agrees(network: Network, fresh: Network) -> str:
    return check_agreement(network, fresh.system, SystemRandom())


def _alike(first: Network, second: Network) -> bool:
    def outline(network: Network) -> object:
        terms = [(t.source, t.target, network.rate_text(t)) for t in network.terms]
        return network.species, terms, [guard.id for guard in network.guards]

    return outline(first) == outline(second)


def _changes(record: Record, network: Network, fresh: Network) -> str:
    """What today's reading says that the earlier one did not."""
    reasons = [note.message for note in fresh.notes if note.code not in record.notes]
    if record.verdict == "degenerate" and not fresh.independent:
        reasons.append("The file's parameters do not move its terms independently.")
    if "negative_initial" in record.notes:
        reasons.append("A variable that starts negative now ranges over all reals.")
    if network.species != fresh.species and any(
        name not in fresh.species for name in network.species
    ):
        reasons += ["A variable whose rate is 1 now counts as time."] * _has_clock(network, fresh)
    elif not reasons and not _alike(network, fresh):
        reasons.append("Its terms are now grouped by the file's parameters, not by their values.")
    return " ".join(reasons).rstrip(".")


def _has_clock(network: Network, fresh: Network) -> bool:
    rows = zip(network.species, network.rows, strict=True)
    gone = (row for name, row in rows if name not in fresh.species)
    return any(len(row) == 1 and not network.terms[min(row)].rate.powers for row in gone)


def _same(record: Record, network: Network, fresh: Network, source: Source) -> str:
    changed = " (the file has changed since)" * (source.sha256 != record.sha256)
    if network.reading:
        fresh = given(narrower_form(fresh, network.reading), "the network of that reading")
    if record.system is None:
        is_earlier = record.version == "0.1.0"
        require(is_earlier, "its system is missing")
        require(
            _alike(network, fresh),
            f"its terms are not those of {source.path}{changed}",
        )
        _agrees(network, fresh)
    else:
        key = serial.difference(serial.dump(network), serial.dump(fresh))
        require(key is None, f"its {key} are not those of {source.path}{changed}")
        same = systems.dump(fresh.system) == record.system
        require(same, f"its system is not that of {source.path}{changed}")
    same_name = changed or network.name == fresh.name
    require(same_name, f"the model in {source.path} is named {fresh.name!r}")
    codes = {caveat.code for caveat in record.caveats}.intersection(record.notes)
    for note in fresh.notes:
        require(note.code in codes, f"the note {note.code} is missing")
    options = to_dict(record.options).items()
    used = [errors.option(name) for name, value in options if value and name != "timeout"]
    return f"it is the network of {source.path}{changed}" + f" with {', '.join(used)}" * bool(used)

"""Whether a result is about the file that it names."""

from functools import partial
from random import SystemRandom
from typing import NamedTuple

from sbml_signcond import errors
from sbml_signcond.base.source import Source
from sbml_signcond.checking import earlier_releases
from sbml_signcond.network import Network, serial
from sbml_signcond.network.normal.form import narrower_form
from sbml_signcond.proofs.agreement import check_agreement
from sbml_signcond.proofs.claims import Claim, attempt, given, require
from sbml_signcond.proofs.fidelity import Reread
from sbml_signcond.results.record import Record, to_dict
from sbml_signcond.sbml.importer import Reader
from sbml_signcond.system import serial as systems


class FileComparison(NamedTuple):
    """The `claim` that a network is the file's. If it holds, `reread` puts other values in."""

    claim: Claim
    reread: Reread | None = None


def compare(record: Record, network: Network, source: Source) -> FileComparison:
    """Read the file again, with the result's options, and compare the two networks."""
    try:
        fresh = _read(record, source)
    except errors.SigncondError as error:
        why = error.message.rstrip(".")
        if error.code == "missing_extra":
            return FileComparison(Claim("network", None, why))
        excused = earlier_releases.now_refused_claim(record, source, why)
        return FileComparison(excused or Claim("network", False, f"the file is refused: {why}"))
    strict = attempt("network", partial(_check_same, record, network, fresh, source))
    claim = earlier_releases.network_claim(record, network, fresh, source, strict)
    return FileComparison(claim, fresh.system.reread if claim.ok else None)


def is_readable(record: Record, source: Source) -> bool:
    """Whether the file gives a network, with the result's options."""
    try:
        _read(record, source)
    except errors.SigncondError:
        return False
    return True


def _read(record: Record, source: Source) -> Network:
    reader = Reader(source, record.options.restored())
    for caveat in record.caveats:
        if caveat.code == "after_events" and record.options.after_events:
            reader.follow_record(caveat.data)
    network = reader.network()
    return network.stored or network


def _check_same(record: Record, network: Network, fresh: Network, source: Source) -> str:
    changed = " (the file has changed since)" if source.sha256 != record.sha256 else ""
    if network.reading:
        fresh = given(narrower_form(fresh, network.reading), "the network of that reading")
    if record.system is None:
        require(earlier_releases.may_lack_system(record), "its system is missing")
        require(
            earlier_releases.has_same_terms(network, fresh),
            f"its terms are not those of {source.path}{changed}",
        )
        check_agreement(network, fresh.system, SystemRandom())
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
    with_options = f" with {', '.join(used)}" if used else ""
    return f"it is the network of {source.path}{changed}{with_options}"

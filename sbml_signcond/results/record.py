"""The result format. Its JSON and its schema both come from these types.

A key is added as one field with a default, so that earlier files still open.
"""

import copy
import hashlib
import json
from collections.abc import Container, Iterator, Mapping
from typing import TYPE_CHECKING, Any, cast

import msgspec
from msgspec import Struct

from sbml_signcond._version import __version__
from sbml_signcond.base.options import DECLARED, Options
from sbml_signcond.base.source import Source
from sbml_signcond.base.vocabulary import CBE_RESULTS, DECIDED, SIGN_CONDITIONS, Verdict
from sbml_signcond.findings.table import FINDINGS, Findings
from sbml_signcond.network import Network, serial
from sbml_signcond.network.notes import NoteData
from sbml_signcond.network.serial import NetworkData
from sbml_signcond.system.serial import SystemData
from sbml_signcond.verdicts import verdict
from sbml_signcond.verdicts.scope import Scope
from sbml_signcond.verdicts.table import Evidence
from sbml_signcond.verdicts.totals import Moiety, totals_of
from sbml_signcond.verdicts.witness.evidence import TwoStates

FORMAT = 1
_EARLIER_RELEASES = ("0.1.0", "0.2.0")


class Caveat(Struct, frozen=True, omit_defaults=True):
    """A note on how the model was read, or on what did not finish.

    `data` has the ids, values and formulas that the message lists, by their role and in full.
    """

    code: str
    message: str
    data: NoteData = {}


class _OptionFields(Struct, frozen=True, forbid_unknown_fields=True):
    def restored(self) -> Options:
        return Options.from_keywords(**msgspec.to_builtins(self))


if TYPE_CHECKING:

    class StoredOptions(_OptionFields, frozen=True):
        def __getattr__(self, name: str) -> Any: ...

else:
    # A result that lacks an option was made without it.
    StoredOptions = msgspec.defstruct(
        "StoredOptions",
        [(n, d.kind.stored, d.kind.store(d.kind.parse(n, None))) for n, d in DECLARED.items()],
        bases=(_OptionFields,),
        module=__name__,
        namespace={"__doc__": "The model options."},
    )


class Record(Findings, kw_only=True):
    """The result for one model. Its first keys are the columns of `models.csv`."""

    format: int
    version: str
    sha256: str | None = None
    location: str | None = None
    options: StoredOptions
    caveats: list[Caveat] = msgspec.field(default_factory=list)
    system: SystemData | None = None
    network: NetworkData | None = None
    evidence: Evidence = Evidence()
    scope: Scope | None = None
    totals: list[Moiety] | None = None
    digest: str | None = None

    @property
    def witness(self) -> TwoStates | None:
        """The evidence for the verdict `multiple`."""
        return self.evidence.witness if self.verdict == "multiple" else None

    @property
    def may_be_steady(self) -> bool:
        """Whether it is shown that the fluxes can balance, so that the verdict is not `none`."""
        test = self.evidence.monotone_quantity
        return test is not None and test.holds is False

    @property
    def has_ranges(self) -> bool:
        """Whether the witnesses of a switch and of a Hopf point must lie within ranges."""
        return bool(self.options.within or self.options.ranges or self.options.petab_bounds)

    @property
    def is_earlier(self) -> bool:
        """Whether an earlier release wrote it."""
        return self.version in _EARLIER_RELEASES

    def note(self, code: str, message: str, data: NoteData | None = None) -> None:
        if code == "incomplete" and code in self.notes:
            # One note tells of all that did not finish.
            told = [caveat.message for caveat in self.caveats if caveat.code == code]
            message = " ".join(dict.fromkeys([*told, message]))
            self.drop_notes({code})
        # New lists, as a copy of the record shares the old ones.
        self.notes = [*self.notes, code]
        self.caveats = [*self.caveats, Caveat(code, message, data or {})]

    def drop_notes(self, codes: Container[str]) -> None:
        self.caveats = [caveat for caveat in self.caveats if caveat.code not in codes]
        self.notes = [caveat.code for caveat in self.caveats]

    def describe(self, network: Network) -> None:
        """Fill in the columns that follow from the network alone."""
        # Whatever may run out of time comes first, so that the columns are all there or none.
        structure, kinetics = network.structure, network.kinetics
        classes, reversible = structure.linkage_classes, network.weakly_reversible
        numbers = network.rank, network.deficiency, network.kinetic_deficiency
        self.rank, self.deficiency, self.kinetic_deficiency = numbers
        self.kinetics, self.weakly_reversible = kinetics, reversible
        self.species, self.terms = len(network.variables), len(network.terms)
        self.reactions = len(network.reactions)
        self.complexes, self.linkage_classes = len(structure.complexes), len(classes)

    def conclude(self, network: Network, evidence: Evidence) -> None:
        """Take the evidence, and fill in the columns that follow from it."""
        # The totals tell of a witness, which this may replace.
        self.evidence, holds, self.totals = evidence, evidence.holds(), None
        self.verdict, self.method = verdict.conclude(network, evidence)
        defined = network.structure.generalized_mass_action
        for name in (*SIGN_CONDITIONS, *CBE_RESULTS):
            setattr(self, name, holds.get(name) if defined or name in SIGN_CONDITIONS else None)
        self.sum_up_findings()

    def moieties(self) -> list[Moiety]:
        """The `totals`, also for a result that was stopped before them or is older than they."""
        if self.totals is not None or self.network is None or self.network.symbols:
            return self.totals or []
        return totals_of(serial.load(self.network), self.witness)

    def note_witness(self) -> None:
        """Give the notes of the witness, in place of those of an earlier one."""
        self.drop_notes({"runs_backward", "reverses_effect"})
        for note in self.witness.notes.values() if self.witness else ():
            self.note(note.code, note.message, note.data)

    def sum_up_findings(self) -> None:
        """Fill in the columns that the findings derive from their keys."""
        for finding in FINDINGS:
            for name, value in finding.columns(self).items():
                setattr(self, name, value)

    def parts(self) -> Iterator[tuple[str, "Record"]]:
        """The parts of the model that have a verdict of their own, by name."""
        for finding in FINDINGS:
            yield from finding.parts(self)


def blank(model: str, path: str | None, sha256: str | None, options: Options) -> Record:
    """The record of a model about which nothing is known yet."""
    return Record(
        model=model,
        path=path,
        verdict="unknown",
        format=FORMAT,
        version=__version__,
        sha256=sha256,
        options=msgspec.convert(options.to_dict(), StoredOptions),
    )


def begun(source: Source, options: Options) -> Record:
    """The record of a model that has been found, but not yet read."""
    record = blank(source.model, source.path, source.sha256, options)
    record.location = source.location
    for remark in source.remarks:
        record.note(*remark)
    return record


def stopped(record: Record, verdict: str, reason: str, message: str) -> Record:
    """What is known of a model whose analysis ended early.

    A verdict that was reached before the end keeps its evidence, so it stands.
    """
    record = copy.copy(record)
    if record.verdict in DECIDED:
        record.note("incomplete", f"Some further tests did not finish. {message}")
    else:
        record.verdict, record.method = cast(Verdict, verdict), None
        record.reason, record.message = reason, message
    return record


def sealed(record: Record, seconds: float = 0.0) -> Record:
    """The finished record, with its time and its digest."""
    record = copy.copy(record)
    record.sum_up_findings()
    record.seconds, record.digest = round(seconds, 3), digest(to_dict(record))
    return record


def digest(data: Mapping[str, object]) -> str:
    """A checksum of all that does not depend on the machine. It shows edits, and proves nothing.

    It is taken of the keys that a file has, so a later key does not change an earlier digest.
    """
    parts = {key: value for key, value in data.items() if key not in ("path", "seconds", "digest")}
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def to_dict(record: Struct) -> dict[str, Any]:
    """The JSON object, which shares nothing with the record."""
    return msgspec.to_builtins(record)


def from_dict(data: object) -> Record:
    """Make a record from its JSON object.

    Raises `msgspec.ValidationError`, which names the place, for data of another shape.
    """
    return msgspec.convert(data, Record)


def decode(text: bytes | str) -> Record:
    try:
        return msgspec.json.decode(text, type=Record)
    except (msgspec.DecodeError, UnicodeError):
        # msgspec's own parser refuses the lone surrogates of a path that is not UTF-8.
        return from_dict(json.loads(text))


def schema() -> dict[str, Any]:
    """The JSON Schema of a result."""
    found = msgspec.json.schema(Record)
    for part in found["$defs"].values():
        # Python versions differ in how they indent docstrings.
        if "description" in part:
            part["description"] = " ".join(part["description"].split())
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | found

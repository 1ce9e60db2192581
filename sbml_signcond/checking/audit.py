"""All claims of one result: its evidence, its columns, its file, its row and its digest."""

import copy
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from random import SystemRandom

from msgspec import structs

from sbml_signcond import errors
from sbml_signcond.base.source import Source
from sbml_signcond.base.vocabulary import DECIDED
from sbml_signcond.checking import domain, earlier_releases, other_values, rereading
from sbml_signcond.findings.spec import CheckContext, Unproven
from sbml_signcond.findings.table import FINDINGS, KEYS
from sbml_signcond.inputs import reopen
from sbml_signcond.inputs.names import model_name
from sbml_signcond.network import Network
from sbml_signcond.proofs.agreement import check_agreement
from sbml_signcond.proofs.claims import Claim, FaultError, attempt, given, require
from sbml_signcond.proofs.fidelity import Reread
from sbml_signcond.proofs.refutation import script
from sbml_signcond.report import tables
from sbml_signcond.results.columns import COLUMNS
from sbml_signcond.results.record import FORMAT, Record, digest, from_dict
from sbml_signcond.verdicts import checker
from sbml_signcond.verdicts.scope import check_scope, scope_of
from sbml_signcond.verdicts.totals import check_totals

# What a result may have without a network: where it comes from, and why it has none.
_LABELS = {"model", "name", "path", "location", "sha256", "options", "format", "version"}
_LABELS |= {"seconds", "digest", "reactions", "verdict", "reason", "message", "notes", "caveats"}
# What symbolic kinetic orders add to that.
_STRUCTURE = {"network", "system", "kinetics", "species", "terms"}
_STRUCTURE |= {"complexes", "linkage_classes", "rank", "deficiency", "kinetic_deficiency"}
_STRUCTURE |= {"weakly_reversible"}
_STRUCTURE |= {key for item in FINDINGS if isinstance(item.check, Unproven) for key in KEYS[item]}


@dataclass(frozen=True)
class Place:
    """Where a result was found: its `folder`, and its `row` of a report's `models.csv`."""

    folder: Path | None = None
    row: Mapping[str, str] | None = None


class Audit:
    """The check of one result.

    `data` is its JSON as it was read. The formulas for cvc5 are written to the folder `smtlib`.
    """

    def __init__(self, data: object, place: Place, smtlib: Path | None) -> None:
        if not isinstance(data, dict) or "format" not in data:
            raise FaultError("it is not a result")
        require(data["format"] == FORMAT, f"its format is {data['format']!r}, not {FORMAT}")
        self._data, self._place, self._smtlib = data, place, smtlib
        self.record = from_dict(data)

    def claims(self) -> Iterator[Claim]:
        record = self.record
        if record.kinetics is None or (record.network and record.network.symbols):
            yield attempt("verdict", self._claims_nothing)
            if record.network:
                yield Claim("network", None, "one with symbolic kinetic orders is not read again")
            source = self._source() if earlier_releases.may_be_read_now(record) else None
            if source is not None and rereading.is_readable(record, source):
                yield earlier_releases.now_read_claim()
        else:
            yield from self._model_claims()
        for finding in FINDINGS:
            if isinstance(unproven := finding.check, Unproven):
                stated = (key for key in KEYS[finding] if getattr(record, key))
                yield from (Claim(key, None, unproven.reason) for key in stated)
        if record.message and record.verdict in DECIDED:
            yield Claim("hints", None, "what other options would give was not tried again")
        for key in sorted(self._data.keys() - Record.__struct_fields__):
            yield Claim(key, None, "this version does not know the key")
        yield earlier_releases.digest_claim(record) or attempt("digest", self._unedited)
        if self._place.row is not None:
            yield attempt("models.csv", partial(self._same_row, self._place.row))

    def _model_claims(self) -> Iterator[Claim]:
        """For a result that has a network: its file, its verdict, its findings and its parts."""
        record, reread = self.record, None
        data = given(record.network, "the network")
        network = checker.load_network(data, record.name or "", record.system)
        if (source := self._source()) is None:
            yield Claim("network", None, "the SBML file is not at hand")
        else:
            claim, reread = rereading.compare(record, network, source)
            yield claim
        claims = chain(self._verdict_claims(network), self._finding_claims(network, reread, source))
        yield from earlier_releases.reviewed(claims, record, network, reread)
        parts = ((f" of {name}", part) for name, part in record.parts())
        for suffix, subject in chain([("", record)], parts):
            if domain.is_promised(subject) or earlier_releases.promises_domain(subject):
                yield domain.claim(subject, suffix)
            if reread is not None:
                yield from other_values.claims(subject, reread, suffix)

    def _verdict_claims(self, network: Network) -> Iterator[Claim]:
        record = self.record
        if network.derived_from is not None:
            agrees = partial(check_agreement, network, network.system, SystemRandom())
            yield attempt("system", agrees)
        yield from checker.check(network, record.evidence, self._keep)
        yield attempt("verdict", partial(self._verdict, network))
        needs_scope = not earlier_releases.may_lack_scope(record)
        if record.scope or (needs_scope and scope_of(network, record.evidence)):
            check = partial(check_scope, record.scope, network, record.evidence, SystemRandom())
            yield attempt("scope", check)
        if record.totals is not None:
            yield attempt("totals", partial(check_totals, record.totals, network, record.witness))

    def _finding_claims(
        self, network: Network, reread: Reread | None, source: Source | None
    ) -> Iterator[Claim]:
        if reread is not None and network.derived_from is not None:
            network = replace(network, derived_from=replace(network.system, reread=reread))
        context = CheckContext(network, self._keep, source)
        for finding in FINDINGS:
            if not isinstance(finding.check, Unproven):
                yield from finding.check(self.record, context)

    def _keep(self, name: str, formula: str) -> None:
        if self._smtlib is not None:
            path = self._smtlib / f"{model_name(self.record.model)}.{name}.smt2"
            try:
                self._smtlib.mkdir(parents=True, exist_ok=True)
                path.write_text(script(formula), encoding="utf-8")
            except OSError as error:
                raise FaultError(f"cannot write {path}: {error.strerror}") from None

    def _claims_nothing(self) -> str:
        record, verdict = self.record, self.record.verdict
        require(verdict not in DECIDED, f"verdict is {verdict!r}, but there is no evidence for it")
        require(record.reason, f"{verdict} lacks its reason")
        require(not record.evidence.holds(), "there is evidence, but no network that it is about")
        is_symbolic = record.network and record.network.symbols
        allowed = _LABELS | _STRUCTURE if is_symbolic else _LABELS
        for field in (field for field in structs.fields(Record) if field.name not in allowed):
            is_unset = getattr(record, field.name) in (None, [], field.default)
            require(is_unset, f"{field.name} is given, but there is no evidence for it")
        self._check_notes()
        return f"{verdict} claims nothing about steady states"

    def _check_notes(self) -> None:
        codes = [caveat.code for caveat in self.record.caveats]
        require(self.record.notes == codes, "the notes are not those of the caveats")

    def _verdict(self, network: Network) -> str:
        record, expected = self.record, copy.copy(self.record)
        expected.describe(network)
        expected.conclude(network, record.evidence)
        crashed = record.verdict == "error" and record.reason in ("crash", "out_of_memory")
        if expected.verdict == "unknown" and crashed:
            expected.verdict = "error"
        for column in earlier_releases.columns(record, self._data):
            found, value = getattr(record, column), getattr(expected, column)
            require(found == value, f"{column} is {found!r}, but the evidence supports {value!r}")
        if record.verdict in DECIDED:
            require(not record.reason, f"{record.verdict} has a reason for giving no verdict")
        else:
            require(record.reason, f"{record.verdict} lacks its reason")
        self._check_notes()
        return f"{record.verdict} and the other columns follow from the network and the tests"

    def _unedited(self) -> str:
        require(self.record.digest, "it is missing, so the result was edited")
        require(self.record.digest == digest(self._data), "the result was edited")
        return "the result is as it was written; only this covers the wording of its notes"

    def _same_row(self, row: Mapping[str, str]) -> str:
        """Compare the columns that the table has."""
        require("verdict" in row, "it has no column 'verdict'")
        (cells,) = tables.rows_of(self.record, "models")
        for column, cell in zip(COLUMNS, cells, strict=True):
            if column in row and column not in ("path", "seconds"):
                stated, found = "" if cell is None else str(tables.csv_cell(cell)), row[column]
                require(stated == found, f"{column} is {found!r} there and {stated!r} here")
        return "its row agrees"

    def _source(self) -> Source | None:
        """A model that has moved is looked for in the folder of its result."""
        path, folder = self.record.path, self._place.folder
        if not path:
            return None
        if folder and not os.path.exists(path) and os.path.isfile(folder / os.path.basename(path)):
            path = str(folder / os.path.basename(path))
        try:
            return reopen(path, self.record.location)
        except errors.UnreadableError:
            return None

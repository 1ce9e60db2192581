"""Each test of a result with its origin, and its evidence as tables in the model's own names."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from sbml_signcond.network import serial
from sbml_signcond.network.text import number_text
from sbml_signcond.record import CBE_RESULTS, SIGN_CONDITIONS, Record
from sbml_signcond.report import wording
from sbml_signcond.report.pictures.complexes import direction, weighted_sum
from sbml_signcond.report.pictures.scales import clipped, rounded
from sbml_signcond.report.pictures.states import species_names
from sbml_signcond.system import real

MOST_ROWS = 400
_MOST_CHARACTERS = 400
_CLASSICAL = ("deficiency_zero", "deficiency_one")

Entry = dict[str, Any]


@dataclass(frozen=True)
class Table:
    """A cell is its column's style (`code`, `text` or `number`) and its text."""

    caption: str
    heads: list[tuple[str, str]]
    rows: list[list[tuple[str, str]]]
    omitted: int


@dataclass(frozen=True)
class Finding:
    """`origin` is `paper`, `classical` or `beyond`."""

    key: str
    entry: Entry
    origin: str
    deciding: bool
    tables: list[Table]

    @property
    def outcome(self) -> str:
        if self.entry["holds"] is None:
            return "not decided"
        if self.key in SIGN_CONDITIONS:
            return "holds" if self.entry["holds"] else "fails"
        if "hypotheses" in self.entry:
            return "applies" if self.entry["holds"] else "does not apply"
        return "shown" if self.entry["holds"] else "not shown"


def table(
    caption: str, columns: dict[str, str], rows: Iterable[Sequence[str]], count: int
) -> Table:
    """The first of `count` rows, without the columns that are empty in all of them."""
    shown = list(islice(rows, MOST_ROWS))
    used = [(i, head) for i, head in enumerate(columns) if any(row[i] for row in shown)]
    cells = [[(columns[h], clipped(row[i], _MOST_CHARACTERS)) for i, h in used] for row in shown]
    return Table(caption, [(columns[head], head) for _, head in used], cells, count - len(shown))


def findings(record: Record) -> list[Finding]:
    """The tests that give the verdict come first."""
    deciding = [id(entry) for entry in wording.deciding_tests(record)]
    evidence = _Evidence(record)
    found = [
        Finding(key, entry, _origin(key), id(entry) in deciding, list(evidence.tables(entry)))
        for key, entry in record["evidence"].items()
    ]
    return sorted(found, key=lambda finding: not finding.deciding)


def _origin(key: str) -> str:
    if key in _CLASSICAL:
        return "classical"
    return "paper" if key in (*SIGN_CONDITIONS, *CBE_RESULTS) else "beyond"


def _exact(text: str) -> str:
    return text if len(text) <= 12 else rounded(text)


def _balance(vector: dict[str, str]) -> str:
    left = {name: weight for name, weight in vector.items() if not weight.startswith("-")}
    right = {name: weight[1:] for name, weight in vector.items() if name not in left}
    return f"{weighted_sum(left)} = {weighted_sum(right)}"


def reaction_name(record: Record, term: Entry) -> str:
    name = record["network"]["reactions"].get(term["reaction"]) or ""
    return "" if name == term["reaction"] else name


def equation(term: Entry) -> str:
    return term["equation"].replace(" -> ", " → ")


class _Evidence:
    def __init__(self, record: Record) -> None:
        self._record, self._names = record, species_names(record)
        species = record["network"]["species"] if record["network"] else []
        scaled = any(item["scale"] != species[0]["scale"] for item in species)
        self._unit = ", in units of reaction extent" * scaled

    def tables(self, entry: Entry) -> Iterator[Table]:
        if "y" in entry:
            caption = f"The sum that can only rise{self._unit}"
            yield self._vectors(caption, {"weight": entry["y"]})
            yield self._blocked(entry["blocked_reactions"])
        elif flux := entry.get("flux"):
            rows = ((name, _exact(value)) for name, value in flux.items())
            columns = {"term": "code", "flux": "number"}
            yield table("Positive fluxes that balance every variable", columns, rows, len(flux))
        if vectors := entry.get("vectors"):
            caption = "Balances of fluxes that the proof uses"
            yield table(caption, {"balance": "code"}, zip(map(_balance, vectors)), len(vectors))
        if laws := entry.get("laws"):
            caption = f"Conserved sums that the proof uses{self._unit}"
            yield table(caption, {"sum": "code"}, zip(map(weighted_sum, laws)), len(laws))
        if pattern := entry.get("candidate"):
            caption = "The pattern that was not ruled out, as the logarithm of a ratio of states"
            yield self._vectors(caption, {"pattern": pattern})
        if escape := entry.get("direction"):
            caption = "The direction that was not ruled out: positive to infinity, negative to zero"
            yield self._vectors(caption, {"direction": escape})
        if failure := entry.get("failure"):
            others = {f"nonnegative {n}": v for n, v in enumerate(failure["nonnegative"], 1)}
            vectors = {"u": failure["u"], "z": failure["z"], **others}
            yield self._vectors("The vectors that show the failure", vectors)

    def _vectors(self, caption: str, vectors: dict[str, dict[str, str]]) -> Table:
        used = [key for key in self._names if any(key in vector for vector in vectors.values())]
        rows = (
            (key, self._names[key], *(_exact(vector.get(key, "0")) for vector in vectors.values()))
            for key in used
        )
        columns = {"variable": "code", "name": "text", **dict.fromkeys(vectors, "number")}
        return table(caption, columns, rows, len(used))

    def _blocked(self, names: list[str]) -> Table:
        terms = {direction(term): term for term in self._record["network"]["terms"]}
        rows = ((n, reaction_name(self._record, terms[n]), equation(terms[n])) for n in names)
        columns = {"reaction": "code", "name": "text", "equation": "code"}
        return table("No flux at a steady state", columns, rows, len(names))


def _stored(data: Any) -> str:
    if isinstance(data, str):
        return rounded(data)
    number = serial.load_number(data)
    return "no value" if real.open_ids(number) else number_text(number)


def settings(record: Record, witness: Entry) -> Iterator[Table]:
    """What a modeller sets to reach the witness. These numbers are exact, so they stay whole."""
    network = record["network"]
    if values := witness["parameters"]:
        rows = ((name, _stored(network["parameters"][name]), x) for name, x in values.items())
        columns = {"parameter": "code", "stored": "number", "set to": "number"}
        yield table("Parameters to set", columns, rows, len(values))
    if factors := witness["factors"]:
        edges = {direction(term): equation(term) for term in network["terms"]}
        columns = {"reaction": "code", "edge": "code", "factor": "number"}
        rows = ((name, edges[name], x) for name, x in factors.items())
        yield table("Rates to multiply", columns, rows, len(factors))
    if sums := wording.class_totals(record):
        yield table("The class", {"conserved sum": "code", "total": "number"}, sums, len(sums))

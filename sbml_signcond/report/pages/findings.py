"""Each test of a result with its origin, and its evidence as tables in the model's own names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from sbml_signcond.network.serial import NetworkData, TermData, Vector
from sbml_signcond.report import wording
from sbml_signcond.report.names import Names
from sbml_signcond.report.pictures.complexes import direction, weighted_sum
from sbml_signcond.report.pictures.scales import clipped, rounded
from sbml_signcond.report.pictures.states import species_names
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.checklist import Hypothesis, Theorem
from sbml_signcond.verdicts.entry import Entry, Exhibit

MOST_ROWS = 400
_MOST_CHARACTERS = 400


@dataclass(frozen=True)
class Table:
    """A cell is its column's style (`code`, `law`, `text` or `number`) and its text."""

    caption: str
    heads: list[tuple[str, str]]
    rows: list[list[tuple[str, str]]]
    omitted: int


@dataclass(frozen=True)
class Finding:
    key: str
    entry: Entry
    deciding: bool
    summary: str
    tables: list[Table]

    @property
    def outcome(self) -> str:
        return "not decided" if self.entry.holds is None else self.entry.words[not self.entry.holds]

    @property
    def hypotheses(self) -> list[Hypothesis]:
        return self.entry.hypotheses if isinstance(self.entry, Theorem) else []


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
    if record.network is None:
        return []
    deciding, tables = wording.deciding_tests(record), _Tables(record, record.network)
    found = [
        Finding(
            key,
            entry,
            key in deciding,
            wording.summary(record, entry),
            list(map(tables.of, entry.exhibits())),
        )
        for key, entry in record.evidence.items()
    ]
    return sorted(found, key=lambda finding: not finding.deciding)


def _exact(text: str) -> str:
    return text if len(text) <= 12 and "/" not in text else rounded(text)


def _balance(vector: dict[str, str]) -> str:
    left = {name: weight for name, weight in vector.items() if not weight.startswith("-")}
    right = {name: weight[1:] for name, weight in vector.items() if name not in left}
    return f"{weighted_sum(left)} = {weighted_sum(right)}"


def _formulas(caption: str, head: str, texts: list[str]) -> Table:
    return table(caption, {head: "code"}, zip(texts), len(texts))


def arrow(names: Names, left: Vector, right: Vector) -> str:
    sides = (weighted_sum(side, names) if side else "∅" for side in (left, right))
    return " → ".join(sides)


def equation(term: TermData, names: Names) -> str:
    return arrow(names, term.source, term.target)


class _Tables:
    def __init__(self, record: Record, network: NetworkData) -> None:
        self._network, self._names = network, species_names(record)
        self._all = Names(record)
        scaled = any(item.scale != network.species[0].scale for item in network.species)
        self._unit = ", in units of reaction extent" * scaled

    def of(self, exhibit: Exhibit) -> Table:
        caption, vectors = exhibit.caption + self._unit * exhibit.extents, exhibit.vectors
        match exhibit.form:
            case "variables":
                return self._variables(caption, dict(zip(exhibit.heads, vectors, strict=True)))
            case "directions":
                return self._directions(caption, exhibit.heads)
            case "fluxes":
                rows = ((name, _exact(value)) for name, value in vectors[0].items())
                return table(caption, {"term": "code", "flux": "number"}, rows, len(vectors[0]))
            case "balances":
                return _formulas(caption, "balance", list(map(_balance, vectors)))
            case "sums":
                return _formulas(caption, "sum", [weighted_sum(v, self._all) for v in vectors])

    def _variables(self, caption: str, vectors: dict[str, Vector]) -> Table:
        used = [key for key in self._names if any(key in vector for vector in vectors.values())]
        rows = (
            (key, self._names[key], *(_exact(vector.get(key, "0")) for vector in vectors.values()))
            for key in used
        )
        columns = {"variable": "code", "name": "text", **dict.fromkeys(vectors, "number")}
        return table(caption, columns, rows, len(used))

    def _directions(self, caption: str, names: Sequence[str]) -> Table:
        terms = {direction(term): term for term in self._network.terms}
        rows = (
            (n, self._all.given_to(terms[n].reaction), equation(terms[n], self._all)) for n in names
        )
        columns = {"reaction": "code", "name": "text", "equation": "code"}
        return table(caption, columns, rows, len(names))

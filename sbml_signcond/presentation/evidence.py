"""Each test of a result with its origin, and its evidence as tables in the model's own names."""

from collections.abc import Sequence
from dataclasses import dataclass

from sbml_signcond.network.serial import NetworkData, Vector
from sbml_signcond.presentation import wording
from sbml_signcond.presentation.blocks import DataTable, table
from sbml_signcond.presentation.equations import direction, equation, weighted_sum
from sbml_signcond.presentation.names import Names, species_names
from sbml_signcond.presentation.numbers import rounded
from sbml_signcond.results.record import Record
from sbml_signcond.verdicts.checklist import Hypothesis, Theorem
from sbml_signcond.verdicts.entry import Entry, Exhibit


@dataclass(frozen=True)
class ReportedTest:
    """A test that ran, and whether the verdict rests on it."""

    key: str
    entry: Entry
    deciding: bool
    summary: str
    tables: list[DataTable]

    @property
    def outcome(self) -> str:
        return "not decided" if self.entry.holds is None else self.entry.words[not self.entry.holds]

    @property
    def hypotheses(self) -> list[Hypothesis]:
        return self.entry.hypotheses if isinstance(self.entry, Theorem) else []


def reported_tests(record: Record) -> list[ReportedTest]:
    """The tests that ran, first those that give the verdict."""
    if record.network is None:
        return []
    deciding, tables = wording.deciding_tests(record), _Tables(record, record.network)
    found = [
        ReportedTest(
            key,
            entry,
            key in deciding,
            wording.summary(record, entry),
            list(map(tables.of, entry.exhibits())),
        )
        for key, entry in record.evidence.items()
    ]
    return sorted(found, key=lambda test: not test.deciding)


def _exact(text: str) -> str:
    return text if len(text) <= 12 and "/" not in text else rounded(text)


def _balance(vector: dict[str, str]) -> str:
    left = {name: weight for name, weight in vector.items() if not weight.startswith("-")}
    right = {name: weight[1:] for name, weight in vector.items() if name not in left}
    return f"{weighted_sum(left)} = {weighted_sum(right)}"


def _formulas(caption: str, head: str, texts: list[str]) -> DataTable:
    return table(caption, {head: "code"}, zip(texts), len(texts))


class _Tables:
    def __init__(self, record: Record, network: NetworkData) -> None:
        self._network, self._names = network, species_names(record)
        self._all = Names(record)
        scaled = any(item.scale != network.species[0].scale for item in network.species)
        self._unit = ", in units of reaction extent" if scaled else ""

    def of(self, exhibit: Exhibit) -> DataTable:
        caption, vectors = exhibit.caption, exhibit.vectors
        if exhibit.extents:
            caption += self._unit
        match exhibit.form:
            case "variables":
                return self._variables(caption, dict(zip(exhibit.heads, vectors, strict=True)))
            case "directions":
                return self._directions(caption, exhibit.heads)
            case "fluxes":
                rows = ((self._label(name), _exact(x)) for name, x in vectors[0].items())
                return table(caption, {"term": "code", "flux": "number"}, rows, len(vectors[0]))
            case "balances":
                return _formulas(caption, "balance", list(map(_balance, vectors)))
            case "sums":
                return _formulas(caption, "sum", [weighted_sum(v, self._all) for v in vectors])

    def _label(self, key: str) -> str:
        """The id, if the file has one. A numbered term of a rule goes by its formula."""
        return self._all.of(key) if "#" in key else key

    def _variables(self, caption: str, vectors: dict[str, Vector]) -> DataTable:
        used = [key for key in self._names if any(key in vector for vector in vectors.values())]
        rows = (
            (key, self._names[key], *(_exact(vector.get(key, "0")) for vector in vectors.values()))
            for key in used
        )
        columns = {"variable": "code", "name": "text", **dict.fromkeys(vectors, "number")}
        return table(caption, columns, rows, len(used))

    def _directions(self, caption: str, names: Sequence[str]) -> DataTable:
        terms = {direction(term): term for term in self._network.terms}
        rows = (
            (self._label(n), self._all.given_to(terms[n].reaction), equation(terms[n], self._all))
            for n in names
        )
        columns = {"reaction": "code", "name": "text", "equation": "code"}
        return table(caption, columns, rows, len(names))

"""What a run over many models found."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from sbml_signcond.base.vocabulary import VERDICTS
from sbml_signcond.presentation.text import one_line
from sbml_signcond.report.tables import Tables


@dataclass
class Survey:
    """The tables of a run. `skipped` counts the files that are no models, by kind."""

    tables: Tables
    skipped: Counter[str]
    output: Path | None = None
    reused: int = 0
    warnings: list[str] = field(default_factory=list)

    def counts(self, column: str) -> Counter[str]:
        return Counter(row[column] for row in self.tables.models() if row[column] is not None)

    def __str__(self) -> str:
        verdicts = self.counts("verdict")
        lines = [
            counted(verdicts.total(), "model")
            + (f", {self.reused} from an earlier run" if self.reused else ""),
            *_block("Verdicts", ((name, verdicts[name]) for name in VERDICTS if verdicts[name])),
            *_block("Reasons", _by_size(self.counts("reason"))),
            *_block("Skipped files", _by_size(self.skipped)),
        ]
        if self.output is not None:
            lines += ["", f"The report is in {self.output}. Open {self.output / 'index.html'}"]
        return "\n".join(map(one_line, lines))


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


def _by_size(counts: Counter[str]) -> list[tuple[str, int]]:
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))


def _block(title: str, counts: Iterable[tuple[str, int]]) -> list[str]:
    lines = [f"  {name:<26} {number:>6}" for name, number in counts]
    return ["", title, *lines] if lines else []

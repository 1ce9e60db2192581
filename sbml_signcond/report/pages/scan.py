"""What a scan found: its counts, and a page of the outcomes against the values that matter most."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby
from random import Random
from typing import NamedTuple

from sbml_signcond.presentation.axes import Axis, LinearAxis

# A seeded sample of this size is drawn, so memory does not grow with the number of sets.
MOST_POINTS = 2000
_MOST_BARS, _LEAST_IN_BAR, _MOST_PANELS = 10, 5, 6
_TONES = ("blue", "orange", "green", "purple", "olive", "red", "teal")
_RUNS = {
    "settles": "settles",
    "oscillates": "oscillates",
    "grows": "grows",
    "irregular": "is irregular",
}


class ScanPoint(NamedTuple):
    values: Sequence[float]
    outcome: str


class ShareBar(NamedTuple):
    """The outcomes of the sets in which one value lies between `low` and `high`."""

    low: float
    high: float
    counts: Counter[str]


class ValuePanel(NamedTuple):
    """One value by itself. `explained` is the share of the outcomes' variety that it removes."""

    column: int
    axis: Axis
    bars: list[ShareBar]
    explained: float


class ScanSummary:
    """The rows of a scan of this `model`, whose sets give the values with these `names`."""

    def __init__(self, model: str, names: Sequence[str]) -> None:
        self.model, self.names = model, names
        self.outcomes: Counter[str] = Counter()
        self.sets = self.errors = self.incomplete = 0
        self.points: list[ScanPoint] = []
        self._random = Random(0)

    def add(
        self,
        values: Sequence[float],
        positive: int | None,
        stable: int | None,
        is_complete: bool | None,
        long_run: str | None,
        has_error: bool,
    ) -> None:
        self.sets += 1
        self.errors += has_error
        if positive is None:
            return
        self.incomplete += not is_complete
        outcome = f"{positive} positive, {stable} stable"
        outcome += f"; the simulation {_RUNS[long_run]}" if long_run else ""
        self.outcomes[outcome] += 1
        if len(self.points) < MOST_POINTS:
            self.points.append(ScanPoint(values, outcome))
        elif (place := self._random.randrange(self.outcomes.total())) < MOST_POINTS:
            self.points[place] = ScanPoint(values, outcome)

    def caveats(self) -> list[str]:
        sentences = []
        if self.incomplete:
            sentences.append(
                f"In {self.incomplete} of them the count is not complete: more positive states "
                "may exist."
            )
        if self.errors:
            sentences.append(f"For {self.errors} of them, the column error says what went wrong.")
        return sentences

    def __str__(self) -> str:
        noun = "set" if self.sets == 1 else "sets"
        lines = [f"{self.model}: {self.sets} {noun} of values, by the steady states proven"]
        lines += [f"{count:7}  {outcome}" for outcome, count in self.outcomes.most_common()]
        return "\n".join([*lines, *self.caveats()])

    def panels(self) -> list[ValuePanel]:
        """One for each value that varies, those that tell most about the outcome first."""
        columns = range(len(self.names))
        varied = [c for c in columns if len({point.values[c] for point in self.points}) > 1]
        return sorted(map(self._panel, varied), key=lambda panel: -panel.explained)

    def _panel(self, column: int) -> ValuePanel:
        ordered = sorted((point.values[column], point.outcome) for point in self.points)
        size = max(len(ordered) / _MOST_BARS, min(_LEAST_IN_BAR, len(ordered) / 2))
        bars: list[ShareBar] = []
        for value, equal in groupby(ordered, key=lambda pair: pair[0]):
            counts = Counter(outcome for _, outcome in equal)
            if bars and bars[-1].counts.total() < size:
                bars[-1] = ShareBar(bars[-1].low, value, bars[-1].counts + counts)
            else:
                bars.append(ShareBar(value, value, counts))
        whole = _variety(Counter(outcome for _, outcome in ordered))
        left = sum(_variety(bar.counts) for bar in bars)
        # Any division into bars removes some variety by chance, which is not counted.
        left *= (len(ordered) - 1) / max(len(ordered) - len(bars), 1)
        low, high = ordered[0][0], ordered[-1][0]
        axis = (Axis if low > 0 else LinearAxis).between(low, high, 0.04, self.names[column])
        return ValuePanel(column, axis, bars, max(1 - left / whole, 0.0) if whole else 0.0)

    def page(self) -> str:
        from sbml_signcond.report.pages.rendering import render

        common = [outcome for outcome, _ in self.outcomes.most_common()]
        tones = dict.fromkeys(common, "grey") | dict(zip(common, _TONES, strict=False))
        panels = self.panels()[:_MOST_PANELS] if len(common) > 1 else []
        return render("scan.html", scan=self, tones=tones, panels=panels)


def _variety(counts: Counter[str]) -> float:
    """Gini's impurity, times the number of sets."""
    return counts.total() - sum(count**2 for count in counts.values()) / counts.total()

"""Where the paper's results hold, for one or two symbolic kinetic orders."""

from dataclasses import dataclass
from itertools import groupby

from sbml_signcond.findings.orders.evidence import Picture, Region, Symbolic
from sbml_signcond.presentation.axes import round_step
from sbml_signcond.results.record import Record


@dataclass(frozen=True)
class Line:
    """A region of one symbol. Each of the `points` is a value, its text, and whether it is in."""

    title: str
    summary: str
    symbols: list[str]
    low: float
    high: float
    intervals: list[tuple[float, float]]
    points: list[tuple[float, str, bool]]


@dataclass(frozen=True)
class Plane:
    """A region of two symbols, sampled in a square. A block is x, y, width and height."""

    title: str
    summary: str
    symbols: list[str]
    bound: float
    blocks: list[tuple[float, float, float, float]]

    @property
    def ticks(self) -> list[float]:
        step = round_step(self.bound / 3)
        count = int(self.bound / step)
        return [step * index for index in range(-count, count + 1)]


def entries(symbolic: Symbolic | None) -> list[tuple[str, Region]]:
    """The three results and then the four conditions, each with its title."""
    both = symbolic.results | symbolic.conditions if symbolic else {}
    return [(e.title or f"{name.capitalize()} condition", e) for name, e in both.items()]


def regions(record: Record) -> list[Line | Plane]:
    """One picture for each distinct region, under the first title that has it."""
    found: dict[str | None, Line | Plane] = {}
    for title, entry in entries(record.symbolic):
        if isinstance(entry.picture, Picture) and entry.region not in found:
            make = _line if entry.picture.pieces else _plane
            found[entry.region] = make(title, entry.summary, entry.picture)
    return list(found.values())


def _line(title: str, summary: str, picture: Picture) -> Line:
    points, open_pieces = [], []
    for piece in picture.pieces:
        if piece.start and piece.start == piece.end:
            points.append((piece.start.value, piece.start.text, piece.inside))
        elif piece.inside:
            open_pieces.append((piece.start, piece.end))
    values = [value for value, _, _ in points] or [0.0]
    margin = (max(values) - min(values)) / 3 or max(1.0, abs(values[0]))
    low, high = min(values) - margin, max(values) + margin
    intervals = [(a.value if a else low, b.value if b else high) for a, b in open_pieces]
    return Line(title, summary, picture.symbols, low, high, intervals, points)


def _plane(title: str, summary: str, picture: Picture) -> Plane:
    bound = picture.bound
    cell, row, blocks = 2 * bound / picture.cells, 0, []
    for runs, equal in groupby(picture.rows):
        count = len(list(equal))
        blocks += [
            (first * cell - bound, row * cell - bound, length * cell, count * cell)
            for first, length in runs
        ]
        row += count
    return Plane(title, summary, picture.symbols, bound, blocks)

"""Deciding a property for every value of one parameter."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Generic, NamedTuple, TypeVar

from sbml_signcond import deadline
from sbml_signcond.signs.symbolic import cubes
from sbml_signcond.signs.symbolic.family import Family
from sbml_signcond.signs.symbolic.roots import Root, between, real_roots
from sbml_signcond.signs.symbolic.values import Point

Answer = TypeVar("Answer")


class LinePiece(NamedTuple):
    """An interval or a single point. An end that is None is infinite."""

    left: Root | None
    right: Root | None
    left_closed: bool = False
    right_closed: bool = False

    def contains(self, value: Root) -> bool:
        above = self.left is None or self.left < value or (self.left_closed and self.left == value)
        return above and (
            self.right is None or value < self.right or (self.right_closed and self.right == value)
        )

    def has_integer(self) -> bool:
        if self.left is None or self.right is None:
            return True
        return any(self.contains(Root.rational(self.left.floor() + k)) for k in (0, 1))


class LineAnswers(Generic[Answer]):
    """The answers along the line, which are None where the parameter may not lie."""

    def __init__(self, family: Family, decide: Callable[[Point], Answer]) -> None:
        self._family, self._decide = family, decide
        self._domain = [cubes.assumed(family), cubes.defined(family)]
        self._roots: dict[str, list[Root]] = {}

    def pieces(self) -> list[tuple[LinePiece, Answer | None]]:
        """The largest pieces with one answer, from left to right."""
        merged = []
        for answer, group in groupby(self._cells(), key=lambda cell: cell[1]):
            run = [piece for piece, _ in group]
            first, last = run[0], run[-1]
            piece = LinePiece(first.left, last.right, first.left_closed, last.right_closed)
            merged.append((piece, answer))
        return merged

    def _cells(self) -> Iterable[tuple[LinePiece, Answer | None]]:
        # The stack has the leftmost entry on top: a gap to explore, or a cell with its answer.
        stack: list[LinePiece | tuple[LinePiece, Answer | None]] = [LinePiece(None, None)]
        while stack:
            deadline.check()
            entry = stack.pop()
            if isinstance(entry, LinePiece):
                stack += reversed(self._explored(entry))
            else:
                yield entry

    def _explored(self, gap: LinePiece) -> list[LinePiece | tuple[LinePiece, Answer | None]]:
        """One cell within an open gap, its ends, and the gaps that remain."""
        sample = Root.rational(between(gap.left, gap.right))
        point = Point(self._family.factors, sample.sign_of)
        answer = self._answer(point)
        if 0 in point.noted.values():
            cell = LinePiece(sample, sample, True, True)
            return [LinePiece(gap.left, sample), (cell, answer), LinePiece(sample, gap.right)]
        roots = [root for name in point.noted for root in self._roots_of(name)]
        left = max(filter(LinePiece(gap.left, sample).contains, roots), default=None)
        right = min(filter(LinePiece(sample, gap.right).contains, roots), default=None)
        entries: list[LinePiece | tuple[LinePiece, Answer | None]] = []
        if left:
            entries += [LinePiece(gap.left, left), self._single(left)]
        entries.append((LinePiece(left or gap.left, right or gap.right), answer))
        if right:
            entries += [self._single(right), LinePiece(right, gap.right)]
        return entries

    def _single(self, root: Root) -> tuple[LinePiece, Answer | None]:
        point = Point(self._family.factors, root.sign_of)
        return LinePiece(root, root, True, True), self._answer(point)

    def _answer(self, point: Point) -> Answer | None:
        allowed = all(cubes.contains(cube, point) for cube in self._domain)
        return self._decide(point) if allowed else None

    def _roots_of(self, name: str) -> list[Root]:
        if name not in self._roots:
            self._roots[name] = real_roots(self._family.factors.polynomials[name])
        return self._roots[name]

"""The set of parameter values at which a property holds, as a formula and as text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from sbml_signcond.errors import UsageError
from sbml_signcond.signs.symbolic import cubes, writing
from sbml_signcond.signs.symbolic.cubes import Cube
from sbml_signcond.signs.symbolic.family import Family
from sbml_signcond.signs.symbolic.line import LineAnswers, LinePiece
from sbml_signcond.signs.symbolic.nonlinear import FINAL_STEPS, Space
from sbml_signcond.signs.symbolic.simplify import Simplifier
from sbml_signcond.signs.symbolic.values import Point

MAX_CELLS = 600

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class ParameterRegion:
    """`holds` is True for all allowed values, False for none, and otherwise None.

    With one parameter, `pieces` are the connected parts from left to right.
    """

    holds: bool | None
    formula: Any
    text: str
    pieces: tuple[LinePiece, ...] = ()


@dataclass(frozen=True)
class Partial:
    """What is known beforehand: outside `unsettled`, the property holds on the union `known`."""

    known: Sequence[Cube] = ()
    unsettled: Cube | None = None


NOTHING_KNOWN = Partial((), {})


def region_where(
    family: Family, decide: Callable[[Point], bool], partial: Partial = NOTHING_KNOWN
) -> ParameterRegion:
    """Where `decide` says yes. It may learn about the point only through signs of polynomials."""
    if len(family.symbols) == 1:
        return _on_line(family, decide, partial)
    space, union = Space(family), list(partial.known)
    if partial.unsettled is not None:
        for cell, answer in _cells(space, decide, partial.unsettled):
            if answer:
                union.append(cell)
    return _in_space(space, union)


def _on_line(family: Family, decide: Callable[[Point], bool], partial: Partial) -> ParameterRegion:
    def answer(point: Point) -> bool:
        if partial.unsettled is not None and cubes.contains(partial.unsettled, point):
            return decide(point)
        return any(cubes.contains(cube, point) for cube in partial.known)

    (symbol,) = family.symbols
    answers = _allowed_pieces(family, answer)
    pieces = tuple(piece for piece, holds in answers if holds)
    holds = (len(pieces) == len(answers) or None) if pieces else False
    return ParameterRegion(
        holds, writing.line_formula(symbol, pieces), writing.line_text(pieces), pieces
    )


def _allowed_pieces(
    family: Family, decide: Callable[[Point], Answer]
) -> list[tuple[LinePiece, Answer]]:
    whole_only = family.symbols[0].is_integer
    return [
        (piece, answer)
        for piece, answer in LineAnswers(family, decide).pieces()
        if answer is not None and (not whole_only or piece.has_integer())
    ]


def _cells(
    space: Space, decide: Callable[[Point], Answer], inside: Cube
) -> Iterator[tuple[Cube, Answer]]:
    """Cells that cover a cube, each with the answer on it."""
    start = cubes.cube_of([*inside.items(), *cubes.defined(space.family).items()])
    if start is None:
        return
    solver = space.solver(start, [])
    for _ in range(MAX_CELLS):
        if (point := space.next_point(solver)) is None:
            return
        answer = decide(point)
        cell = cubes.cell_of(point)
        space.exclude(solver, cell)
        yield cubes.cube_of([*cell.items(), *start.items()]) or {}, answer
    raise space.refusal(f"it needs more than {MAX_CELLS} cases")


def _in_space(space: Space, union: list[Cube]) -> ParameterRegion:
    defined = cubes.defined(space.family)
    restricted = (cubes.cube_of([*cube.items(), *defined.items()]) for cube in union)
    union = Simplifier(space).union(cube for cube in restricted if cube is not None)
    # The formula is exact even if the solver cannot tell whether it says all or nothing.
    if all(space.is_within(cube, [], FINAL_STEPS) for cube in union):
        holds, union = False, []
    elif space.is_within(defined, union, FINAL_STEPS):
        holds, union = True, Simplifier(space).union([defined])
    else:
        holds = None
    return ParameterRegion(holds, *writing.union_formula_and_text(space.family, union))


def constant_answer(family: Family, decide: Callable[[Point], Answer], what: str) -> Answer:
    """The answer that all allowed values share. If they share none, an error says so."""
    if len(family.symbols) == 1:
        answers = (answer for _, answer in _allowed_pieces(family, decide))
    else:
        answers = (answer for _, answer in _cells(Space(family), decide, {}))
    first = next(answers, None)
    if first is None or any(answer != first for answer in answers):
        names = ", ".join(map(str, family.symbols))
        raise UsageError(
            f"The {what} depend on {names}. Put values in, or give the symbols assumptions.",
            "depends_on_parameters",
        )
    return first

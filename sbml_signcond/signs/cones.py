"""Vectors with given signs in a row space or kernel.

HiGHS proposes a vector, exact arithmetic rebuilds and checks it, and z3 steps in where that fails.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.signs import smt, sparse
from sbml_signcond.signs.sparse import Sparse, linear_text

# What a coordinate may be: 1 at least zero, -1 at most zero, 0 zero, None anything.
Pattern = Sequence[int | None]

_WELL_SCALED = 1e5
_TOLERANCE = 1e-9
_MOST_TRIES = 20


def linear_program(columns: Sequence[Sparse], height: int, **bounds: Sequence[float]) -> Any:
    """A linear program to minimise, with the costs and bounds named as in `HighsLp`."""
    import highspy

    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(columns), height
    for name, values in bounds.items():
        setattr(program, f"{name}_", values)
    starts = [0]
    for column in columns:
        starts.append(starts[-1] + len(column))
    program.a_matrix_.start_ = starts
    program.a_matrix_.index_ = [index for column in columns for index in column]
    program.a_matrix_.value_ = [entry for column in columns for entry in column.values()]
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "presolve": "off", "solver": "simplex"}.items():
        solver.setOptionValue(option, value)
    solver.passModel(program)
    return solver


def optimum(solver: Any) -> Any:
    import highspy

    solver.setOptionValue("time_limit", solver.getRunTime() + min(deadline.remaining(), 1e9))
    solver.run()
    optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getSolution() if optimal else None


def _simple(value: float) -> Fraction | int:
    if abs(value - round(value)) < _TOLERANCE:
        return round(value)
    return Fraction(value).limit_denominator(10**4) if abs(value) > 0.1 else Fraction(value)


def _shortest(program: Any, height: int) -> tuple[Sparse, list[float]]:
    """The optimum's weights and rows, after trying to do without each weight in turn."""

    def solve() -> tuple[Sparse, list[float]]:
        if (solution := optimum(program)) is None:
            return {}, []
        values = solution.col_value
        weights = (_simple(values[i] - values[i + height]) for i in range(height))
        return sparse.of(weights), solution.row_value

    def allow(index: int, bound: float) -> None:
        program.changeColBounds(index, 0.0, bound)
        program.changeColBounds(index + height, 0.0, bound)

    best = solve()
    for index in list(best[0])[:_MOST_TRIES]:
        allow(index, 0.0)
        found = solve() if index in best[0] else best
        if 0 < len(found[0]) <= len(best[0]):
            best = found
        else:
            allow(index, math.inf)
    return best


def fits(vector: Sparse, pattern: Pattern) -> bool:
    """Whether the vector has the pattern's signs, and is nonzero where a sign is given."""
    products = [x * sign for j, x in vector.items() if (sign := pattern[j]) is not None]
    return bool(products) and min(products) > 0


class Cone:
    """The row space and the kernel of one matrix M."""

    def __init__(self, rows: Sequence[Sparse], width: int) -> None:
        self.width = width
        self._rows = rows
        self._sizes = [Fraction(max(map(abs, row.values()), default=1)) for row in rows]
        self._scaled = [
            row if size == 1 else {index: entry / size for index, entry in row.items()}
            for row, size in zip(rows, self._sizes, strict=True)
        ]
        self._floats = [{j: float(x) for j, x in row.items()} for row in self._scaled]
        smallest = min((abs(x) for row in self._floats for x in row.values()), default=1.0)
        self._trusted = smallest * _WELL_SCALED >= 1

    def _unscaled(self, weights: Sparse) -> Sparse:
        return sparse.primitive({i: y / self._sizes[i] for i, y in sorted(weights.items())})

    def partition(self) -> tuple[Sparse, Sparse]:
        """`y` and `v` with `y M >= 0`, `v >= 0` and `M v = 0`; in each column one is positive."""
        found = self._proposed_partition()
        y, v = found if found and self._is_partition(*found) else self._solved_partition()
        return self._unscaled(y), sparse.primitive(v)

    def _is_partition(self, y: Sparse, v: Sparse) -> bool:
        entries = [*sparse.combination(y, self._scaled).values(), *v.values()]
        return len(entries) == self.width and min(entries) > 0

    def _proposed_partition(self) -> tuple[Sparse, Sparse] | None:
        """Maximise the sum of min(v, 1). The dual solution is `y`."""
        width, height = self.width, len(self._rows)
        solution = optimum(
            linear_program(
                sparse.transpose(self._floats, width) * 2,
                height,
                col_cost=[-1.0] * width + [0.0] * width,
                col_lower=[0.0] * (2 * width),
                col_upper=[1.0] * width + [math.inf] * width,
                row_lower=[0.0] * height,
                row_upper=[0.0] * height,
            )
        )
        if solution is None:
            return None
        values = solution.col_value
        guess = {j: _simple(values[j] + values[j + width]) for j in range(width) if values[j] > 0.5}
        part = [{j: x for j, x in row.items() if j in guess} for row in self._scaled]
        v = sparse.completed(part, guess)
        if len(guess) == width:
            return {}, v
        duals = sparse.of(_simple(-dual) for dual in solution.row_dual)
        return sparse.completed(sparse.transpose(part, width), duals), v

    def _image(self) -> tuple[list[str], list[str]]:
        y = smt.names("y", len(self._rows))
        return y, [linear_text(c, y) for c in sparse.transpose(self._scaled, self.width)]

    def _solved_partition(self) -> tuple[Sparse, Sparse]:
        (y, image), v = self._image(), smt.names("v", self.width)
        lines = smt.declare(y + v)
        lines += [f"(assert (= {linear_text(row, v)} 0.0))" for row in self._rows]
        for a, b in zip(image, v, strict=True):
            lines.append(f"(assert (and (>= {a} 0.0) (>= {b} 0.0) (>= (+ {a} {b}) 1.0)))")
        values = smt.solve("\n".join(lines), y + v)
        assert values is not None, "Tucker's theorem promises a solution"
        return sparse.of(values[name] for name in y), sparse.of(values[name] for name in v)

    def short_weights(self) -> Sparse | None:
        """A `y` with few nonzero entries and `y M >= 0` nonzero, if floating point finds one."""
        height = len(self._rows)
        for number, row in enumerate(self._rows):
            if len(signs := {1 if entry > 0 else -1 for entry in row.values()}) == 1:
                return {number: signs.pop()}
        columns = [{**row, self.width: sum(row.values())} for row in self._floats]
        program = linear_program(
            columns + [{j: -x for j, x in column.items()} for column in columns],
            self.width + 1,
            col_cost=[1.0] * (2 * height),
            col_lower=[0.0] * (2 * height),
            col_upper=[math.inf] * (2 * height),
            row_lower=[0.0] * self.width + [1.0],
            row_upper=[math.inf] * (self.width + 1),
        )
        guess, image = _shortest(program, height)
        if not guess:
            return None
        used = [row if i in guess else {} for i, row in enumerate(self._scaled)]
        tight = [c for j, c in enumerate(sparse.transpose(used, self.width)) if image[j] < 1e-7]
        y = sparse.completed(tight, guess)
        rises = min(sparse.combination(y, self._scaled).values(), default=0) > 0
        return self._unscaled(y) if rises else None

    def conforming(self, pattern: Pattern) -> Sparse | None:
        """A vector of the row space that fits the pattern and is nonzero at a signed place.

        A vector is exact. None comes from floating point unless the matrix is badly scaled.
        """
        if not self._reduced or not any(pattern):
            return None
        support = self._proposed_support(pattern)
        if support and (vector := self._with_support(support, pattern)):
            return vector
        return None if support == set() and self._trusted else self._solved(pattern)

    @cached_property
    def _reduced(self) -> dict[int, Sparse]:
        return sparse.reduced(self._rows)

    @cached_property
    def _ball(self) -> Any:
        """The row space's ball in the 1-norm. Its corners are the elementary vectors."""
        width, height = self.width, len(self._rows)
        signed = [{j: sign, width: 1.0} for sign in (-1.0, 1.0) for j in range(width)]
        return linear_program(
            signed + self._floats,
            width + 1,
            col_cost=[0.0] * (2 * width + height),
            col_lower=[0.0] * (2 * width) + [-math.inf] * height,
            col_upper=[math.inf] * (2 * width + height),
            row_lower=[0.0] * (width + 1),
            row_upper=[0.0] * width + [float(width)],
        )

    def _proposed_support(self, pattern: Pattern) -> set[int] | None:
        import numpy as np

        width, signs = self.width, np.array(pattern, dtype=float)
        wanted = np.concatenate([signs > 0, signs < 0])
        upper = np.where(wanted | np.tile(np.isnan(signs), 2), math.inf, 0.0)
        indices = np.arange(2 * width, dtype=np.int32)
        self._ball.changeColsBounds(2 * width, indices, np.zeros(2 * width), upper)
        self._ball.changeColsCost(2 * width, indices, -wanted.astype(float))
        solution = optimum(self._ball)
        if solution is None:
            return None
        values = np.array(solution.col_value[: 2 * width])
        if values[wanted].sum() < 1e-7:
            return set()
        return set(np.flatnonzero(abs(values[:width] - values[width:]) > _TOLERANCE).tolist())

    def _with_support(self, support: set[int], pattern: Pattern) -> Sparse | None:
        rows = [row for pivot, row in self._reduced.items() if pivot in support]
        outside = [c for j, c in enumerate(sparse.transpose(rows, self.width)) if j not in support]
        for weights in sparse.kernel(outside, len(rows)):
            vector = sparse.primitive(sparse.combination(weights, rows))
            for candidate in (vector, {index: -entry for index, entry in vector.items()}):
                if fits(candidate, pattern):
                    return candidate
        return None

    def _solved(self, pattern: Pattern) -> Sparse | None:
        y, image = self._image()
        relations = {1: ">=", -1: "<=", 0: "="}
        places = [(sign, x) for sign, x in zip(pattern, image, strict=True) if sign is not None]
        lines = smt.declare(y) + [f"(assert ({relations[sign]} {x} 0.0))" for sign, x in places]
        size = smt.total(x if sign > 0 else f"(- {x})" for sign, x in places if sign)
        values = smt.solve("\n".join([*lines, f"(assert (>= {size} 1.0))"]), y)
        if values is None:
            return None
        weights = sparse.of(values[name] for name in y)
        return sparse.primitive(sparse.combination(weights, self._scaled))

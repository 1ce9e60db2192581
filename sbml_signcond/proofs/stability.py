"""Whether a steady state attracts, by Lyapunov's inertia theorem in ball arithmetic.

If a symmetric P makes -(A'P + PA) positive definite, then A has no eigenvalue on the imaginary
axis, and as many to the right of it as P has negative ones. Floats propose P, and balls check it.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

import numpy as np
from flint import acb_mat, arb, arb_mat
from msgspec import Struct

from sbml_signcond import deadline
from sbml_signcond.proofs.claims import require
from sbml_signcond.proofs.enclosure import BITS, Box, as_matrix, combined, identity
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.system import real
from sbml_signcond.system.balls import Gradient
from sbml_signcond.system.floats import Array

_LARGEST_BLOCK = 300
_LARGEST_IN_BALLS = 24


class Stability(Struct, frozen=True):
    """At least `growing` eigenvalues of the Jacobian within the class have a positive real part.

    With 0, all have a negative one, and the state is locally asymptotically stable.
    """

    growing: int

    @property
    def word(self) -> Literal["stable", "unstable"]:
        return "unstable" if self.growing else "stable"

    def check(self, setting: Setting, box: Box) -> None:
        found = proven(setting, box)
        agrees = (
            found is not None and found.word == self.word and found.growing >= self.growing >= 0
        )
        require(agrees, f"no Lyapunov matrix shows that the state is {self.word}")


def proven(setting: Setting, box: Box) -> Stability | None:
    """None for a centre, a continuum, rates that are not smooth in the box, or delays."""
    with real.precision(BITS):
        jacobian = Jacobian.at(setting, box)
        return None if jacobian is None else inertia(jacobian.within_class())


def inertia(rows: Mapping[int, Gradient]) -> Stability | None:
    """What is proven of the eigenvalues of a square matrix, which is given by its sparse rows."""
    with real.precision(BITS), np.errstate(all="ignore"):
        counts = [_growing(block) for block in blocks(rows)]
    growing = sum(filter(None, counts))
    return Stability(growing) if growing or None not in counts else None


@dataclass(frozen=True)
class Jacobian:
    """The Jacobian on a box, in amounts. Use it at a precision of `BITS`.

    Attributes
    ----------
    rows
        One for each variable that has a derivative. Those with an algebraic rule are eliminated.
    lift
        How each variable, in its own unit, moves with the amounts of those that have a row.
    """

    setting: Setting
    box: Box
    rows: dict[int, Gradient]
    lift: list[Gradient]

    @classmethod
    def at(cls, setting: Setting, box: Box) -> Self | None:
        """None for delays, for rates that are not smooth in the box, and for singular rules."""
        if setting.system.has_delays:
            return None
        rows = [
            {j: x for j, x in combined(row, box.slopes).items() if not x.is_zero()}
            for row in setting.rows
        ]
        if not all(entry.is_finite() for row in rows for entry in row.values()):
            return None
        bound = [i for i, variable in enumerate(setting.system.variables) if variable.algebraic]
        if (moves := _constrained(rows, bound)) is None:
            return None
        scales = [real.ball(scale) for scale in setting.scales]
        lift = [{j: x * scales[j] for j, x in move.items()} for move in moves]
        lifted = {i: combined(row, lift) for i, row in enumerate(rows) if i not in bound}
        return cls(setting, box, lifted, lift)

    def within_class(self) -> dict[int, Gradient]:
        """The Jacobian of the variables that no conservation law fixes."""
        pairs = zip(self.box.balls, self.setting.scales, strict=True)
        laws = sparse.reduced(self.setting.laws, [abs(float(x / real.ball(s))) for x, s in pairs])
        within = [{index: arb(1)} for index in range(len(self.lift))]
        for pivot, law in laws.items():
            within[pivot] = {i: arb(-y) / law[pivot] for i, y in law.items() if i != pivot}
        return {i: combined(row, within) for i, row in self.rows.items() if i not in laws}

    def part(self, kept: Collection[int]) -> dict[int, Gradient]:
        """The Jacobian of these variables, while all others are held at their steady values."""
        inside = set(kept)
        return {
            i: {j: x for j, x in self.rows[i].items() if j in inside and not x.is_zero()}
            for i in kept
        }


def _constrained(rows: list[Gradient], bound: list[int]) -> list[Gradient] | None:
    """How each variable moves with those that have a derivative."""
    lift = [{index: arb(1)} for index in range(len(rows))]
    read = sorted({j for index in bound for j in rows[index]} - set(bound))
    if bound:
        own, other = (
            arb_mat([[rows[i].get(j, 0) for j in columns] + pad for i in bound])
            for columns, pad in ((bound, []), (read, [0]))
        )
        try:
            moves = own.solve(other)
        except ZeroDivisionError:
            return None
        for place, index in enumerate(bound):
            lift[index] = {j: -moves[place, column] for column, j in enumerate(read)}
    return lift


def components(rows: Mapping[int, Gradient]) -> list[list[int]]:
    """The largest sets of indices within which each acts on each, if need be through others."""
    import networkx as nx

    links = nx.DiGraph({index: list(row) for index, row in rows.items()})
    return sorted(sorted(members) for members in nx.strongly_connected_components(links))


def blocks(rows: Mapping[int, Gradient]) -> Iterator[list[Gradient]]:
    """The diagonal blocks of a block-triangular form, which have all the eigenvalues."""
    for members in components(rows):
        places = {index: place for place, index in enumerate(members)}
        yield [{places[j]: x for j, x in rows[i].items() if j in places} for i in places]


class _Form(NamedTuple):
    """P = W' diag(signs) W. `basis` is where -(A'P + PA) should be nearly diagonal."""

    W: arb_mat
    signs: list[int]
    basis: arb_mat

    def holds(self, matrix: arb_mat) -> bool:
        """A definite result makes W and the basis regular, so P has the inertia of `signs`."""
        deadline.check()
        size, signs = len(self.signs), as_matrix([{i: arb(s)} for i, s in enumerate(self.signs)])
        half = (self.W * self.basis).transpose() * (signs * self.W * (matrix * self.basis))
        rows = (-(half + half.transpose())).tolist()
        if not all(rows[i][i] > 0 for i in range(size)):
            return False
        weights = [rows[i][i].rsqrt().mid() for i in range(size)]
        return all(
            sum(abs(x) * w for j, (x, w) in enumerate(zip(row, weights, strict=True)) if j != i)
            < row[i] * weights[i]
            for i, row in enumerate(rows)
        )


def _growing(block: list[Gradient]) -> int | None:
    """0 if all eigenvalues are on the left; otherwise a number that are on the right."""
    if len(block) == 1:
        entry = block[0].get(0, arb(0))
        return 1 if entry > 0 else 0 if entry < 0 else None
    if len(block) > _LARGEST_BLOCK:
        return None
    matrix, values = as_matrix(block), np.zeros((len(block), len(block)))
    for number, row in enumerate(block):
        values[number, list(row)] = [float(entry) for entry in row.values()]
    for propose in (_from_eigenvectors, _from_lyapunov, _from_long_eigenvectors):
        with suppress(np.linalg.LinAlgError, ValueError, ZeroDivisionError):
            shift, form = propose(matrix, values)
            shifted = matrix - identity(len(block)) * arb(shift) if shift else matrix
            if (not shift or -1 in form.signs) and form.holds(shifted):
                return form.signs.count(-1)
    return None


def _shift(parts: Array) -> float:
    """A line between the real parts, so that a neutral one does not hide a growing one."""
    top = max(parts.max(), 0.0)
    edges = np.sort(np.append(parts[parts > 1e-6 * top], 1e-6 * top))
    gaps = np.flatnonzero(edges[1:] > 2 * edges[:-1])
    return float(edges[gaps[0] + 1] / 1.5) if len(gaps) else 0.0


def _signs(parts: Array, shift: float) -> list[int]:
    return np.where(parts > shift, -1, 1).tolist()


def _from_eigenvectors(_: arb_mat, values: Array) -> tuple[float, _Form]:
    eigenvalues, vectors = np.linalg.eig(values)
    basis = np.where(eigenvalues.imag < 0, vectors.imag, vectors.real)
    shift, inverse = _shift(eigenvalues.real), arb_mat(np.linalg.inv(basis).tolist())
    return shift, _Form(inverse, _signs(eigenvalues.real, shift), arb_mat(basis.tolist()))


def _from_lyapunov(_: arb_mat, values: Array) -> tuple[float, _Form]:
    """For repeated eigenvalues, which lack eigenvectors."""
    from scipy.linalg import lapack, matrix_balance, schur

    shift, unit = _shift(np.linalg.eigvals(values).real), np.eye(len(values))
    balanced, (sizes, _) = matrix_balance(values - shift * unit, permute=False, separate=True)
    triangle, turn = schur(balanced)
    solution = lapack.dtrsyl(triangle, triangle, -unit, trana="T")[0]
    weights, vectors = np.linalg.eigh(solution)
    root = np.sqrt(abs(weights))[:, None] * (turn @ vectors).T / sizes
    return shift, _Form(
        arb_mat(root.tolist()), _signs(-weights, 0), arb_mat(np.diag(sizes).tolist())
    )


def _from_long_eigenvectors(matrix: arb_mat, _: Array) -> tuple[float, _Form]:
    """For time scales that lie further apart than a double has digits."""
    if (size := matrix.nrows()) > _LARGEST_IN_BALLS:
        raise ValueError("too large")
    eigenvalues, vectors = acb_mat(matrix.mid()).eig(right=True, algorithm="approx")
    columns: list[list[arb]] = []
    parts: list[float] = []
    for value, vector in zip(eigenvalues, vectors.transpose().tolist(), strict=True):
        top = max(vector, key=lambda x: abs(x).mid())
        turned, lean = [x / top for x in vector], float(value.imag / abs(value).mid())
        found = [[x.real.mid() for x in turned], [x.imag.mid() for x in turned]]
        columns += found[: 2 if lean > 1e-20 else 0 if lean < -1e-20 else 1]
        parts += [float(value.real)] * (len(columns) - len(parts))
    basis, shift = arb_mat(columns).transpose(), _shift(np.array(parts))
    inverse = basis.solve(identity(size), algorithm="approx").mid()
    return shift, _Form(inverse, _signs(np.array(parts), shift), basis)

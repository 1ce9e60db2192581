"""Subspaces given as the kernel or the row space of an exact matrix."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from math import comb
from operator import mul
from typing import Any

from sbml_signcond.errors import UsageError
from sbml_signcond.signs import covectors, elimination, exact
from sbml_signcond.signs.entries import Entries, read_matrix, substituted
from sbml_signcond.signs.limits import LIMIT, Enumeration, require_small
from sbml_signcond.signs.rays import nonnegative_rays
from sbml_signcond.signs.ring import dot
from sbml_signcond.signs.symbolic.family import Family, symbols_of
from sbml_signcond.signs.symbolic.values import GENERIC, Point
from sbml_signcond.signs.tableau import Tableau
from sbml_signcond.signs.vectors import SignVector


class Subspace:
    """A subspace with labelled coordinates. Make one with `kernel` or `row_space`.

    The matrix may be nested lists, a NumPy array, a SymPy matrix or a DataFrame, of any rank. A
    float is read as the decimal that it prints as. With SymPy symbols, `dim`, `basis`, `equations`,
    `elementary_vectors`, `in` and `==` are over the field of rational functions.

    Parameters
    ----------
    matrix
        The exact entries, as `kernel` and `row_space` read them.
    is_kernel
        Whether the subspace is the kernel of the matrix, or else its row space.

    Examples
    --------
    >>> S = Subspace.kernel([[1, 1, 2, 0], [0, 0, 1, 2]])
    >>> list(S.elementary_vectors())
    [(1, -1, 0, 0), (4, 0, -2, 1), (0, 4, -2, 1)]
    """

    def __init__(self, matrix: Entries, is_kernel: bool) -> None:
        self.matrix = matrix
        self.is_kernel = is_kernel
        self.ambient_dim = matrix.width

    @classmethod
    def kernel(cls, matrix: Any, labels: Iterable[Any] | None = None) -> "Subspace":
        """Make the subspace of the vectors `x` with `matrix @ x = 0`.

        Parameters
        ----------
        matrix
            Nested lists, a NumPy array, a SymPy matrix or a DataFrame.
        labels
            A name for each column.

        Examples
        --------
        >>> Subspace.kernel([[1, 1, -1]], labels=["A", "B", "C"])
        <Subspace of dimension 2 in (A, B, C)>
        """
        return cls(read_matrix(matrix, labels), is_kernel=True)

    @classmethod
    def row_space(cls, matrix: Any, labels: Iterable[Any] | None = None) -> "Subspace":
        """Make the subspace that the rows of `matrix` span.

        Parameters
        ----------
        matrix
            Nested lists, a NumPy array, a SymPy matrix or a DataFrame.
        labels
            A name for each column.

        Examples
        --------
        >>> Subspace.row_space([[1, 2], [2, 4]]).basis
        ((1, 2),)
        """
        return cls(read_matrix(matrix, labels), is_kernel=False)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """The names of the coordinates; `x1`, `x2`, ... if none were given."""
        return self.matrix.labels or tuple(f"x{i + 1}" for i in range(self.ambient_dim))

    @cached_property
    def symbols(self) -> tuple[Any, ...]:
        """The SymPy symbols in the matrix, in the order of their names."""
        return symbols_of(self.matrix)

    def at(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> "Subspace":
        """Give the subspace with numbers in place of some symbols.

        Parameters
        ----------
        values
            A number for each of those symbols, by the symbol or by its name.
        **named
            The same, as keywords.

        Examples
        --------
        >>> from sympy import Symbol
        >>> Subspace.row_space([[1, Symbol("a")]]).at(a=3).basis
        ((1, 3),)
        """
        if not isinstance(values, Mapping | None):
            raise UsageError(f"Expected a mapping from symbols to numbers, not {values!r}.")
        given = {str(key): x for key, x in (values or {}).items()} | named
        return Subspace(substituted(self.matrix, given), self.is_kernel)

    @cached_property
    def family(self) -> Family:
        """The matrix as polynomials, if it has symbols."""
        return Family(self.matrix)

    def span_at(self, point: Point) -> Tableau:
        """Give the form that the algorithms work on, for a subspace with symbols.

        Parameters
        ----------
        point
            The values of the symbols.

        Examples
        --------
        >>> from sympy import Symbol
        >>> Subspace.row_space([[1, Symbol("a")]]).span_at(GENERIC).rank
        1
        """
        rows = self.family.span(0, point)
        return rows.complement() if self.is_kernel else rows

    @cached_property
    def _tableau_of_rows(self) -> Tableau:
        if self.matrix.symbolic:
            return self.family.span(0, GENERIC)
        return Tableau.spanned_by(map(exact.primitive, self.matrix.rows), self.ambient_dim)

    @cached_property
    def span(self) -> Tableau:
        """The subspace in the form that the algorithms work on; generic if there are symbols."""
        return self._tableau_of_rows.complement() if self.is_kernel else self._tableau_of_rows

    @cached_property
    def _rows(self) -> tuple[exact.Vector, ...]:
        if self.matrix.symbolic:
            return tuple(map(self.family.expressions, self._tableau_of_rows.vectors()))
        return tuple(exact.echelon(self.matrix.rows, self.ambient_dim))

    @cached_property
    def _null_rows(self) -> tuple[exact.Vector, ...]:
        if self.matrix.symbolic:
            return tuple(map(self.family.expressions, self._tableau_of_rows.complement().vectors()))
        return tuple(exact.echelon(exact.kernel(self._rows, self.ambient_dim), self.ambient_dim))

    @property
    def basis(self) -> tuple[exact.Vector, ...]:
        """The reduced echelon basis, each vector scaled to coprime integers.

        With symbols it is some basis of polynomials, for generic values.
        """
        return self._null_rows if self.is_kernel else self._rows

    @property
    def equations(self) -> tuple[exact.Vector, ...]:
        """The basis of the orthogonal complement."""
        return self._rows if self.is_kernel else self._null_rows

    @property
    def dim(self) -> int:
        rank = self._tableau_of_rows.rank if self.matrix.symbolic else len(self._rows)
        return self.ambient_dim - rank if self.is_kernel else rank

    def complement(self) -> "Subspace":
        """Give the orthogonal complement, with the same labels.

        Examples
        --------
        >>> Subspace.kernel([[1, 1, -1]]).complement().basis
        ((1, 1, -1),)
        """
        return self._complement

    @cached_property
    def _complement(self) -> "Subspace":
        other = Subspace(self.matrix, not self.is_kernel)
        other.__dict__.update({k: v for k, v in self.__dict__.items() if k.endswith("_rows")})
        return other

    def elementary_vectors(
        self, method: str = "auto", limit: int | None = LIMIT
    ) -> Enumeration[tuple[Any, ...]]:
        """Iterate over the nonzero vectors of minimal support, one for each support.

        Their entries are coprime, and the first nonzero one is positive.

        Parameters
        ----------
        method
            `elimination`, which stores nothing and is what `auto` takes; or `minors`, which applies
            Cramer's rule to a table of all maximal minors.
        limit
            If there may be more vectors than this, only the first thousand can be drawn, and `list`
            raises a `TooLargeError` at once. None allows any number.

        References
        ----------
        R. T. Rockafellar, The elementary vectors of a subspace of R^N, in Combinatorial Mathematics
        and its Applications (1969).

        Examples
        --------
        >>> sorted(Subspace.kernel([[1, 1, -1]]).elementary_vectors())
        [(0, 1, 1), (1, -1, 0), (1, 0, 1)]
        """
        require_method(method, ("auto", "elimination", "minors"))
        if method == "minors":
            size = comb(self.ambient_dim + 1, self.dim)
            require_small("maximal minors and sets of columns", size, limit)
            vectors = elimination.by_minors(self.span.complement())
        else:
            vectors = elimination.by_elimination(self.span)
        written: Iterator[tuple[Any, ...]]
        written = map(self.family.expressions if self.matrix.symbolic else tuple, vectors)
        size = elimination.elementary_bound(self.span)
        return Enumeration(written, "elementary vectors", size, limit)

    def cocircuits(self, limit: int | None = LIMIT) -> set[SignVector]:
        """List the sign vectors of the elementary vectors, with both signs.

        Parameters
        ----------
        limit
            The most candidates to allow; beyond it, `TooLargeError` is raised. None allows any
            number.

        References
        ----------
        A. Björner, M. Las Vergnas, B. Sturmfels, N. White and G. Ziegler, Oriented Matroids, 2nd
        edition, Cambridge University Press (1999), chapter 3.

        Examples
        --------
        >>> sorted(map(str, Subspace.kernel([[1, 1, -1]]).cocircuits()))
        ['+-0', '+0+', '-+0', '-0-', '0++', '0--']
        """
        return self._signs(lambda span: covectors.cocircuits(span, limit), "cocircuits")

    def nonnegative_cocircuits(self, limit: int | None = LIMIT) -> set[SignVector]:
        """List the cocircuits without a minus, without going through the others.

        They are the signs of the extreme rays of the subspace's cone of nonnegative vectors.

        Parameters
        ----------
        limit
            The most candidates to allow; beyond it, `TooLargeError` is raised. None allows any
            number.

        Examples
        --------
        >>> sorted(map(str, Subspace.kernel([[1, 1, -1]]).nonnegative_cocircuits()))
        ['+0+', '0++']
        """
        return self._signs(
            lambda span: [(mask, 0) for _, mask in nonnegative_rays(span, limit)],
            "nonnegative cocircuits",
        )

    def covectors(self, limit: int | None = LIMIT) -> set[SignVector]:
        """List the sign vectors of all vectors of the subspace, zero included.

        Each is a composition of cocircuits.

        Parameters
        ----------
        limit
            The most candidates to allow; beyond it, `TooLargeError` is raised. None allows any
            number.

        References
        ----------
        A. Björner, M. Las Vergnas, B. Sturmfels, N. White and G. Ziegler, Oriented Matroids, 2nd
        edition, Cambridge University Press (1999), chapter 3.

        Examples
        --------
        >>> sorted(map(str, Subspace.kernel([[1, 1]]).covectors()))
        ['+-', '-+', '00']
        """
        return self._signs(lambda span: covectors.covectors(span, limit), "covectors")

    def topes(self, limit: int | None = LIMIT) -> set[SignVector]:
        """List the covectors with the largest support.

        Parameters
        ----------
        limit
            The most candidates to allow; beyond it, `TooLargeError` is raised. None allows any
            number.

        References
        ----------
        A. Björner, M. Las Vergnas, B. Sturmfels, N. White and G. Ziegler, Oriented Matroids, 2nd
        edition, Cambridge University Press (1999), chapter 3.

        Examples
        --------
        >>> sorted(map(str, Subspace.kernel([[1, 1, -1]]).topes()))
        ['+++', '+-+', '+--', '-++', '-+-', '---']
        """
        return self._signs(lambda span: covectors.topes(span, limit), "topes")

    def _signs(
        self, find: Callable[[Tableau], Iterable[tuple[int, int]]], what: str
    ) -> set[SignVector]:
        if self.matrix.symbolic:
            from sbml_signcond.signs.symbolic.region import constant_answer

            found = constant_answer(self.family, lambda point: set(find(self.span_at(point))), what)
        else:
            found = set(find(self.span))
        return {SignVector.from_masks(self.ambient_dim, *masks) for masks in found}

    def __contains__(self, vector: Sequence[Any]) -> bool:
        entries = read_matrix([vector])
        if entries.width != self.ambient_dim:
            raise UsageError(f"The vector has {entries.width} entries, not {self.ambient_dim}.")
        if entries.symbolic or self.matrix.symbolic:
            return self._includes(Subspace(entries, is_kernel=False))
        whole = exact.primitive(entries.rows[0])
        return not any(sum(map(mul, row, whole)) for row in self.equations)

    def _includes(self, other: "Subspace") -> bool:
        """Inclusion over the field of rational functions."""
        family = Family(self.matrix, other.matrix)
        own, others = family.span(0, GENERIC), family.span(1, GENERIC)
        equations = (own if self.is_kernel else own.complement()).vectors()
        basis = (others.complement() if other.is_kernel else others).vectors()
        return not any(dot(row, vector) for row in equations for vector in basis)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Subspace):
            return NotImplemented
        try:
            first, second = aligned(self, other)
        except UsageError:
            return False
        if first.matrix.symbolic or second.matrix.symbolic:
            return first.dim == second.dim and first._includes(second)
        if first.is_kernel == second.is_kernel:
            return first._rows == second._rows
        return first.equations == second.equations

    def __reduce__(self) -> tuple[Any, ...]:
        # What is cached includes FLINT objects that cannot be pickled.
        return Subspace, (self.matrix, self.is_kernel)

    def __hash__(self) -> int:
        return hash((self.ambient_dim, self.dim))

    def __repr__(self) -> str:
        return f"<Subspace of dimension {self.dim} in ({', '.join(self.labels)})>"


def require_subspace(space: Any) -> None:
    if not isinstance(space, Subspace):
        raise UsageError(
            f"Expected a Subspace, not {type(space).__name__}. "
            "Use Subspace.kernel(matrix) or Subspace.row_space(matrix)."
        )


def require_method(method: Any, names: Sequence[str]) -> None:
    if not isinstance(method, str) or method not in names:
        raise UsageError(f"There is no method {method!r} here. Use {', '.join(names)}.")


def aligned(first: Subspace, second: Subspace) -> tuple[Subspace, Subspace]:
    """The two subspaces with the same labels in the same order.

    Columns are matched by label where both have labels, and otherwise by position.
    """
    require_subspace(first)
    require_subspace(second)
    if first.ambient_dim != second.ambient_dim:
        raise UsageError(
            f"One subspace has {first.ambient_dim} coordinates and the other {second.ambient_dim}."
        )
    ours, theirs = first.matrix.labels, second.matrix.labels
    if ours == theirs:
        return first, second
    if ours is None:
        return _rearranged(first, range(first.ambient_dim), second.labels), second
    if theirs is None:
        return first, _rearranged(second, range(first.ambient_dim), ours)
    if missing := [label for label in ours if label not in theirs]:
        raise UsageError(f"The label {missing[0]!r} is in only one of the two subspaces.")
    return first, _rearranged(second, [theirs.index(label) for label in ours], ours)


def _rearranged(space: Subspace, order: Sequence[int], labels: tuple[str, ...]) -> Subspace:
    rows = tuple(tuple(row[j] for j in order) for row in space.matrix.rows)
    return Subspace(Entries(rows, len(order), labels, space.matrix.symbolic), space.is_kernel)

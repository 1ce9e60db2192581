"""Sign vectors, and their order, composition and orthogonality."""

from collections.abc import Iterable, Iterator
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.errors import UsageError
from sbml_signcond.signs.entries import read_number
from sbml_signcond.signs.limits import LIMIT, require_small
from sbml_signcond.signs.ring import Row, bits, mask_of

_SIGNS = {"+": 1, "-": -1, "0": 0}


class SignVector:
    """An immutable vector of signs.

    `<=` is the partial order in which 0 lies below both + and -. To sort, use `key=str`.

    Parameters
    ----------
    entries
        Text such as `"+-0"`, or numbers, whose signs are taken.

    References
    ----------
    A. Björner, M. Las Vergnas, B. Sturmfels, N. White and G. Ziegler, Oriented Matroids, 2nd
    edition, Cambridge University Press (1999), chapter 3.

    Examples
    --------
    >>> SignVector([3, -0.5, 0])
    SignVector('+-0')
    >>> SignVector("+00") <= SignVector("+-0")
    True
    """

    __slots__ = ("_length", "_minus", "_plus")

    def __init__(self, entries: str | Iterable[Any]) -> None:
        if not isinstance(entries, Iterable):
            raise UsageError(f"A sign vector needs text like '+-0' or numbers, not {entries!r}.")
        signs = [_read_sign(x, k, isinstance(entries, str)) for k, x in enumerate(entries, 1)]
        self._length = len(signs)
        self._plus, self._minus = sign_masks(signs)

    @classmethod
    def from_masks(cls, length: int, plus: int, minus: int) -> "SignVector":
        """Make a sign vector from two disjoint bit masks.

        Parameters
        ----------
        length
            The number of entries.
        plus, minus
            Bit k is set if entry k is positive, or negative.

        Examples
        --------
        >>> SignVector.from_masks(3, 0b001, 0b100)
        SignVector('+0-')
        """
        vector = cls.__new__(cls)
        vector._length, vector._plus, vector._minus = length, plus, minus
        return vector

    @property
    def support(self) -> tuple[int, ...]:
        """The positions of the nonzero entries, counted from 0."""
        return tuple(bits(self._plus | self._minus))

    @property
    def positive_support(self) -> tuple[int, ...]:
        """The positions of the positive entries, counted from 0."""
        return tuple(bits(self._plus))

    @property
    def negative_support(self) -> tuple[int, ...]:
        """The positions of the negative entries, counted from 0."""
        return tuple(bits(self._minus))

    def is_nonnegative(self) -> bool:
        """Tell whether no entry is negative.

        Examples
        --------
        >>> SignVector("+0+").is_nonnegative()
        True
        """
        return not self._minus

    def compose(self, other: "SignVector | str") -> "SignVector":
        """Give this vector with its zeros filled in from the other.

        That is the sign of `x + e y` for small `e > 0`, if `x` and `y` have the two signs.

        Parameters
        ----------
        other
            A sign vector of the same length, or its text.

        Examples
        --------
        >>> SignVector("+-0").compose("--+")
        SignVector('+-+')
        """
        other, zeros = self._comparable(other), ~(self._plus | self._minus)
        plus, minus = self._plus | other._plus & zeros, self._minus | other._minus & zeros
        return SignVector.from_masks(self._length, plus, minus)

    def is_conformal_to(self, other: "SignVector | str") -> bool:
        """Tell whether no position has opposite signs. For "conforms to" as an order, use `<=`.

        Parameters
        ----------
        other
            A sign vector of the same length, or its text.

        Examples
        --------
        >>> SignVector("+-0").is_conformal_to("0-+")
        True
        """
        other = self._comparable(other)
        return not (self._plus & other._minus or self._minus & other._plus)

    def is_orthogonal_to(self, other: "SignVector | str") -> bool:
        """Tell whether some real vectors with these signs are orthogonal.

        They are if the supports are disjoint, or if the signs agree at one position and are
        opposite at another.

        Parameters
        ----------
        other
            A sign vector of the same length, or its text.

        Examples
        --------
        >>> SignVector("+-0").is_orthogonal_to("+++")
        True
        """
        other = self._comparable(other)
        return self.is_conformal_to(other) == self.is_conformal_to(-other)

    def lower_closure(self, limit: int | None = LIMIT) -> set["SignVector"]:
        """List all sign vectors that are `<=` this one.

        Parameters
        ----------
        limit
            The most sign vectors to allow; beyond it, `TooLargeError` is raised. None allows any
            number.

        Examples
        --------
        >>> sorted(map(str, SignVector("+-").lower_closure()))
        ['+-', '+0', '0-', '00']
        """
        return lower_closure([self], limit)

    def _comparable(self, other: Any) -> "SignVector":
        vector = other if isinstance(other, SignVector) else SignVector(other)
        if len(vector) != len(self):
            raise UsageError(f"The sign vectors {self} and {vector} differ in length.")
        return vector

    def __le__(self, other: "SignVector | str") -> bool:
        other = self._comparable(other)
        return not (self._plus & ~other._plus or self._minus & ~other._minus)

    def __ge__(self, other: "SignVector | str") -> bool:
        return self._comparable(other) <= self

    def __lt__(self, other: "SignVector | str") -> bool:
        return self <= other and not self >= other

    def __gt__(self, other: "SignVector | str") -> bool:
        return self >= other and not self <= other

    def __neg__(self) -> "SignVector":
        return SignVector.from_masks(self._length, self._minus, self._plus)

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[int]:
        return ((self._plus >> k & 1) - (self._minus >> k & 1) for k in range(self._length))

    def __getitem__(self, index: Any) -> Any:
        signs = tuple(self)[index]
        return SignVector(signs) if isinstance(index, slice) else signs

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SignVector):
            return NotImplemented
        return (self._length, self._plus, self._minus) == (other._length, other._plus, other._minus)

    def __hash__(self) -> int:
        return hash((self._length, self._plus, self._minus))

    def __str__(self) -> str:
        return "".join("0+-"[x] for x in self)

    def __repr__(self) -> str:
        return f"SignVector('{self}')"


def _read_sign(entry: Any, position: int, from_text: bool) -> Any:
    if isinstance(entry, str) and entry in _SIGNS:
        return _SIGNS[entry]
    if from_text:
        raise UsageError(f"Character {position} of a sign vector is {entry!r}, not +, - or 0.")
    return read_number(entry, f"Entry {position} of a sign vector")


def sign_masks(vector: Row) -> tuple[int, int]:
    """The positive and the negative positions as bit masks."""
    return (
        mask_of(k for k, x in enumerate(vector) if x > 0),
        mask_of(k for k, x in enumerate(vector) if x < 0),
    )


def lower_closure(
    vectors: Iterable[SignVector | str], limit: int | None = LIMIT
) -> set[SignVector]:
    """List all sign vectors that are `<=` one of the given ones.

    Parameters
    ----------
    vectors
        Sign vectors of one length, or their texts.
    limit
        The most sign vectors to allow; beyond it, `TooLargeError` is raised. None allows any
        number.

    Returns
    -------
    set of SignVector
        What the given ones become when any of their entries are set to zero.

    Examples
    --------
    >>> sorted(map(str, lower_closure(["+0", "0-"])))
    ['+0', '0-', '00']
    """
    if isinstance(vectors, str | SignVector) or not isinstance(vectors, Iterable):
        raise UsageError(f"Expected a collection of sign vectors, not {vectors!r}.")
    given = [v if isinstance(v, SignVector) else SignVector(v) for v in vectors]
    if not given:
        return set()
    length = len(given[0])
    found = {(v._plus, v._minus) for v in map(given[0]._comparable, given)}
    size = min(3**length, sum(2 ** (plus | minus).bit_count() for plus, minus in found))
    require_small("sign vectors in this lower closure", size, limit)
    for k in range(length):
        deadline.check()
        found |= {(plus & ~(1 << k), minus & ~(1 << k)) for plus, minus in found}
    return {SignVector.from_masks(length, *masks) for masks in found}

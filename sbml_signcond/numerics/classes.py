"""What the numerics need to know of a system and one of its compatibility classes."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import System
from sbml_signcond.system.real import Number


class EchelonLaws(Protocol):
    """Conservation laws in reduced echelon form. Each key is the leading variable of a law.

    `mixtures` writes each law as a combination of those of the class.
    """

    laws: dict[int, Sparse]
    totals: dict[int, Number]
    mixtures: dict[int, Sparse]


class CompatibilityClass(Protocol):
    """The states at which each law's sum of weight * x / scale equals its total.

    All numbers are exact. `evidence.setting.Setting` is such a class.
    """

    @property
    def system(self) -> System: ...

    @property
    def laws(self) -> Sequence[Sparse]: ...

    @property
    def scales(self) -> list[Number]: ...

    def reduced(self, sizes: Mapping[int, float]) -> EchelonLaws:
        """The laws where only the variables in `sizes` are not zero, each led by its largest."""

    def independent(self, sizes: Mapping[int, float]) -> list[int]:
        """Variables whose balances imply those of the others, which have the largest `sizes`."""

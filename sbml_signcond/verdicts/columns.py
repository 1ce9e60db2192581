"""The columns of a result that tell of its file, its network and its verdict."""

from msgspec import Struct

from sbml_signcond.base.vocabulary import Verdict


class VerdictColumns(Struct, kw_only=True):
    """They come first in a table. A list is joined by ";" there."""

    model: str
    name: str | None = None
    path: str | None = None
    verdict: Verdict
    method: str | None = None
    reason: str | None = None
    message: str | None = None
    notes: list[str] = []
    kinetics: str | None = None
    species: int | None = None
    reactions: int | None = None
    terms: int | None = None
    complexes: int | None = None
    linkage_classes: int | None = None
    rank: int | None = None
    deficiency: int | None = None
    weakly_reversible: bool | None = None
    kinetic_deficiency: int | None = None
    closure: bool | None = None
    uniqueness: bool | None = None
    face: bool | None = None
    nondegeneracy: bool | None = None
    robust_cbe: bool | None = None
    at_most_one_cbe: bool | None = None
    exactly_one_cbe: bool | None = None
    seconds: float | None = None

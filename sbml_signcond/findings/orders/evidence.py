"""Ranges of kinetic orders, as a result states them. They carry no proof."""

from msgspec import UNSET, Struct, UnsetType, field

from sbml_signcond.findings.spec import FindingSpec, Unproven


class End(Struct, frozen=True):
    value: float
    text: str


class Piece(Struct, frozen=True):
    """A point or an open interval. An infinite end is null."""

    start: End | None = field(name="from")
    end: End | None = field(name="to")
    inside: bool


class Picture(Struct, frozen=True, omit_defaults=True):
    """With one symbol, the exact `pieces`. With two, the `rows` of a grid, which is numerical.

    Each row lists the runs of cells inside the region, as pairs of a first cell and a length.
    """

    symbols: list[str]
    pieces: list[Piece] = []
    bound: int = 0
    cells: int = 0
    rows: list[list[list[int]]] = []


class Region(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """`holds` is true for all orders and false for none. Otherwise `region` says where, unless
    that could not be worked out."""

    title: str | None = None
    holds: bool | None
    region: str | None
    summary: str
    picture: Picture | UnsetType | None = UNSET


class Symbolic(Struct, frozen=True):
    """Where the four conditions and the three results hold."""

    symbols: list[str]
    conditions: dict[str, Region]
    results: dict[str, Region]


class Margin(Struct, frozen=True):
    """Closure keeps holding while this order alone stays `above` one bound and `below` another."""

    complex: str
    species: str
    order: str
    above: str | None
    below: str | None


ORDERS = FindingSpec(
    "orders",
    applies=lambda record: (
        record.options.symbolic or record.robust_cbe or (record.network and record.network.symbols)
    ),
    check=Unproven("ranges of kinetic orders carry no evidence"),
    in_quick=True,
)

"""The columns of `models.csv`, which are also the first keys of a result."""

from typing import Literal, get_args

from msgspec import Struct, structs

Verdict = Literal[
    "none",
    "exactly_one",
    "at_most_one",
    "multiple",
    "degenerate",
    "unknown",
    "unsupported",
    "error",
]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
CoreVerdict = Literal["exactly_one", "at_most_one", "multiple", "degenerate", "unknown", "at_rest"]
DECIDED = VERDICTS[: VERDICTS.index("unknown")]
SIGN_CONDITIONS = ("closure", "uniqueness", "face", "nondegeneracy")
CBE_RESULTS = ("robust_cbe", "at_most_one_cbe", "exactly_one_cbe")
STORED = ("positive_states", "stable_states", "count_complete")


class Columns(Struct, kw_only=True):
    """A new column goes last, with the default None. A list is joined by ";" in tables."""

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
    witness_by: Literal["parameters", "factors", "tuned"] | None = None
    bistable: bool | None = None
    core_verdict: CoreVerdict | None = None
    persistent: bool | None = None
    robust: list[str] | None = None
    positive_states: int | None = None
    stable_states: int | None = None
    count_complete: bool | None = None


def _pandas_type(hint: object) -> str:
    types = {bool: "boolean", int: "Int64", float: "Float64"}
    return next((types[part] for part in get_args(hint) or [hint] if part in types), "string")


# Each column with its nullable pandas type.
COLUMNS = {column.name: _pandas_type(column.type) for column in structs.fields(Columns)}

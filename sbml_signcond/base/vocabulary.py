"""The verdicts, and the names of the paper's conditions and results."""

from typing import Literal, get_args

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
DECIDED = VERDICTS[: VERDICTS.index("unknown")]
Possibility = Literal["possible", "impossible"]
SIGN_CONDITIONS = ("closure", "uniqueness", "face", "nondegeneracy")
CBE_RESULTS = ("robust_cbe", "at_most_one_cbe", "exactly_one_cbe")

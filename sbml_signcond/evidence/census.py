"""The check of the states at the stored constants, of their stability and of their count."""

from collections.abc import Iterator, Sequence
from functools import partial

from sbml_signcond.columns import STORED, Columns
from sbml_signcond.evidence.claims import Claim, attempt, given, require
from sbml_signcond.evidence.stored import (
    Certifier,
    State,
    Stored,
    bound_of,
    class_of,
    counts,
    stored_setting,
)
from sbml_signcond.network import Network

# Rounding differs between machines, and with it the number of steps.
_EFFORT = 4.0


def claims(
    network: Network, columns: Columns, states: Sequence[State] | None, stored: Stored | None
) -> Iterator[Claim]:
    stated = (columns.positive_states, columns.stable_states, columns.count_complete)
    if states is not None or stated != (None, None, None) or (stored and stored.counted_by):
        yield attempt("states", partial(_check_states, network, columns, states, stored))
    if columns.count_complete:
        yield attempt("count_complete", partial(_check_count, network, columns, stored))


def _check_states(
    network: Network, columns: Columns, states: Sequence[State] | None, stored: Stored | None
) -> str:
    setting, states, stored = (
        stored_setting(network),
        given(states, "states"),
        given(stored, "stored"),
    )
    require(list(stored.totals) == class_of(setting), "the class is not the initial state's")
    expected = (*counts(states), stored.counted_by is not None)
    for name, value in zip(STORED, expected, strict=True):
        found = getattr(columns, name)
        require(found == value, f"{name} is {found!r}, but the states support {value!r}")
    return Certifier(setting).check(states) if states else "none is claimed"


def _check_count(network: Network, columns: Columns, stored: Stored | None) -> str:
    from sbml_signcond.evidence import counting

    setting, method = (
        stored_setting(network),
        given(given(stored, "stored").counted_by, "counted_by"),
    )
    if method == "verdict":
        bound = bound_of(columns.verdict)
    elif method == "class":
        bound = 0 if counting.is_empty(setting) else None
    else:
        candidates = counting.Counter(setting, _EFFORT).candidates(method)
        bound = None if candidates is None else len(candidates)
    require(bound is not None, f"the {method} does not bound the number of positive states")
    require(bound == columns.positive_states, f"the {method} allows {bound} positive states")
    return f"the {method} leaves room for no further positive state"

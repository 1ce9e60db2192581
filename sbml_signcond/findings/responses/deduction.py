"""From implications to the table of responses. The search and the check both derive it here."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from sbml_signcond.findings.responses.equations import ResponseEquations
from sbml_signcond.findings.responses.evidence import Direction, ResponseTable
from sbml_signcond.signs.sparse import Sparse

DIRECTIONS: dict[int, Direction] = {1: "+", 0: "0", -1: "-"}
SIGNS = {direction: sign for sign, direction in DIRECTIONS.items()}


@dataclass(frozen=True, eq=False)
class IndexedImplication:
    """An `Implication` with numbers for ids, and with the balances themselves."""

    then: Mapping[int, int]
    balances: Sequence[Sparse]
    laws: Sequence[int]
    raised: int | None = None
    given: Mapping[int, int] = field(default_factory=dict)
    by_cofactor: bool = False
    uses: Sequence["IndexedImplication"] = ()

    @property
    def variables(self) -> set[int]:
        return {*self.given, *self.then}


def deduce(
    equations: ResponseEquations, implications: Iterable[IndexedImplication]
) -> dict[int, dict[int, int]]:
    """For each followed input, the signs that follow from its structural zeros."""
    # Each implication waits for its input, or else for the signs that it is given.
    waiting: dict[object, list[tuple[IndexedImplication, set[int]]]] = defaultdict(list)
    # The inputs that an implication takes to stay, and so is not about.
    resting: dict[IndexedImplication, set[int]] = {}
    for item in implications:
        reads = equations.reads(item.balances, item.laws) if item.raised is None else set()
        resting[item] = reads = reads.union(*(resting[used] for used in item.uses))
        for key in item.given.items() or [item.raised]:
            waiting[key].append((item, reads))

    def consequences(raised: int) -> dict[int, int]:
        known = dict.fromkeys(equations.unmoved(raised), 0)
        news: list[object] = [None, raised, *known.items()]
        while news:
            for item, reads in waiting.get(news.pop(), ()):
                is_about_it = item.raised in (raised, None) and raised not in reads
                if is_about_it and item.given.items() <= known.items():
                    fresh = {i: sign for i, sign in item.then.items() if i not in known}
                    known |= fresh
                    news += fresh.items()
        return known

    found: dict[int, dict[int, int]] = {}
    for index, (first, way) in equations.alike.items():
        own = consequences(index) if index == first else found[first]
        found[index] = {variable: sign * way for variable, sign in own.items()}
    return found


def as_table(equations: ResponseEquations, signs: Mapping[int, Mapping[int, int]]) -> ResponseTable:
    """A row for each raised value."""
    table: ResponseTable = {}
    for name, index in equations.inputs.items():
        row = signs.get(index, {})
        table[name] = {
            key: DIRECTIONS[row[i]] if i in row else None for i, key in enumerate(equations.species)
        }
    return table

"""The conserved totals of a model in its variables' own units, at the start and in a witness."""

from collections.abc import Sequence
from fractions import Fraction

from msgspec import Struct

from sbml_signcond.network import Network
from sbml_signcond.proofs.claims import require
from sbml_signcond.proofs.labels import all_unlabelled
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import real
from sbml_signcond.system.numbers import NumberData, dump_number, fraction, load_number
from sbml_signcond.verdicts.witness.evidence import TwoStates


class Moiety(Struct, frozen=True):
    """The sum of weight * variable is conserved, and has the unit of its first variable.

    `initial` is its value at the start, if the file gives one, and `witness` that in the witness.
    """

    weights: dict[str, NumberData]
    initial: NumberData | None
    witness: NumberData | None


def totals_of(network: Network, witness: TwoStates | None) -> list[Moiety]:
    point = _point(network, witness) if witness else None
    return [_moiety(network, law, point) for law in network.moieties]


def _moiety(network: Network, law: Sparse, point: Sparse | None) -> Moiety:
    weights, unit = network.weights(law), network.variables[min(law)].scale
    starts = {i: x for i in law if (x := network.variables[i].initial) is not None}
    initial = sparse.dot(weights, starts)
    is_known = len(starts) == len(law) and not real.open_ids(initial)
    return Moiety(
        {network.species[index]: dump_number(y) for index, y in weights.items()},
        dump_number(initial) if is_known else None,
        None if point is None else dump_number(sparse.dot(law, point) * unit),
    )


def _point(network: Network, witness: TwoStates) -> Sparse:
    laws = all_unlabelled(network.species, (law.weights for law in witness.totals))
    return point_with(laws, [fraction(law.total) for law in witness.totals], len(network.variables))


def point_with(laws: Sequence[Sparse], totals: Sequence[Fraction], size: int) -> Sparse:
    """Values of x / scale, of any sign, that have these totals."""
    rows = (law | {size: total} for law, total in zip(laws, totals, strict=True))
    solved = sparse.reduced(rows, [1] * size + [0])
    return {pivot: Fraction(row.get(size, 0), row[pivot]) for pivot, row in solved.items()}


def check_totals(stated: Sequence[Moiety], network: Network, witness: TwoStates | None) -> str:
    supports = all_unlabelled(network.species, (dict.fromkeys(m.weights, "1") for m in stated))
    laws = [_law(network, *pair) for pair in zip(stated, supports, strict=True)]
    require(not any(sparse.combination(law, network.rows) for law in laws), "one is not conserved")
    count = len(network.variables) - network.rank
    require(len(laws) == sparse.rank(laws) == count, "they are no basis of the conservation laws")
    point = _point(network, witness) if witness else None
    expected = [_moiety(network, law, point) for law in laws]
    require(list(stated) == expected, "a value is not that of the start or of the witness")
    return "proved exactly: they are a basis of the conservation laws, with these values"


def _law(network: Network, stated: Moiety, places: Sparse) -> Sparse:
    units = network.weights(places)
    return {i: load_number(stated.weights[network.species[i]]) / units[i] for i in places}

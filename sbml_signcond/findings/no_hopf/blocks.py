"""The diagonal blocks of the Jacobian, and the tests that rule out a Hopf point in one.

The Jacobian is block triangular along the strong components of "the rate of this reads that". At a
Hopf point, some block has an imaginary pair and no eigenvalue to the right of it.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from sbml_signcond import deadline
from sbml_signcond.findings.no_hopf.gradients import Gradients, Polyhedron, has_kink, slope_signs
from sbml_signcond.findings.no_hopf.hurwitz import MatrixEntry, Spectrum, spectrum
from sbml_signcond.network import Network
from sbml_signcond.network.pruning import reached
from sbml_signcond.network.terms import Powers
from sbml_signcond.proofs.family import strong_components
from sbml_signcond.signs import Subspace, sparse
from sbml_signcond.signs.limits import TooLargeError
from sbml_signcond.signs.rays import nonnegative_rays
from sbml_signcond.signs.sparse import Sparse

# Limits of the tests by Hurwitz determinants.
LARGEST_RANK, MOST_UNKNOWNS, MOST_POWER_LAWS = 8, 48, 40
_MOST_RAY_PAIRS = 400

# A summand of a block, by row and column, and whether its unknown factor is surely positive.
Summand = tuple[Mapping[tuple[int, int], Fraction], bool]


class JacobianBlock:
    """Some variables that act on each other, with all others constant."""

    def __init__(self, network: Network, variables: Sequence[int], gradients: Gradients) -> None:
        self._network, self.variables, self._gradients = network, variables, gradients
        self._members = members = set(variables)
        terms = sorted({term for index in variables for term in network.rows[index]})
        self._columns = {
            j: {i: count for i, count in sorted(network.columns[j].items()) if i in members}
            for j in terms
        }
        self._varying = [j for j in terms if gradients.read_by(network.terms[j].rate) & members]

    @cached_property
    def _basis(self) -> dict[int, Sparse]:
        """Of a space that holds the block's image, and so its nonzero eigenvalues' vectors."""
        return sparse.reduced(self._columns[j] for j in self._varying)

    @property
    def rank(self) -> int:
        return len(self._basis)

    @property
    def has_kink(self) -> bool:
        """Whether a rate may lack a derivative by one of its variables."""
        network, size = self._network, len(self._network.variables)
        inside = reached(network, (network.terms[j].rate for j in self._varying))
        factors = (network.factors[index - size] for index in inside if index >= size)
        parts = (part for factor in factors if has_kink(factor) for part in factor.parts)
        return any(self._gradients.read_by(part) & self._members for part in parts)

    @cached_property
    def _polyhedra(self) -> dict[int, Polyhedron]:
        terms = self._network.terms
        return {j: self._gradients.of(terms[j].rate, self._members) for j in self._columns}

    @cached_property
    def _processes(self) -> list[tuple[Sparse, dict[int, dict[int, bool]]]]:
        """Terms that move the state along one line, with the `slope_signs` of their net rate."""
        lines: dict[Powers, dict[int, dict[int, bool]]] = {}
        for j in self._varying:
            column = sparse.primitive(self._columns[j])
            way = 1 if column[min(column)] > 0 else -1
            net = lines.setdefault(tuple((i, way * x) for i, x in column.items()), {})
            for index, signs in slope_signs(self._polyhedra[j]).items():
                known = net.setdefault(index, {})
                for sign, is_sure in signs.items():
                    known[way * sign] = known.get(way * sign, False) or is_sure
        return [(dict(line), net) for line, net in lines.items()]

    def is_monotone(self) -> bool:
        """Whether no loop through two or more variables can be negative."""
        return _has_only_positive_loops(
            (source, target, sign * count > 0)
            for column, slopes in self._processes
            for source, signs in slopes.items()
            for sign in signs
            for target, count in column.items()
        )

    def is_monotone_in_rates(self) -> bool:
        """The same for loops through processes: N R and R N have the same nonzero eigenvalues."""
        moving = sparse.transpose([c for c, _ in self._processes], len(self._network.variables))
        return _has_only_positive_loops(
            (source, target, sign * count > 0)
            for target, (_, slopes) in enumerate(self._processes)
            for index, signs in slopes.items()
            for sign in signs
            for source, count in moving[index].items()
        )

    def spectrum_by_signs(self) -> Spectrum | None:
        """With each slope of a rate as an unknown, or as the difference of two."""
        if self.rank > LARGEST_RANK:
            return None
        summands = [
            (_outer(column, [(index, sign)]), is_sure or len(signs) == 2)
            for column, slopes in self._processes
            for index, signs in slopes.items()
            for sign, is_sure in signs.items()
        ]
        return self._spectrum(summands, scales_columns=False)

    def spectrum_by_fluxes(self) -> Spectrum | None:
        """With the weights of the extreme balanced fluxes as unknowns, and one for each variable.

        Each term is split into a power law for each corner of its polyhedron.
        """
        if self.rank > LARGEST_RANK:
            return None
        laws: dict[tuple[Powers, Powers], bool] = {}
        summands: list[Summand] = []
        for j, polyhedron in self._polyhedra.items():
            column = sparse.primitive(self._columns[j])
            for generator, is_sure in polyhedron.items():
                if generator.is_corner:
                    key = tuple(column.items()), generator.powers
                    laws[key] = laws.get(key, False) or is_sure
                else:
                    summands.append((_outer(column, generator.powers), is_sure))
        if len(laws) > MOST_POWER_LAWS:
            return None
        matrices = [_outer(dict(column), orders) for column, orders in laws]
        sure = list(laws.values())
        rows = [[dict(column).get(index, 0) for column, _ in laws] for index in self.variables]
        try:
            rays = nonnegative_rays(Subspace.kernel(rows).span, _MOST_RAY_PAIRS)
        except TooLargeError:
            return None
        for ray, _ in rays:
            flux = sparse.of(ray)
            summands.append((_weighted_sum(flux, matrices), all(sure[k] for k in flux)))
        return self._spectrum(summands, scales_columns=True)

    def _spectrum(self, summands: Iterable[Summand], scales_columns: bool) -> Spectrum | None:
        """Of the sum of these, each times an unknown, as a map of the span of `_basis`."""
        distinct: dict[tuple[tuple[tuple[int, int], Fraction], ...], bool] = {}
        for entries, is_sure in summands:
            if key := tuple(sorted(entries.items())):
                distinct[key] = distinct.get(key, False) or is_sure
        may_vanish = [not is_sure for is_sure in distinct.values()]
        speeds = {index: len(distinct) + place for place, index in enumerate(self.variables)}
        may_vanish += [False] * len(speeds) if scales_columns else []
        if len(may_vanish) > MOST_UNKNOWNS:
            return None
        basis = self._basis
        matrix: dict[int, dict[int, MatrixEntry]] = {p: {q: {} for q in basis} for p in basis}
        for unknown, items in enumerate(distinct):
            for (row, index), x in (item for item in items if item[0][0] in basis):
                monomial = (unknown, speeds[index]) if scales_columns else (unknown,)
                for q, vector in basis.items():
                    if index in vector:
                        entry, share = matrix[row][q], Fraction(vector[index], vector[q])
                        entry[monomial] = entry.get(monomial, 0) + x * share
        return spectrum([list(row.values()) for row in matrix.values()], may_vanish)


def blocks_with_loops(network: Network) -> list[JacobianBlock]:
    """The blocks of rank two or more, the smallest first. No other has a complex eigenvalue."""
    gradients = Gradients(network)
    reads = [gradients.read_by(term.rate) for term in network.terms]
    links = [{index: 1 for term in row for index in reads[term]} for row in network.rows]
    blocks = (
        JacobianBlock(network, part, gradients)
        for part in strong_components(links)
        if len(part) > 1
    )
    return sorted((block for block in blocks if block.rank > 1), key=lambda block: block.rank)


def _outer(
    column: Sparse, row: Iterable[tuple[int, Fraction | int]]
) -> dict[tuple[int, int], Fraction]:
    return {(i, k): Fraction(count * x) for k, x in row for i, count in column.items()}


def _weighted_sum(
    weights: Sparse, matrices: Sequence[Mapping[tuple[int, int], Fraction]]
) -> dict[tuple[int, int], Fraction]:
    total: dict[tuple[int, int], Fraction] = {}
    for number, weight in weights.items():
        for place, x in matrices[number].items():
            total[place] = total.get(place, Fraction(0)) + int(weight) * x
    return {place: x for place, x in total.items() if x}


def _has_only_positive_loops(effects: Iterable[tuple[int, int, bool]]) -> bool:
    """An effect is a source, a target and whether it raises that. One on itself does not count.

    All loops are positive just if each strong component falls into two camps, with the raising
    effects inside them and the lowering ones between them.
    """
    edges = {edge for edge in effects if edge[0] != edge[1]}
    links: list[Sparse] = [{} for _ in range(1 + max((max(e[:2]) for e in edges), default=0))]
    for source, target, is_raising in edges:
        links[source].setdefault(target, set()).add(is_raising)
    for component in strong_components(links):
        deadline.check()
        members, camp, waiting = set(component), {component[0]: True}, [component[0]]
        while waiting:
            source = waiting.pop()
            for target in members & links[source].keys():
                if target not in camp:
                    waiting.append(target)
                for is_raising in links[source][target]:
                    side = camp[source] == is_raising
                    if camp.setdefault(target, side) != side:
                        return False
    return True

"""Kinetic laws and rules as the edges of a network."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from sbml_signcond.network.normal import polynomials as poly
from sbml_signcond.network.normal.algebra import OF_DIFFERENCES
from sbml_signcond.network.normal.constants import WEIGHT, Constants
from sbml_signcond.network.normal.polynomials import Polynomial
from sbml_signcond.network.normal.weights import law_weights
from sbml_signcond.network.terms import Complex, Powers, Product, Term
from sbml_signcond.signs import sparse
from sbml_signcond.signs.sparse import Sparse
from sbml_signcond.system import Flow, real

_NO_RATE = Product(real.ONE, ())


@dataclass(frozen=True)
class Rate:
    """A flow, multiplied out."""

    flow: Flow
    terms: Polynomial
    ties: dict[Powers, int]
    left: Complex
    right: Complex

    @property
    def change(self) -> Sparse:
        return sparse.combination({0: 1, 1: -1}, [dict(self.right), dict(self.left)])


@dataclass
class _Pool:
    """Terms of any flows that are always in proportion: the same but for numbers and volumes."""

    column: Sparse = field(default_factory=dict)
    shares: dict[str, Fraction] = field(default_factory=dict)
    volumes: set[Powers] = field(default_factory=set)
    kinds: set[str] = field(default_factory=set)
    numbers: set[Fraction] = field(default_factory=set)
    tied: bool = False


class Edges:
    """The terms, each with its constant as a polynomial in `coefficients`.

    With `shared`, proportional terms of different reactions are one edge, as those of rate rules
    always are. With `weighted`, so are terms that differ by the weights of a conservation law.
    With `added`, opposite terms are added at the stored values.
    """

    def __init__(
        self,
        constants: Constants,
        names: Sequence[str],
        rates: Sequence[Rate],
        reading: Iterable[str],
    ) -> None:
        self._constants, self._names, self._reading = constants, names, set(reading)
        self.terms: list[Term] = []
        self.coefficients: list[Polynomial] = []
        self.opposed: dict[str, None] = {}
        self.cancelled: dict[str, frozenset[str]] = {}
        self.literal_ties: dict[str, None] = {}
        self.shared: dict[str, None] = {}
        self.narrower: set[str] = set()
        self._counts: Counter[str] = Counter()
        self._weights: frozenset[int] = frozenset()
        if "weighted" in self._reading:
            self._weights = law_weights([(rate.terms, rate.change) for rate in rates], len(names))
            constants.hold(constants.ids([((i, 1),) for i in self._weights]), WEIGHT)
        pooled = self._pooled(rates)
        pools: dict[Powers, _Pool] = {}
        for rate in rates:
            own = {}
            for powers, scale in rate.terms.items():
                if rate.flow.kind == "rule" or (pooled and self._joins(rate, powers, pooled)):
                    self._pool(pools, rate, powers, scale)
                else:
                    own[powers] = scale
            self._add_law(rate, own)
        self._add_pools(pools)

    def _of_kind(self, powers: Powers, kind: str) -> Powers:
        known = self._constants.known
        return tuple(item for item in powers if item[0] < 0 and known[item[0]].kind == kind)

    def _volumes(self, powers: Powers) -> Powers:
        """The constants that count as stoichiometries: volumes, and the weights of a law."""
        sizes = self._of_kind(powers, "compartment")
        found = tuple(item for item in powers if item in sizes or item[0] in self._weights)
        return found if isinstance(self._constants.value(found), Fraction) else ()

    def _key(self, powers: Powers) -> Powers:
        volumes = self._volumes(powers)
        return tuple(item for item in powers if item not in volumes) if volumes else powers

    def _pooled(self, rates: Sequence[Rate]) -> set[Powers]:
        """The products that a reaction has in common with another flow."""
        owners: dict[Powers, list[Flow]] = {}
        for rate in (rate for rate in rates if rate.flow.kind != "constraint"):
            for key in {self._key(powers) for powers in rate.terms}:
                owners.setdefault(key, []).append(rate.flow)
        found = {
            key
            for key, flows in owners.items()
            if len(flows) > 1 and any(flow.kind == "reaction" for flow in flows)
        }
        self.narrower |= {"shared"} if found else set()
        return found if "shared" in self._reading else set()

    def _joins(self, rate: Rate, powers: Powers, pooled: set[Powers]) -> bool:
        return rate.flow.kind == "reaction" and self._key(powers) in pooled

    def _add_law(self, rate: Rate, terms: Polynomial) -> None:
        flow = rate.flow
        # Terms of one direction are scaled together anyway, so only differences matter.
        tied = {poly.split(p)[1] for p, tie in rate.ties.items() if tie == OF_DIFFERENCES}
        groups: dict[tuple[Powers, Powers], Polynomial] = {}
        for powers, scale in terms.items():
            parameters, factors = poly.split(powers)
            groups.setdefault((factors, self._of_kind(parameters, "delay")), {})[parameters] = scale
        edge = Term(flow.id, True, rate.left, rate.right, _NO_RATE)
        if flow.kind == "constraint":
            edge = replace(edge, reaction=f"{flow.id} (algebraic)", from_rule=True, tied=True)
        for (factors, _), group in groups.items():
            for part in self._parts(group, edge.reaction, [flow.id]):
                self._add(replace(edge, tied=True) if factors in tied else edge, part, factors)

    def _parts(self, group: Polynomial, label: str, flows: Iterable[str]) -> list[Polynomial]:
        """Opposite summands stay apart if each side has a parameter that the other lacks."""
        constants = self._constants
        if not constants.is_difference(group):
            return [group]
        more, less = constants.by_sign(group)
        first, second = (
            {
                i
                for i in poly.indices(side)
                if constants.known[i].ids and not self._volumes(((i, 1),))
            }
            for side in (more, less)
        )
        is_open = len(real.parts_by_sign(constants.total(group))) > 1
        core = poly.shifted(group, poly.scaled(poly.common(list(group)), -1))
        is_apart = (first - second and second - first) or real.open_ids(constants.total(core))
        if is_open or (is_apart and "added" not in self._reading):
            self.opposed[label] = None
            self.narrower |= set() if is_open else {"added"}
            return [more, poly.negated(less)]
        if not constants.ids(core):
            self.literal_ties |= dict.fromkeys(flows)
        if constants.decided(group):
            return [group]
        self.cancelled[label] = self.cancelled.get(label, frozenset()) | constants.ids(core)
        return []

    def _add(self, edge: Term, group: Polynomial, factors: Powers) -> None:
        value = self._constants.total(group)
        if real.sign(value) < 0:
            # An edge of a rule has no direction of its own.
            forward = edge.from_rule and not edge.reaction.endswith(")")
            shares = tuple((name, -share) for name, share in edge.shares)
            edge = replace(
                edge, forward=forward, source=edge.target, target=edge.source, shares=shares
            )
            value = -value
        self.terms.append(
            replace(edge, rate=Product(value, factors), parameters=self._scaling(group))
        )
        self.coefficients.append(group)

    def _scaling(self, group: Polynomial) -> tuple[tuple[str, Fraction], ...]:
        """The parameters that every summand has to the same power. The others are frozen."""
        products = [set(powers) for powers in group]
        shared = set.intersection(*products)
        self._constants.frozen |= self._constants.ids(tuple(p - shared) for p in products)
        named = ((self._constants.id_of(index), e) for index, e in sorted(shared)[::-1])
        return tuple((name, Fraction(e)) for name, e in named if name is not None)

    def _pool(
        self, pools: dict[Powers, _Pool], rate: Rate, powers: Powers, scale: Fraction
    ) -> None:
        pool, flow = pools.setdefault(self._key(powers), _Pool()), rate.flow
        volumes = self._volumes(powers)
        weight = self._constants.value(volumes) * scale
        pool.column = sparse.combination({0: 1, 1: weight}, [pool.column, rate.change])
        pool.shares[flow.id] = pool.shares.get(flow.id, 0) + weight  # type: ignore[assignment]
        pool.volumes.add(volumes)
        pool.kinds.add(flow.kind)
        pool.numbers.add(scale)
        tie = rate.ties.get(powers, 0)
        is_rule = flow.kind == "rule"
        pool.tied |= tie == OF_DIFFERENCES or (is_rule and (tie > 0 or flow.id not in flow.right))

    def _add_pools(self, pools: dict[Powers, _Pool]) -> None:
        lines: dict[object, list[tuple[_Pool, Powers, Fraction]]] = {}
        for key, pool in pools.items():
            is_opposed = min(pool.numbers) < 0 < max(pool.numbers)
            if len(pool.shares) > 1 or is_opposed:
                self._record_tie(pool, key)
            if pool.column:
                unit = min(map(abs, pool.column.values()))
                unit = Fraction(unit if pool.column[min(pool.column)] > 0 else -unit)
                line = frozenset((index, count / unit) for index, count in pool.column.items())
                place = (line, poly.split(key)[1], self._of_kind(key, "delay"))
                lines.setdefault(place, []).append((pool, key, unit))
        edges = {key: item for items in lines.values() for key, item in self._on_line(items)}
        for key in filter(edges.__contains__, pools):
            pool, unit, group = edges[key]
            edge = self._pool_edge(pool, unit, key)
            for part in self._parts(group, edge.reaction, pool.shares):
                self._add(edge, part, poly.split(key)[1])

    def _record_tie(self, pool: _Pool, key: Powers) -> None:
        """What keeps the parts of a pool in proportion: volumes are held, and numbers noted."""
        if len(pool.volumes) > 1:
            self._constants.hold(self._constants.ids(pool.volumes), "weighs a shared term")
        sizes = set(map(abs, pool.numbers))
        cancel = not pool.column and sizes != {1}
        if len(sizes) > 1 or cancel or not self._constants.ids([key]):
            self.literal_ties |= dict.fromkeys(pool.shares)

    def _on_line(
        self, items: list[tuple[_Pool, Powers, Fraction]]
    ) -> Iterator[tuple[Powers, tuple[_Pool, Fraction, Polynomial]]]:
        """Parallel edges with the same factors, which a narrower reading adds if opposed."""
        together = {poly.split(key)[0]: unit for _, key, unit in items}
        if self._constants.is_difference(together) and not real.open_ids(
            self._constants.total(together)
        ):
            self.narrower.add("added")
            if "added" in self._reading:
                volumes = (powers for pool, _, _ in items for powers in pool.volumes)
                self._constants.hold(self._constants.ids(volumes), "weighs a shared term")
                pool, key, unit = items[0]
                yield key, (replace(pool, tied=True), unit, together)
                return
        yield from ((key, (pool, unit, {poly.split(key)[0]: unit})) for pool, key, unit in items)

    def _pool_edge(self, pool: _Pool, unit: Fraction, key: Powers) -> Term:
        entries = sorted((index, Fraction(count) / unit) for index, count in pool.column.items())
        owner, shares = f"{self._names[entries[0][0]]}'", {}
        if "reaction" in pool.kinds:
            flows = list(pool.shares)
            owner = "+".join(flows[:3]) + ("+..." if len(flows) > 3 else "")
            shares = {name: share / unit for name, share in pool.shares.items()}
            self.shared |= dict.fromkeys(flows)
        self._counts[owner] += 1
        label = f"{owner}#{self._counts[owner]}"
        return Term(
            label,
            True,
            tuple((index, -count) for index, count in entries if count < 0),
            tuple((index, count) for index, count in entries if count > 0),
            _NO_RATE,
            from_rule=True,
            tied=pool.tied,
            shares=tuple(shares.items()),
        )

"""Sums of variables that can only rise. One that is once positive never runs out."""

from collections.abc import Collection, Sequence
from functools import cached_property

from sbml_signcond.network import Network
from sbml_signcond.network.pruning import reached
from sbml_signcond.network.switches import Switch, absent_at_first, drained
from sbml_signcond.network.terms import Difference, Opaque
from sbml_signcond.signs import smt, sparse
from sbml_signcond.signs.sparse import Sparse, linear_text
from sbml_signcond.system import real


class Growth:
    """A sum has nonnegative weights, which count reaction events. The `stocked` start positive."""

    def __init__(self, network: Network, switches: Sequence[Switch]) -> None:
        self._network, self._switches = network, switches
        starts = enumerate(variable.initial for variable in network.variables)
        signs = {i: 1 if start is None else real.sign(start) for i, start in starts}
        self.stocked = {index for index, sign in signs.items() if sign > 0}
        self._signed = {index for index, sign in signs.items() if sign < 0}

    @cached_property
    def _present(self) -> set[int]:
        """The variables that are positive right after the start."""
        absent = absent_at_first(self._network, self._switches)
        return set(range(len(self._network.variables))) - absent - self._signed

    def lasts(self, weights: Sparse) -> bool:
        """Whether the sum is positive at once and never falls, whatever branch a switch takes."""
        rates = sparse.combination(weights, self._network.rows)
        return (
            min(weights.values(), default=0) > 0
            and not self._present.isdisjoint(weights)
            and self._signed.isdisjoint(weights)
            and min(rates.values(), default=0) >= 0
            and not any(sparse.dot(weights, switch.change) for switch in self._switches)
        )

    def lasting_sum(self, among: Collection[int], rising: bool = False) -> Sparse | None:
        """A sum of as few of these as will do that `lasts`. If `rising`, some term raises it."""
        found = self._some_sum(among, rising)
        for index in sorted(found or ()):
            if found and index in found:
                found = self._some_sum(found.keys() - {index}, rising) or found
        return found

    def _some_sum(self, among: Collection[int], rising: bool) -> Sparse | None:
        network, members = self._network, set(among) - self._signed
        if self._present.isdisjoint(members):
            return None
        y = smt.names("y", len(network.variables))
        unknowns = [y[index] for index in sorted(members)]

        def gain(change: Sparse) -> str:
            return linear_text({i: count for i, count in change.items() if i in members}, y)

        columns = sorted({column for index in members for column in network.rows[index]})
        gains = [gain(network.columns[column]) for column in columns]
        claims = [f"(>= {text} 0.0)" for text in (*unknowns, *gains)]
        claims += [f"(= {gain(switch.change)} 0.0)" for switch in self._switches]
        claims.append(f"(>= {smt.total(y[i] for i in sorted(members & self._present))} 1.0)")
        if rising:
            claims.append(f"(>= {smt.total(gains)} 1.0)")
        lines = [*smt.declare(unknowns), *(f"(assert {claim})" for claim in claims)]
        values = smt.solve("\n".join(lines), unknowns)
        if values is None:
            return None
        return sparse.primitive({i: values[y[i]] for i in sorted(members) if values[y[i]]})

    def is_unbounded(self, index: int) -> bool:
        """Whether a variable that never falls has a gain that is positive and reads only itself.

        Below any bound that gain has a positive minimum, so the variable passes the bound.
        """
        network = self._network
        if not self.lasts({index: 1}):
            return False
        own = [self._is_own_gain(index, column) for column in network.rows[index]]
        # A further gain could turn into a loss if what it reads turned negative.
        return any(own) and (all(own) or not (network.domain or self._switches or drained(network)))

    def _is_own_gain(self, index: int, column: int) -> bool:
        network, size = self._network, len(self._network.variables)
        read = reached(network, [network.terms[column].rate]) - {index}
        return all(
            other >= size and not isinstance(network.factors[other - size], Difference | Opaque)
            for other in read
        )

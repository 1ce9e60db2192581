"""Evidence that some weighted sum of the variables can only rise, or that none can."""

from collections.abc import Iterator, Sequence

from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector
from sbml_signcond.proofs.claims import given, require
from sbml_signcond.proofs.labels import unlabelled
from sbml_signcond.signs import sparse
from sbml_signcond.verdicts.entry import Entry, EntryContext, Exhibit, Fact, Shape


class MonotoneQuantity(Entry, frozen=True, kw_only=True):
    """A balanced `flux`. If the test holds, `y` can only rise, and so can `blocking_y`, which
    every term without a flux raises. Weights count reaction events."""

    flux: Vector
    y: Vector | None = None
    blocking_y: Vector | None = None
    blocked_reactions: Sequence[str] = ()

    def proves(self, shape: Shape) -> tuple[Fact, ...]:
        return ("none",)

    def check(self, case: EntryContext) -> str:
        network = case.network
        flux = unlabelled(network.term_ids, self.flux)
        require(min(flux.values(), default=1) > 0, "a flux is negative")
        require(not sparse.combination(flux, network.columns), "the fluxes do not balance")
        blocked = set(range(len(network.terms))) - set(flux)
        if not self.holds:
            require(blocked <= network.unsure, "a term has no flux")
            return "proved exactly: positive fluxes balance, so no quantity can only rise"
        require(_raising(network, self.y, "y") - network.unsure, "the quantity y may be at rest")
        raising = _raising(network, self.blocking_y, "blocking_y")
        require(raising == blocked, "a term has no flux but is not blocked")
        directions = {network.terms[column].direction for column in blocked}
        require(set(self.blocked_reactions) == directions, "the blocked reactions differ")
        return "proved exactly: y N is nonnegative and nonzero, and the blocked reactions are right"

    def exhibits(self) -> Iterator[Exhibit]:
        if self.y is not None:
            falls = all(weight.startswith("-") for weight in self.y.values())
            y = {name: weight[falls:] for name, weight in self.y.items()}
            caption = f"The sum that can only {'fall' if falls else 'rise'}"
            yield Exhibit("variables", caption, [y], ["weight"], True)
            yield Exhibit("directions", "No flux at a steady state", heads=self.blocked_reactions)
        elif self.flux:
            yield Exhibit("fluxes", "Positive fluxes that balance every variable", [self.flux])


def _raising(network: Network, weights: Vector | None, key: str) -> set[int]:
    """The terms that raise a quantity, which no term may lower."""
    rates = sparse.combination(unlabelled(network.species, given(weights, key)), network.rows)
    require(min(rates.values(), default=0) > 0, f"the quantity {key} does not only rise")
    return set(rates)

"""What it takes for a Hopf point to be one of the model: allowed values, and a positive state."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from flint import acb, arb

from sbml_signcond.network import Network
from sbml_signcond.network.writing import direction_factor
from sbml_signcond.proofs import hopf, stability
from sbml_signcond.proofs.claims import FaultError, require
from sbml_signcond.proofs.enclosure import BITS, Box
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.system import System, graph, real
from sbml_signcond.system.balls import Balls
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number
from sbml_signcond.verdicts.witness.changes import Changes, one_way_rates

# New values by id: of parameters, of initial values, and of each `direction_factor`.
NewValues = Mapping[str, Number]
T = TypeVar("T")


class HopfSubject:
    """A model, or one of its cores, with the values that may be given to it.

    Parameters
    ----------
    model
        The whole model.
    core, zero
        The network of a core, and the variables that are zero on it.
    """

    def __init__(
        self, model: Network, core: Network | None = None, zero: Sequence[str] = ()
    ) -> None:
        self.model, self.network, self.zero = model, core or model, list(zero)
        self.changes = Changes(self.network)
        self._directions = {direction_factor(t.direction): t.direction for t in self.network.terms}

    @cached_property
    def _kept_starts(self) -> set[str]:
        """The variables in the totals that the user keeps."""
        ids = self.model.system.ids
        return {ids[index] for law, _ in Changes(self.model).kept_totals for index in law}

    @cached_property
    def settable_starts(self) -> set[str]:
        """The variables whose initial value may change, as it acts only through the totals."""
        system = self.model.system
        read = {*system.read, *system.held, *graph.leaves(system.assigned.values(), "parameter")}
        barred = {*read, *system.inputs(read), *Changes(self.model).kept, *self._kept_starts}
        plain = (v for v in system.variables if not (v.signed or v.volume or v.algebraic))
        return {v.id for v in plain if v.kind != "compartment" and v.id not in barred}

    def split(self, values: Mapping[str, T]) -> tuple[dict[str, T], dict[str, T]]:
        """What `--set` takes, and the factors by their directions."""
        factors = {self._directions[n]: x for n, x in values.items() if n in self._directions}
        return {n: x for n, x in values.items() if n not in self._directions}, factors

    def start(self, values: NewValues) -> list[Number]:
        """The initial state with these values. One that the file leaves open counts as 1."""
        return _start_of(self.network.system.with_values(values, recompute=True))

    def setting(self, values: NewValues) -> Setting:
        """The system with these values, in the class of its initial state."""
        system = self.network.system.with_values(values, recompute=True)
        signs = [[v.signed for v in s.variables] for s in (self.network.system, system)]
        require(signs[0] == signs[1], "an initial value changes its sign")
        start = _start_of(system)
        if self._has_factors(values):
            system = self._by_terms.with_values(values)
        return Setting(system, [], []).through(start, self.network.invariants)

    @cached_property
    def _by_terms(self) -> System:
        return self.network.as_system()

    def _has_factors(self, values: NewValues) -> bool:
        return not self._directions.keys().isdisjoint(values)

    def prove_point(
        self,
        values: Mapping[str, Fraction],
        varied: str,
        segment: hopf.Segment,
        state: Sequence[float],
    ) -> tuple[hopf.ProvenHopfPoint, list[str], list[str]]:
        """Raises `FaultError` unless a positive state has a Hopf point as `varied` moves.

        Returns
        -------
        point, backward, reverses
            The proof, the irreversible reactions that run backwards there, and the stored
            comparisons that the values do not keep.
        """
        ends = [{**values, varied: end} for end in segment]
        for end in ends:
            self._require_allowed(end)
        point = hopf.prove(lambda x: self.setting({**values, varied: x}), segment, state)
        covered = {**values, varied: real.between(*segment)}
        backward = self._require_meaningful(covered, ends, point.setting, point.box)
        return point, backward, self.changes.effects.broken(*self.split(covered))  # type: ignore[arg-type]

    def prove_unstable(
        self, values: Mapping[str, Fraction], state: Sequence[float]
    ) -> tuple[Box, acb, list[str], list[str]]:
        """Raises `FaultError` unless a positive state is unstable by a complex pair.

        Returns the state's box and the eigenvalue, and then the same lists as `prove_point`.
        """
        self._require_allowed(values)
        setting = self.setting(values)
        box, eigenvalue = hopf.prove_growing_pair(setting, state)
        backward = self._require_meaningful(values, [values], setting, box)
        return box, eigenvalue, backward, self.changes.effects.broken(*self.split(values))

    def _require_allowed(self, values: Mapping[str, Fraction]) -> None:
        system, (given, factors) = self.model.system, self.split(values)
        require(not system.has_delays, "the model has delays")
        require(not factors or self.network is self.model, "a core takes no factors")
        starts = {name: given.pop(name) for name in system.ids if name in given}
        self.changes.require_allowed(given, factors)
        for name, value in starts.items():
            is_allowed = name in self.settable_starts and value >= 0
            require(is_allowed, f"the initial value of '{name}' may not change in this way")
        moved = system.with_values(given | starts, recompute=True).values_and_starts
        for name in self.zero:
            require(moved[name] == 0, f"'{name}' does not start at zero, as in the core")
        is_kept = all(moved[name] == system.values_and_starts[name] for name in self._kept_starts)
        require(is_kept, "a total that is kept has changed")

    def _require_meaningful(
        self, values: NewValues, ends: Sequence[NewValues], setting: Setting, box: Box
    ) -> list[str]:
        """The state must be positive. Gives the irreversible reactions that run backwards."""
        system, has_factors = setting.system, self._has_factors(values)
        with real.precision(BITS):
            centre = [Fraction(float(x)) for x in box.balls]
            bounds: dict[str, Node] = {}
            for end in () if has_factors else ends:
                moved = self.network.system.with_values(end, recompute=True)
                bounds.update(self.changes.bounds(moved, centre))
            one_way = one_way_rates(self.network, system if has_factors else None)
            others = Balls([*bounds.values(), *one_way.values()], system.ids, system.values)
            found = others.values(box.balls)
            signs = {
                v.id: x for v, x in zip(system.variables, box.balls, strict=True) if not v.signed
            }
            for name, x in [
                *signs.items(),
                *box.assigned.items(),
                *zip(bounds, found, strict=False),
            ]:
                require(x > 0, f"'{name}' is not positive in the state")
            if self.zero:
                self._require_not_invaded(values, box)
        return [name for name, x in zip(one_way, found[len(bounds) :], strict=True) if x < 0]

    @cached_property
    def invaders(self) -> System:
        """The zero variables that a trace could start, with all other variables as constants.

        A variable in a conserved sum of zero ones, with positive weights, is zero in all the class.
        A trace of one that no rate reads has no effect.
        """
        system = self.model.system
        zero = {index for index, name in enumerate(system.ids) if name in self.zero}
        laws = (law for law in self.model.moieties if law.keys() <= zero and min(law.values()) > 0)
        absent = {system.ids[index] for law in laws for index in law}
        constants = {name: graph.parameter(name) for name in system.ids if name not in self.zero}
        system = replace(system, assigned={})
        while unread := [name for name in system.unread if name in self.zero]:
            system = system.dropping(unread)
        replaced = constants | dict.fromkeys(absent, graph.ZERO)
        return system.without({name: replaced[name] for name in system.ids if name in replaced})

    def _require_not_invaded(self, values: NewValues, box: Box) -> None:
        """The Jacobian is block triangular on the face, and the zeros' block must be stable."""
        system = self.invaders.with_values(values, recompute=True)
        if not system.variables:
            return
        # What the core leaves out may have any value.
        known = dict(zip(self.network.species, box.balls, strict=True))
        others = [name for name in self.model.species if name not in self.zero]
        zeros = [arb(0)] * len(system.variables)
        rates = Balls(system.rates, [*system.ids, *others], system.values)
        point = zeros + [known.get(name, arb("nan")) for name in others]
        fluxes, gradients = rates.gradients(point)
        require(all(flux.is_zero() for flux in fluxes), "the zeros are not shown to stay")
        slopes = [{i: x for i, x in row.items() if i < len(zeros)} for row in gradients]
        found = stability.proven(Setting(system, [], []), Box(zeros, slopes, {}))
        if found is None or found.growing:
            raise FaultError("the state is not shown to be stable against the zero variables")


def _start_of(system: System) -> list[Number]:
    return [real.ONE if v.initial is None else v.initial for v in system.variables]

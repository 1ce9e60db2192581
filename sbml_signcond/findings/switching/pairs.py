"""The proof that a model can be a switch: values at which one class has two stable states."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from msgspec import Struct

from sbml_signcond.findings.stored_states.evidence import Certifier, State, stored_setting
from sbml_signcond.network import Network
from sbml_signcond.network.serial import Vector, fraction
from sbml_signcond.network.switches import has_branches
from sbml_signcond.network.text import decimal_text
from sbml_signcond.network.writing import direction_factor
from sbml_signcond.proofs.claims import given, require
from sbml_signcond.proofs.enclosure import BITS, Box
from sbml_signcond.proofs.fidelity import confirm_witness
from sbml_signcond.proofs.region import PositiveRegion
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.signs import sparse
from sbml_signcond.system import System, graph, real
from sbml_signcond.system.balls import Balls
from sbml_signcond.verdicts.witness.changes import Changes, one_way_rates

Values = Mapping[str, Fraction]


class Switching(Struct, frozen=True):
    """Two stable `states` in the class of the initial state, once the values in `set` are put in.

    Either may be on the boundary. `set` has parameters and initial values, and is empty for the
    model as it is stored. `factors` multiply directions of reactions, where the file's own values
    do not suffice. The reactions in `backward` are irreversible in the file, and run backwards in
    one of the states.
    """

    set: Vector
    states: list[State]
    factors: Vector = {}
    backward: list[str] = []

    @property
    def is_stored(self) -> bool:
        """Whether the model is a switch at its own values."""
        return not (self.set or self.factors)

    @property
    def values(self) -> dict[str, Fraction]:
        return {name: fraction(value) for name, value in self.set.items()}

    def check(self, network: Network) -> str:
        """Say how the claim was checked, or raise `FaultError`."""
        require(len(self.states) == 2, "two states are needed")
        factors = {name: fraction(value) for name, value in self.factors.items()}
        model = ChangedModel(Changes(network, keeps_effects=True), self.values, factors)
        found = model.pair([state.point for state in self.states], [s.exact for s in self.states])
        for number, (stated, proven) in enumerate(zip(self.states, found.states, strict=True), 1):
            require(stated == proven, f"state {number} is not as it is proven")
        require(self.backward == found.backward, "other reactions run backwards than it lists")
        return "proved by the interval step and Lyapunov matrices: one class has two stable states"


class ChangedModel:
    """A model with other values. The search and `verify` both ask here what is proven of it.

    Raises `FaultError` for values that a witness may not set.

    Attributes
    ----------
    setting
        The changed system, in the class of its initial state.
    """

    def __init__(self, changes: Changes, values: Values, factors: Values) -> None:
        self._changes, self._values, self._factors = changes, values, factors
        network = changes.network
        stored = network.system
        if not (values or factors):
            self.setting, self._moved = stored_setting(network), stored
            self.certifier = Certifier(self.setting, PositiveRegion(network))
            return
        for name in values.keys() - stored.values_and_starts.keys():
            require(False, f"'{name}' is no value of the model")
        self._moved = moved = stored.with_values(values, recompute=True)
        parameters = self._changed_parameters()
        for before, after in zip(stored.variables, moved.variables, strict=True):
            require(before.signed == after.signed, f"'{before.id}' starts with another sign")
            require(before.id not in values or may_start_anew(changes, before.id), _kept(before.id))
        system = moved
        if factors:
            scaling = {direction_factor(name): value for name, value in factors.items()}
            system = network.as_system().with_values({**parameters, **scaling})
            starts = {v.id: v.initial for v in moved.variables if v.initial is not None}
            system = system.with_values(starts)
        laws = network.invariants
        start = [variable.initial for variable in moved.variables]
        weighed = {i: given(start[i], f"the start of '{stored.ids[i]}'") for y in laws for i in y}
        self.setting = Setting(system, [], []).through(
            [weighed.get(index, Fraction(0)) for index in range(len(start))], laws
        )
        amounts = {index: value / self.setting.scales[index] for index, value in weighed.items()}
        is_kept = all(sparse.dot(law, amounts) == total for law, total in changes.kept_totals)
        require(is_kept, "a total that is kept has changed")
        self.certifier = Certifier(self.setting)

    def _changed_parameters(self) -> dict[str, Fraction]:
        """Any other that is set has the value that it would have without new initial values."""
        changes, stored = self._changes, self._changes.network.system
        own = {
            name: value
            for name, value in self._values.items()
            if name in changes.parameters and value != plain_value(stored.values[name])
        }
        changes.require_allowed(own, self._factors)
        require(not changes.effects.broken(own, self._factors), "it reverses an effect")
        expected = stored.with_values(own, recompute=True).values
        for name in {*constants_of(stored), *self._values.keys() & expected.keys()}:
            value = self._moved.values[name]
            require(not real.open_ids(value), f"'{name}' has no value")
            require(value == plain_value(expected[name]), _kept(name))
        return own

    def pair(
        self, centres: Sequence[Sequence[Fraction]], exact: Sequence[bool] = (False, False)
    ) -> Switching:
        """Raises `FaultError` unless a stable state is at each centre, and the two differ."""
        proofs = [self.certifier.state(*item) for item in zip(centres, exact, strict=True)]
        states, boxes = [state for state, _ in proofs], [box for _, box in proofs]
        for number, state in enumerate(states, 1):
            require(state.stability == "stable", f"state {number} is not shown to be stable")
            require(state.is_meaningful, f"state {number} has a negative value")
            # Factors are on the terms, which are the file's laws only where no branch changes.
            is_as_read = state.positive or not (self._factors and self._has_other_laws)
            require(is_as_read, f"the terms may not be the file's laws at state {number}")
        require(boxes[0].is_apart_from(boxes[1]), "the two states are one")
        if self._values:
            self._confirm_values(centres, boxes)
        return Switching(
            {name: decimal_text(value) for name, value in self._values.items()},
            states,
            {name: decimal_text(value) for name, value in self._factors.items()},
            self._backward(boxes),
        )

    @property
    def _has_other_laws(self) -> bool:
        network = self._changes.network
        return bool(network.domain) or has_branches(network)

    def _confirm_values(self, centres: Sequence[Sequence[Fraction]], boxes: Sequence[Box]) -> None:
        """The file follows the values as the system does, and has the same conservation laws."""
        network, system = self._changes.network, self._moved
        confirm_witness(network.system, self._values)
        if self._factors:
            return
        # Where a law allows a domain on either side of an edge, the start chooses one.
        between = [(first + second) / 2 for first, second in zip(*centres, strict=True)]
        bounds = self._changes.bounds(system, next(filter(all, centres), between))
        balls = Balls(list(bounds.values()), system.ids, system.values)
        with real.precision(BITS):
            for box in boxes:
                for name, value in zip(bounds, balls.values(box.balls), strict=True):
                    require(not value < 0, f"'{name}' is negative in one of the states")

    def _backward(self, boxes: Sequence[Box]) -> list[str]:
        system = self.setting.system
        rates = one_way_rates(self._changes.network, system if self._factors else None)
        balls = Balls(list(rates.values()), system.ids, system.values)
        with real.precision(BITS):
            fluxes = zip(*(balls.values(box.balls) for box in boxes), strict=True)
            return [
                name for name, both in zip(rates, fluxes, strict=True) if any(x < 0 for x in both)
            ]


def _kept(name: str) -> str:
    return f"'{name}' is not a value that a witness may change"


def may_start_anew(changes: Changes, name: str) -> bool:
    """Whether a witness may set this initial value. That of an amount is not what a user sets."""
    system = changes.network.system
    variable = system.variables[system.ids.index(name)]
    is_plain = not (variable.volume or variable.algebraic or variable.kind == "compartment")
    return is_plain and name not in changes.kept and name not in system.held


def constants_of(system: System) -> list[str]:
    """The parameters on which the states, or the signs of assigned values, depend."""
    return list(dict.fromkeys([*system.read, *graph.leaves(system.assigned.values(), "parameter")]))


def plain_value(value: real.Number) -> real.Number:
    """A value that the file leaves open counts as 1."""
    names = real.open_ids(value)
    return real.ONE if names and value == real.open_value(min(names)) else value

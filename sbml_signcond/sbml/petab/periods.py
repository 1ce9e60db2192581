"""What is known, without a simulation, of the values in a later period of a PEtab experiment.

The state is known to lie in an affine set: a point, plus any combination of some directions.
A period adds the direction of each reaction that can run in it. The changes that begin the next
period map the set to another. If no direction of that set changes a conserved total, then the
point is in the same class as the experiment, although it is not its state.
"""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from sbml_signcond.base.source import Period
from sbml_signcond.errors import UnreadableError, UnsupportedError, option
from sbml_signcond.network import Network
from sbml_signcond.network.notes import Note, make_note
from sbml_signcond.network.zeros import never_made
from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.petab import cells
from sbml_signcond.sbml.plain import Model, Quantity, Reaction
from sbml_signcond.sbml.roles import Roles
from sbml_signcond.sbml.scopes import Namespace, refused
from sbml_signcond.system import graph, real
from sbml_signcond.system.exact import Exact
from sbml_signcond.system.graph import Node
from sbml_signcond.system.real import Number

Value = float | Fraction | None
Direction = dict[str, Fraction]


@dataclass(frozen=True)
class Carried:
    """The affine set. The `point` has every id that no assignment rule sets, as math reads it."""

    point: Mapping[str, Value]
    directions: tuple[Direction, ...] = ()

    @property
    def unknown(self) -> set[str]:
        """The ids whose values only a simulation would give."""
        return {name for direction in self.directions for name in direction}

    def without(self, names: Collection[str]) -> "Carried":
        """The set once these ids have been given values."""
        kept = ({k: x for k, x in d.items() if k not in names} for d in self.directions)
        return replace(self, directions=tuple(filter(None, kept)))

    def stand_ins(self, network: Network) -> dict[str, Fraction]:
        """Values that give the network the experiment's totals; none if those are not known."""
        laws = [
            {network.species[i]: weight for i, weight in network.weights(law).items()}
            for law in network.invariants
        ]
        names = self.unknown.intersection(name for law in laws for name in law)
        values = {name: _fraction(self.point[name]) for name in sorted(names)}
        found = {name: value for name, value in values.items() if value is not None}
        swelling = {variable.id for variable in network.system.variables if variable.volume}
        if len(found) < len(names) or names & swelling or any(map(self._changes, laws)):
            return {}
        # A species would count as absent for good, although an earlier period may have made it.
        started = tuple(replace(v, initial=found.get(v.id, v.initial)) for v in network.variables)
        absent = never_made(replace(network, variables=started))
        return {} if any(network.species[index] in found for index in absent) else found

    def negative(self, network: Network, stand_ins: Collection[str]) -> dict[str, Fraction]:
        """Stand-ins for variables that began below zero, which would else count as positive."""
        unknown, totals, found = self.unknown, _in_totals(network), {}
        for name in (*network.system.ids, *network.system.values):
            value = _fraction(self.point.get(name))
            if name not in unknown or name in stand_ins or value is None or value >= 0:
                continue
            if name in totals or name not in network.system.ids:
                raise UnsupportedError(
                    f"'{name}' began below zero, and only a simulation of the earlier periods "
                    f"tells its value now. Give it with {option('set')}.",
                    "missing_value",
                )
            found[name] = value
        return found

    def _changes(self, law: Mapping[str, Number]) -> bool:
        return any(sum(law[n] * x for n, x in d.items() if n in law) != 0 for d in self.directions)

    def notes(self, network: Network, stand_ins: Collection[str]) -> tuple[Note, ...]:
        read, unknown = (*network.system.ids, *network.system.values), self.unknown
        if not (names := [name for name in read if name in unknown]):
            return ()
        cases = []
        if open_totals := _in_totals(network) & unknown:
            cases.append("known_totals" if open_totals.issubset(stand_ins) else "unknown_totals")
        if stand_ins:
            cases.append("stand_ins")
        return (make_note("petab_carried", ids=names, cases=cases),)


def _in_totals(network: Network) -> set[str]:
    return {network.species[index] for law in network.invariants for index in law}


def _fraction(value: Value) -> Fraction | None:
    tree = None if value is None else mathml.number(value)
    return tree[1] if tree and tree[0] == "num" else None


def after_running(carried: Carried, model: Model, event_targets: Collection[str]) -> Carried:
    """The set that holds the state at any time of a period that began in `carried`."""
    roles, unknown = Roles.of(model), carried.unknown
    changing = {*roles.moving, *roles.clocks, *event_targets}
    free = {*roles.unknowns, *event_targets}
    # These stay zero if all that could change them vanishes with them.
    resting = {n for n in roles.moving - free - unknown if carried.point.get(n) == 0}
    while True:
        moment = _Moment(model, carried.point, (changing | unknown) - resting)
        directions = [{name: Fraction(1)} for name in sorted(free)]
        directions += moment.directions(roles)
        moved = {name for direction in directions for name in direction}
        if resting.isdisjoint(moved):
            new = [d for d in directions if d not in carried.directions]
            return replace(carried, directions=(*carried.directions, *new))
        resting -= moved


def after_changes(
    carried: Carried, model: Model, period: Period, aliases: Mapping[str, str]
) -> Carried:
    """All formulas read the values from before the change, and every other id keeps its value."""
    unknown = carried.unknown
    moment = _Moment(model, carried.point, unknown | Roles.of(model).clocks)
    point, linear, open_ended = dict(carried.point), {}, []
    for target, cell in period.changes.items():
        if not isinstance(cell, str):
            point[target] = cell
            continue
        meant = {name: aliases.get(name, name) for name in cells.read_by(cell)}
        read = {
            name: carried.point[other] if other in unknown else moment.value(other, period.time)
            for name, other in meant.items()
        }
        values = {name: float(value) for name, value in read.items() if value is not None}
        unsure = {name for name, other in meant.items() if other in unknown}
        slopes = None
        if len(values) == len(read):
            # The point is no state of the experiment, so a formula need not be defined there.
            slopes = cells.slopes(cell, values, unsure) if unsure else {}
        if slopes is None:
            point[target] = None
            open_ended.append({target: Fraction(1)})
        else:
            point[target] = cells.value_of(cell, values)
            linear[target] = [(meant[name], slope) for name, slope in slopes.items()]

    def image(direction: Direction) -> Direction:
        new = {name: x for name, x in direction.items() if name not in period.changes}
        for target, terms in linear.items():
            new[target] = sum((a * direction.get(name, 0) for name, a in terms), Fraction(0))
        return {name: x for name, x in new.items() if x}

    return Carried(point, (*filter(None, map(image, carried.directions)), *open_ended))


class _Moment:
    """The model's math where the `varying` ids may have any value, and the others the point's."""

    def __init__(self, model: Model, point: Mapping[str, Value], varying: set[str]) -> None:
        self._model, self._point, self._varying = model, point, varying
        no_rate = refused("it reads a rate of change", "other_function")
        self._scope = Namespace(model, graph.TIME, self._leaf, lambda scope, name: no_rate)

    def _leaf(self, quantity: Quantity) -> Node:
        value = None if quantity.id in self._varying else _fraction(self._point.get(quantity.id))
        return graph.variable(quantity.id) if value is None else graph.number(value)

    def value(self, name: str, time: float) -> Value:
        """What a formula of the tables reads, if that is known."""
        if name in self._point:
            return None if name in self._varying else self._point[name]
        if name in self._model.assignments or name in self._model.reactions:
            return self._constant(self._scope.root(("name", name)))
        if name == "time":
            return time
        raise cells.no_value(name)

    def _constant(self, node: Node) -> Fraction | None:
        if not any(part.op in ("variable", "time") for part in graph.ordered([node])):
            with suppress(UnreadableError, UnsupportedError):
                value = Exact(real.open_value).value(node)
                return value if isinstance(value, Fraction) else _fraction(float(value))
        return None

    def _vanishes(self, tree: Math) -> bool:
        root, zero = self._scope.root(tree), set()
        for node in graph.ordered([root]):
            flagged = [arg in zero for arg in node.args]
            if (
                graph.is_number(node, 0)
                or (node.op == "times" and any(flagged))
                or (node.op in ("plus", "minus", "named") and all(flagged))
                or (node.op == "divide" and flagged[0])
                or (node.op == "piecewise" and all(flagged[::2]))
                or (node.op == "power" and flagged[0] and (self._constant(node.args[1]) or 0) > 0)
            ):
                zero.add(node)
        return root in zero

    def directions(self, roles: Roles) -> Iterator[Direction]:
        """Their span holds every change that reactions, rate rules and volumes can make."""
        model = self._model
        for name, rule in model.rate_rules.items():
            if name in roles.ruled and not self._vanishes(rule):
                yield {name: Fraction(1)}
        for name, quantity in model.quantities.items():
            is_diluted = self._factor(quantity.compartment) is None
            if is_diluted and name not in model.assignments and not self._vanishes(("name", name)):
                yield {name: Fraction(1)}
        for name, reaction in model.reactions.items():
            if not self._vanishes(("name", name)):
                yield from self._of_reaction(reaction, roles)

    def _factor(self, name: str | None) -> Fraction | None:
        return Fraction(1) if name is None else self._constant(self._scope.root(("name", name)))

    def _of_reaction(self, reaction: Reaction, roles: Roles) -> Iterator[Direction]:
        direction: Direction = {}
        for sign, side in ((-1, reaction.reactants), (1, reaction.products)):
            for species, tree in (pair for pair in side if pair[0] in roles.reacting):
                quantity = self._model.quantities[species]
                count = self._constant(self._scope.root(tree)) if tree else Fraction(1)
                factor, volume = map(self._factor, (quantity.conversion, quantity.compartment))
                if count is None or factor is None or not volume:
                    yield {species: Fraction(1)}
                else:
                    direction[species] = direction.get(species, 0) + sign * count * factor / volume
        if net := {name: x for name, x in direction.items() if x}:
            yield net

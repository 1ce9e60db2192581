"""From a plain model to its system."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.plain import Model, Quantity, Reaction
from sbml_signcond.sbml.remainders import remainders
from sbml_signcond.sbml.roles import Roles
from sbml_signcond.sbml.scopes import Namespace, refused
from sbml_signcond.sbml.starting import Start
from sbml_signcond.system import Flow, System, Variable, graph, real
from sbml_signcond.system.graph import Node
from sbml_signcond.system.holding import Holding
from sbml_signcond.system.places import reported
from sbml_signcond.system.real import Number

# Each species of a reaction with its stoichiometry, which is negative for a reactant.
_Counts = list[tuple[str, int, Node]]


class Translation:
    """One reading of a model. `opened` names zeros that count as positive.

    `unit_counts` lists the reactions that leave a stoichiometry open, and `kept_amounts` has the
    amounts of constant species in compartments that change.
    """

    def __init__(
        self, model: Model, at_time: Fraction | None, opened: Collection[str] = ()
    ) -> None:
        self.model, self.roles = model, Roles.of(model)
        self._moving = moving = self.roles.moving
        homes = {quantity.compartment for quantity in model.quantities.values()} - {None}
        self._swelling = {home for home in homes if home and moving & model.reads([home])}
        self.start = Start(model, opened, moving, self._is_amount, self._rate_of)
        self.now = Namespace(model, graph.TIME, self._leaf, self._rate_of)
        self.unit_counts: dict[str, None] = {}
        self.kept_amounts: dict[str, Number] = {}
        counts = {name: self._counts(self.now, r) for name, r in model.reactions.items()}
        laws = {name: self.now.root(("name", name)) for name in counts if counts[name]}
        rules = {name: self.now.root(model.rate_rules[name]) for name in self._in(self.roles.ruled)}
        rules |= {name: self.now.root(rule) for name, rule in self.roles.unknowns.items()}
        self.rules = rules
        variables = [self._variable(model.quantities[name]) for name in self._in(moving)]
        roots = [*laws.values(), *rules.values(), *(n for c in counts.values() for *_, n in c)]
        roots += [node for v in variables for node in (v.scale, v.volume) if node]
        # A volume is held by itself, even where its inverse has a limit.
        roots += [self.now.root(("name", home)) for home in self._homes()]
        self.holding = Holding(roots, self.start.stored, at_time)
        system = self._system(variables, list(self._flows(laws, counts, rules)), at_time)
        self.system = replace(system, reread=Rereader(model, at_time, tuple(opened), system))

    def _homes(self) -> list[str]:
        homes = {self.model.quantities[name].compartment for name in self.roles.reacting}
        return self._in({home for home in homes if home})

    def _in(self, names: Collection[str]) -> list[str]:
        return [name for name in self.model.quantities if name in names]

    def _is_amount(self, quantity: Quantity) -> bool:
        """Whether reactions change it in a compartment that changes too."""
        return quantity.compartment in self._swelling and quantity.id in self.roles.reacting

    def _leaf(self, quantity: Quantity) -> Node:
        name, home = quantity.id, quantity.compartment
        if name in self._moving:
            node = graph.variable(name)
            amount = home and self._is_amount(quantity)
            return graph.apply("divide", node, self.now.lookup(str(home))) if amount else node
        node = self.start.parameter(name)
        if name in self.roles.clocks:
            return graph.plus([graph.TIME, self.start.offset(name)])
        if home in self._swelling or home in self.model.assignments:
            # A constant species keeps its amount.
            now = self.now.lookup(str(home))
            if home in self._swelling or graph.depending([now], lambda n: n.op == "time"):
                before = self.start.volume(str(home))
                if node.op == "parameter" and before.op == "num":
                    self.kept_amounts[name] = self.start.stored.shown(node) * before.label
                return graph.apply("divide", graph.times(node, before), now)
        return node

    def _scale(self, scope: Namespace, quantity: Quantity, per_volume: bool) -> Node:
        scale = scope.root(("name", quantity.conversion)) if quantity.conversion else graph.ONE
        if quantity.compartment and per_volume:
            return graph.apply("divide", scale, scope.root(("name", quantity.compartment)))
        return scale

    def _variable(self, quantity: Quantity) -> Variable:
        name, amount = quantity.id, self._is_amount(quantity)
        reacts = name in self.roles.reacting
        return Variable(
            name,
            self.start.initial(name),
            quantity.name,
            quantity.kind,
            self.start.definitions.get(name),
            self._scale(self.now, quantity, not amount) if reacts else graph.ONE,
            self.now.root(("name", quantity.compartment)) if amount else None,
            name in self.roles.unknowns,
        )

    def _counts(self, scope: Namespace, reaction: Reaction) -> _Counts:
        found = []
        for sign, side in ((-1, reaction.reactants), (1, reaction.products)):
            for species, tree in side:
                if species in self.roles.reacting:
                    if tree is None or (tree[0] == "name" and self.start.is_unset(tree[1])):
                        self.unit_counts[reaction.id] = None
                    found.append((species, sign, scope.root(tree or mathml.number(1))))
        return found

    def _rate_of(self, scope: Namespace, name: str) -> Node:
        model = self.model
        if name in model.rate_rules:
            return scope.math(model.rate_rules[name])
        quantity = model.quantities.get(name)
        if quantity is None or name in model.assignments or name in self.roles.unknowns:
            return refused(f"it takes rateOf({name}), which a rule or law defines", "rate_of")
        parts = [
            graph.times(graph.number(sign), count, scope.lookup(reaction.id))
            for reaction in model.reactions.values()
            if any(species == name for species, _ in reaction.reactants + reaction.products)
            for species, sign, count in self._counts(scope, reaction)
            if species == name
        ]
        rate = graph.times(self._scale(scope, quantity, True), graph.plus(parts))
        home = quantity.compartment
        if home is None or not (home in self._swelling or home in model.assignments):
            return rate
        dilution = graph.times(scope.lookup(name), scope.math(("rate_of", ("name", home))))
        return graph.apply("minus", rate, graph.apply("divide", dilution, scope.lookup(home)))

    def _flows(
        self, laws: dict[str, Node], counts: dict[str, _Counts], rules: dict[str, Node]
    ) -> Iterator[Flow]:
        new = self.holding.new
        for name, law in laws.items():
            sides: dict[int, dict[str, Fraction]] = {-1: {}, 1: {}}
            for species, sign, node in counts[name]:
                with reported(f"the stoichiometry of '{species}' in reaction '{name}'"):
                    count = self._count(new[node])
                if count is None:
                    rate = graph.times(graph.number(sign), new[node], new[law])
                    yield Flow(f"{name}:{species}", rate, {}, {species: real.ONE}, "rule")
                elif count:
                    # A negative stoichiometry belongs on the other side.
                    side = sides[sign if count > 0 else -sign]
                    side[species] = side.get(species, 0) + abs(count)
            reversible = self.model.reactions[name].reversible
            yield Flow(name, new[law], sides[-1], sides[1], reversible=reversible)
        for name, rule in rules.items():
            kind = "constraint" if name in self.roles.unknowns else "rule"
            yield Flow(name, new[rule], {}, {name: real.ONE}, kind)

    def _count(self, node: Node) -> Fraction | None:
        """None for a stoichiometry that varies or is irrational, which joins the rate."""
        if node.op == "num" and isinstance(node.label, Fraction):
            return node.label
        if graph.leaves([node], "variable"):
            return None
        count = self.start.stored.value(node, "stoichiometry")
        if real.open_ids(count):
            raise real.needs_value(count)
        return count if isinstance(count, Fraction) else None

    def _system(
        self, variables: list[Variable], flows: list[Flow], at_time: Fraction | None
    ) -> System:
        new = self.holding.new
        for variable in variables:
            if graph.leaves([new[variable.scale]], "variable"):
                raise UnsupportedError(
                    f"The conversion factor of species '{variable.id}' varies.",
                    "variable_conversion_factor",
                )
        assigned = dict(self._assigned(at_time))
        parameters, held = self.start.parameters(), self.start.stored.held
        ruled = self.model.assignments.keys() & self.model.quantities.keys()
        names = ((key, self.model.quantities[key].name) for key in sorted(ruled))
        system = System(
            tuple(
                replace(v, scale=new[v.scale], volume=v.volume and new[v.volume]) for v in variables
            ),
            tuple(flow for flow in flows if flow.change),
            parameters,
            assigned,
            {name: reason for name, reason in held.items() if name in parameters},
            self.model.name,
            {key: name for key, name in names if name and name != key},
            infinite=tuple(self._in({*self.now.infinite, *self.start.scope.infinite})),
        )
        # Stoichiometries that are computed may cancel, which leaves a species constant.
        changed = {name for flow in system.flows for name in flow.change}
        idle = {name: graph.parameter(name) for name in system.ids if name not in changed}
        return system.without(idle) if idle else system

    def _assigned(self, at_time: Fraction | None) -> Iterator[tuple[str, Node]]:
        """The assigned species, but for outputs of time; and other ids that the rates read."""
        nodes: dict[str, Node] = {}
        for name in self.model.assignments:
            is_species = self.model.quantities[name].kind == "species"
            node = self.now.root(("name", name))
            if node in self.holding.new:
                node = self.holding.new[node]
            elif not is_species:
                continue
            elif at_time is not None:
                node = Holding([node], self.start.stored, at_time).new[node]
            nodes[name] = node
        timed = graph.depending(nodes.values(), lambda item: item.op == "time")
        left_over = remainders(list(nodes.values()))
        for name, node in nodes.items():
            is_species = self.model.quantities[name].kind == "species"
            if node not in timed:
                with suppress(UnreadableError, UnsupportedError):
                    if is_species or (node in left_over and self._starts_positive(name)):
                        yield name, node

    def _starts_positive(self, name: str) -> bool:
        """A parameter that is a total less variables then counts as a species."""
        # Nothing is held: the answer names this bound, so it is true as stated for all values.
        return real.sign(self.start.stored.shown(self.start.scope.root(("name", name)))) > 0


@dataclass(frozen=True, eq=False)
class Rereader:
    """Reads a model again with other values put in, as `--set` does. `stored` has none put in.

    The id of a reaction, with the value zero, knocks that reaction out.
    """

    model: Model
    at_time: Fraction | None
    opened: tuple[str, ...]
    stored: System

    def __call__(self, values: Mapping[str, Fraction]) -> System:
        if not values:
            return self.stored
        opened = [name for name in self.opened if name not in values]
        reactions = self.model.reactions
        stopped = {n: Reaction(n, (), (), mathml.number(0)) for n in values if n in reactions}
        model = replace(self.model, reactions={**reactions, **stopped}) if stopped else self.model
        model = model.with_values({name: x for name, x in values.items() if name not in stopped})
        return Translation(model, self.at_time, opened).system

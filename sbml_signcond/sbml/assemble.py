"""From a plain model to its network."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

from sbml_signcond import deadline
from sbml_signcond.errors import UnreadableError, UnsupportedError, UsageError
from sbml_signcond.network import Network
from sbml_signcond.network.pruning import drop_unread, keep_variables
from sbml_signcond.network.terms import Complex, Note, Variable
from sbml_signcond.network.text import listing
from sbml_signcond.options import Options
from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.algebra import Expression, too_complex
from sbml_signcond.sbml.assigned import AssignedSpecies
from sbml_signcond.sbml.edges import MAX_EDGES, Edges
from sbml_signcond.sbml.plain import Model, Reaction
from sbml_signcond.sbml.symbols import Dynamic, Initial, law_of, reported
from sbml_signcond.system import real
from sbml_signcond.system.real import ONE, Number

_Sides = tuple[dict[str, Fraction], dict[str, Fraction]]


def quoted(names: Iterable[str], most: int = 8) -> str:
    return listing((f"'{name}'" for name in names), most)


class Assembly:
    """One reading of a model. `opened` names zeros that count as positive."""

    def __init__(
        self, model: Model, options: Options, opened: Collection[str] = (), symbolic: bool = False
    ) -> None:
        self.model, self.options = model, options
        self.initial = Initial(model, opened)
        self.opened = opened
        self.dropped: list[str] = []
        self._read_time = False
        self._used: list[str] = []
        _refuse_structure(model)
        self._sides = self._stoichiometry()
        self._changes = {name: _changed(sides) for name, sides in self._sides.items()}
        self.names = self._variables()
        self.symbols = Dynamic(self.initial, self.names, options.at_time)
        if symbolic:
            self._declare_symbols()
        kept = self.mentioned() if options.drop_unread else set(self.names)
        self._kept = [index for index, name in enumerate(self.names) if name in kept]

    def _stoichiometry(self) -> dict[str, _Sides]:
        model = self.model
        listed = {s for r in model.reactions.values() for s, _ in r.reactants + r.products}
        free = {name for name in listed if not model.quantities[name].fixed}
        for name in sorted(free & {*model.rate_rules, *model.assignments}):
            raise UnreadableError(
                f"Species '{name}' is changed both by a rule and by reactions. "
                "SBML allows that only with boundaryCondition set to true."
            )
        symbols = Dynamic(self.initial, [*free, *model.rate_rules], self.options.at_time)
        sides = {}
        for reaction in model.reactions.values():
            with reported(f"reaction '{reaction.id}'"):
                sides[reaction.id] = _sides(reaction, free, symbols)
        self._read_time = symbols.read_time
        self._structural = set(symbols.used)
        return sides

    def _variables(self) -> list[str]:
        changed = set(self.model.rate_rules).union(*self._changes.values())
        return [name for name in self.model.quantities if name in changed]

    def _declare_symbols(self) -> None:
        import sympy

        for name in self.options.symbolic:
            (((index, _),),) = self.symbols.algebra.expand(self.symbols.lookup(name))
            self.symbols.algebra.symbols[index] = sympy.Symbol(name, real=True)

    def mentioned(self) -> set[str]:
        """The variables that are left when those that no law or rule mentions are dropped."""
        kept = set(self.names)
        while True:
            read = [name for name, changed in self._changes.items() if kept & changed]
            for name in kept.intersection(self.model.rate_rules):
                read += mathml.names(self.model.rate_rules[name])
            needed = kept & self.model.reads(read)
            if needed == kept:
                return kept
            kept = needed

    @cached_property
    def edges(self) -> Edges:
        symbols, algebra = self.symbols, self.symbols.algebra
        edges = Edges(algebra)
        indices = {self.names[index]: index for index in self._kept}
        active = {n: s for n, s in self._sides.items() if indices.keys() & self._changes[n]}
        if lawless := [name for name in active if self.model.reactions[name].law is None]:
            raise UnsupportedError(
                f"Some reactions have kinetic laws, but not {quoted(lawless, 4)}. "
                "Add the laws, or replace them all with --kinetics mass-action.",
                "missing_kinetic_law",
            )
        for name, sides in active.items():
            deadline.check()
            algebra.steps = 0
            with reported(law_of(name)):
                law = symbols.lookup(name)
                edges.add_law(name, law, *(_complex(side, indices) for side in sides))
                if len(edges.terms) > MAX_EDGES:
                    raise too_complex()
        rules: dict[int, Expression] = {}
        for name, index in indices.items():
            if rule := self.model.rate_rules.get(name):
                deadline.check()
                algebra.steps = 0
                with reported(f"the rate rule for '{name}'"):
                    rules[index] = symbols.evaluate(rule, symbols.lookup)
                    algebra.stored(algebra.expand(rules[index]))
        with reported("the rate rules"):
            edges.add_rules(rules, self.names)
        return edges

    def network(self) -> Network:
        model, terms = self.model, self.edges.terms
        scales = {index: self._scale(self.names[index]) for index in self._kept}
        read_time = self.symbols.read_time or self._read_time
        self._used = list(self.symbols.used)
        if self.symbols.algebra.symbols:
            self._check_symbols()
        assigned = AssignedSpecies(self.symbols)
        self._used += assigned.read.intersection(self.symbols.used)
        free = self._free_parameters() - assigned.read
        whole = Network(
            tuple(
                Variable(name, model.quantities[name].name, self._start(name), scales.get(i, ONE))
                for i, name in enumerate(self.names)
            ),
            tuple(
                replace(
                    term,
                    parameters=tuple(p for p in term.parameters if p[0] in free),
                    tied=term.tied or term.reaction in assigned.read,
                )
                for term in terms
            ),
            tuple(self.symbols.algebra.factors),
            tuple(assigned.guards),
            {name: self.initial.value(name) for name in self._used if name in free},
            model.name,
            {reaction.id: reaction.name for reaction in model.reactions.values()},
            symbols=self.options.symbolic if self.symbols.algebra.symbols else (),
        )
        network = keep_variables(whole, self._kept)
        if self.options.drop_unread:
            network = drop_unread(network)
        remaining = set(network.species)
        self.dropped = [name for name in self.names if name not in remaining]
        if not network.terms:
            raise UnsupportedError(self._why_static(), "no_dynamics")
        return replace(network, notes=tuple(self._notes(network, assigned.unreadable, read_time)))

    def _scale(self, name: str) -> Number:
        quantity, symbols = self.model.quantities[name], self.symbols
        scale: Number = ONE
        if name in self.model.rate_rules:
            return scale
        with reported(f"species '{name}'"):
            if home := quantity.compartment:
                volume = _positive(symbols.volume(home), f"the volume of '{home}'", "volume")
                scale = real.power(volume, -1)
            if factor := quantity.conversion:
                what = f"the conversion factor '{factor}'"
                value = symbols.fixed(partial(symbols.lookup, factor), what, "conversion_factor")
                scale = scale * _positive(value, what, "conversion_factor")
        return scale

    def _start(self, name: str) -> Number | None:
        try:
            value = self.initial.value(name)
            real.sign(value)
        except (UnreadableError, UnsupportedError, RecursionError):
            return None
        return None if real.open_ids(value) else value

    def _frozen_ids(self) -> set[str | None]:
        """What a rate or a stoichiometry uses other than as a plain multiplier."""
        algebra = self.symbols.algebra
        return {algebra.parameters[index].id for index in algebra.frozen} | self._structural

    def _check_symbols(self) -> None:
        """A symbol is read as 1 wherever it is no exponent, so it must be nowhere else."""
        algebra, model = self.symbols.algebra, self.model
        names = {algebra.parameters[index].id for index in algebra.symbols}
        elsewhere = self._frozen_ids()
        elsewhere.update(name for term in self.edges.terms for name, _ in term.parameters)
        elsewhere |= model.reads(set(self._constant_ids()) - names, initially=True)
        if found := sorted(map(str, names & elsewhere)):
            raise UsageError(
                f"In --symbolic: {quoted(found)} is used outside the kinetic orders too, or in an "
                "order other than by sums and products. Give the order a parameter of its own."
            )

    def _constant_ids(self) -> list[str]:
        """The constants that the dynamics or the sign of an assigned species depends on."""
        model = self.model
        homes = (model.quantities[self.names[index]].compartment for index in self._kept)
        read = {*self._used, *self._structural, *homes} - {*self.names, *model.assignments}
        return [name for name in model.quantities if name in read]

    def constants(self, computed_only: bool) -> dict[str, Number]:
        """Their values; or those of the ones that are computed from the initial state."""
        algebra, variables = self.symbols.algebra, {*self.names, *self.model.reactions}
        return {
            name: algebra.total(algebra.expand(self.symbols.lookup(name)))
            for name in self._constant_ids()
            if not computed_only or variables & self.model.reads([name], initially=True)
        }

    def _free_parameters(self) -> set[str]:
        """The parameters that do nothing but scale terms."""
        model, frozen = self.model, self._frozen_ids()
        for name in self._constant_ids():
            frozen |= model.reads([name], initially=True) - {name}
        named = {name for term in self.edges.terms for name, _ in term.parameters}
        return {name for name in named - frozen if model.quantities[name].kind == "parameter"}

    def _why_static(self) -> str:
        if self.dropped:
            return f"Nothing is left once --drop-unread has left out {quoted(self.dropped)}."
        if self.edges.switched_off:
            return f"Every rate is zero at the stored values ({quoted(self.edges.switched_off)})."
        return "No reaction or rate rule changes anything, so there are no dynamics."

    def _notes(self, network: Network, unchecked: list[str], read_time: bool) -> Iterator[Note]:
        model = self.model
        read = model.reads(self._constant_ids(), initially=True)
        missing = [name for name in self.initial.missing if name in read]
        volumes = [name for name in missing if model.quantities[name].kind == "compartment"]
        negative = [v.id for v in network.variables if v.initial and real.sign(v.initial) < 0]
        lists = {
            "negative_initial": negative,
            "events": model.events,
            "switched_off": self.edges.switched_off,
            "freed_zeros": self.opened,
            "missing_values": [name for name in missing if name not in volumes],
            "missing_volume": volumes,
            "initial_totals": self.constants(computed_only=True),
            "dropped_unread": self.dropped,
            "assigned_species": [guard.id for guard in network.guards],
            "unchecked_species": unchecked,
            "set_values": [f"{name} = {value}" for name, value in self.options.set.items()],
        }
        for code, names in lists.items():
            if names:
                yield Note(code, _NOTES[code].format(quoted(names, 20)))
        if model.constraints:
            yield Note("constraints", "The model's constraints were not imposed on the states.")
        if read_time:
            yield Note("at_time", f"Time is held at {self.options.at_time} in the rates.")


_NOTES = {
    "negative_initial": "Only positive states are counted, but the model starts with a negative "
    "value for {}. The states that matter to it may not be covered.",
    "events": "The verdict is for the equations between events, at the stored values, before "
    "any event fires ({}).",
    "switched_off": "Terms that are zero at the stored values were left out of {}.",
    "freed_zeros": "These zeros count as positive, and as 1 where a number is needed: {}.",
    "missing_values": "These have no value, and count as positive, and as 1 where a number is "
    "needed: {}.",
    "missing_volume": "These compartments have no size, and count as 1: {}.",
    "initial_totals": "These constants are computed from the initial state, and keep their stored "
    "values in every class: {}.",
    "dropped_unread": "These were left out, since no rate depends on them: {}.",
    "assigned_species": "These species are set by rules that can make them negative: {}.",
    "unchecked_species": "No rate reads these species, and their rules lie outside the theory, so "
    "they may be negative at a steady state: {}.",
    "set_values": "These values replace the file's: {}.",
}


def _refuse_structure(model: Model) -> None:
    for rule in model.algebraic_rules:
        raise UnsupportedError(f"The model has the algebraic rule {rule}.", "algebraic_rule")
    if fast := [reaction.id for reaction in model.reactions.values() if reaction.fast]:
        raise UnsupportedError(
            f"Fast reactions are held at equilibrium, which is not handled: {quoted(fast, 4)}.",
            "fast_reaction",
        )
    for name in model.rate_rules:
        kind = {"compartment": "volume"}.get(
            model.quantities[name].kind, model.quantities[name].kind
        )
        if kind in ("volume", "stoichiometry"):
            raise UnsupportedError(
                f"The {kind} '{name}' varies by a rate rule.", f"variable_{kind}"
            )


def _positive(value: Number, what: str, kind: str) -> Number:
    if real.sign(value) <= 0:
        raise UnsupportedError(f"{what} is not positive", f"nonpositive_{kind}")
    return value


def _sides(reaction: Reaction, free: set[str], symbols: Dynamic) -> _Sides:
    sides: _Sides = ({}, {})
    for side, listed in enumerate((reaction.reactants, reaction.products)):
        for species, tree in listed:
            if species in free:
                count = _count(species, tree, symbols)
                # A negative stoichiometry belongs on the other side.
                counts = sides[side if count > 0 else 1 - side]
                counts[species] = counts[species] + abs(count) if species in counts else abs(count)
    return sides


def _count(species: str, tree: mathml.Math | None, symbols: Dynamic) -> Fraction:
    what = f"the stoichiometry of '{species}'"
    if tree is None:
        raise UnsupportedError(f"{what} is not given", "missing_stoichiometry")
    if tree[0] == "num":
        return tree[1]
    symbols.algebra.steps = 0
    count = symbols.fixed(partial(symbols.evaluate, tree, symbols.lookup), what, "stoichiometry")
    if real.open_ids(count):
        raise real.needs_value(count)
    if not isinstance(count, Fraction):
        raise UnsupportedError(f"{what} is not a rational number", "irrational_stoichiometry")
    return count


def _changed(sides: _Sides) -> set[str]:
    left, right = sides
    return {name for name in {*left, *right} if left.get(name, 0) != right.get(name, 0)}


def _complex(side: dict[str, Fraction], indices: dict[str, int]) -> Complex:
    return tuple(sorted((indices[s], count) for s, count in side.items() if count and s in indices))

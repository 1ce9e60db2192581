"""Which ids of a model are variables, clocks and constants."""

from dataclasses import dataclass
from fractions import Fraction

import networkx as nx

from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.network.text import quoted
from sbml_signcond.sbml import mathml
from sbml_signcond.sbml.mathml import Math
from sbml_signcond.sbml.plain import Model, Reaction
from sbml_signcond.system import real


@dataclass(frozen=True)
class Roles:
    """Sorts the ids of a model into variables, clocks and constants.

    `reacting` species may be changed by reactions; `unknowns` have an algebraic rule each.
    """

    reacting: frozenset[str]
    ruled: frozenset[str]
    clocks: frozenset[str]
    unknowns: dict[str, Math]

    @classmethod
    def of(cls, model: Model) -> "Roles":
        if fast := [reaction.id for reaction in model.reactions.values() if reaction.fast]:
            raise UnsupportedError(
                f"Fast reactions are held at equilibrium, which is not handled: {quoted(fast, 4)}.",
                "fast_reaction",
            )
        listed = {s for r in model.reactions.values() for s, _ in r.reactants + r.products}
        free = {name for name in listed if not model.quantities[name].fixed}
        for name in sorted(free & {*model.rate_rules, *model.assignments}):
            raise UnreadableError(
                f"Species '{name}' is changed both by a rule and by reactions. "
                "SBML allows that only with boundaryCondition set to true."
            )
        reacting = {s for r in model.reactions.values() for s in _changed(r) if s in free}
        ticking = (name for name, rule in model.rate_rules.items() if rule == mathml.number(1))
        clocks = {n for n in ticking if model.quantities[n].kind in ("parameter", "species")}
        if not reacting and clocks == set(model.rate_rules):
            clocks = set()
        ruled = frozenset(model.rate_rules.keys() - clocks)
        return cls(frozenset(reacting), ruled, frozenset(clocks), _unknowns(model, free))

    @property
    def moving(self) -> set[str]:
        return {*self.reacting, *self.ruled, *self.unknowns}


def _changed(reaction: Reaction) -> set[str]:
    """All but the species that plain numbers show to be catalysts."""
    net: dict[str, Fraction | int] = {}
    computed = set()
    for sign, side in ((-1, reaction.reactants), (1, reaction.products)):
        for species, count in side:
            if count is None or count[0] == "num":
                net[species] = net.get(species, 0) + sign * (real.plain(count[1]) if count else 1)
            else:
                computed.add(species)
    return computed.union(species for species, count in net.items() if count)


def _unknowns(model: Model, reacting: set[str]) -> dict[str, Math]:
    """Each algebraic rule determines one of the ids that nothing else does."""
    taken = {*reacting, *model.assignments, *model.rate_rules}
    pairs = nx.Graph()
    for label, rule in model.algebraic_rules.items():
        read = model.reads(mathml.names(rule)) - taken
        free = [n for n, q in model.quantities.items() if n in read and not q.constant]
        pairs.add_node((label,))
        pairs.add_edges_from(((label,), name) for name in free)
    rules = [(label,) for label in model.algebraic_rules]
    matched = nx.bipartite.maximum_matching(pairs, rules) if rules else {}
    for rule_key in rules:
        if rule_key not in matched or any(name not in matched for name in pairs[rule_key]):
            problem = "leaves open which id it" if rule_key in matched else "has no id that it"
            raise UnsupportedError(
                f"The algebraic rule {rule_key[0]} {problem} determines.", "algebraic_rule"
            )
    return {matched[key]: model.algebraic_rules[key[0]] for key in rules}

"""What a reader must know about a normal form."""

from collections.abc import Collection, Iterator

from sbml_signcond.network.model import Network
from sbml_signcond.network.normal.coverage import invariance, literals
from sbml_signcond.network.normal.differences import Rule
from sbml_signcond.network.normal.rates import ExpandedSystem
from sbml_signcond.network.notes import Note, make_note
from sbml_signcond.network.terms import Opaque
from sbml_signcond.system import graph

# The notes that depend on the reading, so that another reading replaces them.
CODES = {
    "negative_initial",
    "may_turn_negative",
    "opposed_constants",
    "shared_constants",
    "tied_numbers",
    "assigned_species",
    "algebraic_rules",
    "amounts",
    "switched_off",
    "domain",
    "delays",
    "no_normal_form",
}


def of(form: ExpandedSystem, network: Network) -> Iterator[Note]:
    system, edges = form.system, form.edges
    lists: dict[str, Collection[str]] = {
        "negative_initial": [v.id for v in system.variables if v.signed],
        "may_turn_negative": [] if network.symbols else list(invariance.may_turn_negative(form)),
        "opposed_constants": edges.opposed,
        "shared_constants": edges.shared,
        "tied_numbers": dict.fromkeys(
            [*edges.literal_ties, *literals.netted_flows(form.expansion, form.rates)]
        ),
        "assigned_species": [guard.id for guard in network.guards],
        "algebraic_rules": [v.id for v in system.variables if v.algebraic],
        "amounts": [v.id for v in system.variables if v.volume],
    }
    if rules := form.expansion.differences.domain:
        yield _domain(form, rules, bool(lists["may_turn_negative"]))
    if form.zeros or edges.cancelled:
        yield make_note(
            "switched_off",
            flows=dict.fromkeys([*form.zeros, *edges.cancelled]),
            zeros=dict.fromkeys(name for names in form.zeros.values() for name in names),
            branching=_branching(form),
            cancelling=sorted(frozenset().union(*edges.cancelled.values())),
        )
    for code, ids in lists.items():
        if ids:
            yield make_note(code, ids=ids)
    if any(constant.kind == "delay" for constant in form.expansion.constants.known.values()):
        yield make_note("delays")
    if texts := [factor.text for factor in network.factors if isinstance(factor, Opaque)]:
        yield make_note("no_normal_form", formulas=dict.fromkeys(texts))


def _branching(form: ExpandedSystem) -> Iterator[str]:
    """The flows whose terms no stored zero switches off, but perhaps a condition such as G > 0."""
    for flow in form.system.flows:
        if form.zeros.get(flow.id) == [] and graph.branches_on_state([flow.rate]):
            yield flow.id


def _domain(form: ExpandedSystem, rules: list[Rule], may_leave: bool) -> Note:
    expansion = form.expansion
    texts = {rule.index: expansion.factoring.text(rule.index) for rule in rules}
    leaky = [texts[rule.index] for rule in rules if not invariance.keeps_positive(form, rule)]
    outside = [texts[rule.index] for rule in rules if expansion.implicit.at_start(rule.terms) == -1]
    return make_note(
        "domain",
        differences=texts.values(),
        negative=outside,
        leaking=leaky,
        cases=["may_turn_negative"] if may_leave else [],
    )

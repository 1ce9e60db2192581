"""What a reader must know about a normal form."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from sbml_signcond.network.model import Network
from sbml_signcond.network.normal.coverage import invariance, literals
from sbml_signcond.network.normal.differences import Rule
from sbml_signcond.network.terms import Note, Opaque
from sbml_signcond.network.text import listing, quoted
from sbml_signcond.system import graph
from sbml_signcond.system.graph import Node

if TYPE_CHECKING:
    from sbml_signcond.network.normal.form import NormalForm

_TEXTS = {
    "negative_initial": "These start negative, so the verdict counts steady states with any real "
    "value for them: {}.",
    "may_turn_negative": "These are not shown to stay nonnegative, and steady states at which they "
    "are zero or negative are not counted: {}.",
    "opposed_constants": "Opposite terms with parameters of their own count as two processes, "
    "either of which may be the faster, in {}.",
    "shared_constants": "Terms with the same parameters always keep their proportion, so they "
    "count as one process, in {}.",
    "tied_numbers": "Terms that differ only by a number written into the law were added up or "
    "count as one process, in {}. Those numbers keep their ratios, as stoichiometries do. Other "
    "numbers may change the verdict; give each a parameter to ask about them all.",
    "assigned_species": "These are set by rules that can make them negative: {}.",
    "algebraic_rules": "These are determined by algebraic rules, and count as variables: {}.",
    "amounts": "These lie in compartments that change, so their amounts are the variables, and a "
    "steady state has steady volumes too: {}.",
}
CODES = {*_TEXTS, "switched_off", "domain", "delays", "no_normal_form"}


def of(form: "NormalForm", network: Network) -> Iterator[Note]:
    system, edges = form.system, form.edges
    lists = {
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
        yield Note("domain", _domain(form, rules, bool(lists["may_turn_negative"])))
    if form.zeros or edges.cancelled:
        yield Note("switched_off", _switched_off(form))
    for code, names in lists.items():
        if names:
            yield Note(
                code, _TEXTS[code].format(quoted(names, 4 if code == "may_turn_negative" else 20))
            )
    if any(constant.kind == "delay" for constant in form.expansion.constants.known.values()):
        text = "Delays do not move steady states, so they were dropped. They can change stability."
        yield Note("delays", text)
    if texts := [factor.text for factor in network.factors if isinstance(factor, Opaque)]:
        yield Note(
            "no_normal_form",
            f"The tests that rule steady states out know only the sign of {listing(texts, 3)}.",
        )


def switched_off(form: "NormalForm") -> Iterator[tuple[str, list[str]]]:
    """Each flow that lacks terms, with the zeros that it reads other than as exponents."""
    expansion, values = form.expansion, form.system.values

    def operands(node: Node) -> tuple[Node, ...]:
        return node.args[:1] if node.op in ("power", "delay") else node.args

    def is_zero(node: Node) -> bool:
        return (found := expansion.found(node)) is not None and found.terms == {}

    for rate in form.rates:
        nodes = list(graph.ordered([rate.flow.rate], operands))
        read = (
            node.label for node in nodes if node.op == "parameter" and node.label in expansion.used
        )
        zeros = [name for name in dict.fromkeys(read) if not values[name]]
        products = (
            node.args[:1] if node.op == "divide" else node.args
            for node in nodes
            if node.op in ("times", "divide")
        )
        if zeros or not rate.terms or any(any(map(is_zero, args)) for args in products):
            yield rate.flow.id + "'" * (rate.flow.kind == "rule"), zeros


def _switched_off(form: "NormalForm") -> str:
    zeros = [name for names in form.zeros.values() for name in names]
    cancelling = sorted(frozenset().union(*form.edges.cancelled.values()))
    causes = [f" Stored as zero: {quoted(zeros, 20)}."] * bool(zeros)
    causes += [f" Terms cancel at the stored {quoted(cancelling, 20)}."] * bool(cancelling)
    places = quoted([*form.zeros, *form.edges.cancelled], 20)
    return f"Terms that are zero at the stored values were left out of {places}.{''.join(causes)}"


def _domain(form: "NormalForm", rules: list[Rule], may_leave: bool) -> str:
    expansion = form.expansion
    texts = {rule.index: expansion.factoring.text(rule.index) for rule in rules}
    leaky = [texts[rule.index] for rule in rules if not invariance.keeps_positive(form, rule)]
    outside = [texts[rule.index] for rule in rules if expansion.implicit.at_start(rule.terms) == -1]
    text = (
        f"The verdict is only about the states where {listing(f'{t} > 0' for t in texts.values())}."
    )
    if outside:
        return (
            f"{text} The initial state is not one of them: {listing(outside, 4)} starts negative."
        )
    if leaky:
        return f"{text} The model is not shown to keep {listing(leaky, 4)} from turning negative."
    kept = "At the stored values, the model is shown never to turn any of these negative"
    return f"{text} {kept}{' while its variables stay positive' * may_leave}."

"""A network as labelled matrices, a networkx graph and SymPy expressions.

networkx, pandas and SymPy are imported on use, since reading a result needs none of them.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING, Any

from sbml_signcond.network import text
from sbml_signcond.network.core import NetworkCore
from sbml_signcond.network.evaluate import Arithmetic, FactorValues
from sbml_signcond.network.functions import FUNCTIONS
from sbml_signcond.network.terms import Factor, Function, Opaque, Powers, Product
from sbml_signcond.signs import sparse
from sbml_signcond.system import graph as nodes
from sbml_signcond.system import real

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

MAX_HTML_TERMS = 40


class Ode(dict[Any, Any]):
    """Derivatives by variable. A notebook shows them as LaTeX."""

    def _repr_latex_(self) -> str:
        import sympy

        # Ids are set upright and whole, or `E_1_2` and `lambda` would turn into something else.
        symbols = set(self).union(*(derivative.free_symbols for derivative in self.values()))
        names = {symbol: _latex_name(symbol.name) for symbol in symbols}
        lines = (
            rf"\frac{{d\,{names[x]}}}{{dt}} &= {sympy.latex(derivative, symbol_names=names)}"
            for x, derivative in self.items()
        )
        return r"$$\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}$$"


def _latex_name(name: str) -> str:
    plain = "".join(c if c.isalnum() else r"\_" for c in name)
    return rf"\mathrm{{{plain}}}"


def frame(rows: Sequence[Sequence[Any]], index: Sequence[str], columns: Sequence[str]) -> Any:
    """Integers where all entries are, and exact objects otherwise."""
    import pandas as pd

    whole = all(
        isinstance(entry, int | Fraction) and entry.denominator == 1 and abs(int(entry)) < 2**63
        for row in rows
        for entry in row
    )
    data = [[int(entry) for entry in row] for row in rows] if whole else list(rows)
    return pd.DataFrame(data, index=index, columns=columns, dtype="int64" if whole else object)


def vertex_labels(network: NetworkCore) -> list[str]:
    labels = [network.vertex_text(vertex) for vertex in range(len(network.structure.complexes))]
    counts = Counter(labels)
    return [label if counts[label] == 1 else f"{label} #{v}" for v, label in enumerate(labels)]


def complex_matrix(network: NetworkCore, columns: Mapping[int, Powers]) -> "pd.DataFrame":
    entries, labels = [dict(column) for column in columns.values()], vertex_labels(network)
    rows = [[column.get(i, 0) for column in entries] for i in range(len(network.variables))]
    return frame(rows, network.species, [labels[vertex] for vertex in columns])


def edge_matrix(network: NetworkCore, at_start: int, at_end: int) -> "pd.DataFrame":
    labels, edges = vertex_labels(network), network.structure.edges
    rows = [
        [(at_start if v == a else 0) + (at_end if v == b else 0) for a, b in edges]
        for v in range(len(labels))
    ]
    return frame(rows, labels, [f"{labels[a]} -> {labels[b]}" for a, b in edges])


def laplacian(network: NetworkCore) -> "pd.DataFrame":
    labels = vertex_labels(network)
    rows: list[list[Any]] = [[0] * len(labels) for _ in labels]
    for (a, b), constant in zip(network.structure.term_edges, rate_symbols(network), strict=True):
        rows[a][a] -= constant
        rows[b][a] += constant
    return frame(rows, labels, labels)


def conservation_laws(network: NetworkCore) -> "pd.DataFrame":
    rows = []
    for law in network.moieties:
        row = sparse.dense(network.weights(law), len(network.variables))
        rows.append([to_sympy(entry) if isinstance(entry, real.Real) else entry for entry in row])
    return frame(rows, [f"law {number}" for number in range(1, len(rows) + 1)], network.species)


def to_sympy(number: Any) -> Any:
    import sympy

    if not isinstance(number, real.Real):
        return sympy.sympify(number, strict=True)
    return sympy.Add(
        *(
            to_sympy(scale) * sympy.Mul(*(_power(_atom(atom), e) for atom, e in atoms))
            for atoms, scale in number.summands
        )
    )


def _power(base: Any, exponent: Any) -> Any:
    import sympy

    # SymPy factors the base of a root, which takes very long for a long decimal.
    return sympy.Pow(base, to_sympy(exponent), evaluate=not base.is_Rational)


def _atom(atom: real.Atom) -> Any:
    import sympy

    if atom.kind == "pi":
        return sympy.pi
    if atom.kind == "open":
        return sympy.Symbol(atom.argument, positive=True)
    inner = to_sympy(atom.argument)
    return inner if atom.kind == "value" else abs(getattr(sympy, atom.kind)(inner))


def rate_symbols(network: NetworkCore) -> list[Any]:
    """k1, k2, ... in the order of the terms, with a prefix that no id of the model has."""
    import sympy

    # In a built network, k1, k2, ... already are the constants of the terms.
    own = network.parameters if network.origin else ()
    taken, prefix = {*network.species, *network.symbols, *own}, "k"
    numbers = range(1, len(network.terms) + 1)
    while any(f"{prefix}{number}" in taken for number in numbers):
        prefix += "_"
    return [sympy.Symbol(f"{prefix}{number}", positive=True) for number in numbers]


def _expression(root: nodes.Node, leaves: Mapping[str, Any]) -> Any:
    import sympy

    def piecewise(*args: Any) -> Any:
        conditions = [truth(c) for c in args[1::2]] + [True] * (len(args) % 2)
        return sympy.Piecewise(*zip(args[::2], conditions, strict=True))

    def truth(value: Any) -> Any:
        return sympy.Ne(value, 0) if isinstance(value, sympy.Expr) else value

    def amount(value: Any) -> Any:
        return value if isinstance(value, sympy.Expr) else piecewise(1, value, 0)

    def quotient(a: Any, b: Any) -> Any:
        return sympy.sign(a / b) * sympy.floor(abs(a / b))

    names = {"plus": "Add", "times": "Mul", "power": "Pow", "ln": "log", "abs": "Abs", "neq": "Ne"}
    names |= {"leq": "Le", "geq": "Ge", **{n: n.title() for n in ("eq", "lt", "gt", "min", "max")}}
    special: dict[str, Any] = {
        "minus": lambda *args: args[0] - args[1] if len(args) == 2 else -args[0],
        "divide": lambda a, b: a / b,
        "log": lambda base, a: sympy.log(a, base),
        "quotient": quotient,
        "rem": lambda a, b: a - b * quotient(a, b),
        "fault": lambda: sympy.nan,
    }
    found: dict[nodes.Node, Any] = {}
    for node in nodes.ordered([root]):
        op, args = node.op, [found[arg] for arg in node.args]
        if op in ("variable", "num"):
            found[node] = leaves[node.label] if op == "variable" else to_sympy(node.label)
        elif op in ("named", "delay", "piecewise"):
            found[node] = piecewise(*args) if op == "piecewise" else args[0]
        elif op in nodes.LOGIC:
            found[node] = getattr(sympy, op.title())(*map(truth, args))
        else:
            make = special.get(op) or getattr(sympy, names.get(op, op.replace("arc", "a")))
            found[node] = make(*map(amount, args))
    return amount(found[root])


def ode(network: NetworkCore, stored: bool) -> Ode:
    import sympy

    symbols = [sympy.Symbol(name) for name in network.species]
    named = dict(zip(network.species, symbols, strict=True))

    def function(factor: Factor, parts: list[Any], _: int | None) -> Any:
        if isinstance(factor, Function):
            dummies = {str(place): part for place, part in enumerate(parts)}
            return _expression(FUNCTIONS[factor.kind].write(*map(nodes.variable, dummies)), dummies)
        assert isinstance(factor, Opaque)
        return _expression(factor.node, named)

    point = FactorValues(
        network.factors, symbols, Arithmetic(to_sympy, _power, sympy.exp, function)
    )
    parts: list[list[Any]] = [[] for _ in symbols]
    for term, symbol in zip(network.terms, rate_symbols(network), strict=True):
        constant = to_sympy(term.rate.constant) if stored else symbol
        flux = constant * point.value(Product(real.ONE, term.rate.powers))
        for index, count in term.change.items():
            parts[index].append(to_sympy(count * network.variables[index].scale) * flux)
    return Ode((x, sympy.Add(*fluxes)) for x, fluxes in zip(symbols, parts, strict=True))


def graph(network: NetworkCore) -> "nx.DiGraph":
    structure, names = network.structure, network.factor_texts
    import networkx as nx

    result = nx.DiGraph(name=network.name)
    for number, vertices in enumerate(structure.linkage_classes):
        for vertex in vertices:
            orders = [{names[i]: e for i, e in powers} for powers in structure.orders[vertex]]
            result.add_node(
                vertex,
                label=network.vertex_text(vertex),
                complex={names[i]: count for i, count in structure.complexes[vertex]},
                kinetic_order=orders[0] if len(orders) == 1 else None,
                kinetic_orders=orders,
                linkage_class=number,
            )
    result.add_edges_from((a, b, {"terms": []}) for a, b in structure.edges)
    for edge, name in zip(structure.term_edges, network.term_ids, strict=True):
        result.edges[edge]["terms"].append(name)
    return nx.freeze(result)


def write_graphml(drawn: "nx.DiGraph", path: Any) -> None:
    import networkx as nx

    plain = nx.DiGraph(name=drawn.name)
    for vertex, data in drawn.nodes(data=True):
        orders = (text.combination_text(order.items()) for order in data["kinetic_orders"])
        plain.add_node(
            vertex,
            name=data["label"],
            kinetic_order="; ".join(orders),
            linkage_class=data["linkage_class"],
        )
    for a, b, terms in drawn.edges(data="terms"):
        plain.add_edge(a, b, name="; ".join(terms))
    nx.write_graphml(plain, path)


def headline(network: NetworkCore) -> str:
    return (
        f"{len(network.variables)} species, {len(network.terms)} terms, "
        f"{network.kinetics.replace('_', ' ')} kinetics, deficiency {network.deficiency}, "
        f"{'' if network.weakly_reversible else 'not '}weakly reversible"
    )


def html(network: NetworkCore) -> str:
    rows = [("term", "edge", "rate")] + [
        (name, network.equation_text(term), text.product_text(network.factor_texts, term.rate))
        for name, term in zip(network.term_ids, network.terms[:MAX_HTML_TERMS], strict=False)
    ]
    body = "".join(
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for tag, row in zip(["th"] + ["td"] * len(rows), rows, strict=False)
    )
    rest = len(network.terms) - MAX_HTML_TERMS
    more = f"<p>and {rest} more terms</p>" if rest > 0 else ""
    title = f"<b>{escape(network.name or 'Network')}</b>: {headline(network)}"
    return f'<div class="tex2jax_ignore"><p>{title}</p><table>{body}</table>{more}</div>'

"""The model's equations as the file writes them, in its own names and parameters."""

from collections.abc import Iterator
from itertools import islice

from sbml_signcond.presentation import totals
from sbml_signcond.presentation.blocks import MOST_ROWS, DataTable, table
from sbml_signcond.presentation.equations import arrow
from sbml_signcond.presentation.names import Names
from sbml_signcond.results.record import Record
from sbml_signcond.system import graph
from sbml_signcond.system.serial import FlowData, SystemData, load_graph
from sbml_signcond.system.text import formula

_LONGEST = 380


def laws(record: Record, system: SystemData, marked: set[str]) -> Iterator[DataTable]:
    """The rate laws, with the `marked` reactions first; the rules that they read; the values."""
    names, nodes = Names(record), load_graph(system.graph)
    flows = sorted(system.flows, key=lambda flow: flow.id not in marked)

    def row(flow: FlowData) -> tuple[str, ...]:
        law = names.formula(formula(nodes[flow.rate], _LONGEST), flow.id)
        mark = "◆ " if flow.id in marked else ""
        if flow.kind == "reaction":
            return mark + names.of(flow.id), arrow(names, flow.left, flow.right), law
        change = f"d {names.sum({flow.id: 1})}/dt" if flow.kind == "rule" else "0"
        return "", f"{mark}{change} =", law

    columns = {"reaction": "text", "equation": "code", "rate": "law"}
    yield table(f"Rate laws ({len(flows)})", columns, map(row, flows), len(flows))
    read = graph.ordered([nodes[flow.rate] for flow in islice(flows, MOST_ROWS)])
    rules = {n.label.id: n for n in read if n.op == "named" and n.label.kind != "reaction"}
    if rules:
        rows = ((names.of(k), names.formula(formula(node, _LONGEST))) for k, node in rules.items())
        caption = f"Assignment rules that they read ({len(rules)})"
        yield table(caption, {"quantity": "code", "equals": "law"}, rows, len(rules))
    if values := system.parameters:
        why = record.scope.held if record.scope else {}
        items = (
            (k, names.given_to(k), totals.decimal(p.value), why.get(k, ""))
            for k, p in values.items()
        )
        columns = {"id": "code", "name": "text", "stored": "number", "held, as": "text"}
        yield table(f"Constants ({len(values)})", columns, items, len(values))

"""The network on a model's page: its graph or a summary of it, and its lists."""

import re
from collections import Counter
from dataclasses import dataclass

from sbml_signcond.network.serial import NetworkData
from sbml_signcond.presentation import totals, wording
from sbml_signcond.presentation.blocks import DataTable, table
from sbml_signcond.presentation.equations import equation
from sbml_signcond.presentation.names import Names, species_names
from sbml_signcond.presentation.numbers import rounded
from sbml_signcond.report.pages.laws import laws
from sbml_signcond.report.pictures import influences, layout
from sbml_signcond.report.pictures.complexes import Complexes
from sbml_signcond.report.pictures.diagram import Diagram
from sbml_signcond.results.record import Record

MOST_COMPLEXES = 60
LARGEST_CLASS = 36
# A large network still shows a few small linkage classes in which reactions are marked.
_MOST_SAMPLED = 16
_MOST_HUBS = 8
_FRACTION = re.compile(r"(?<!\^)\((-?\d+/\d+)\)")


@dataclass(frozen=True)
class Overview:
    """`summary` is empty if the `panels` show the whole graph."""

    complexes: Complexes
    graph: Diagram
    panels: list[layout.Panel]
    summary: list[DataTable]
    laws: list[DataTable]
    lists: list[DataTable]
    terms: DataTable


def overview(record: Record, network: NetworkData) -> Overview:
    names = Names(record)
    complexes = Complexes(network, record.evidence.get(record.method), names)
    graph = _influences(record, network) or complexes
    whole = graph.fits(MOST_COMPLEXES, LARGEST_CLASS)
    drawn = range(len(graph.classes)) if whole else _sample(complexes)
    marked = {
        term.reaction.partition("'")[0] for term in network.terms if term.id in complexes.marked
    }
    return Overview(
        complexes,
        graph,
        [layout.panel(graph, index) for index in drawn],
        [] if whole else [_sizes(complexes), _hubs(record, network)],
        list(laws(record, record.system, marked)) if record.system else [],
        [_variables(record, network), *_totals(record)],
        _terms(network, complexes, names),
    )


def _influences(record: Record, network: NetworkData) -> Diagram | None:
    """The paper's theorems are about the graph of complexes, so that stays where they fit."""
    is_drawn = len(network.species) <= LARGEST_CLASS and not wording.fits_paper(record)
    if not is_drawn or network.symbols:
        return None
    if not (influences.is_regulated(network) or influences.loops_of_findings(record)):
        return None
    return influences.influences_of(record, network)


def _sample(graph: Complexes) -> list[int]:
    chosen, vertices_left = [], _MOST_SAMPLED
    for index, vertices in enumerate(graph.classes):
        if len(vertices) <= vertices_left and graph.marked_in(vertices):
            chosen.append(index)
            vertices_left -= len(vertices)
    return chosen


def _sizes(graph: Complexes) -> DataTable:
    counts = Counter(map(len, graph.classes))
    examples = {len(vertices): vertices for vertices in reversed(graph.classes)}
    rows = (
        (
            str(size),
            str(count),
            ", ".join(map(graph.label, examples[size][:3])) + (", …" if size > 3 else ""),
        )
        for size, count in sorted(counts.items(), reverse=True)
    )
    columns = {"complexes": "number", "classes": "number", "for example": "code"}
    return table("Linkage classes by size", columns, rows, len(counts))


def _hubs(record: Record, network: NetworkData) -> DataTable:
    names = species_names(record)
    uses = {
        (key, term.reaction): None for term in network.terms for key in (*term.source, *term.target)
    }
    counts = Counter(key for key, _ in uses).most_common(_MOST_HUBS)
    rows = ((key, names[key], str(count)) for key, count in counts)
    columns = {"variable": "code", "name": "text", "reactions": "number"}
    return table("Variables in the most reactions", columns, rows, len(counts))


def _terms(network: NetworkData, graph: Complexes, names: Names) -> DataTable:
    terms = sorted(network.terms, key=lambda term: term.id not in graph.marked)
    rows = (
        (
            "◆" if term.id in graph.marked else "",
            names.of(term.id) if term.from_rule else term.id,
            equation(term, names),
            rounded(term.constant) if "/" in term.constant else term.constant,
            names.formula(_FRACTION.sub(lambda found: rounded(found[1]), term.rate[:400])),
        )
        for term in terms
    )
    columns = {"marked": "text", "term": "code", "edge": "code"}
    columns |= {"stored constant": "number", "times": "law"}
    caption = f"The rates as the tests read them, in {wording.counted(len(terms), 'term')}"
    return table(caption, columns, rows, len(terms))


def _variables(record: Record, network: NetworkData) -> DataTable:
    names = species_names(record)
    rows = ((item.id, names[item.id], totals.decimal(item.initial)) for item in network.species)
    columns = {"variable": "code", "name": "text", "initial value": "number"}
    return table(f"Variables ({len(names)})", columns, rows, len(names))


def _totals(record: Record) -> list[DataTable]:
    rows = [(total.text, total.stored) for total in totals.conserved(record)]
    caption = f"Conserved totals ({len(rows)})"
    return [table(caption, {"sum": "code", "stored": "number"}, rows)] if rows else []

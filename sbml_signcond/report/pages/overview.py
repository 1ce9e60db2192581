"""The network on a model's page: its graph or a summary of it, and its lists."""

from collections import Counter
from dataclasses import dataclass

from sbml_signcond.network.serial import NetworkData
from sbml_signcond.record import Record
from sbml_signcond.report import wording
from sbml_signcond.report.pages.findings import Table, equation, reaction_name, table
from sbml_signcond.report.pictures import layout
from sbml_signcond.report.pictures.complexes import Complexes
from sbml_signcond.report.pictures.states import species_names

MOST_COMPLEXES = 60
LARGEST_CLASS = 36
# A large network still shows a few small linkage classes in which reactions are marked.
_MOST_SAMPLED = 16
_MOST_HUBS = 8


@dataclass(frozen=True)
class Overview:
    """`summary` is empty if the `panels` show the whole graph."""

    graph: Complexes
    panels: list[layout.Panel]
    summary: list[Table]
    terms: Table
    variables: Table


def overview(record: Record, network: NetworkData) -> Overview:
    graph = Complexes(network, record.evidence.get(record.method))
    whole = graph.fits(MOST_COMPLEXES, LARGEST_CLASS)
    drawn = range(len(graph.classes)) if whole else _sample(graph)
    return Overview(
        graph,
        [layout.panel(graph, index) for index in drawn],
        [] if whole else [_sizes(graph), _hubs(record, network)],
        _terms(network, graph),
        _variables(record),
    )


def _sample(graph: Complexes) -> list[int]:
    chosen, room = [], _MOST_SAMPLED
    for index, vertices in enumerate(graph.classes):
        if len(vertices) <= room and graph.marked_in(vertices):
            chosen.append(index)
            room -= len(vertices)
    return chosen


def _sizes(graph: Complexes) -> Table:
    counts = Counter(map(len, graph.classes))
    examples = {len(vertices): vertices for vertices in reversed(graph.classes)}
    rows = (
        (
            str(size),
            str(count),
            ", ".join(map(graph.label, examples[size][:3])) + ", …" * (size > 3),
        )
        for size, count in sorted(counts.items(), reverse=True)
    )
    columns = {"complexes": "number", "classes": "number", "for example": "code"}
    return table("Linkage classes by size", columns, rows, len(counts))


def _hubs(record: Record, network: NetworkData) -> Table:
    names = species_names(record)
    uses = {
        (key, term.reaction): None for term in network.terms for key in (*term.source, *term.target)
    }
    counts = Counter(key for key, _ in uses).most_common(_MOST_HUBS)
    rows = ((key, names[key], str(count)) for key, count in counts)
    columns = {"variable": "code", "name": "text", "reactions": "number"}
    return table("Variables in the most reactions", columns, rows, len(counts))


def _terms(network: NetworkData, graph: Complexes) -> Table:
    terms = sorted(network.terms, key=lambda term: term.id not in graph.marked)
    rows = (
        (
            "◆" * (term.id in graph.marked),
            term.id,
            reaction_name(network, term),
            equation(term),
            term.constant,
            term.rate,
        )
        for term in terms
    )
    columns = {"marked": "text", "term": "code", "name": "text", "edge": "code"}
    columns |= {"stored constant": "number", "times": "code"}
    return table(f"The rates, as {wording.counted(len(terms), 'term')}", columns, rows, len(terms))


def _variables(record: Record) -> Table:
    names = species_names(record)
    caption = f"The {wording.counted(len(names), 'variable')}"
    return table(caption, {"variable": "code", "name": "text"}, names.items(), len(names))

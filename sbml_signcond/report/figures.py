"""The pictures of a result as Matplotlib figures."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from sbml_signcond.errors import UsageError, import_extra
from sbml_signcond.findings.view import views
from sbml_signcond.presentation.blocks import DataTable
from sbml_signcond.presentation.names import Names
from sbml_signcond.presentation.plots import LinePlot
from sbml_signcond.presentation.wording import no_figure
from sbml_signcond.report.pictures.complexes import Complexes
from sbml_signcond.report.pictures.diagram import Diagram
from sbml_signcond.report.pictures.influences import influences_of
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_COMPLEXES = 250
LARGEST_CLASS = 80


def figure(record: Record, kind: str = "graph", show: str | None = None) -> "Figure":
    """One picture of a result. pyplot does not know the figure, so nothing needs closing.

    Raises
    ------
    UsageError
        If the result has no picture of this kind.
    SigncondError
        If the `plot` extra is missing.
    """
    makers: dict[str, Callable[..., Any]] = {
        name: partial(_graph, name) for name in ("graph", "influences")
    }
    for view in views():
        makers.update(view.figures)
    if kind not in makers:
        raise UsageError(f"There is no figure {kind!r}. The figures are: {', '.join(makers)}.")
    make = makers[kind]
    if show is not None:
        if "show" not in inspect.signature(make).parameters:
            raise UsageError(f"The figure {kind!r} does not show one variable, so takes no show=.")
        make = partial(make, show=show)
    import_extra("matplotlib", "plot")
    from sbml_signcond.presentation import drawing

    match made := make(record):
        case LinePlot():
            return drawing.line_plots([made])
        case list():
            return drawing.line_plots(made)
        case DataTable():
            return drawing.data_table(made)
    return made


def _graph(kind: str, record: Record) -> "Figure":
    from sbml_signcond.report.pictures import drawing

    if (network := record.network) is None:
        raise no_figure(kind, "the model was not read as a network")
    if kind == "graph":
        graph: Diagram = Complexes(network, record.evidence.get(record.method), Names(record))
    elif network.symbols:
        raise no_figure(kind, "its kinetic orders have no values")
    else:
        graph = influences_of(record, network)
    if not graph.fits(MOST_COMPLEXES, LARGEST_CLASS):
        size = f"{len(graph.graph)} {'complexes' if kind == 'graph' else 'variables'}"
        advice = "network.to_graphml(path) writes it for Cytoscape"
        raise no_figure(kind, f"a graph of {size} is too large; {advice}")
    return drawing.graph(graph)

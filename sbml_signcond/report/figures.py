"""The pictures of a result as Matplotlib figures."""

from typing import TYPE_CHECKING

from sbml_signcond.curves import Curve
from sbml_signcond.errors import UsageError, import_extra
from sbml_signcond.record import Record
from sbml_signcond.report.pictures import layout, regions, states
from sbml_signcond.report.pictures.complexes import Complexes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("graph", "states", "bifurcation", "region", "sweep")
MOST_COMPLEXES = 250
LARGEST_CLASS = 80


def figure(record: Record, kind: str = "graph", curve: Curve | None = None) -> "Figure":
    """One picture of a result. pyplot does not know the figure, so nothing needs closing.

    Raises
    ------
    UsageError
        If the result has no picture of this kind.
    SigncondError
        If the `plot` extra is missing.
    """
    if kind not in KINDS:
        raise UsageError(f"There is no figure {kind!r}. The figures are: {', '.join(KINDS)}.")
    import_extra("matplotlib", "plot")
    from sbml_signcond.report import sweep
    from sbml_signcond.report.pictures import bifurcation, plots

    if kind == "graph":
        graph = _graph(record)
        panels = [layout.panel(graph, index) for index in range(len(graph.classes))]
        return plots.graph(panels, graph.meaning)
    if kind == "sweep":
        return plots.sweep(sweep.picture(sweep.required(record)))
    if kind == "region":
        return plots.regions(_regions(record))
    witness = record.witness
    if witness is None:
        raise _missing(kind, f"it needs the verdict 'multiple', not {record.verdict!r}")
    if kind == "bifurcation":
        assert curve is not None
        return plots.bifurcation(bifurcation.diagram(record, curve))
    return plots.states(states.pairs(record), states.stabilities(witness))


def _missing(kind: str, why: str) -> UsageError:
    return UsageError(f"This result has no {kind!r} figure: {why}.", "no_figure")


def _graph(record: Record) -> Complexes:
    if record.network is None:
        raise _missing("graph", "the model was not read as a network")
    graph = Complexes(record.network, record.evidence.get(record.method))
    if not graph.fits(MOST_COMPLEXES, LARGEST_CLASS):
        advice = "network.to_graphml(path) writes it for Cytoscape"
        raise _missing(
            "graph", f"a graph of {len(graph.complexes)} complexes is too large; {advice}"
        )
    return graph


def _regions(record: Record) -> list[regions.Line | regions.Plane]:
    if found := regions.regions(record):
        return found
    if not record.symbolic or len(record.symbolic.symbols) > 2:
        raise _missing(
            "region", "it needs one or two symbolic kinetic orders, as in symbolic=['a']"
        )
    raise _missing("region", "each condition holds for all values, for none, or is undecided")

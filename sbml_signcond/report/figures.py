"""The pictures of a result as Matplotlib figures."""

from typing import TYPE_CHECKING

from sbml_signcond.errors import UsageError, import_extra
from sbml_signcond.findings.sweep.evidence import Curve
from sbml_signcond.report.names import Names
from sbml_signcond.report.pictures import regions, states
from sbml_signcond.report.pictures.complexes import Complexes
from sbml_signcond.report.pictures.diagram import Diagram
from sbml_signcond.report.pictures.influences import Influences
from sbml_signcond.results.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("graph", "influences", "states", "bifurcation", "region", "sweep")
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

    if kind in ("graph", "influences"):
        return plots.graph(_graph(record, kind))
    if kind == "sweep":
        return plots.sweep(sweep.picture(sweep.named(sweep.required(record), Names(record))))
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


def _graph(record: Record, kind: str) -> Diagram:
    if (network := record.network) is None:
        raise _missing(kind, "the model was not read as a network")
    if kind == "graph":
        graph: Diagram = Complexes(network, record.evidence.get(record.method), Names(record))
    elif network.symbols:
        raise _missing(kind, "its kinetic orders have no values")
    else:
        graph = Influences(network, Names(record), record.verdict == "multiple")
    if not graph.fits(MOST_COMPLEXES, LARGEST_CLASS):
        size = f"{len(graph.graph)} {'complexes' if kind == 'graph' else 'variables'}"
        advice = "network.to_graphml(path) writes it for Cytoscape"
        raise _missing(kind, f"a graph of {size} is too large; {advice}")
    return graph


def _regions(record: Record) -> list[regions.Line | regions.Plane]:
    if found := regions.regions(record):
        return found
    if not record.symbolic or len(record.symbolic.symbols) > 2:
        raise _missing(
            "region", "it needs one or two symbolic kinetic orders, as in symbolic=['a']"
        )
    raise _missing("region", "each condition holds for all values, for none, or is undecided")

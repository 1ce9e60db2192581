"""Pages and figures of a result, with the curve that they show and that no result stores."""

from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING

from sbml_signcond.errors import UndecidedError
from sbml_signcond.findings.sweep.evidence import Curve
from sbml_signcond.network import serial
from sbml_signcond.results.record import Record
from sbml_signcond.signs import sparse
from sbml_signcond.system import serial as systems
from sbml_signcond.verdicts.totals import point_with

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def curve(record: Record) -> Curve:
    """For a record whose verdict is `multiple`. Raises `UndecidedError` if no curve is found."""
    from sbml_signcond.findings.witness.curve import through

    assert record.network is not None
    assert record.witness is not None
    system = systems.load(record.system) if record.system else None
    network = replace(serial.load(record.network), derived_from=system)
    # The totals that may become an axis are those that the page lists.
    witness = record.witness.exact(network)
    point = point_with(witness.laws, witness.totals, len(network.variables))
    totals = [Fraction(sparse.dot(law, point)) for law in network.moieties]
    return through(network, replace(witness, laws=network.moieties, totals=totals))


def model_page(record: Record) -> str:
    """A self-contained page for one result."""
    from sbml_signcond.report import pages

    if record.options.quick:
        return pages.model_page(record, "A quick analysis draws no curve.")
    try:
        return pages.model_page(record, curve(record) if record.witness else None)
    except UndecidedError as error:
        return pages.model_page(record, error.message)


def figure(record: Record, kind: str = "graph") -> "Figure":
    from sbml_signcond.report import figures

    wanted = kind == "bifurcation" and record.witness
    return figures.figure(record, kind, curve(record) if wanted else None)

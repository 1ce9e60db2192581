"""Pages and figures of a result, with the curve that they show and that no result stores."""

from dataclasses import replace
from typing import TYPE_CHECKING

from sbml_signcond.curves import Curve
from sbml_signcond.errors import UndecidedError
from sbml_signcond.network import serial
from sbml_signcond.record import Record
from sbml_signcond.system import serial as systems

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def curve(record: Record) -> Curve:
    """For a record whose verdict is `multiple`. Raises `UndecidedError` if no curve is found."""
    from sbml_signcond.states.diagram import through

    assert record.network is not None
    assert record.witness is not None
    system = systems.load(record.system) if record.system else None
    network = replace(serial.load(record.network), derived_from=system)
    return through(network, record.witness.exact(network))


def model_page(record: Record) -> str:
    """A self-contained page for one result."""
    from sbml_signcond.report import pages

    try:
        return pages.model_page(record, curve(record) if record.witness else None)
    except UndecidedError as error:
        return pages.model_page(record, error.message)


def figure(record: Record, kind: str = "graph") -> "Figure":
    from sbml_signcond.report import figures

    wanted = kind == "bifurcation" and record.witness
    return figures.figure(record, kind, curve(record) if wanted else None)

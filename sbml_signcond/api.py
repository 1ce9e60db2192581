"""Reading and analysing one model from Python."""

import os
from dataclasses import replace
from typing import Any, cast

from sbml_signcond import deadline
from sbml_signcond.analysis import analyze_network, analyze_source
from sbml_signcond.errors import UnreadableError, UsageError, option
from sbml_signcond.inputs.locating import locate
from sbml_signcond.inputs.names import model_name
from sbml_signcond.inputs.objects import antimony_source, in_memory
from sbml_signcond.network import Network
from sbml_signcond.options import Options
from sbml_signcond.record import blank, sealed, stopped
from sbml_signcond.result import Result
from sbml_signcond.sbml.importer import Reader
from sbml_signcond.source import Source


def read_sbml(model: object, *, condition: str | None = None, **options: Any) -> Network:
    """The network of a model.

    `model` is the path of an SBML or Antimony file or of a PEtab problem, a BioModels id, the text
    of a model, a libsbml document or model, or a RoadRunner or Tellurium object, whose current
    values are taken. `condition` picks a condition of a PEtab problem.

    The keywords are the model options: `timeout`, `set`, `symbolic`, `kinetics`, `catalysis`,
    `free_zeros`, `drop_unread`, `at_time` and `hold`.

    Raises
    ------
    SigncondError
        If the file is unreadable or outside the theory. Its `code` is a result's `reason`.
    """
    checked = Options.from_keywords(**options)
    return _read(_source(model, condition), checked)


def read_antimony(text: str, **options: Any) -> Network:
    """The network of a model in Antimony, with the options of `read_sbml`.

    Examples
    --------
    >>> read_antimony("A -> B; k*A; B -> A; k*B; k = 1").species
    ['A', 'B']
    """
    return _read(antimony_source(text), Options.from_keywords(**options))


def analyze(model: object, *, condition: str | None = None, **options: Any) -> Result:
    """Decide how many positive steady states a network, or what `read_sbml` takes, can have.

    A file that is refused gives the verdict `unsupported` or `error`. Wrong options and a path
    that does not exist raise a `SigncondError`. A network takes only `timeout`, `quick` and `vary`.
    """
    checked = Options.from_keywords(**options)
    if isinstance(model, Network):
        if others := sorted(options.keys() - {"timeout", "quick", "vary"}) + ["condition"] * bool(
            condition
        ):
            raise UsageError(f"A network is already read. Give '{others[0]}' to read_sbml.")
        source, used = model.origin or (None, checked)
        used = replace(used, **{name: getattr(checked, name) for name in options})
        if source and checked.vary:
            # An id that the file lacks is the caller's error.
            _read(source, used)
        return Result(analyze_network(model, used), source, model)
    try:
        source = _source(model, condition)
    except UnreadableError as error:
        if not (isinstance(model, str | os.PathLike) and os.path.isfile(model)):
            raise
        path = os.fspath(model)
        record = blank(model_name(os.path.basename(path)), os.path.abspath(path), None, checked)
        return Result(sealed(stopped(record, error.verdict, error.code, error.message)))
    record = analyze_source(source, checked)
    if record.reason == UsageError.code:
        # The record names flags. Read again, the model raises the error with keywords.
        _read(source, checked)
        raise UsageError(record.message or "")
    return Result(record, source)


def _source(model: object, condition: str | None) -> Source:
    source = in_memory(model)
    if source is None:
        return locate(cast(str, model), condition=condition)
    if condition is not None:
        raise UsageError(f"{option('condition')} is for a PEtab problem, and this input is none.")
    return source


def _read(source: Source, options: Options) -> Network:
    with deadline.limit(options.timeout):
        return Reader(source, options).network()

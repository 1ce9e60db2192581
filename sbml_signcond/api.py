"""Reading and analysing one model from Python."""

import os
from dataclasses import replace
from typing import Any, cast

from sbml_signcond import deadline
from sbml_signcond.analysis import analyze_network, analyze_source
from sbml_signcond.base import progress
from sbml_signcond.base.options import DECLARED, Options
from sbml_signcond.base.options.keywords import model_options
from sbml_signcond.base.source import Source
from sbml_signcond.errors import UnreadableError, UsageError, option
from sbml_signcond.inputs.locating import locate
from sbml_signcond.inputs.names import model_name
from sbml_signcond.inputs.objects import antimony_source, in_memory
from sbml_signcond.network import Network
from sbml_signcond.result import Result
from sbml_signcond.results.record import blank, sealed, stopped
from sbml_signcond.sbml.importer import Reader


@model_options(one_model=True)
def read_sbml(model: object, *, condition: str | None = None, **options: Any) -> Network:
    """Read a model as a reaction network.

    Parameters
    ----------
    model
        The path of an SBML or Antimony file or of a PEtab problem, a BioModels id, the text of a
        model, a libsbml document or model, or a RoadRunner or Tellurium object, whose current
        values are taken.
    condition
        The condition, experiment or period of a PEtab problem.
    **options

    Returns
    -------
    Network
        Its variables and terms. It remembers the options, and `analyze` takes it.

    Raises
    ------
    SigncondError
        If the file is unreadable or outside the theory. Its `code` is a result's `reason`.

    Examples
    --------
    >>> network = read_sbml("A -> B; k*A; B -> A; B; k = 1; A = 1; B = 0", set={"k": 3})
    >>> network.rhs({"A": 2, "B": 1})
    {'A': -5.0, 'B': 5.0}
    """
    checked = Options.from_keywords(**options)
    return _read(_source(model, condition), checked)


@model_options(one_model=True)
def read_antimony(text: str, **options: Any) -> Network:
    """Read a model in Antimony as a reaction network.

    Parameters
    ----------
    text
        The model itself. `read_sbml` takes the path of a file.
    **options

    Returns
    -------
    Network
        As from `read_sbml`.

    Raises
    ------
    SigncondError
        If the text is unreadable or outside the theory, or the `antimony` extra is missing.

    Examples
    --------
    >>> read_antimony("A -> B; k*A; B -> A; k*B; k = 1").species
    ['A', 'B']
    """
    return _read(antimony_source(text), Options.from_keywords(**options))


@model_options(one_model=True)
def analyze(model: object, *, condition: str | None = None, **options: Any) -> Result:
    """Decide how many positive steady states a model can have, and find those that it has.

    Parameters
    ----------
    model
        Whatever `read_sbml` takes, or a `Network`. Options that change how a model is read
        cannot be given with a network: give them to `read_sbml`.
    condition
        The condition, experiment or period of a PEtab problem.
    **options

    Returns
    -------
    Result
        The verdict with its evidence. A refused file has the verdict `unsupported` or `error`.

    Raises
    ------
    SigncondError
        For a wrong option, or a path that does not exist.

    Examples
    --------
    >>> switch = "-> X; a; X -> ; b*X; 2 X -> 3 X; c*X^2; 3 X -> 2 X; X^3; a = 1; b = 11; c = 6"
    >>> result = analyze(switch, set={"a": 6})
    >>> result.verdict, result.positive_states, result.stable_states
    ('multiple', 3, 2)
    """
    checked = Options.from_keywords(**options)
    if isinstance(model, Network):
        others = sorted(name for name in options if not DECLARED[name].for_networks)
        if condition:
            others.append("condition")
        if others:
            raise UsageError(f"A network is already read. Give '{others[0]}' to read_sbml.")
        source, used = model.origin or (None, checked)
        used = replace(used, **{name: getattr(checked, name) for name in options})
        if source and checked.vary:
            # An id that the file lacks is the caller's error.
            _read(source, used)
        with progress.steps_shown():
            return Result(analyze_network(model, used), source, model)
    try:
        source = _source(model, condition)
    except UnreadableError as error:
        if not (isinstance(model, str | os.PathLike) and os.path.isfile(model)):
            raise
        path = os.fspath(model)
        record = blank(model_name(os.path.basename(path)), os.path.abspath(path), None, checked)
        return Result(sealed(stopped(record, error.verdict, error.code, error.message)))
    with progress.steps_shown():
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

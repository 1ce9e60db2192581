"""Reading and analysing one model from Python."""

import os
from dataclasses import replace
from typing import Any

from sbml_signcond import deadline
from sbml_signcond.analysis import analyze_network, analyze_source
from sbml_signcond.errors import UnreadableError, UsageError
from sbml_signcond.inputs.locating import locate
from sbml_signcond.inputs.names import model_name
from sbml_signcond.network import Network
from sbml_signcond.options import Options
from sbml_signcond.record import blank, sealed, stopped
from sbml_signcond.result import Result
from sbml_signcond.sbml.importer import Reader
from sbml_signcond.source import Source


def read_sbml(model: str | os.PathLike[str], **options: Any) -> Network:
    """The network of an SBML or Antimony file, or of a BioModels id.

    The keywords are the model options: `timeout`, `set`, `symbolic`, `kinetics`, `catalysis`,
    `free_zeros`, `drop_unread` and `at_time`.

    Raises
    ------
    SigncondError
        If the file is unreadable or outside the theory. Its `code` is a result's `reason`.
    """
    checked = Options.from_keywords(**options)
    return _read(locate(_path(model)), checked)


def read_antimony(text: str, **options: Any) -> Network:
    """The network of a model in Antimony, with the options of `read_sbml`.

    Examples
    --------
    >>> read_antimony("A -> B; k*A; B -> A; k*B; k = 1").species
    ['A', 'B']
    """
    source = Source("antimony", "", text.encode(), "model.ant")
    return _read(source, Options.from_keywords(**options))


def analyze(model: Network | str | os.PathLike[str], **options: Any) -> Result:
    """Decide how many positive steady states a network, a file or a BioModels id can have.

    A file that is refused gives the verdict `unsupported` or `error`. Wrong options and a path
    that does not exist raise a `SigncondError`. A network takes no option but `timeout`.
    """
    checked = Options.from_keywords(**options)
    if isinstance(model, Network):
        if others := sorted(options.keys() - {"timeout"}):
            raise UsageError(f"A network is already read. Give '{others[0]}' to read_sbml.")
        source, used = model.origin or (None, checked)
        timeout = checked.timeout if options else used.timeout
        return Result(analyze_network(model, replace(used, timeout=timeout)), source)
    path = _path(model)
    try:
        source = locate(path)
    except UnreadableError as error:
        if not os.path.isfile(path):
            raise
        record = blank(model_name(os.path.basename(path)), os.path.abspath(path), None, checked)
        return Result(sealed(stopped(record, error.verdict, error.code, error.message)))
    record = analyze_source(source, checked)
    if record.reason == UsageError.code:
        # The record names flags. Read again, the model raises the error with keywords.
        _read(source, checked)
        raise UsageError(record.message or "")
    return Result(record, source)


def _path(model: object) -> str | os.PathLike[str]:
    if not isinstance(model, str | os.PathLike):
        raise UsageError(f"Expected the path of a model, not {type(model).__name__}.")
    return model


def _read(source: Source, options: Options) -> Network:
    with deadline.limit(options.timeout):
        return Reader(source, options).network()

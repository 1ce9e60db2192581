"""From a source's bytes to one flat libsbml document."""

import re
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import libsbml
import networkx as nx

from sbml_signcond.base.source import Source
from sbml_signcond.errors import UnreadableError, UnsupportedError
from sbml_signcond.inputs import resolve_reference
from sbml_signcond.inputs.markup import Markup
from sbml_signcond.inputs.names import is_antimony
from sbml_signcond.inputs.text import sbml_markup
from sbml_signcond.sbml.antimony_text import antimony_to_sbml
from sbml_signcond.sbml.petab.periods import Carried
from sbml_signcond.sbml.petab.tabled import put_values

MAX_SUBMODELS = 10_000
MAX_ELEMENTS = 200_000

# After these errors libsbml has dropped or misread something that may shape the dynamics.
_BLOCKING = {
    libsbml.UnrecognizedElement,
    libsbml.NotSchemaConformant,
    libsbml.InvalidMathElement,
    libsbml.DisallowedMathMLSymbol,
    libsbml.BadCsymbolDefinitionURLValue,
    libsbml.DisallowedMathTypeAttributeValue,
    libsbml.BadMathML,
    libsbml.BadMathMLNodeType,
    libsbml.InvalidMathMLAttribute,
    libsbml.FailedMathMLReadOfDouble,
    libsbml.FailedMathMLReadOfInteger,
    libsbml.FailedMathMLReadOfExponential,
    libsbml.FailedMathMLReadOfRational,
    libsbml.OneMathPerKineticLaw,
    libsbml.OneMathElementPerRule,
    libsbml.OneMathElementPerFunc,
    libsbml.OneMathElementPerInitialAssign,
    libsbml.OneSubElementPerReaction,
    libsbml.InvalidReactantsProductsList,
    libsbml.InvalidModifiersList,
    libsbml.OnlyFuncDefsInListOfFuncDefs,
    libsbml.OnlyCompartmentsInListOfCompartments,
    libsbml.OnlySpeciesInListOfSpecies,
    libsbml.OnlyParametersInListOfParameters,
    libsbml.OnlyInitAssignsInListOfInitAssigns,
    libsbml.OnlyRulesInListOfRules,
    libsbml.OnlyReactionsInListOfReactions,
    libsbml.OnlyLocalParamsInListOfLocalParams,
    libsbml.InvalidSBMLLevelVersion,
    libsbml.MissingOrInconsistentLevel,
    libsbml.MissingOrInconsistentVersion,
    libsbml.InvalidNamespaceOnSBML,
}
# Errors about drawings, remarks, units and the order of elements lose nothing that is read.
_HARMLESS = re.compile(
    r"""['"](layout|render)|Package render|Incorrect ordering|<(notes|annotation)>"""
    r"|[Aa]ttribute '(name|metaid|sboTerm|outside|charge|scale|exponent|multiplier|offset|"
    r"\w*Type|(?!hasOnly)\w*[Uu]nits)'| (charge|scale|exponent|multiplier|offset) attribute"
)


def read_document(source: Source, whole: bool = False) -> Any:
    """The document, flattened and with a model. Notes and annotations are kept if `whole`.

    The values of a PEtab condition are in it, as if the file had stored them.
    """
    return read_period(source, whole)[0]


def read_period(source: Source, whole: bool = False) -> tuple[Any, Carried | None]:
    """The document, and what is known of the values that earlier periods of an experiment left."""
    if source.tabled is not None:
        source = replace(source, location=source.tabled.location)
    data = source.data
    if is_antimony(source.location):
        data = antimony_to_sbml(data, source.module).encode()
    markup = sbml_markup(data)
    # A comp model can refer to an element inside an annotation by its metaid.
    document = _parse(markup, whole or "/comp/" in markup.text)
    if document.getModel() is None:
        raise UnreadableError("The SBML document holds no model.", "no_model")
    plugin = document.getModel().getPlugin("comp")
    if plugin is not None and plugin.getNumSubmodels():
        _flatten(document, source)
    return document, None if source.tabled is None else put_values(document, source.tabled)


def _parse(markup: Markup, remarks: bool) -> Any:
    if markup.empty_math:
        name, line = markup.empty_math
        raise UnsupportedError(f"The '{name}' at line {line} is empty.", "undefined_value")
    document = libsbml.readSBMLFromString(markup.for_libsbml(remarks))
    _check_packages(document)
    for error in _errors(document):
        number = error.getErrorId()
        # Whether a missing attribute matters is decided where it is read.
        is_xml = number < libsbml.XMLErrorCodesUpperBound
        serious = number in _BLOCKING or (is_xml and number != libsbml.MissingXMLRequiredAttribute)
        if serious and not _HARMLESS.search(_detail(error)):
            raise UnreadableError(f"Line {error.getLine()} is not valid SBML: {_detail(error)}")
    return document


def _errors(document: Any) -> list[Any]:
    errors = (document.getError(index) for index in range(document.getNumErrors()))
    return [error for error in errors if error.isError() or error.isFatal()]


def _detail(error: Any) -> str:
    """libsbml puts the rule first and the particulars last."""
    lines = [line.strip() for line in error.getMessage().splitlines() if line.strip()]
    particular = lines and not lines[-1].startswith("Reference:")
    return (lines[-1] if particular else error.getShortMessage()).rstrip(".")[:400] + "."


def _check_packages(document: Any) -> None:
    if document.getLevel() < 3:
        return
    namespaces = document.getNamespaces()
    for index in range(namespaces.getLength()):
        uri = namespaces.getURI(index)
        name = uri.split("/")[-2] if uri.startswith("http://www.sbml.org/sbml/level3/") else uri
        required = not uri.endswith("/core") and document.getPackageRequired(uri)
        if required and name not in ("comp", "layout", "render", "l3v2extendedmath"):
            raise UnsupportedError(
                f"The model requires the SBML package '{name}', which can change its dynamics.",
                "required_package",
            )


def _externals(document: Any) -> list[Any]:
    plugin = document.getPlugin("comp")
    return [] if plugin is None else list(plugin.getListOfExternalModelDefinitions())


def _flatten(document: Any, source: Source) -> None:
    documents = {source.location: document}
    targets = _load_externals(documents, source)
    _check_hierarchy(documents, targets, source.location)
    # libsbml opens referenced files itself, so it sees only copies in a folder of their own.
    with tempfile.TemporaryDirectory() as folder:
        files = {key: Path(folder, f"{number}.xml") for number, key in enumerate(documents)}
        for key, item in documents.items():
            for external in _externals(item):
                external.setSource(files[targets[key, external.getId()]].name)
                external.unsetMd5()
        for key in set(targets.values()):
            files[key].write_text(documents[key].toSBML(), encoding="utf-8")
        document.setLocationURI(f"file:{files[source.location]}")
        document.getErrorLog().clearLog()
        status = document.convert(_flattening())
    if status != libsbml.LIBSBML_OPERATION_SUCCESS:
        details = " ".join(dict.fromkeys(map(_detail, _errors(document))))
        raise UnreadableError(f"The comp model cannot be flattened. {details}"[:600].strip())


def _flattening() -> Any:
    properties = libsbml.ConversionProperties()
    properties.addOption("flatten comp", True)
    properties.addOption("performValidation", False)
    properties.addOption("abortIfUnflattenable", "none")
    return properties


def _load_externals(documents: dict[str, Any], source: Source) -> dict[tuple[str, str], str]:
    """Parse every file that is referred to. The result leads from a file and an id to a file."""
    targets, waiting = {}, list(documents)
    while waiting:
        location = waiting.pop()
        for external in _externals(documents[location]):
            key = resolve_reference(location, external.getSource())
            if key is None or (key not in source.siblings and key not in documents):
                raise UnreadableError(
                    f"The external model '{external.getId()}' refers to '{external.getSource()}'"
                    ", which is not a file inside the model's own folder or archive.",
                    "missing_reference",
                )
            if key not in documents:
                documents[key] = _parse_sibling(key, source.siblings[key])
                waiting.append(key)
            targets[location, external.getId()] = key
    return targets


def _parse_sibling(key: str, data: bytes) -> Any:
    try:
        return _parse(sbml_markup(data), remarks=True)
    except (UnreadableError, UnsupportedError) as error:
        raise type(error)(f"In '{key}': {error.message}", error.code) from None


def _check_hierarchy(
    documents: dict[str, Any], targets: dict[tuple[str, str], str], top: str
) -> None:
    """Without validation, libsbml would follow a cycle of submodels until it crashes."""
    graph, elements = nx.MultiDiGraph(), Counter[Any]()
    for key, document in documents.items():
        main, plugin = document.getModel(), document.getPlugin("comp")
        definitions = [] if plugin is None else list(plugin.getListOfModelDefinitions())
        for model in definitions + ([] if main is None else [main]):
            parts = model.getPlugin("comp")
            elements[key, model.getId()] = model.getListOfAllElements().getSize()
            for part in [] if parts is None else parts.getListOfSubmodels():
                graph.add_edge((key, model.getId()), (key, part.getModelRef()))
        if main is not None:
            graph.add_edge((key, None), (key, main.getId()))
        for external in _externals(document):
            target = (targets[key, external.getId()], external.getModelRef() or None)
            graph.add_edge((key, external.getId()), target)
    if not nx.is_directed_acyclic_graph(graph):
        name = next(node[1] for node, *_ in nx.find_cycle(graph) if node[1] is not None)
        raise UnreadableError(f"The comp model '{name}' contains itself.")
    sizes: dict[Any, int] = {}
    for node in reversed(list(nx.topological_sort(graph))):
        sizes[node] = 1 + sum(sizes[child] for _, child in graph.out_edges(node))
        elements[node] += sum(elements[child] for _, child in graph.out_edges(node))
    if sizes[top, None] > MAX_SUBMODELS:
        raise UnsupportedError(
            f"The comp model unfolds into more than {MAX_SUBMODELS} submodels.", "too_complex"
        )
    if elements[top, None] > MAX_ELEMENTS:
        raise UnsupportedError(
            f"The comp model unfolds into more than {MAX_ELEMENTS} elements.", "too_complex"
        )

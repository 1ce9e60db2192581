"""The text that libsbml is given: UTF-8, well formed, free of entities and not too deep."""

import re

from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs import kinds, limits
from sbml_signcond.inputs.encoding import decode
from sbml_signcond.inputs.markup import Markup, new_parser, parse

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_OPENING = re.compile(r"\s*+(?:<\?xml\s[^>]*>)?")


def sbml_text(data: bytes) -> str:
    """Decode an SBML file for `libsbml.readSBMLFromString`, keeping its line numbers.

    Raises `UnreadableError` with the code `not_sbml`, `invalid_xml`, `xml_entity`, `too_large`
    or `too_deep`.

    >>> sbml_text("<sbml/>".encode("utf-16"))
    '<?xml version="1.0" encoding="UTF-8"?><sbml/>'
    """
    return sbml_markup(data).text


def sbml_markup(data: bytes) -> Markup:
    limits.check_model_size(len(data))
    kind = kinds.of_bytes(data)
    if kind not in (kinds.SBML, kinds.MARKUP, kinds.EMPTY):
        raise not_sbml(kind)
    text = decode(data)
    kind = kinds.of_text(text)
    if kind not in (kinds.SBML, kinds.MARKUP):
        raise not_sbml(kind)
    return Markup(_redeclare(text))


def not_sbml(kind: kinds.FileKind) -> UnreadableError:
    advice = " Download the model again." if kind == kinds.WEB_PAGE else ""
    return UnreadableError(f"The file is {kind.phrase}, not SBML.{advice}", "not_sbml")


def elements(data: bytes, name: str) -> list[dict[str, str]]:
    """The attributes of each element of this name, all without namespace prefixes."""
    found = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag.rpartition(":")[2] == name:
            found.append({key.rpartition(":")[2]: value for key, value in attributes.items()})

    parser = new_parser()
    parser.StartElementHandler = start
    parse(parser, _redeclare(decode(data)))
    return found


def _redeclare(text: str) -> str:
    match = _OPENING.match(text)
    opening = match[0] if match else ""
    lines = opening.replace("\r\n", "\n").replace("\r", "\n").count("\n")
    # Some editors and transfers pad a file with NUL or end it with Ctrl-Z.
    return _DECLARATION + "\n" * lines + text[len(opening) :].rstrip("\0\x1a")

"""What expat finds in an SBML file, and the changes that spare libsbml what it reads badly."""

import re
from html import escape
from xml.parsers import expat

from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs import limits

_REMARKS = frozenset({"annotation", "annotation-xml", "notes"})
# After one of these without content, libsbml can skip the rest of the file without a word.
_CONTAINERS = frozenset(
    {"piecewise", "piece", "otherwise", "apply", "lambda", "bvar", "degree", "logbase", "semantics"}
)
_CORE = re.compile(r"http://www\.sbml\.org/sbml/level([12](/version\d)?|3/version\d/core)")
_CORE_PREFIX = re.compile(rf"""xmlns:([^\s=]++)\s*=\s*["']{_CORE.pattern}["']""")
_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>""")


class Markup:
    """Well-formed XML, free of entities and not too deep. Every change keeps its line numbers.

    `empty_math` is the name and line of the first MathML element that lacks its content.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.empty_math: tuple[str, int] | None = None
        self._remarks: list[tuple[int, int]] = []
        self._prefixes: set[str] = set()
        self._scan()

    def for_libsbml(self, remarks: bool) -> str:
        """Notes and annotations are most of a curated file, and of the time that libsbml takes."""
        data = self.text.encode()
        if not remarks:
            data = _edited(data, [(a, _element_end(data, a, b), b"") for a, b in self._remarks])
        bound = (match[1] for match in _CORE_PREFIX.finditer(self.text))
        if self._prefixes and not self._prefixes.isdisjoint(bound):
            data = _unprefixed(data)
        return data.decode()

    def _scan(self) -> None:
        # The handlers run for every element, so they keep their state in local variables.
        parser = new_parser()
        depth = remark_depth = remark_start = math_depth = 0
        childless: tuple[str, int] | None = None

        def start(tag: str, attributes: object) -> None:
            nonlocal depth, remark_depth, remark_start, math_depth, childless
            depth += 1
            if depth > limits.XML_DEPTH:
                raise _too_deep(parser.CurrentLineNumber)
            if remark_depth:
                return
            prefix, _, name = tag.rpartition(":")
            childless = None
            if name in _REMARKS:
                remark_depth, remark_start = depth, parser.CurrentByteIndex
            elif math_depth:
                if name in _CONTAINERS:
                    childless = name, parser.CurrentLineNumber
            elif name == "math":
                math_depth = depth
            elif prefix:
                self._prefixes.add(prefix)

        def end(tag: str) -> None:
            nonlocal depth, remark_depth, math_depth
            if depth == remark_depth:
                remark_depth = 0
                if not math_depth:
                    self._remarks.append((remark_start, parser.CurrentByteIndex))
            elif depth == math_depth:
                math_depth = 0
            elif childless and not self.empty_math:
                self.empty_math = childless
            depth -= 1

        parser.ordered_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parse(parser, self.text)


def _tag_end(data: bytes, start: int) -> int:
    tag = _TAG.match(data, start)
    return tag.end() if tag else start


def _element_end(data: bytes, opening: int, closing: int) -> int:
    end = _tag_end(data, opening)
    return end if data.endswith(b"/>", 0, end) else _tag_end(data, closing)


def _edited(data: bytes, edits: list[tuple[int, int, bytes]]) -> bytes:
    parts, done = [], 0
    for start, end, new in edits:
        parts += [data[done:start], new, b"\n" * data.count(b"\n", start, end)]
        done = end
    return b"".join([*parts, data[done:]])


def _unprefixed(data: bytes) -> bytes:
    """SBML's own elements in the default namespace: in Level 2, libsbml refuses their prefix."""
    parser = new_parser()
    edits: list[tuple[int, int, bytes]] = []
    # For each open element: its namespaces, its new default namespace, its new name, its place.
    scopes: list[tuple[dict[str, str], str, str, int]] = [({"xmlns": ""}, "", "", 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        outer, default, _, _ = scopes[-1]
        spaces = outer | {key: uri for key, uri in attributes.items() if key.startswith("xmlns")}
        prefix, _, name = tag.rpartition(":")
        uri = spaces.get(f"xmlns:{prefix}" if prefix else "xmlns", "")
        kept = {key: value for key, value in attributes.items() if key != "xmlns"}
        if prefix and not _CORE.fullmatch(uri):
            name = tag
        elif uri != default or "xmlns" in attributes:
            kept["xmlns"] = default = uri
        place = parser.CurrentByteIndex
        scopes.append((spaces, default, name, place))
        if name != tag or kept != attributes:
            end = _tag_end(data, place)
            listed = "".join(f' {key}="{escape(value)}"' for key, value in kept.items())
            ending = "/>" if data.endswith(b"/>", 0, end) else ">"
            edits.append((place, end, f"<{name}{listed}{ending}".encode()))

    def end(tag: str) -> None:
        _, _, name, opening = scopes.pop()
        place = parser.CurrentByteIndex
        if name != tag and not data.endswith(b"/>", 0, _tag_end(data, opening)):
            edits.append((place, _tag_end(data, place), f"</{name}>".encode()))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parse(parser, data)
    return _edited(data, edits)


def _too_deep(line: int) -> UnreadableError:
    """libsbml recurses into nested elements, and a stack overflow would end the process."""
    return UnreadableError(
        f"Line {line}: elements are nested more than {limits.XML_DEPTH} deep, which is the limit.",
        "too_deep",
    )


def new_parser() -> expat.XMLParserType:
    parser = expat.ParserCreate()

    def refuse(name: str, *definition: object) -> None:
        raise UnreadableError(
            f"Line {parser.CurrentLineNumber} declares the XML entity '{name}'. Entities can "
            "name other files or grow without bound, so they are refused: write the text out.",
            "xml_entity",
        )

    parser.EntityDeclHandler = refuse
    return parser


def parse(parser: expat.XMLParserType, text: str | bytes) -> None:
    try:
        parser.Parse(text, False)
    except expat.ExpatError as error:
        raise _invalid(error.lineno, expat.ErrorString(error.code)) from None
    try:
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise _invalid(error.lineno, "the file ends too early, as if cut off") from None


def _invalid(line: int, problem: str) -> UnreadableError:
    return UnreadableError(f"The XML is broken at line {line}: {problem}.", "invalid_xml")

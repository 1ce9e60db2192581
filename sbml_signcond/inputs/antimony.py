"""What can be told of Antimony text without its library, which only the workers load."""

import re
import unicodedata
from collections.abc import Callable

from sbml_signcond.errors import UnreadableError
from sbml_signcond.inputs.encoding import decode

# Antimony's name for the model that the statements outside all `model ... end` make.
OUTSIDE = "__main"

_PROSE = re.compile(
    r'(/\*.*?(?:\*/|\Z)|(?://|#)[^\n]*|```.*?(?:```|\Z)|"[^"\n]*"|\u201c[^"\n\u201d]*["\u201d])',
    re.DOTALL,
)
# What word processors, PDF files and web pages make of the syntax.
_TYPESET = {
    "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63": "-",
    "\u00d7\u00b7\u2217\u2219\u22c5": "*",
    "\u00f7\u2044\u2215": "/",
    "\u00b4\u2018\u2019\u2032": "'",
    "\u2192\u27f6\u2794": "->",
    "\u21d2\u27f9": "=>",
    "\u02c6": "^",
    "\u2254": ":=",
    "\u2264": "<=",
    "\u2265": ">=",
    "\u2260": "!=",
    "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u2205": "",
}
_PLAIN = {character: plain for typeset, plain in _TYPESET.items() for character in typeset}
_SUPERSCRIPT = re.compile("\u207b?[\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+")
_LINE_BREAK = re.compile("\r\n?|[\x0b\x0c\x85\u2028\u2029]")
_STATEMENT = re.compile(
    r"(?m)(?:^|;)(?:[\w \t$+.:]*+(?:->|=>)[\w \t$+.]*+(?:;|$)|[ \t]*+[\w.]++[ \t]*+'[ \t]*+=)"
)
_BLOCK = re.compile(
    r"(?ms)(?:^|(?<=;))[ \t]*+(model|module|function)\b\s*+(\*?)\s*+(\w++)(.*?)(?:\bend\b|\Z)"
)


def readable(data: bytes) -> str:
    """The text, with ASCII for typeset signs. Comments and names in quotes stay as they are."""
    pieces = _PROSE.split(_LINE_BREAK.sub("\n", decode(data)).rstrip("\0\x1a"))
    pieces[::2] = map(_ascii, pieces[::2])
    pieces[1::2] = (f'"{p[1:-1]}"' if p[0] == "\u201c" else p for p in pieces[1::2])
    return "".join(pieces)


def _ascii(text: str) -> str:
    if text.isascii():
        return text
    text = _SUPERSCRIPT.sub(lambda power: f"^({unicodedata.normalize('NFKC', power[0])})", text)
    return "".join(map(_character, text))


def _character(character: str) -> str:
    if unicodedata.category(character) == "Zs" or "\uff01" <= character <= "\uff5e":
        return unicodedata.normalize("NFKC", character)
    return _PLAIN.get(character, character)


def code(text: str) -> str:
    """The text without comments and strings, on the same lines."""
    return _PROSE.sub(lambda prose: " " + "\n" * prose[0].count("\n"), text)


def with_code(text: str, change: Callable[[str], str]) -> str:
    """The text with each piece between its comments and strings changed."""
    pieces = _PROSE.split(text)
    pieces[::2] = map(change, pieces[::2])
    return "".join(pieces)


def blocks(plain: str) -> dict[str, str]:
    """The body of each model in text without comments, and last what is outside them all."""
    models = {name: body for kind, _, name, body in _BLOCK.findall(plain) if kind != "function"}
    return models | {OUTSIDE: _BLOCK.sub("\n", plain)}


def resembles(head: bytes) -> bool:
    """Whether text has a reaction, a rate rule or a model as Antimony writes them."""
    try:
        text = code(readable(decode(head, partial=True).encode()))
    except (UnreadableError, UnicodeError):
        return False
    return bool(_STATEMENT.search(text) or re.search(r"(?m)^\s*model\s+\*?\w+\s*\(", text))


def independent_models(data: bytes) -> list[str]:
    """The models that no other one uses as a part. The last is the one that Antimony would take."""
    text = code(readable(data))
    models = [block for block in _BLOCK.findall(text) if block[0] != "function"]
    outside = _BLOCK.sub("\n", text)
    used = set(re.findall(r"\b(\w++)\s*+\(", " ".join([outside, *(b[3] for b in models)])))
    unmarked = [name for _, star, name, _ in models if not star and name not in used]
    marked = [name for _, star, name, _ in models if star]
    parts_outside = {b[2] for b in models} & set(re.findall(r"\b(\w++)\s*+\(", outside))
    has_own = bool(_STATEMENT.search(outside) or parts_outside)
    outside_models = [OUTSIDE] if has_own else []
    return list(dict.fromkeys([*unmarked, *outside_models, *marked]))

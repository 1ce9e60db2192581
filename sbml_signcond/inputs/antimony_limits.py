"""Keeps Antimony text within what its library gets through, as that cannot be interrupted.

The library's search for circular definitions takes cubic time on a chain of them, and exponential
time where each link reads the last one twice. It also writes out every submodel.
"""

import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter

from sbml_signcond.inputs.antimony import blocks, code, with_code

_HARMLESS_DEPTH, _BAND = 16, 8
_STAND_IN = "_signcond_stand_in"
_DEFINITION = re.compile(
    r"(?m)((?:^|(?<=;))[ \t]*+(?:(?:const|var|species|compartment|formula)[ \t]++)*+"
    r"\$?(\w++)[ \t]*+:?=(?![=>]))((?:[<>=!]=|[^;\n=])*+)(?=;|$)"
)
_ID = re.compile(r"(?<![\w.])[A-Za-z_]\w*+(?!\.)")
# Like a submodel, this can change an id, which its stand-in would not follow.
_RENAMING = re.compile(r"\bis\s++\w")
_QUALIFIED = re.compile(r"\b(in|has)\b")


def submodel_count(text: str) -> int:
    """How many submodels the largest model has, once all are written out."""
    sizes: dict[str, int] = {}
    # A model is defined before it is used.
    for name, body in blocks(code(text)).items():
        uses = Counter(re.findall(r"\b(\w++)\s*+\(", body))
        sizes[name] = sum(n * (1 + sizes[part]) for part, n in uses.items() if part in sizes)
    return max(sizes.values())


def with_short_chains(text: str) -> str:
    """Long chains of definitions are cut: a link reads a stand-in for the id before it."""
    plain = code(text)
    if submodel_count(text) or _RENAMING.search(plain) or _has_several_models(plain):
        return text
    depths = _depths({found[2]: _ID.findall(found[3]) for found in _DEFINITION.finditer(plain)})
    if max(depths.values(), default=0) <= _HARMLESS_DEPTH:
        return text
    # The library takes `S = 3/C` for an amount only if it sees that C is the compartment.
    for home in re.findall(r"\bin\s++(\w++)", plain):
        depths.pop(home, None)

    def cut(definition: re.Match[str]) -> str:
        head, target, formula = definition.groups()
        # The chains that are left lie within one band of depths.
        least = depths.get(target, 0) // _BAND * _BAND

        def read(name: re.Match[str]) -> str:
            return name[0] + _STAND_IN if depths.get(name[0], least) < least else name[0]

        return head + (formula if _QUALIFIED.search(formula) else _ID.sub(read, formula))

    return with_code(text, lambda piece: _DEFINITION.sub(cut, piece))


def _has_several_models(plain: str) -> bool:
    """An id that one of them defines need not exist in another."""
    return sum(bool(_DEFINITION.search(body)) for body in blocks(plain).values()) > 1


def without_stand_ins(converted: str) -> str:
    """The SBML, or the error message, that the text would have given with its chains whole."""
    return re.sub(rf'<parameter id="\w+{_STAND_IN}"[^>]*/>', "", converted).replace(_STAND_IN, "")


def _depths(reads: dict[str, list[str]]) -> dict[str, int]:
    """The longest chain below each defined id. A circle is left for the library to name."""
    defined = {name: reads.keys() & read for name, read in reads.items()}
    depths: dict[str, int] = {}
    try:
        for name in TopologicalSorter(defined).static_order():
            depths[name] = max((depths[other] + 1 for other in defined[name]), default=0)
    except CycleError:
        return {}
    return depths

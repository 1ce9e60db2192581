"""Antimony text as SBML text."""

import re
import threading

from sbml_signcond.errors import UnreadableError, UnsupportedError, import_extra
from sbml_signcond.inputs.antimony import code, readable
from sbml_signcond.inputs.antimony_limits import (
    submodel_count,
    with_short_chains,
    without_stand_ins,
)

# The library holds one set of loaded models for the whole process.
_LOCK = threading.Lock()
MAX_SUBMODELS = 1000


def antimony_to_sbml(data: bytes, module: str | None = None) -> str:
    """A model of an Antimony file, by default its main one, with its parts flattened."""
    antimony = import_extra("antimony", "antimony")
    text = readable(data)
    _check(code(text))
    if submodel_count(text) > MAX_SUBMODELS:
        raise UnsupportedError(
            f"The Antimony text unfolds into more than {MAX_SUBMODELS} submodels.", "too_complex"
        )
    text = with_short_chains(text)
    with _LOCK:
        antimony.clearPreviousLoads()
        if antimony.loadAntimonyString(text.replace("\0", " ")) < 0:
            raise _invalid(antimony.getLastError())
        sbml = antimony.getSBMLString(module or antimony.getMainModuleName())
        if not sbml:
            raise _invalid(antimony.getLastError())
        return without_stand_ins(str(sbml))


def _check(text: str) -> None:
    if re.search(r"\bimport\b", text):
        raise UnreadableError(
            "Antimony's 'import' opens other files, so it is refused. Paste their text in.",
            "missing_reference",
        )
    if strange := re.search(r"[^\t\n -~]", text):
        line, character = text.count("\n", 0, strange.start()) + 1, strange[0]
        raise _invalid(
            f"Line {line} has the character {character!r} (U+{ord(character):04X}). "
            "Outside comments and quotes, Antimony takes only ASCII."
        )


def _invalid(problem: str) -> UnreadableError:
    problem = " ".join(without_stand_ins(problem).split())
    return UnreadableError(f"This is not valid Antimony. {problem}", "invalid_antimony")

"""Antimony text as SBML text."""

import re
import threading

from sbml_signcond.errors import UnreadableError, import_extra
from sbml_signcond.inputs.antimony import code, readable

# The library holds one set of loaded models for the whole process.
_LOCK = threading.Lock()


def antimony_to_sbml(data: bytes, module: str | None = None) -> str:
    """A model of an Antimony file, by default its main one, with its parts flattened."""
    antimony = import_extra("antimony", "antimony")
    text = readable(data)
    _check(code(text))
    with _LOCK:
        antimony.clearPreviousLoads()
        if antimony.loadAntimonyString(text.replace("\0", " ")) < 0:
            raise _invalid(antimony.getLastError())
        sbml = antimony.getSBMLString(module or antimony.getMainModuleName())
        if not sbml:
            raise _invalid(antimony.getLastError())
        return str(sbml)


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
    problem = " ".join(problem.split())
    return UnreadableError(f"This is not valid Antimony. {problem}", "invalid_antimony")

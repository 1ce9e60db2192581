"""The unit of time that a file declares."""

import math
from typing import Any

import libsbml

_SECONDS = {"µs": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "days": 86400, "weeks": 604800}
_YEAR = 365.25 * 86400


def time_unit(document: Any) -> str | None:
    """A word to follow a number. None if the file declares no unit, or one that is no time.

    Before Level 3 the default is the second, but most files that rely on it mean something else.
    """
    model = document.getModel()
    name = model.getTimeUnits() if document.getLevel() >= 3 else "time"
    definition = model.getUnitDefinition(name)
    if definition is None:
        return "s" if name == "second" else None
    units = list(definition.getListOfUnits())
    if [(u.getKind(), u.getExponentAsDouble()) for u in units] != [(libsbml.UNIT_KIND_SECOND, 1)]:
        return None
    if abs(units[0].getScale()) > 100:
        return None
    seconds = units[0].getMultiplier() * 10.0 ** units[0].getScale()
    if not 0 < seconds < math.inf:
        return None
    if math.isclose(seconds, _YEAR, rel_tol=1e-3):
        return "years"
    words = (word for word, size in _SECONDS.items() if math.isclose(seconds, size))
    return next(words, f"units of {seconds:g} s")

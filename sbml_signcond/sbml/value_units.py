"""The unit that a file declares for a species, a compartment or a parameter, as short text."""

import math
from typing import Any

import libsbml

_SYMBOLS = {"mole": "mol", "litre": "L", "liter": "L", "second": "s", "metre": "m", "meter": "m"}
_SYMBOLS |= {"gram": "g", "kilogram": "kg", "volt": "V", "ampere": "A", "kelvin": "K"}
_PREFIXES = {-15: "f", -12: "p", -9: "n", -6: "µ", -3: "m", -2: "c", -1: "d", 0: "", 3: "k"}
_TIMES = {60: "min", 3600: "h", 86400: "day"}
_SIZES = {1: "length", 2: "area", 3: "volume"}

# The exponent of each symbol.
_Powers = dict[str, float]


def declared_unit(document: Any, name: str) -> str | None:
    """The unit that an id has in the file's math, such as `nmol/L`. None if none is declared.

    The defaults of SBML before Level 3 count as none, since most files that rely on them mean
    something else. Only the litre is taken for granted, beside a declared unit of substance.
    """
    model = document.getModel()
    if (species := model.getSpecies(name)) is not None:
        powers = _of_species(model, species)
    elif (compartment := model.getCompartment(name)) is not None:
        powers = _powers(model, _size_unit(model, compartment))
    else:
        reaction, _, local = name.rpartition(".")
        owner = model.getReaction(reaction) if reaction else None
        law = owner.getKineticLaw() if owner is not None else None
        parameter = law.getParameter(local) if law is not None else model.getParameter(name)
        powers = None if parameter is None else _powers(model, parameter.getUnits())
    return _text(powers) if powers else None


def _of_species(model: Any, species: Any) -> _Powers | None:
    default = model.getSubstanceUnits() if model.getLevel() >= 3 else "substance"
    amount = _powers(model, species.getSubstanceUnits() or default)
    home = model.getCompartment(species.getCompartment())
    is_amount = species.getHasOnlySubstanceUnits() or home is None
    if not amount or is_amount or home.getSpatialDimensionsAsDouble() == 0:
        return amount
    unit = _size_unit(model, home)
    size = _powers(model, unit)
    if size is None and unit == "volume":
        size = {"L": 1.0}
    if size is None:
        return None
    return {symbol: amount.get(symbol, 0) - size.get(symbol, 0) for symbol in amount | size}


def _size_unit(model: Any, compartment: Any) -> str:
    kind = _SIZES.get(compartment.getSpatialDimensionsAsDouble(), "")
    if kind and model.getLevel() >= 3:
        kind = getattr(model, f"get{kind.title()}Units")()
    return str(compartment.getUnits() or kind)


def _powers(model: Any, unit: str) -> _Powers | None:
    if (definition := model.getUnitDefinition(unit)) is None:
        if libsbml.UnitKind_forName(unit) == libsbml.UNIT_KIND_INVALID:
            return None
        return {} if unit == "dimensionless" else {_SYMBOLS.get(unit, unit): 1.0}
    powers: _Powers = {}
    for part in definition.getListOfUnits():
        kind, exponent = libsbml.UnitKind_toString(part.getKind()), part.getExponentAsDouble()
        size = part.getMultiplier() * 10.0 ** min(max(part.getScale(), -400), 308)
        if not (0 < size < math.inf and math.isfinite(exponent)):
            return None
        if kind != "dimensionless" or size != 1:
            symbol = _symbol(kind, size)
            powers[symbol] = powers.get(symbol, 0) + exponent
    return powers


def _symbol(kind: str, size: float) -> str:
    symbol, decade = _SYMBOLS.get(kind, kind), round(math.log10(size))
    if kind == "second" and size in _TIMES:
        return _TIMES[int(size)]
    has_prefix = decade == 0 or (kind in _SYMBOLS and kind != "kilogram" and decade in _PREFIXES)
    if has_prefix and math.isclose(size, 10.0**decade):
        return _PREFIXES[decade] + symbol
    return f"({size:g} {symbol})"


def _text(powers: _Powers) -> str | None:
    def product(sign: int) -> list[str]:
        own = {symbol: sign * n for symbol, n in powers.items() if sign * n > 0}
        return [symbol if n == 1 else f"{symbol}^{n:g}" for symbol, n in own.items()]

    above, below = " ".join(product(1)), product(-1)
    if not below:
        return above or None
    return f"{above or 1}/{below[0]}" if len(below) == 1 else f"{above or 1}/({' '.join(below)})"

"""Model names that are unique and safe as file names on every system."""

import re
import unicodedata
from collections.abc import Iterable

_PACKED = r"gz|bz2|xz"
_ENDINGS = re.compile(rf"(?i)(\.(xml|sbml|ant|antimony|omex|sedx|zip|tar|tgz|{_PACKED})){{1,6}}$")
_MODEL_ENDING = re.compile(rf"(?i)\.(xml|sbml|omex)(\.({_PACKED}))*$")
_ARCHIVE_ENDING = re.compile(rf"(?i)\.(zip|tar|tgz)(\.({_PACKED}))*$")
_ANTIMONY_ENDING = re.compile(rf"(?i)\.ant(imony)?(\.({_PACKED}))*$")
_YAML_ENDING = re.compile(r"(?i)\.ya?ml$")
_TABLE_ENDING = re.compile(r"(?i)\.(tsv|csv|tab|txt)(\.gz)?$")
_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d) *(\.|$)")
_NAME_BYTES = 120


def promises_model(location: str) -> bool:
    """Whether the name says that the file holds a model, so that anything else is an error."""
    return bool(_MODEL_ENDING.search(location) or _ARCHIVE_ENDING.search(location))


def is_antimony(location: str) -> bool:
    return bool(_ANTIMONY_ENDING.search(location))


def is_yaml(location: str) -> bool:
    return bool(_YAML_ENDING.search(location))


def is_table(location: str) -> bool:
    return bool(_TABLE_ENDING.search(location))


def antimony_location(location: str) -> str:
    """Antimony has no signature, so the importer goes by a location that ends in `.ant`."""
    return _ANTIMONY_ENDING.sub("", location) + ".ant"


def model_name(location: str) -> str:
    """
    >>> model_name("downloads/MAPK v1.2.XML.gz")
    'MAPK v1.2'
    """
    stem = unicodedata.normalize("NFC", _ENDINGS.sub("", location.rpartition("/")[2]))
    safe = "".join(c if c.isprintable() and c not in '<>:"/\\|?*' else "_" for c in stem)
    name = safe.encode()[:_NAME_BYTES].decode(errors="ignore").strip(". ") or "model"
    return f"_{name}" if _DEVICE.match(name) else name


def unique(names: Iterable[str]) -> list[str]:
    """Number the repeats, ignoring case, and never with a name that another file has.

    >>> unique(["a", "A", "a-2"])
    ['a', 'A-3', 'a-2']
    """
    names = list(names)
    taken = {name.casefold() for name in names}
    last: dict[str, int] = {}
    result = []
    for name in names:
        key = name.casefold()
        number = last[key] = last.get(key, 0) + 1
        if number > 1:
            while f"{key}-{number}" in taken:
                number = last[key] = number + 1
            taken.add(f"{key}-{number}")
        result.append(name if number == 1 else f"{name}-{number}")
    return result

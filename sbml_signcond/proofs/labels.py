"""Vectors in a result: their nonzero entries, by the names of species or terms."""

from collections.abc import Iterable, Mapping, Sequence

from sbml_signcond.network import Network
from sbml_signcond.network.serial import fraction
from sbml_signcond.signs.sparse import Sparse


def labelled(names: Sequence[str], vector: Sparse) -> dict[str, str]:
    return {names[index]: str(entry) for index, entry in sorted(vector.items())}


def unlabelled(names: Sequence[str], data: Mapping[str, str]) -> Sparse:
    """Raises `ValueError` for a name or a number that does not belong."""
    return all_unlabelled(names, [data])[0]


def all_unlabelled(names: Sequence[str], vectors: Iterable[Mapping[str, str]]) -> list[Sparse]:
    indices = {name: index for index, name in enumerate(names)}
    found = []
    for data in vectors:
        for name in (name for name in data if name not in indices):
            raise ValueError(f"the network has no {str(name)[:60]!r}")
        entries = ((indices[name], fraction(value)) for name, value in data.items())
        found.append({index: entry for index, entry in entries if entry})
    return found


def indices(network: Network, names: Iterable[str]) -> set[int]:
    return set(unlabelled(network.species, dict.fromkeys(names, "1")))


def ids(network: Network, chosen: Iterable[int]) -> list[str]:
    return [network.variables[index].id for index in sorted(chosen)]

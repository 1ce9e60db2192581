"""Banaji and Boros's bimolecular networks with three species, four reactions and rank three.

Each has a label: `hopf` if mass action gives it a nondegenerate Hopf bifurcation, `degenerate_hopf`
or `no_hopf` (Nonlinearity 36, 2023).
"""

import csv

from sbml_signcond import read_antimony
from tests.findings.support import mass_action


def labelled(shared, label):
    """The networks with this label, each as text such as `2 A -> A + B; B ->; ...`."""
    with open(shared / "hopf-networks.csv", encoding="utf-8") as table:
        return [row["reactions"] for row in csv.DictReader(table) if row["label"] == label]


def antimony(reactions):
    """Mass action, with the constants k0, k1, ... and all initial values stored as 1."""
    return mass_action([list(map(_complex, item.split("->"))) for item in reactions.split(";")])


def network(reactions, **options):
    return read_antimony(antimony(reactions), **options)


def _complex(text):
    species = []
    for summand in filter(str.strip, text.split("+")):
        *count, name = summand.split()
        species += [name] * (int(count[0]) if count else 1)
    return species

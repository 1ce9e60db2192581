"""A second search, for a witness that reverses no effect."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from sbml_signcond.network import Network
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.evidence import TwoStates
from sbml_signcond.verdicts.witness.search import WitnessSearch


def seek_in_order(network: Network, pattern: Mapping[str, str] | None) -> TwoStates | None:
    """`pattern` is what the level test has left open in the reading `signs`."""
    logs = [float(Fraction((pattern or {}).get(name, 0))) for name in network.species]
    search = WitnessSearch(
        Changes(network, keeps_effects=True), [np.array(logs)] if pattern else []
    )
    search.run()
    return search.best

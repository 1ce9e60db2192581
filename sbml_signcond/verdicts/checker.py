"""Checks evidence against its network. It runs no search, and needs no record."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from sbml_signcond.network import Network, serial
from sbml_signcond.proofs.claims import Claim, attempt, require
from sbml_signcond.system import serial as systems
from sbml_signcond.system.serial import SystemData
from sbml_signcond.verdicts.entry import EntryContext
from sbml_signcond.verdicts.table import Evidence


def load_network(
    data: serial.NetworkData, name: str = "", system: SystemData | None = None
) -> Network:
    """The network, if the keys that are only for reading say the same as the others."""
    network = replace(
        serial.load(data, name), derived_from=systems.load(system, name) if system else None
    )
    require(network.terms, "the network has no terms")
    key = serial.difference(serial.dump(network), data)
    require(key is None, f"the network's {key} contradict themselves")
    return network


def check(
    network: Network, evidence: Evidence, keep: Callable[[str, str], None] = lambda *_: None
) -> Iterator[Claim]:
    """A claim for each entry that makes one. `keep` is given each formula that the solver gets."""
    holds = evidence.holds()
    passed: set[str] = set()
    for name, entry in evidence.items():
        if entry.holds or (entry.holds is False and entry.claims_failure):
            claim = attempt(
                name, partial(entry.check, EntryContext(name, network, holds, passed, keep))
            )
            if claim.ok:
                passed.add(name)
            yield claim

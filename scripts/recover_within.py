"""Measure how often `--within 3` finds a published switch or oscillation again once it is lost.

    python -m scripts.recover_within RESULTS --column switch|hopf [--every N] [--first K]

RESULTS is the folder `results` of a report on the BioModels. Of the models with two stable
states as stored, each Nth is taken; for `hopf`, of those with an unstable one, if it oscillates.
Each free parameter is moved by a seeded factor of up to
2.5, anew until the behaviour is lost, and the moved model is searched within a factor of 3.
A model that keeps its behaviour through all tries is listed, and not counted.
"""

import argparse
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path
from random import Random

from sbml_signcond.analysis import analyze_network
from sbml_signcond.base.options import Options
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.findings.bounds import bounds_of
from sbml_signcond.findings.draws.search import stable_states
from sbml_signcond.findings.ranges.search import hopf_search, switch_search
from sbml_signcond.findings.stored_states.search import add_states
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import NormalForm
from sbml_signcond.numerics.simulation import simulate
from sbml_signcond.results.record import blank, decode
from sbml_signcond.verdicts.checker import load_network

FACTOR, TRIES = 2.5, 12
WITHIN, QUICK = Options.from_keywords(within=3), Options.from_keywords(quick=True)


def oscillates(network: Network, values: dict[str, Fraction]) -> bool:
    """A run that shows nothing clear may still oscillate."""
    system = network.system.with_values(values, recompute=True)
    return simulate(system, effort=0.3).kind not in ("settles", "grows")


def is_bistable(network: Network) -> bool:
    record = blank("moved", None, None, WITHIN)
    record.verdict = "unknown"
    add_states(record, network)
    return (record.stable_states or 0) >= 2


def without(column: str, network: Network, random: Random) -> Network | None:
    """The model with moved parameters, at which it no longer switches or oscillates."""
    system = network.system
    names = [name for name in bounds_of(network, WITHIN).values if name in system.parameters]
    for _ in range(TRIES):
        moved = (float(system.values[name]) * FACTOR ** random.uniform(-1, 1) for name in names)
        values = {name: Fraction(f"{x:.4g}") for name, x in zip(names, moved, strict=True)}
        if column == "hopf" and oscillates(network, values):
            continue
        if column == "switch" and len(stable_states(network, values)) >= 2:
            continue
        found = NormalForm(system.with_values(values, recompute=True)).network
        if column == "hopf" or not is_bistable(found):
            return found
    return None


def is_found(column: str, network: Network) -> bool:
    """The verdict, the stored states and this one search. The draws would give it one more hint."""
    record, bounds = analyze_network(network, QUICK), bounds_of(network, WITHIN)
    add_states(record, network)
    search = (switch_search if column == "switch" else hopf_search)(record, network, bounds)
    search.within()
    if search.best is None or search.outside:
        search.around()
    return search.best is not None and search.outside is None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results", type=Path)
    parser.add_argument("--column", choices=["switch", "hopf"], required=True)
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--most-variables", type=int, default=40)
    arguments = parser.parse_args()
    column, chosen = arguments.column, []
    for path in sorted(arguments.results.glob("*.json")):
        record = decode(path.read_bytes())
        if record.network and record.species <= arguments.most_variables:
            is_published = (record.stable_states or 0) >= 2
            if column == "hopf":
                unstable = (state.stability == "unstable" for state in record.states or ())
                is_published = any(unstable) and "held_input" not in record.notes
            chosen += [record] if is_published else []
    outcomes: Counter[str] = Counter()
    for record in chosen[arguments.first :: arguments.every]:
        started = time.process_time()
        network = load_network(record.network, system=record.system)
        if column == "hopf" and simulate(network.system, effort=0.5).kind != "oscillates":
            continue
        moved = without(column, network, Random(record.model))
        outcome = "never lost"
        if moved is not None:
            outcome = "found" if is_found(column, moved) else "missed"
        outcomes[outcome] += 1
        print(record.model, record.species, outcome, f"{time.process_time() - started:.1f} s")
    print(f"From {len(chosen)} candidates: {dict(outcomes)}")


if __name__ == "__main__":
    with deep_recursion():
        main()

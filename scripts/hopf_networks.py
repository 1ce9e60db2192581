"""Hold the column `hopf` against Banaji and Boros's classification of 6,486 small networks.

Run it from the repository's root, as `python -m scripts.hopf_networks`. It reads the table
hopf-networks.csv in the folder of test data, and fails if an answer contradicts a label.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from sbml_signcond import analyze
from sbml_signcond.findings.no_hopf.search import rule_out_in
from scripts.data_folder import data_folder
from tests.findings import hopf_networks

CONTRADICTIONS = {"no_hopf": "possible", "hopf": "impossible", "degenerate_hopf": "impossible"}


def answer(reactions: str, only_impossible: bool) -> str:
    network = hopf_networks.network(reactions)
    if only_impossible:
        return "impossible" if rule_out_in(network).shown else "open"
    return analyze(network).hopf or "open"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=data_folder())
    parser.add_argument("--every", type=int, default=1, help="take only every n-th network")
    parser.add_argument(
        "--only-impossible", action="store_true", help="run only the proofs against a Hopf point"
    )
    arguments, wrong = parser.parse_args(), 0
    for label, contradiction in CONTRADICTIONS.items():
        counts: Counter[str] = Counter()
        for reactions in hopf_networks.labelled(arguments.folder, label)[:: arguments.every]:
            counts[found := answer(reactions, arguments.only_impossible)] += 1
            is_expected_gap = arguments.only_impossible and label != "no_hopf"
            if found == contradiction or (found == "open" and not is_expected_gap):
                print(f"{label}, but {found}: {reactions}")
        print(f"{label}: {', '.join(f'{count} {name}' for name, count in counts.most_common())}")
        wrong += counts[contradiction]
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())

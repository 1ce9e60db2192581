"""Find the responses of a report's small models, and hold them against libroadrunner.

    python -m scripts.check_responses RESULTS [--draws N] [--every K] [--multiple]

RESULTS is a folder of result files, such as `results` in a report. It takes the models with a
unique verdict and up to 20 variables, and prints the share of pairs that are settled and the time.
With `--draws`, each claim is tried at the stored values and at random ones, and checked as `verify`
does. The exit status is 1 if one fails.
"""

import argparse
import statistics
import sys
import time
from collections import Counter
from pathlib import Path

from sbml_signcond import deadline
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.responses.checks import claims
from sbml_signcond.findings.responses.search import search
from sbml_signcond.findings.spec import CheckContext
from sbml_signcond.inputs import reopen
from sbml_signcond.network import Network
from sbml_signcond.network.normal.form import narrower_form
from sbml_signcond.results.record import Record, decode
from sbml_signcond.sbml.importer import Reader
from tests.findings.response_support import trial


def add_responses(record: Record) -> tuple[Network, float]:
    """The network of the record's reading, and the processor time of the search alone."""
    reader = Reader(reopen(record.path, record.location), record.options.restored())
    network = reader.network()
    if record.network.reading:
        network = narrower_form(network, record.network.reading)
    started = time.process_time()
    with deadline.limit(60), deep_recursion():
        search(SearchContext(record, network, network, reader, lambda _: None))
    return network, time.process_time() - started


def faults_of(record: Record, network: Network, draws: int, counts: Counter[str]) -> list:
    checked = claims(record, CheckContext(network, lambda *_: None))
    faults = [claim for claim in checked if claim.ok is False]
    try:
        found, wrong = trial(record.path, record, draws)
    except (RuntimeError, AssertionError, AttributeError):
        counts["models that libroadrunner does not load"] += 1
        return faults
    counts.update(found)
    counts["models with a stable state in libroadrunner"] += bool(found["states"])
    return faults + wrong


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results", type=Path)
    parser.add_argument("--draws", type=int, default=0)
    parser.add_argument("--every", type=int, default=1, help="take only each K-th model")
    parser.add_argument("--multiple", action="store_true", help="take that verdict instead")
    options = parser.parse_args()
    verdicts = ["multiple"] if options.multiple else ["exactly_one", "at_most_one"]
    records = (decode(path.read_bytes()) for path in sorted(options.results.glob("*.json")))
    chosen = [record for record in records if record.verdict in verdicts and record.species <= 20]
    shares, seconds, counts = [], [], Counter[str]()
    for record in chosen[:: options.every]:
        network, spent = add_responses(record)
        signs = [sign for row in record.responses.values() for sign in row.values()]
        shares += [1 - signs.count(None) / len(signs)] if signs else []
        seconds.append(spent)
        settled = f"{len(signs) - signs.count(None)} of {len(signs)}"
        print(record.model, settled, f"{spent:.2f} s", record.response_proofs.why or "", flush=True)
        is_tried = options.draws and any(signs)
        if is_tried and (faults := faults_of(record, network, options.draws, counts)):
            counts["models that fail"] += 1
            print("  FAILED:", len(faults), str(faults)[:400], flush=True)
    print(
        f"{len(seconds)} models: {statistics.mean(shares):.1%} of pairs in the average one; "
        f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.1f} s; {dict(counts)}"
    )
    return int("models that fail" in counts)


if __name__ == "__main__":
    sys.exit(main())

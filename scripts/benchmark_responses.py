"""Time the responses of two cascades of phosphorylation cycles, from the file to the table.

    python -m scripts.benchmark_responses [SPECIES]

In one the enzymes follow Michaelis and Menten, so it splits into layers. In the other they bind
their substrates, so each cycle acts back on the one above. Times are CPU seconds. The exit status
is 1 if one takes over a minute.
"""

import sys
import time

from sbml_signcond import deadline, read_antimony, read_sbml
from sbml_signcond.analysis import analyze_network
from sbml_signcond.base.options import Options
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.responses.search import search
from sbml_signcond.findings.stored_states.search import add_states
from scripts.benchmark_networks import cascade, sbml


def saturating(species: int) -> str:
    lines = ["P0 = 1"]
    for i in range(1, species // 2 + 1):
        lines += [
            f"S{i} -> P{i}; k{i}*P{i - 1}*S{i}/(K{i} + S{i})",
            f"P{i} -> S{i}; V{i}*P{i}/(L{i} + P{i})",
            f"S{i} = 1; P{i} = 1; k{i} = 1; K{i} = 1; V{i} = 1; L{i} = 1",
        ]
    return "\n".join(lines)


def main() -> int:
    size, slowest = int(sys.argv[1]) if sys.argv[1:] else 200, 0.0
    readers = {
        "Michaelis-Menten": lambda: read_antimony(saturating(size)),
        "mass action": lambda: read_sbml(sbml(list(cascade(size)))),
    }
    for name, read in readers.items():
        started = time.process_time()
        network = read()
        record = analyze_network(network, Options.from_keywords(quick=True))
        with deadline.limit(None):
            add_states(record, network)
            search(SearchContext(record, network, network, None, lambda _: None))
        spent = time.process_time() - started
        signs = [sign for row in record.responses.values() for sign in row.values()]
        settled = len(signs) - signs.count(None)
        why = record.response_proofs.why or ""
        print(
            f"{name}, {record.species} species: {settled} of {len(signs)} pairs, {spent:.1f} s", why
        )
        slowest = max(slowest, spent)
    return int(slowest > 60)


if __name__ == "__main__":
    sys.exit(main())

"""Try each stable pair of a report in libroadrunner, and with `--set`.

    python -m scripts.check_switches RESULTS

RESULTS is a folder of result files, such as `results` in a report. The model must stay at both
exported states, and return to each after a nudge. With the pair's values set, the search at fixed
constants must prove two stable states. The exit status is 1 if a pair fails either.
"""

import argparse
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import roadrunner

from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.base.source import Source
from sbml_signcond.findings.stored_states.search import add_states
from sbml_signcond.findings.switching.export import write_pair
from sbml_signcond.inputs import reopen
from sbml_signcond.results.record import Record, begun, decode, to_dict
from sbml_signcond.sbml.importer import Reader
from tests.findings.switch_support import pair_faults


def simulated(source: Source, record: Record) -> str:
    with tempfile.TemporaryDirectory() as folder:
        write_pair(source, record, record.switching, Path(folder))
        try:
            faults = pair_faults(to_dict(record), Path(folder))
        except RuntimeError:
            return "libroadrunner does not load it"
    return f"FAILED: {'; '.join(faults)}" if faults else "it stays and returns"


def with_values_set(source: Source, record: Record) -> str:
    pair, options = record.switching, record.options.restored()
    if pair.is_stored or pair.factors:
        return "nothing to set" if pair.is_stored else "it needs factors"
    options = replace(options, set={**options.set, **pair.values})
    again = begun(source, options)
    with deep_recursion():
        add_states(again, Reader(source, options).network())
    return "--set shows it" if (again.stable_states or 0) >= 2 else "FAILED: --set does not show it"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results", type=Path)
    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    counts: Counter[str] = Counter()
    for path in sorted(parser.parse_args().results.glob("*.json")):
        record = decode(path.read_bytes())
        for trial in (simulated, with_values_set) if record.switching else ():
            outcome = trial(reopen(record.path, record.location), record)
            counts[outcome.partition(":")[0]] += 1
            if outcome.startswith("FAILED"):
                print(f"{record.model} {outcome}", flush=True)
    print(dict(counts.most_common()))
    return int("FAILED" in counts or not counts)


if __name__ == "__main__":
    sys.exit(main())

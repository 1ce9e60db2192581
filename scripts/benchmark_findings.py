"""Time cores, persistence and robust species against the verdicts, and count the cores.

    python scripts/benchmark_findings.py FOLDER [--every 1] [--results DIR]

Both times are CPU seconds of this one run. A verdict's time is that of `--quick`, from the file on.
The exit status is 1 if a target is missed.
"""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path
from unittest.mock import patch

from sbml_signcond import analysis, analyze
from sbml_signcond.findings.cores.search import Findings


class Timed(Findings):
    seconds = 0.0

    def run(self) -> None:
        start = time.process_time()
        try:
            super().run()
        finally:
            Timed.seconds += time.process_time() - start


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take every n-th file")
    parser.add_argument("--results", type=Path, help="a folder for the results")
    arguments = parser.parse_args()
    files = sorted(arguments.folder.glob("*.xml"))[:: arguments.every]
    if not files:
        parser.error(f"{arguments.folder} holds no .xml file")
    cores: Counter[str | None] = Counter()
    persistent = robust = 0
    start = time.process_time()
    for path in files:
        analyze(path, quick=True)
    verdicts = time.process_time() - start
    with patch.object(analysis, "Findings", Timed), patch.object(analysis, "add_states"):
        for path in files:
            result = analyze(path)
            cores.update([result.core_verdict] * (result.verdict == "none"))
            persistent, robust = persistent + bool(result.persistent), robust + bool(result.robust)
            if arguments.results:
                arguments.results.mkdir(parents=True, exist_ok=True)
                (arguments.results / f"{path.stem}.json").write_text(result.to_json())
    print(f"{len(files)} files: {persistent} are persistent, and {robust} have robust species")
    print(f"first cores of the {cores.total()} without a steady state: {dict(cores.most_common())}")
    share = 1 - cores[None] / max(1, cores.total())
    ratio = Timed.seconds / verdicts
    rows = [
        (ratio < 1, f"findings {Timed.seconds:.1f} s / verdicts {verdicts:.1f} s = {ratio:.2f}"),
        (share >= 0.8, f"{share:.0%} have a core"),
    ]
    for passed, text in rows:
        print(f"{'ok' if passed else 'FAILED'}: {text}")
    return int(not all(passed for passed, _ in rows))


if __name__ == "__main__":
    sys.exit(main())

"""Time `report`, quick and full, against parsing, and `analyze` against importing three libraries.

    python scripts/benchmark_collection.py FOLDER [--jobs 2] [--repeats 3] [--keep DIR]

The ratios are of wall times measured in this run. The exit status is 1 if a target is missed.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from scale_check import MB, MEMORY_LIMIT, measure, verdicts

SMALL_MODEL = Path(__file__).resolve().parent.parent / "models" / "double_phosphorylation.xml"
# How many times as long as parsing a report may take.
LIMITS = {("--quick",): 6.0, (): 25.0}
PARSE = "import sys, libsbml\nfor path in sys.argv[1:]: libsbml.readSBMLFromFile(path)"


def seconds(*arguments: object) -> float:
    start = time.monotonic()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)
    return time.monotonic() - start


def parsing(files: list[Path], repeats: int) -> list[float]:
    """One run is too short to even out the changing speed of a shared machine."""
    return [seconds("-c", PARSE, *files) for _ in range(repeats)]


def start_up(repeats: int) -> tuple[float, float]:
    """Medians of runs that take turns, so that both see the same load."""
    commands = [
        ("-m", "sbml_signcond", "analyze", SMALL_MODEL),
        ("-c", "import libsbml, sympy, pandas"),
    ]
    rounds = [[seconds(*command) for command in commands] for _ in range(repeats)]
    ours, baseline = map(statistics.median, zip(*rounds, strict=True))
    return ours, baseline


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--jobs", default="2")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a new folder for the full report")
    arguments = parser.parse_args()
    files = sorted(arguments.folder.glob("*.xml"))
    if not files:
        parser.error(f"{arguments.folder} holds no .xml file")
    ours, baseline = start_up(arguments.repeats)
    parses = [parsing(files, arguments.repeats)]
    rows = [(f"analyze {ours:.2f} s / imports {baseline:.2f} s", ours / baseline, 2.0)]
    for flags, most in LIMITS.items():
        with tempfile.TemporaryDirectory() as work:
            options = ["--jobs", arguments.jobs, "--quiet", *flags]
            report = measure(arguments.folder, Path(work), options)
            name = " ".join(["report", *flags])
            print(f"{name} on {len(files)} files: {dict(verdicts(Path(work)).most_common())}")
            if arguments.keep and not flags:
                shutil.copytree(work, arguments.keep)
        # The machine's speed drifts, so parsing is timed on both sides of a report.
        parses.append(parsing(files, arguments.repeats))
        around = [*parses[-2], *parses[-1]]
        mean, spread = statistics.mean(around), f"{min(around):.1f} to {max(around):.1f}"
        times = f"{name} {report.seconds:.1f} s / parsing {mean:.1f} s ({spread})"
        rows.append((times, report.seconds / mean, most))
        rows.append(
            (f"largest worker of {name}, in MB", report.worker_memory / MB, MEMORY_LIMIT / MB)
        )
    for text, value, limit in rows:
        print(
            f"{'ok' if value <= limit else 'FAILED'}: {text} = {value:.3g}; the limit is {limit:g}"
        )
    return int(any(value > limit for _, value, limit in rows))


if __name__ == "__main__":
    sys.exit(main())

"""Compare a scan with one call of `analyze` for each set: the time, and the answers.

    python scripts/benchmark_scan.py BIOMD0000000027 --draws 1000 --analyses 1000

Both use one core. With fewer analyses than draws, their time is scaled up. The status is 1 if a
count differs.
"""

import argparse
import sys
import time

import psutil

from sbml_signcond import analyze, scan

COUNTS = ("positive_states", "stable_states", "count_complete")


def cpu_seconds() -> float:
    """Of this process, and of the workers that have ended."""
    times = psutil.Process().cpu_times()
    return times.user + times.system + times.children_user + times.children_system


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model")
    parser.add_argument("--draws", type=int, default=1000)
    parser.add_argument("--analyses", type=int, default=50)
    parser.add_argument("--within", default="2")
    given = parser.parse_args()
    sizes = []

    def watch(done: int, total: int) -> None:
        if done in (max(total // 10, 1), total):
            workers = psutil.Process().children()
            sizes.append(f"{sum(w.memory_info().rss for w in workers) / 1e6:.0f} MB after {done}")

    clock, cpu = time.perf_counter(), cpu_seconds()
    frame = scan(given.model, draws=given.draws, within=given.within, jobs=1, progress=watch)
    scanning = cpu_seconds() - cpu
    print(f"scan: {scanning:.1f} s of CPU, {time.perf_counter() - clock:.1f} s on the clock")
    print(f"its worker's memory: {', '.join(sizes)}")

    ids = frame.columns[: frame.columns.get_loc(COUNTS[0])]
    rows = frame.astype(object).where(frame.notna(), None).head(given.analyses).to_dict("records")
    # The first call pays for the imports, which more calls would share.
    analyze(given.model)
    cpu, other_counts, other_runs = cpu_seconds(), 0, 0
    for row in rows:
        result = analyze(given.model, set={name: row[name] for name in ids})
        other_counts += any(getattr(result, column) != row[column] for column in COUNTS)
        other_runs += result.long_run != row["long_run"]
    analysing = (cpu_seconds() - cpu) * len(frame) / len(rows)
    print(f"analyze: {analysing:.1f} s of CPU for {len(frame)} sets, from {len(rows)} calls")
    print(f"ratio: {analysing / scanning:.1f}")
    print(f"other counts: {other_counts}; other long runs: {other_runs}")
    return 1 if other_counts else 0


if __name__ == "__main__":
    sys.exit(main())

"""Compare `long_run` with libroadrunner on SBML files, in its answers and in its time.

    python scripts/compare_long_run.py FOLDER --cache DIR [--every N] [--only 3 10 21]

libroadrunner's side is computed once for each file, and kept in DIR with the time that it took.
For a ratio of times from one run, give an empty DIR. Both sides leave out the events.
"""

import argparse
import json
import multiprocessing
import resource
import sys
import time
from collections import Counter
from pathlib import Path
from statistics import median_high

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from sbml_signcond import deadline
from sbml_signcond.base.options import Options
from sbml_signcond.base.recursion import deep_recursion
from sbml_signcond.errors import SigncondError
from sbml_signcond.findings.context import SearchContext
from sbml_signcond.findings.long_run.search import search
from sbml_signcond.inputs import load
from sbml_signcond.results.record import begun
from sbml_signcond.sbml.importer import Reader
from tests.simulator import Simulator

CPU_SECONDS, LAST_TIME, MOST_ROWS = 4, 1e10, 60_000


def steady_period(times, values):
    """The period of one variable, if the last half of this stretch repeats it exactly."""
    late = times > (times[0] + times[-1]) / 2
    times, values = times[late], values[late]
    if len(values) < 50 or np.ptp(values) <= 1e-4 * abs(values).max() + 1e-12:
        return None
    level = values.min() + 0.6 * np.ptp(values)
    ups = np.flatnonzero((values[:-1] < level) & (values[1:] >= level))
    shares = (level - values[ups]) / (values[ups + 1] - values[ups])
    crossings = times[ups] + shares * (times[ups + 1] - times[ups])
    for lag in range(1, (len(ups) - 1) // 3 + 1):
        periods = crossings[lag:] - crossings[:-lag]
        first, last = values[ups[0] : ups[lag]], values[ups[-1 - lag] : ups[-1]]
        drift = abs(first.max() - last.max()) + abs(first.min() - last.min())
        lasts = times[-1] - crossings[-1] < 1.1 * periods[-1]
        if np.ptp(periods) < 1e-3 * periods[-1] and drift < 1e-3 * np.ptp(values) and lasts:
            return float(periods[-1])
    return None


def simulate(path):
    """What libroadrunner finds in stretches of time that each are four times the last."""
    simulator = Simulator(path)
    runner, model = simulator.runner, simulator.model
    ruled = [rule.getVariable() for rule in model.getListOfRules() if rule.isRate()]
    free = [name for name in runner.model.getFloatingSpeciesIds() if not model.getRule(name)]
    names = [name for name in [*free, *ruled] if name not in simulator.clocks]
    runner.timeCourseSelections = ["time", *names]
    sizes = [abs(runner[name]) for name in names if runner[name]]
    runner.integrator.relative_tolerance = 1e-8
    runner.integrator.absolute_tolerance = 1e-12 * min([1.0, *sizes])
    runner.integrator.variable_step_size = True
    runner.integrator.max_output_rows = MOST_ROWS
    start, end, peaks, cycles = 0.0, 1e-2, 0.0, [None]
    while start < LAST_TIME:
        table = np.array(runner.simulate(start, end))
        times, states = table[:, 0], table[:, 1:]
        peaks = np.maximum(peaks, abs(states).max(axis=0))
        if not peaks.max() < 1e60:
            return {"outcome": "grows" if np.isfinite(peaks).all() else None}
        periods = [p for column in states.T if (p := steady_period(times, column))]
        # By the luck of sampling, a single variable may show a multiple of the period.
        cycles.append(median_high(periods) if periods else None)
        is_cut = times[-1] < end * (1 - 1e-9)
        if periods and (is_cut or abs((cycles[-2] or 0) / cycles[-1] - 1) < 1e-3):
            return {"outcome": "oscillates", "period": cycles[-1]}
        if is_cut:
            return {"outcome": None}
        start, end = end, 4 * end
    moving = np.ptp(states, axis=0) > 1e-5 * abs(states[-1]) + 1e-9 * peaks
    if moving.any():
        grows = (abs(states[-1]) > 3.9 * abs(states[0]))[moving].any()
        return {"outcome": "grows" if grows else None}
    floors = {n: float(1e-6 * p / simulator.volume(n)) for n, p in zip(names, peaks, strict=True)}
    return {"outcome": "settles", "values": simulator.state(names), "floors": floors}


def _write_reference(path, target):
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))
    started = time.process_time()
    try:
        with np.errstate(all="ignore"):
            found = simulate(path)
    except (RuntimeError, ValueError) as error:
        found = {"outcome": None, "error": str(error)[:200]}
    target.write_text(json.dumps(found | {"seconds": time.process_time() - started}))


def reference(path, cache):
    """In a process of its own, since libroadrunner cannot be interrupted."""
    target = cache / f"{path.stem}.json"
    if not target.exists():
        child = multiprocessing.get_context("fork").Process(
            target=_write_reference, args=(path, target)
        )
        child.start()
        child.join()
        if not target.exists():
            target.write_text(json.dumps({"outcome": None, "error": "stopped"}))
    return json.loads(target.read_text())


def our_run(path):
    """The run, and the time that it took once the file was read. None if it cannot be read."""
    source, options = load(path), Options()
    try:
        with deadline.limit(10), deep_recursion():
            reader = Reader(source, options)
            network = reader.network()
    except SigncondError:
        return None, 0.0
    record = begun(source, options)
    for note in network.notes:
        record.note(note.code, note.message)
    started = time.process_time()
    with deep_recursion():
        search(SearchContext(record, network, network, reader, lambda _: None))
    return record.run, time.process_time() - started


def agrees(run, theirs):
    """The period within 1%, or each value within 0.1% and a millionth of its greatest size."""
    if run.outcome != theirs["outcome"]:
        return False
    if run.outcome == "oscillates":
        return abs(run.period / theirs["period"] - 1) < 0.01
    return all(
        abs(run.values[name] - value) <= 1e-3 * abs(value) + theirs["floors"][name]
        for name, value in theirs.get("values", {}).items()
        if name in run.values
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--every", type=int, default=1, help="take only every nth file")
    parser.add_argument("--only", type=int, nargs="+", help="the numbers of some BioModels")
    arguments = parser.parse_args()
    arguments.cache.mkdir(parents=True, exist_ok=True)
    paths = sorted(arguments.folder.glob("*.xml"))[:: arguments.every]
    if arguments.only:
        paths = [arguments.folder / f"BIOMD{number:010}.xml" for number in arguments.only]
    pairs, agreed, times = Counter(), Counter(), []
    for path in paths:
        run, seconds = our_run(path)
        if run is None or run.end is None:
            continue
        theirs = reference(path, arguments.cache)
        kind = theirs["outcome"]
        pairs[kind, run.outcome] += 1
        if "seconds" in theirs:
            times.append((seconds, theirs["seconds"]))
        if kind and agrees(run, theirs):
            agreed[kind] += 1
        elif kind or run.outcome in (None, "irregular"):
            ours = f"{run.outcome or run.missing} {run.period or ''}"
            print(f"{path.stem}: {ours}; libroadrunner: {kind} {theirs.get('period', '')}")
    print("\nlibroadrunner  long_run    models")
    for (kind, outcome), count in sorted(pairs.items(), key=str):
        print(f"{kind or '-':14} {outcome or '-':11} {count}")
    enough = True
    for kind in ("oscillates", "settles"):
        total = sum(count for (theirs, _), count in pairs.items() if theirs == kind)
        print(f"{kind}: {agreed[kind]} of {total} agree")
        enough &= agreed[kind] >= 0.95 * total
    opposite = sum(count for pair, count in pairs.items() if all(pair) and pair[0] != pair[1])
    ours, theirs = np.sum(times, axis=0)
    print(f"another outcome: {opposite}")
    print(f"{len(times)} models: {ours:.1f} s against {theirs:.1f} s, ratio {ours / theirs:.2f}")
    return 0 if enough and not opposite and ours <= 3 * theirs else 1


if __name__ == "__main__":
    sys.exit(main())

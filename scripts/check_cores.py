"""Simulate the models that have no positive steady state, and compare their zeros with the cores.

    python scripts/check_cores.py RESULTS

RESULTS is a folder of result files, such as `results` in a report. Each model runs in libroadrunner
as its file has it, with events. The exit status is 1 if one settles outside its cores, unexplained.
"""

import argparse
import json
import multiprocessing
import sys
from collections import Counter
from itertools import pairwise
from pathlib import Path

import numpy as np
import roadrunner

TIMES = [0.0, *np.logspace(-2, 12, 29)]
SECONDS = 5


def trajectory(path: str, names: list[str]) -> np.ndarray:
    """As far as the integrator gets."""
    rows = []
    try:
        runner = roadrunner.RoadRunner(path)
        runner.integrator.setValue("absolute_tolerance", 1e-16)
        runner.integrator.setValue("maximum_num_steps", 5000)
        rows.append([runner[name] for name in names])
        for start, end in pairwise(TIMES):
            runner.oneStep(start, end - start)
            rows.append([runner[name] for name in names])
    except RuntimeError:
        pass
    return np.array(rows)


def outcome(result: dict) -> str:
    """A variable is zero once it is a millionth of its peak and has not stopped above noise."""
    if not result["cores"]:
        return "no core, and it says why" if "no_core" in result["notes"] else "FAILED"
    names = [item["id"] for item in result["network"]["species"]]
    # Events that fire for ever would keep a simulation from ending.
    with multiprocessing.get_context("fork").Pool(1) as pool:
        (running := pool.apply_async(trajectory, (result["path"], names))).wait(SECONDS)
        values = running.get() if running.ready() else np.array([])
    if len(values) < len(TIMES) - 6 or not np.isfinite(values).all():
        return "not simulated to the end"
    before, last, peak = values[-3], values[-1], abs(values).max(axis=0)
    is_zero = (abs(last) <= 1e-6 * peak) | (peak < 1e-14 * peak.max())
    is_still = abs(last - before) <= 1e-4 * abs(last)
    unread = set.intersection(*({*core["unread"]} for core in result["cores"]))
    if not all(is_zero[i] or is_still[i] or name in unread for i, name in enumerate(names)):
        return "does not settle"
    zeros = {name for name, flag in zip(names, is_zero, strict=True) if flag}
    if any(zeros >= {*core["zero"]} for core in result["cores"]):
        return "settles with the zeros of a core"
    return "settles elsewhere, and it says why" if "other_zeros" in result["notes"] else "FAILED"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results", type=Path)
    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    counts: Counter[str] = Counter()
    for path in sorted(parser.parse_args().results.glob("*.json")):
        result = json.loads(path.read_text())
        if result["verdict"] == "none":
            counts[found := outcome(result)] += 1
            if found == "FAILED":
                print(f"FAILED: {result['model']}", flush=True)
    print(dict(counts.most_common()))
    return int("FAILED" in counts or not counts)


if __name__ == "__main__":
    sys.exit(main())

"""Look for the state at which libroadrunner settles among those that a report lists.

    python scripts/compare_roadrunner.py REPORT [--cache DIR]

Each model runs without its events, in a process of its own, to the times of `TIMES`. It has settled
if the last two agree. A state is isolated unless libroadrunner's Jacobian has more eigenvalues at
zero than the class has conservation laws. The exit status is 1 if it settles at a state that is
called unstable, or at a positive one although the verdict is `none`.
"""

import argparse
import json
import multiprocessing
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from pathlib import Path

import libsbml
import numpy as np
import roadrunner

from sbml_signcond.results.record import decode

TIMES = [10.0**power for power in range(-2, 11)]
SECONDS = 5
# A state with an input that is held, or a delay that is dropped, is not the simulator's.
OTHER_MODEL = {"held_input", "delays", "assumed_mass_action"}


def simulate(path, names, target):
    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    document = libsbml.readSBMLFromFile(path)
    model = document.getModel()
    model.getListOfEvents().clear()
    runner = roadrunner.RoadRunner(libsbml.writeSBMLToString(document))
    runner.integrator.setValue("maximum_num_steps", 10_000)
    runner.integrator.setValue("relative_tolerance", 1e-9)
    runner.integrator.setValue("absolute_tolerance", 1e-16)
    species = [model.getSpecies(name) for name in names]
    keys = [
        f"[{name}]" if item is not None and not item.getHasOnlySubstanceUnits() else name
        for name, item in zip(names, species, strict=True)
    ]
    rows = [[runner[key] for key in keys]]
    for start, end in zip([0.0, *TIMES], TIMES, strict=False):
        runner.simulate(start, end, 2)
        rows.append([runner[key] for key in keys])
    sizes = abs(np.array(rows)).max(axis=0)
    last = np.array(rows[-1])
    if (abs(last - rows[-2]) <= 1e-6 * abs(last) + 1e-9 * sizes + 1e-14).all():
        found = {"state": rows[-1], "sizes": sizes.tolist(), **spectrum(runner, keys, sizes)}
        target.write_text(json.dumps(found))


def spectrum(runner, keys, sizes):
    """How many eigenvalues are zero or grow, from differences of the simulator's derivatives."""

    def derivatives():
        table = runner.getRatesOfChangeNamedArray()
        rates = dict(
            zip((name.removesuffix("'") for name in table.colnames), table[0], strict=True)
        )
        return np.array([rates.get(key.strip("[]"), 0.0) for key in keys])

    columns, base = [], derivatives()
    for key, size in zip(keys, sizes, strict=True):
        name, step = key.strip("[]"), 1e-7 * (abs(runner[key]) + 1e-4 * size) or 1e-12
        value, amount = runner[key], runner[name]
        moved = []
        for share in (1, 2):
            runner[key] = value + share * step
            moved.append(derivatives())
        columns.append((4 * moved[0] - moved[1] - 3 * base) / (runner[name] - amount))
        runner[key] = value
    eigenvalues = np.linalg.eigvals(np.nan_to_num(columns))
    noise = 1e-9 * abs(eigenvalues).max() + 1 / TIMES[-2]
    zeros, growing = abs(eigenvalues) <= noise, eigenvalues.real > 1e3 * noise
    return {"zeros": int(zeros.sum()), "growing": int(growing.sum())}


def settled(record, cache):
    target, names = cache / f"{record.model}.json", [item.id for item in record.network.species]
    if not target.exists():
        target.write_text("null")
        child = multiprocessing.get_context("fork").Process(
            target=quietly, args=(record.path, names, target)
        )
        child.start()
        child.join(SECONDS)
        child.kill()
    return json.loads(target.read_text())


def quietly(*arguments):
    try:
        simulate(*arguments)
    except (RuntimeError, ValueError, IndexError):
        sys.exit(1)


def outcome(record, found):
    state, sizes = np.array(found["state"]), np.array(found["sizes"])
    for listed in record.states:
        values = np.array([float(Fraction(x)) for x in listed.values.values()])
        if (abs(values - state) <= 1e-3 * abs(state) + 1e-7 * sizes + 1e-12).all():
            if listed.continuum:
                return "not isolated"
            # A trajectory that stays on a face, or symmetric, says nothing of growth away from it.
            confined = (sizes == 0).any() or found["growing"]
            unstable = "unstable, and reached from a special start" if confined else "UNSTABLE"
            return unstable if listed.stability == "unstable" else "listed"
    return "not isolated" if found["zeros"] > len(record.stored.totals) else "MISSED"


def is_positive(found):
    """Beyond the integrator's noise, and beyond what is left of a slow decay."""
    state, sizes = np.array(found["state"]), np.array(found["sizes"])
    return bool((state > 1e-7 * sizes + 1e-13).all())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("report", type=Path)
    parser.add_argument("--cache", type=Path, help="keeps the simulations for another run")
    arguments, tally = parser.parse_args(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        (cache := arguments.cache or Path(folder)).mkdir(parents=True, exist_ok=True)
        for path in sorted((arguments.report / "results").glob("*.json")):
            record = decode(path.read_bytes())
            is_ours = record.states is not None and OTHER_MODEL.isdisjoint(record.notes)
            found = settled(record, cache) if is_ours or record.verdict == "none" else None
            if found and record.verdict == "none" and is_positive(found):
                word = "POSITIVE"
            elif is_ours:
                word = outcome(record, found) if found else "not settled"
            else:
                continue
            tally[word] += 1
            if word not in ("listed", "not settled", "not isolated"):
                print(record.model, word, flush=True)
    print(", ".join(f"{word}: {number}" for word, number in sorted(tally.items())))
    return int(tally["UNSTABLE"] + tally["POSITIVE"] > 0)


if __name__ == "__main__":
    sys.exit(main())

"""Time the four sign conditions against sign_crn in one run, and check that the answers agree.

Both sides start from lists of numbers, call the conditions one by one, and are timed in CPU
seconds after a warm-up. Without --peer-python, sign_crn (GPL, 1.5 GB) is installed into an
environment of its own. The exit status is 1 if any answer differs.
"""

import argparse
import importlib
import json
import os
import random
import subprocess
import sys
import time
import venv
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

from data_folder import data_folder
from platformdirs import user_cache_path

from sbml_signcond.conditions import closure, face, nondegeneracy, uniqueness
from sbml_signcond.signs import Subspace, exact

HERE = Path(__file__).resolve().parent
PEER_PACKAGES = ["sign-crn[passagemath]", "passagemath-pari", "passagemath-linbox"]
CONDITIONS = (closure, uniqueness, face, nondegeneracy)
WARM_UP = {"W": [[1, 0, -1, 1], [0, 1, 1, -1]], "Wt": [[1, 0, 2, -1], [0, 1, -1, 1]]}
NEAR_SIZES = (12, 24, 32, 40, 48, 64)
HEADER = "pairs          count   ours, s   slowest   peer, s     ratio  least ratio"

Pair = dict[str, Any]


class Run(NamedTuple):
    answers: list[Any]
    seconds: float


def ours(pair: Pair) -> Run:
    start = time.process_time()
    S, S_tilde = Subspace.kernel(pair["W"]), Subspace.kernel(pair["Wt"])
    answers = [condition(S, S_tilde).holds for condition in CONDITIONS]
    return Run(answers, time.process_time() - start)


def theirs(peer: subprocess.Popen[str], pair: Pair) -> Run:
    assert peer.stdin
    assert peer.stdout
    print(json.dumps(pair), file=peer.stdin, flush=True)
    if not (line := peer.stdout.readline()):
        sys.exit("The peer stopped without an answer. Is sign_crn installed in its environment?")
    return Run(**json.loads(line))


@contextmanager
def started(python: Path) -> Iterator[subprocess.Popen[str]]:
    command = [python, HERE / "benchmark_conditions_peer.py"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as peer:
        theirs(peer, WARM_UP)
        yield peer


def installed_peer(folder: Path) -> Path:
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not (marker := folder / "complete").exists():
        print(f"Installing sign_crn into {folder}", file=sys.stderr)
        venv.create(folder, with_pip=True)
        if subprocess.run([python, "-m", "pip", "install", "--quiet", *PEER_PACKAGES]).returncode:
            sys.exit("sign_crn could not be installed. Install it yourself and use --peer-python.")
        marker.touch()
    return python


def near_pair(species: int, generator: random.Random) -> Pair:
    """A third of the species are free; each other binds two earlier ones, with orders near 1."""
    free = species // 3
    units = [[Fraction(i == j) for i in range(free)] for j in range(free)]
    plain, kinetic = list(units), list(units)
    while len(plain) < species:
        i, j = generator.sample(range(len(plain)), 2)
        p, q = (Fraction(generator.randint(99, 101), 100) for _ in range(2))
        plain.append([x + y for x, y in zip(plain[i], plain[j], strict=True)])
        kinetic.append([p * x + q * y for x, y in zip(kinetic[i], kinetic[j], strict=True)])
    return {
        key: [list(exact.primitive(row)) for row in zip(*columns, strict=True)]
        for key, columns in (("W", plain), ("Wt", kinetic))
    }


def groups(options: argparse.Namespace) -> Iterator[tuple[str, list[Pair], bool]]:
    """Each group's name, its pairs, and whether the peer runs on it. `near` pairs are made anew."""

    def read(name: str) -> list[Pair]:
        return list(map(json.loads, (options.data / name).read_text().splitlines()))

    yield "pairs.jsonl", read("pairs.jsonl")[:: options.step], True
    far = [pair for pair in read("benchmark-pairs.jsonl") if pair["family"] == "far"]
    for species, pairs in groupby(sorted(far, key=itemgetter("species")), itemgetter("species")):
        yield f"far {species}", list(pairs)[: options.each], species in options.peer_far
    generator = random.Random(options.seed)
    for species in NEAR_SIZES:
        with_peer = species in options.peer_at
        count = options.each if with_peer else options.alone
        yield f"near {species}", [near_pair(species, generator) for _ in range(count)], with_peer


def row(name: str, own: list[Run], peer: list[Run], yardstick: float | None) -> str:
    """Medians. Where the peer did not run, its time on its last group stands in."""
    times = [run.seconds for run in own]
    text = f"{name:<14}{len(own):>6}{median(times):>10.4f}{max(times):>10.4f}"
    if peer:
        ratios = [run.seconds / time for run, time in zip(peer, times, strict=True)]
        other = median(run.seconds for run in peer)
        return f"{text}{other:>10.3f}{median(ratios):>10.1f}{min(ratios):>13.1f}"
    if yardstick is None:
        return text
    return f"{text}{'':>10}{yardstick / median(times):>9.1f}*{yardstick / max(times):>12.1f}*"


def disagreements(name: str, pairs: list[Pair], own: list[Run], peer: list[Run]) -> list[str]:
    return [
        f"{name}: {o.answers} here, {p.answers} from the peer, for {json.dumps(pair)}"
        for pair, o, p in zip(pairs, own, peer, strict=False)
        if o.answers != p.answers
    ]


def compare(peer: subprocess.Popen[str], options: argparse.Namespace) -> list[str]:
    print(HEADER)
    faults, yardsticks, compared = [], {}, 0
    for name, pairs, with_peer in groups(options):
        own = list(map(ours, pairs))
        other = [theirs(peer, pair) for pair in pairs] if with_peer else []
        family = name.split()[0]
        if other:
            yardsticks[family] = median(run.seconds for run in other)
        print(row(name, own, other, yardsticks.get(family)), flush=True)
        faults += disagreements(name, pairs, own, other)
        compared += len(other)
    print("* against the peer's time on the largest smaller pairs of that family that it ran")
    print(f"The answers agree on {compared - len(faults)} of {compared} pairs.")
    return faults


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parsed() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--data", type=Path, default=data_folder(), help="folder of the pairs")
    add("--peer-python", type=Path, help="a Python that can import sign_crn")
    add("--peer-at", type=int, nargs="*", default=[12, 24], help="its sizes of `near` pairs")
    add("--peer-far", type=int, nargs="*", default=[12], help="its sizes of `far` pairs")
    add("--each", type=positive, default=3, help="pairs of each family and size")
    add("--alone", type=positive, default=7, help="`near` pairs of a size that the peer leaves out")
    add("--seed", type=int, default=0, help="for the `near` pairs")
    add("--step", type=positive, default=1, help="take every STEP-th line of pairs.jsonl")
    options = parser.parse_args()
    for path in options.data / "pairs.jsonl", options.data / "benchmark-pairs.jsonl":
        if not path.is_file():
            parser.error(f"{path} does not exist; give its folder with --data")
    if options.peer_python and not options.peer_python.is_file():
        parser.error(f"{options.peer_python} does not exist")
    return options


def main() -> None:
    options = parsed()
    # Idle BLAS threads would count as CPU time. Imports are left out on both sides.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    importlib.import_module("numpy")
    ours(WARM_UP)
    python = options.peer_python or installed_peer(user_cache_path("sbml-signcond") / "sign-crn")
    with started(python) as peer:
        faults = compare(peer, options)
    if faults:
        sys.exit("\n".join(faults))


if __name__ == "__main__":
    main()

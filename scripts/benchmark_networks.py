"""Time four families of mass-action networks at two sizes, from the file to the quick verdict.

Each network has a process of its own. Times are CPU seconds, and memory is what the peak has gained
over that after a small model. The exit status is 1 if a verdict or its check fails, or if time
grows over twice as fast as the size, or memory faster than the size. It needs Linux or macOS.
"""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

Reaction = tuple[list[str], list[str]]


def chain(species: int) -> Iterator[Reaction]:
    """0 -> X1 -> X2 -> ... -> 0."""
    names = [[], *([f"X{i}"] for i in range(species)), []]
    return pairwise(names)


def _enzyme(enzyme: str, substrate: str, product: str) -> Iterator[Reaction]:
    bound = [f"{enzyme}_{substrate}"]
    yield [enzyme, substrate], bound
    yield bound, [enzyme, substrate]
    yield bound, [enzyme, product]


def cascade(species: int) -> Iterator[Reaction]:
    """Each cycle's product is the next one's kinase, and each has its own phosphatase."""
    for i in range(1, species // 5 + 1):
        yield from _enzyme(f"P{i - 1}", f"S{i}", f"P{i}")
        yield from _enzyme(f"F{i}", f"P{i}", f"S{i}")


def distributive(species: int) -> Iterator[Reaction]:
    """One kinase and one phosphatase change the sites of a substrate one at a time."""
    for i in range(species // 3 - 1):
        yield from _enzyme("E", f"S{i}", f"S{i + 1}")
        yield from _enzyme("F", f"S{i + 1}", f"S{i}")


def processive(species: int) -> Iterator[Reaction]:
    """Each enzyme changes all sites before it lets go, and each step can be undone."""
    for enzyme, substrate, product in (("E", "S", "P"), ("F", "P", "S")):
        steps = [[enzyme, substrate], *([f"{enzyme}{i}"] for i in range(species // 2 - 2))]
        yield from pairwise([*steps, [enzyme, product]])
        yield from pairwise(reversed(steps))


FAMILIES: dict[Callable[[int], Iterator[Reaction]], tuple[int, int, str]] = {
    chain: (500, 5000, "exactly_one"),
    cascade: (201, 2001, "exactly_one"),
    distributive: (93, 903, "multiple"),
    processive: (200, 2000, "exactly_one"),
}


def _reaction(number: int, reactants: list[str], products: list[str]) -> str:
    sides = "".join(
        f"<listOf{side}>"
        + "".join(f'<speciesReference species="{name}"/>' for name in names)
        + f"</listOf{side}>"
        for side, names in (("Reactants", reactants), ("Products", products))
        if names
    )
    factors = "".join(f"<ci>{name}</ci>" for name in ["cell", f"k{number}", *reactants])
    return (
        f'<reaction id="R{number}" reversible="false">{sides}<kineticLaw>'
        f'<math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/>{factors}</apply></math>'
        "</kineticLaw></reaction>\n"
    )


def sbml(reactions: list[Reaction]) -> str:
    names = dict.fromkeys(name for sides in reactions for side in sides for name in side)
    species = (f'<species id="{n}" compartment="cell" initialConcentration="1"/>\n' for n in names)
    constants = (f'<parameter id="k{j}" value="{1 + j % 7}"/>\n' for j in range(len(reactions)))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4"><model>\n'
        '<listOfCompartments><compartment id="cell" size="1"/></listOfCompartments>\n'
        f"<listOfSpecies>{''.join(species)}</listOfSpecies>\n"
        f"<listOfParameters>{''.join(constants)}</listOfParameters>\n<listOfReactions>"
        + "".join(_reaction(j, *sides) for j, sides in enumerate(reactions))
        + "</listOfReactions></model></sbml>\n"
    )


class Run(NamedTuple):
    verdict: str
    seconds: float
    megabytes: float
    verified: bool
    verify_seconds: float


def peak() -> float:
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def measure(family: Callable[[int], Iterator[Reaction]], species: int) -> Run:
    # The libraries are loaded first, as their cost would hide the growth.
    import sbml_signcond.verdicts.witness.search.folds

    sbml_signcond.analyze(sbml(list(family(12))), quick=True)
    text, before, start = sbml(list(family(species))), peak(), time.process_time()
    result = sbml_signcond.analyze(text, quick=True)
    seconds, megabytes = time.process_time() - start, peak() - before
    verified = sbml_signcond.verify(result).ok
    return Run(result.verdict, seconds, megabytes, verified, time.process_time() - start - seconds)


def main() -> int:
    failed = False
    for family, (*sizes, verdict) in FAMILIES.items():
        with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
            small, large = runs = [pool.apply(measure, (family, size)) for size in sizes]
        for size, run in zip(sizes, runs, strict=True):
            check = (
                f"{'verified' if run.verified else 'NOT VERIFIED'} in {run.verify_seconds:.1f} s"
            )
            print(
                f"{family.__name__} {size}: {run.verdict} in {run.seconds:.2f} s "
                f"and {run.megabytes:.0f} MB, {check}"
            )
        growth = sizes[1] / sizes[0]
        slower = large.seconds / small.seconds
        # A run first uses the memory that the small model has freed, so a low gain is too low.
        larger = large.megabytes / max(small.megabytes, 10)
        print(
            f"  {growth:.1f} times the size: {slower:.1f} times the time, {larger:.1f} the memory"
        )
        is_right = all(run.verdict == verdict and run.verified for run in runs)
        failed |= not is_right or slower > 2 * growth or larger > growth
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

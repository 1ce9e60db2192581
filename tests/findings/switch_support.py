"""What libroadrunner says of an exported pair of stable states."""

import numpy as np

from tests.simulator import Simulator

_NUDGE = 0.01


def pair_faults(result, folder):
    """The model must stay at the start of `switch1.xml` and `switch2.xml`, and return to it."""
    names = list(result["switching"]["states"][0]["values"])
    runners = [Simulator(folder / f"switch{n}.xml", as_is=True).runner for n in (1, 2)]
    starts = [np.array([runner[name] for name in names]) for runner in runners]
    if np.allclose(*starts, rtol=1e-6, atol=0):
        return ["the states are equal"]
    found = (
        _fault(r, names, *pair) for r, pair in zip(runners, (starts, starts[::-1]), strict=True)
    )
    return [f"state {number}: {fault}" for number, fault in enumerate(found, 1) if fault]


def _fault(runner, names, start, other):
    """A step towards the other state stays in the class, and makes no variable negative."""
    step = other - start
    sizes = np.where(start != 0, abs(start), np.where(step != 0, abs(step), 1.0) * 1e-3)
    step *= _NUDGE / abs(step / sizes).max()
    runner.integrator.setValue("relative_tolerance", 1e-9)
    runner.integrator.setValue("absolute_tolerance", 1e-9 * min(sizes.min(), 1.0))
    runner.integrator.setValue("maximum_num_steps", 50_000)

    def distances(values):
        for name, value in zip(names, values, strict=True):
            runner[name] = value
        time = 0.0
        for end in np.logspace(-4, 18, 45):
            time = runner.oneStep(time, end - time, time == 0)
            yield abs((np.array([runner[name] for name in names]) - start) / sizes).max()

    try:
        returns = (n for n, x in enumerate(distances(start + step)) if x < _NUDGE / 100)
        if (steps := next(returns, None)) is None:
            return "it does not return after a nudge"
        stays = all(
            x < _NUDGE / 100 for _, x in zip(range(steps + 3), distances(start), strict=False)
        )
    except RuntimeError:
        return "the integrator gave up"
    return None if stays else "it does not stay"

"""What libroadrunner says of an exported pair of stable states."""

from itertools import islice

import numpy as np

from tests.simulator import Simulator

_NUDGE = 0.01
# A zero is nudged by this share of the other state's value. Its threshold may be far below that.
# The stiff solver steps below zero, where a fractional power is undefined.
_ATTEMPTS = ((1e-3, True), (1e-7, True), (1e-3, False))


def pair_faults(result, folder):
    """The model must stay at the start of `switch1.xml` and `switch2.xml`, and return to it."""
    names = list(result["switching"]["states"][0]["values"])
    runners = [Simulator(folder / f"switch{n}.xml", as_is=True).runner for n in (1, 2)]
    starts = [np.array([runner[name] for name in names]) for runner in runners]
    if np.allclose(*starts, rtol=1e-6, atol=0):
        return ["the states are equal"]
    faults = []
    for number, runner in enumerate(runners):
        pair = starts[number], starts[1 - number]
        for share, is_stiff in _ATTEMPTS:
            runner.integrator.setValue("stiff", is_stiff)
            if not (fault := _fault(runner, names, *pair, share)):
                break
        else:
            faults.append(f"state {number + 1}: {fault}")
    return faults


def _fault(runner, names, start, other, share):
    """A step towards the other state stays in the class, and makes no variable negative."""
    step = other - start
    sizes = np.where(start != 0, abs(start), np.where(step != 0, abs(step), 1.0) * share)
    step *= _NUDGE / abs(step / sizes).max()
    runner.integrator.setValue("relative_tolerance", 1e-9)
    runner.integrator.setValue("absolute_tolerance", 1e-9 * min(sizes.min(), 1.0))
    runner.integrator.setValue("maximum_num_steps", 500_000)

    def is_near(values):
        """At ever later times, from this start."""
        for name, value in zip(names, values, strict=True):
            runner[name] = value
        time = 0.0
        for end in np.logspace(-4, 18, 89):
            time = runner.oneStep(time, end - time, time == 0)
            distances = abs(np.array([runner[name] for name in names]) - start) / sizes
            yield distances.max() < _NUDGE / 20

    try:
        steps = next((n for n, is_back in enumerate(is_near(start + step)) if is_back), None)
        if steps is None:
            return "it does not return after a nudge"
        return None if all(islice(is_near(start), steps + 3)) else "it does not stay"
    except RuntimeError:
        return "the integrator gave up"

"""The linearly implicit Euler method, from many starts at once.

For M dx/dt = f(x) with the Jacobian J, a step of the time h solves (M / h - J) d = f(x), and moves
to x + d. Short steps follow the flow, and an infinite one is a step of Newton's method. So steps
that grow lead to a steady state, which is known as pseudo-transient continuation.

The method is of first order, and long steps damp oscillations and may cross a separatrix. It finds
steady states. For a time course or a basin, give `Dynamics` to a stiff solver of SciPy.
"""

from typing import NamedTuple, Protocol

import numpy as np

from sbml_signcond import deadline
from sbml_signcond.numerics.arrays import BoolArray, FloatArray, IntArray


class Linearisation(NamedTuple):
    """f, J and M, each with one row for each state.

    A row of `jacobians` or `masses` lists the entries of a matrix. Their order is the same in
    both, and is known only to the `Evolution` that made them.
    """

    rates: FloatArray
    jacobians: FloatArray
    masses: FloatArray

    def take(self, rows: IntArray | BoolArray) -> "Linearisation":
        """Those of some of the states."""
        return Linearisation(self.rates[rows], self.jacobians[rows], self.masses[rows])


class Evolution(Protocol):
    """Differential equations M dx/dt = f(x). Where a row of M is zero, they are algebraic."""

    def linearise(self, states: FloatArray) -> Linearisation:
        """Evaluate them at states, which are rows."""

    def solve(self, matrices: FloatArray, sides: FloatArray, states: FloatArray) -> FloatArray:
        """For each state, the change d with A d = side, or NaN. A is laid out as a Jacobian."""


class EulerStep(NamedTuple):
    """A step that is tried. Each array has a row for each trajectory that still moves.

    Attributes
    ----------
    number
        How many steps were tried before.
    trajectories
        The numbers of the starts that the rows belong to, in rising order.
    states, linearisation
        Where the step begins, and the equations there.
    times, matrices, changes
        h, M / h - J, and d.
    """

    number: int
    trajectories: IntArray
    states: FloatArray
    linearisation: Linearisation
    times: FloatArray
    matrices: FloatArray
    changes: FloatArray


class Judgement(NamedTuple):
    """For each row of a step: whether it is taken, the next step's time, and whether to go on."""

    accepted: BoolArray
    times: FloatArray
    going: BoolArray


class StepControl(Protocol):
    """Chooses the times of the steps, and says when a trajectory has ended."""

    def first_times(self, linearisation: Linearisation) -> FloatArray:
        """For each start, the time of its first step."""

    def ends(self, step: EulerStep) -> FloatArray:
        """Where the step leads: states + changes, unless that is too far or outside the domain."""

    def judge(self, step: EulerStep, ends: FloatArray, there: Linearisation) -> Judgement:
        """Judge a step by its `ends`, and by the equations `there`."""


def integrate(
    evolution: Evolution, control: StepControl, starts: FloatArray, steps: int
) -> FloatArray:
    """Follow trajectories, each with its own times, until the control ends them.

    Parameters
    ----------
    evolution
        The differential equations. They are evaluated once for each step.
    control
        The step rule. It keeps what the caller wants to know, such as why a trajectory ended.
    starts
        One state in each row. They are not changed.
    steps
        The most steps that are tried, including those that are rejected.

    Returns
    -------
    FloatArray
        For each start, the last state that was accepted.
    """
    result, states, moving = starts.copy(), starts.copy(), np.arange(len(starts))
    here = evolution.linearise(states)
    times = control.first_times(here)
    for number in range(steps):
        deadline.check()
        matrices = here.masses / times[:, None] - here.jacobians
        changes = evolution.solve(matrices, here.rates, states)
        step = EulerStep(number, moving, states, here, times, matrices, changes)
        ends = control.ends(step)
        there = evolution.linearise(ends)
        accepted, times, going = control.judge(step, ends, there)
        if accepted.all():
            states, here = ends, there
        else:
            taken = accepted[:, None]
            states = np.where(taken, ends, states)
            here = Linearisation(*(np.where(taken, *p) for p in zip(there, here, strict=True)))
        result[moving] = states
        if not going.any():
            break
        if not going.all():
            moving, states, times = moving[going], states[going], times[going]
            here = here.take(going)
    return result

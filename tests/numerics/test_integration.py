"""Euler steps against SciPy's stiff solver and closed forms, and dense against sparse."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import approx_fprime

from sbml_signcond.findings.stored_states.large import settled
from sbml_signcond.numerics.departure import destination
from sbml_signcond.numerics.dynamics import Dynamics
from sbml_signcond.numerics.integration import Judgement, integrate
from sbml_signcond.numerics.rates import Rates
from sbml_signcond.numerics.resting import come_to_rest
from tests.numerics.support import CYCLE, SCHLOEGL, cycle, equations_of, initial, setting_of

either = pytest.mark.parametrize("sparse", [False, True], ids=["dense", "sparse"])


class FixedSteps:
    """Each trajectory takes its own number of steps, of its own time."""

    def __init__(self, times, counts):
        self.times, self.counts = np.array(times), np.array(counts)

    def first_times(self, linearisation):
        return self.times

    def ends(self, step):
        return step.states + step.changes

    def judge(self, step, ends, there):
        going = step.number + 1 < self.counts[step.trajectories]
        return Judgement(np.ones(len(ends), dtype=bool), step.times, going)


def dynamics_of(text, sparse=False):
    setting = setting_of(text)
    start = initial(setting)
    return Dynamics(Rates(setting.system), setting, start, sparse=sparse), start


def cycle_at(time):
    solution = solve_ivp(lambda _, x: cycle(x), (0, time), [4, 0.5, 0.5, 0.5], "Radau", rtol=1e-8)
    return solution.y[:, -1]


def rest(text, starts):
    setting, starts = setting_of(text), np.array(starts)
    typical = np.ones(starts.shape[1])
    return come_to_rest(Rates(setting.system), setting, starts, 300, typical=typical)


@either
def test_rates_and_jacobian(sparse):
    dynamics, start = dynamics_of(CYCLE, sparse)
    found = dynamics.linearise(start[None])
    assert found.rates[0] == pytest.approx(cycle(start))
    expected = approx_fprime(start, cycle)
    assert dynamics.dense(found.jacobians)[0] == pytest.approx(expected, abs=1e-6)


@either
def test_decay_in_a_compartment_follows_eulers_formula(sparse):
    text = "compartment c = 4; species X in c; X => ; c*3*X; X = 2"
    dynamics, start = dynamics_of(text, sparse)
    times, counts = np.array([0.1, 5.0, 0.5]), np.array([7, 2, 4])
    ends = integrate(dynamics, FixedSteps(times, counts), np.array([start] * 3), 99)
    assert ends[:, 0] == pytest.approx(2 / (1 + 3 * times) ** counts)


def test_a_rejected_step_leaves_the_state():
    class RejectsSome(FixedSteps):
        def judge(self, step, ends, there):
            accepted = (step.trajectories == 0) | (step.number % 2 == 0)
            return super().judge(step, ends, there)._replace(accepted=accepted)

    dynamics, _ = dynamics_of("X => ; X; X = 1")
    ends = integrate(dynamics, RejectsSome([1.0, 1.0], [6, 6]), np.ones((2, 1)), 99)
    assert ends[:, 0] == pytest.approx([2**-6, 2**-3])


@either
def test_the_error_is_of_first_order(sparse):
    dynamics, start = dynamics_of(CYCLE, sparse)
    control = FixedSteps([1 / 50, 1 / 100], [50, 100])
    ends = integrate(dynamics, control, np.array([start] * 2), 100)
    coarse, fine = abs(ends - cycle_at(1)).max(axis=1)
    assert fine < 0.01
    assert coarse / fine == pytest.approx(2, rel=0.05)


def test_dense_and_sparse_steps_agree():
    ends = []
    for sparse in (False, True):
        dynamics, start = dynamics_of(CYCLE, sparse)
        ends.append(integrate(dynamics, FixedSteps([0.3], [5]), start[None], 5))
    assert ends[0] == pytest.approx(ends[1], rel=1e-12)


def test_scipy_can_integrate_the_dynamics():
    dynamics, start = dynamics_of(CYCLE)

    def rates(_, x):
        return dynamics.linearise(x[None]).rates[0] / dynamics.mass

    def jacobian(_, x):
        return dynamics.dense(dynamics.linearise(x[None]).jacobians)[0] / dynamics.mass[:, None]

    found = solve_ivp(rates, (0, 2), start, "LSODA", jac=jacobian, rtol=1e-8, atol=1e-10)
    assert found.y[:, -1] == pytest.approx(cycle_at(2), rel=1e-5)


def test_both_step_controls_end_where_scipy_does():
    (end,), expected = rest(CYCLE, [[4, 0.5, 0.5, 0.5]]), cycle_at(1e3)
    assert end.resting
    assert end.state == pytest.approx(expected, rel=1e-6)
    assert settled(setting_of(CYCLE)) == pytest.approx(expected, rel=1e-6)


def test_starts_beyond_the_stable_states_rest_at_the_nearer_one():
    ends = rest(SCHLOEGL, [[0.9], [0.1], [3.5], [50.0]])
    assert [end.state[0] for end in ends] == pytest.approx([1, 1, 3, 3])


def test_what_dies_out_is_marked():
    text = "A => B; A; A = 1; B = 1"
    (end,) = rest(text, [[1.0, 1.0]])
    assert end.dying.tolist() == [True, False]
    assert end.state == pytest.approx([0, 2])
    assert settled(setting_of(text)) is None


def test_unbounded_growth_does_not_rest():
    assert not rest("X => 2X; X; X = 1", [[1.0]])[0].resting


def test_the_two_sides_of_a_saddle_give_both_stable_states():
    ends = [destination(equations_of(SCHLOEGL), np.log([start]), 1.0) for start in (1.9, 2.1)]
    assert sorted(np.exp(ends).ravel()) == pytest.approx([1, 3])

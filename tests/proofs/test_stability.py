"""Proven stability, against matrices whose eigenvalues are known by construction."""

from fractions import Fraction

import pytest
from flint import fmpq, fmpq_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.enclosure import Box, Encloser
from sbml_signcond.proofs.setting import Setting
from sbml_signcond.proofs.stability import Stability, proven
from sbml_signcond.system import Flow, System, Variable, graph, real


def linear(rows, algebraic=(), op="named"):
    """The setting and the box of x' = A (x - 1)."""
    names = [f"x{i}" for i in range(len(rows))]
    offsets = [graph.apply("minus", graph.variable(name), graph.ONE) for name in names]
    flows = []
    for name, row in zip(names, rows, strict=True):
        terms = zip(map(graph.number, map(Fraction, map(str, row))), offsets, strict=True)
        rate = graph.apply(op, graph.plus(graph.times(*term) for term in terms))
        flows.append(Flow(name, rate, {}, {name: Fraction(1)}, "rule"))
    variables = tuple(Variable(name, algebraic=i in algebraic) for i, name in enumerate(names))
    setting = Setting(System(variables, tuple(flows)), [], [])
    with real.precision(192):
        balls = [real.ball(1)] * len(rows)
        return setting, Box(balls, Encloser(setting).slopes(balls), {})


def disguised(rows):
    size = len(rows)
    basis = fmpq_mat([[min(i, j) + 1 for j in range(size)] for i in range(size)])
    return (basis * fmpq_mat(rows) * basis.inv()).tolist()


@given(st.lists(st.tuples(st.integers(-3, 2), st.integers(0, 2)), min_size=1, max_size=4))
@settings(max_examples=60, deadline=None, derandomize=True)
def test_the_word_is_that_of_the_eigenvalues(pairs):
    rows = [[0] * (2 * len(pairs)) for _ in range(2 * len(pairs))]
    for n, (part, turn) in enumerate(pairs):
        # Without a turn, this is a Jordan block.
        rows[2 * n][2 * n : 2 * n + 2], rows[2 * n + 1][2 * n : 2 * n + 2] = (
            [part, 1],
            [-turn, part],
        )
    found, top = proven(*linear(disguised(rows))), max(part for part, _ in pairs)
    assert (found and found.word) == ("unstable" if top > 0 else "stable" if top else None)
    assert not found or found.growing <= 2 * sum(part > 0 for part, _ in pairs)


@pytest.mark.parametrize(("sign", "word"), [(1, "unstable"), (-1, "stable")])
def test_time_scales_beyond_a_double(sign, word):
    rows = [[fmpq(sign, 10**20), 0, 0], [0, -1, 2], [0, -2, -1]]
    assert proven(*linear(disguised(rows))).word == word


def test_a_constraint_is_eliminated():
    # With 0 = z - 2 x, x' = z - x is x' = x, although the whole matrix is that of a centre.
    assert proven(*linear([[-1, 1], [-2, 1]], algebraic=[1])) == Stability(1)
    assert proven(*linear([[-1, 1], [-2, 1]])) is None


def test_delays_get_no_claim():
    assert proven(*linear([[-1]], op="delay")) is None


def test_a_false_claim_fails():
    Stability(0).check(*linear([[-1]]))
    for claim, rows in [(0, [[1]]), (1, [[-1]]), (2, [[1]]), (0, [[0]])]:
        with pytest.raises(FaultError):
            Stability(claim).check(*linear(rows))

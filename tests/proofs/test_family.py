"""Members of the family of Jacobians, against eigenvalues in floating point."""

import numpy as np
import pytest
from flint import fmpq

from sbml_signcond import read_sbml
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.proofs.family import FamilyMember, passes_routh_test, stable_member
from tests.writing import write


def test_the_routh_test_agrees_with_the_roots():
    random, seen = np.random.default_rng(0), set()
    for _ in range(300):
        coefficients = [1, *map(int, random.integers(0, 30, random.integers(1, 6)))]
        expected = bool(np.roots(coefficients).real.max() < -1e-9)
        assert passes_routh_test([fmpq(c) for c in coefficients]) == expected
        seen.add(expected)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("text", "is_stable"),
    [
        ("X -> 2 X; k*X^2\nX -> ; d*X\nX = 1; k = 1; d = 1", False),
        ("X -> 2 X; k*X\n2 X -> X; d*X^2\nX = 1; k = 1; d = 1", True),
        ("X -> Y; k*X/(1 + X)\nY -> X; d*Y\nX = 1; Y = 1; k = 1; d = 1", True),
        # A line of steady states has a zero that no conservation law accounts for.
        ("X -> 2 X; k*X\nX -> ; d*X\nX = 1; k = 1; d = 2", False),
    ],
)
def test_a_stable_member_is_found_only_where_there_is_one(tmp_path, text, is_stable):
    network = read_sbml(write(tmp_path, text))
    assert (stable_member(network, {0: 1, 1: 1}, tries=5) is not None) == is_stable


def test_fluxes_that_do_not_balance_give_no_member(tmp_path):
    network = read_sbml(write(tmp_path, "a: -> X; k\nb: X -> ; d*X\nX = 1; k = 1; d = 1"))
    with pytest.raises(FaultError, match="do not balance"):
        FamilyMember({"a": "1", "b": "2"}).is_stable(network)

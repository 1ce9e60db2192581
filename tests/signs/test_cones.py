from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sbml_signcond.signs import Subspace, exact, sparse
from sbml_signcond.signs.cones import Cone, fits

WIDTH = 5


def matrices(entries):
    return st.lists(
        st.lists(st.sampled_from(entries), min_size=WIDTH, max_size=WIDTH), min_size=1, max_size=4
    )


plain = matrices([-2, -1, 0, 0, 1, Fraction(3, 2)])
# These leave floating point no chance.
wide = matrices([-1, 0, 1, Fraction(1, 10**14), -1 - Fraction(1, 10**17), 10**13])


@given(plain | wide, st.none() | st.permutations(range(WIDTH)))
def test_sparse_elimination_agrees_with_flint(rows, sizes):
    basis = sparse.reduced(map(sparse.of, rows), sizes)
    assert exact.echelon([sparse.dense(r, WIDTH) for r in basis.values()], WIDTH) == exact.echelon(
        rows, WIDTH
    )
    assert all(basis.keys() & row.keys() == {pivot} for pivot, row in basis.items())
    kernel = [sparse.dense(v, WIDTH) for v in sparse.kernel(map(sparse.of, rows), WIDTH)]
    assert exact.echelon(kernel, WIDTH) == exact.echelon(exact.kernel(rows, WIDTH), WIDTH)


@given(plain | wide)
def test_the_partition_proves_itself(rows):
    y, v = Cone([sparse.of(row) for row in rows], WIDTH).partition()
    assert sparse.dense(v, WIDTH) in Subspace.kernel(rows)
    for j in range(WIDTH):
        pair = sum(y.get(i, 0) * row[j] for i, row in enumerate(rows)), v.get(j, 0)
        assert min(pair) == 0 < max(pair)


@given(plain | wide, st.lists(st.sampled_from([1, -1, 0, None]), min_size=WIDTH, max_size=WIDTH))
def test_a_conforming_vector_exists_exactly_if_an_elementary_one_does(rows, pattern):
    space = Subspace.row_space(rows)
    elementary = ([s * x for x in v] for v in space.elementary_vectors() for s in (1, -1))
    expected = any(fits(sparse.of(vector), pattern) for vector in elementary)
    found = Cone([sparse.of(row) for row in rows], WIDTH).conforming(pattern)
    assert (found is not None) == expected
    assert found is None or (fits(found, pattern) and sparse.dense(found, WIDTH) in space)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [([[1, -1, 0], [0, -1, -2]], {1: -1}), ([[-2, 2, 1], [1, -1, 0], [1, 1, -1]], {0: 1, 1: 2})],
)
def test_short_weights(rows, expected):
    assert Cone([sparse.of(row) for row in rows], 3).short_weights() == expected

import json
import random
from itertools import product

import pytest
import sympy
from sympy import Interval, Rational, oo, sqrt

from sbml_signcond import conditions as pair
from sbml_signcond.conditions import (
    METHODS,
    closure,
    closure_interval,
    face,
    nondegeneracy,
    regions,
    uniqueness,
)
from sbml_signcond.errors import UndecidedError, UsageError
from sbml_signcond.proofs.sign_failures import CONDITIONS
from sbml_signcond.signs import Subspace, lower_closure
from sbml_signcond.signs.symbolic import region

a, b, c = sympy.symbols("a b c")
positive = sympy.Symbol("a", positive=True)

RUNNING = Subspace.kernel([[1, 0, 1, 1, 1], [0, 1, 1, 1, 0]])
RUNNING_KERNEL = Subspace.kernel([[1, 0, a, a - c, 1], [0, 1, b, b, 0]])
RUNNING_ROWS = Subspace.row_space([[-a, -b, 1, 0, 0], [c, 0, -1, 1, 0], [-1, 0, 0, 0, 1]])


def example_20(entry):
    W = [[0, 0, 1, 1, -1, 0], [1, -1, 0, 0, 0, -1], [0, 0, 1, -1, 0, 0]]
    Wt = [[1, 1, 0, 0, -1, entry], [1, -1, 0, 0, 0, 0], [0, 0, 1, -1, 0, 0]]
    return Subspace.kernel(W), Subspace.kernel(Wt)


def at(space, values):
    return space.at({symbol: values[symbol] for symbol in space.symbols})


def assert_matches_numbers(condition, S, S_tilde, points, method="auto"):
    finding = getattr(pair, condition)(S, S_tilde, method)
    for values in points:
        expected = getattr(pair, condition)(at(S, values), at(S_tilde, values)).holds
        assert bool(finding.region.xreplace(values)) == expected, (finding, values)
        assert finding.holds in (None, expected)


def grid(symbols, numbers):
    points = product(map(sympy.S, numbers), repeat=len(symbols))
    return [dict(zip(symbols, point, strict=True)) for point in points]


@pytest.mark.parametrize("S_tilde", [RUNNING_KERNEL, RUNNING_ROWS], ids=["kernel", "rows"])
@pytest.mark.parametrize("method", ["auto", "minors", "sign_vectors"])
def test_running_example(S_tilde, method):
    strict, weak = closure(RUNNING, S_tilde, method), uniqueness(RUNNING, S_tilde, method)
    assert (strict.holds, strict.region_text) == (None, "a > 0, b > 0, a > c")
    assert (weak.holds, weak.region_text) == (None, "a >= 0, b >= 0, a >= c")
    assert strict.region == (a > 0) & (b > 0) & (a > c)
    assert repr(strict) == "<closure holds exactly for a > 0, b > 0, a > c>"


def test_running_example_by_its_sign_vectors():
    assert RUNNING.covectors() <= lower_closure(RUNNING_ROWS.at(a=2, b=1, c=1).covectors())


@pytest.mark.parametrize("condition", CONDITIONS)
def test_running_example_on_a_grid_through_its_boundaries(condition):
    assert_matches_numbers(condition, RUNNING, RUNNING_ROWS, grid([a, b, c], [-2, -1, 0, 1, 2]))


@pytest.mark.parametrize("method", ["auto", "algorithm_1"])
def test_example_20(method):
    spaces = example_20(positive)
    assert uniqueness(*spaces).holds is face(*spaces).holds is True
    assert nondegeneracy(*spaces, method).region_text == "(0, 1) and (1, 2)"
    values = [Rational(1, 2), 1, 1.5, 2, 3]
    answers = [nondegeneracy(*example_20(x), method).holds for x in values]
    assert answers == [True, False, True, False, False]


def test_irrational_breakpoints():
    finding = nondegeneracy(*example_20(positive**2))
    assert finding.region_text == "(0, 1) and (1, sqrt(2))"
    inside = [bool(finding.region.subs(positive, x)) for x in (1.41421, sqrt(2), 1.41422)]
    assert inside == [True, False, False]
    cubic = nondegeneracy(*example_20(positive**3 - positive))
    assert cubic.region_text.startswith("(1, CRootOf(x**3 - x - 1, 0)) and")


def test_a_region_can_be_isolated_irrational_points():
    S = Subspace.kernel([[1, 1]])
    assert uniqueness(S, Subspace.kernel([[1, -((a**2 - 2) ** 2)]])).region_text == (
        "{-sqrt(2)} and {sqrt(2)}"
    )
    only = uniqueness(S, Subspace.kernel([[1, -((a**2 - 2) ** 2) - (b - a) ** 2]]))
    assert only.holds is None
    assert only.region.subs({a: sqrt(2), b: sqrt(2)})


def test_a_rank_that_drops_at_an_irrational_value():
    S, S_tilde = Subspace.kernel([[1, 1]]), Subspace.kernel([[a**2 - 2, 2 - a**2]])
    assert closure(S, S_tilde).region_text == "{-sqrt(2)} and {sqrt(2)}"
    both = Subspace.kernel([[a**2 - 2, 2 - a**2], [b - a, a - b]])
    assert closure(S, both).region.subs({a: sqrt(2), b: sqrt(2)})
    assert not closure(S, both).region.subs({a: sqrt(2), b: 1})


def test_a_rank_drop_is_read_from_the_matrix_as_given():
    S = Subspace.kernel([[1, 1]])
    assert closure(S, Subspace.kernel([[a, a]])).holds is True
    assert closure(S, Subspace.row_space([[a, -a]])).region_text == "(-oo, 0) and (0, oo)"
    assert closure(S, Subspace.row_space([[a * b, -a * b]])).region_text == "a != 0, b != 0"


def test_assumptions_are_respected():
    x, y, z = sympy.symbols("a b c", positive=True)
    S_tilde = Subspace.kernel([[1, 0, x, x - z, 1], [0, 1, y, y, 0]])
    assert closure(RUNNING, S_tilde).region == (x > z)
    S, n = Subspace.kernel([[1, 1]]), sympy.Symbol("n", integer=True)
    assert closure(S, Subspace.kernel([[x, x * y + z]])).holds is True
    assert closure(S, Subspace.kernel([[x, -y]])).region is sympy.false
    assert closure(S, Subspace.kernel([[1, (2 * n - 1) ** 2]])).holds is True
    nonnegative = sympy.Symbol("a", nonnegative=True)
    assert uniqueness(S, Subspace.kernel([[1, 1 - nonnegative]])).region_text == "[0, 1]"


def test_poles_lie_outside_the_region():
    S = Subspace.kernel([[1, 1]])
    assert uniqueness(S, Subspace.kernel([[1, 1 / (a - 1)]])).region_text == "(1, oo)"
    finding = uniqueness(S, Subspace.kernel([[1, a**2 / b**2]]))
    assert (finding.holds, finding.region_text) == (True, "b != 0")


def random_family(generator, entries, width):
    """A pair with a few symbolic entries, in either matrix, and sometimes of unequal dimensions."""
    W = [[generator.choice([0, 1, 1, -1, 2]) for _ in range(width)] for _ in range(width // 2)]
    Wt = [list(row) for row in W[generator.random() < 0.15 :]]
    for k, entry in enumerate(entries):
        row = generator.choice(W if k and generator.random() < 0.25 else Wt)
        row[generator.randrange(width)] += entry
    if generator.random() < 0.3:
        Wt[0] = [x * entries[0] for x in Wt[0]]
    make = generator.choice([Subspace.kernel, Subspace.row_space])
    return make(W), make(Wt)


@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize("seed", range(12))
def test_one_parameter_at_random_points_and_boundaries(condition, seed):
    generator = random.Random(seed)
    S, S_tilde = random_family(generator, [a, 1 - 2 * a], 6)
    relations = getattr(pair, condition)(S, S_tilde).region.atoms(sympy.Rel)
    ends = [side for relation in relations for side in relation.args if side.is_Rational]
    numbers = [end + step for end in ends for step in (0, Rational(1, 999), -Rational(1, 999))]
    numbers += [Rational(generator.randint(-24, 24), 6) for _ in range(10)]
    assert_matches_numbers(condition, S, S_tilde, grid([a], [0, *numbers]))


@pytest.mark.parametrize("condition", CONDITIONS)
@pytest.mark.parametrize("seed", range(8))
def test_two_parameters_on_a_grid(condition, seed):
    S, S_tilde = random_family(random.Random(seed), [a, b], 4 + seed % 2)
    points = grid([a, b], [-2, -1, Rational(-1, 2), 0, 1, 2])
    assert_matches_numbers(condition, S, S_tilde, points)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_methods_give_the_same_region(condition, monkeypatch):
    monkeypatch.setattr(regions, "_SWEEP_FROM", 0)
    for seed in range(6):
        S, S_tilde = random_family(random.Random(seed), [a, a**2 - 2], 5)
        methods = [m for m in METHODS[condition] if m != "solver"]
        if S.dim != S_tilde.dim:
            methods = [m for m in methods if m not in ("minors", "branching")]
        assert len({getattr(pair, condition)(S, S_tilde, m).region_text for m in methods}) == 1


def test_closure_interval():
    S_tilde = RUNNING_ROWS.at(b=1, c=1)
    assert closure_interval(RUNNING, S_tilde, 2) == Interval.open(1, oo)
    assert closure_interval(RUNNING, S_tilde, 1) == sympy.EmptySet
    S, two_pieces = Subspace.kernel([[1, 1]]), Subspace.kernel([[1, a**2 - 2]])
    assert closure_interval(S, two_pieces, -3.5) == Interval.open(-oo, -sqrt(2))


def test_closure_interval_of_a_larger_pair(shared):
    records = map(json.loads, (shared / "benchmark-pairs.jsonl").read_text().splitlines())
    record = next(r for r in records if (r["family"], r["species"]) == ("near", 20))
    S, rows = Subspace.kernel(record["W"]), [list(row) for row in record["Wt"]]
    value, rows[0][-1] = rows[0][-1], a
    S_tilde = Subspace.kernel(rows)
    interval = closure_interval(S, S_tilde, value)
    ends = [end for end in (interval.inf, interval.sup) if end.is_finite]
    assert ends
    for end in ends:
        assert closure(S, S_tilde.at(a=end)).holds is False
        assert closure(S, S_tilde.at(a=end + (value - end) / 10**6)).holds is True


def test_too_many_cases_are_refused(monkeypatch):
    monkeypatch.setattr(region, "MAX_CELLS", 3)
    with pytest.raises(UndecidedError, match="a, b, c together: it needs more than 3 cases"):
        face(RUNNING, RUNNING_KERNEL)


def test_bad_input_is_explained():
    with pytest.raises(UsageError, match="'solver' needs numbers"):
        closure(RUNNING, RUNNING_KERNEL, "solver")
    with pytest.raises(UsageError, match="exactly one symbol"):
        closure_interval(RUNNING, RUNNING_KERNEL, 1)


@pytest.mark.parametrize("decide", [closure, uniqueness])
def test_a_single_moving_entry_gives_the_region_of_all_minors(decide):
    generator, texts = random.Random(4), set()
    for _ in range(60):
        S, S_tilde = random_family(generator, [2 * a - 1], generator.randint(4, 8))
        if S.dim == S_tilde.dim:
            texts.add(text := decide(S, S_tilde).region_text)
            assert text == decide(S, S_tilde, "minors").region_text
    assert len(texts) > 8


def test_cases_are_merged_where_their_union_is_simple():
    S = Subspace.kernel([[1, 0, 1, a**2], [0, 1, 1, 0]])
    S_tilde = Subspace.kernel([[1, 0, 1 - b, 1], [0, 1, 1 + b, 0]])
    assert closure(S, S_tilde).region_text == "b > -1, b < 1"

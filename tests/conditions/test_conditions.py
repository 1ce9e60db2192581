import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sbml_signcond import conditions as pair
from sbml_signcond import deadline
from sbml_signcond.conditions import METHODS, all_conditions, closure, strategy, uniqueness
from sbml_signcond.errors import UsageError
from sbml_signcond.proofs.sign_failures import CONDITIONS, check_failure
from sbml_signcond.signs import Subspace, TooLargeError
from tests.signs.strategies import rows_of

EVERY_METHOD = [(condition, method) for condition in CONDITIONS for method in METHODS[condition]]


def read_pairs(path):
    records = map(json.loads, path.read_text().splitlines())
    return [(Subspace.kernel(r["W"]), Subspace.kernel(r["Wt"]), r) for r in records]


def answer(condition, S, S_tilde, method="auto"):
    finding = getattr(pair, condition)(S, S_tilde, method)
    assert finding.holds or check_failure(condition, S, S_tilde, finding.evidence) is None
    return finding.holds


@pytest.mark.parametrize(("condition", "method"), EVERY_METHOD)
def test_reference_pairs(shared, condition, method):
    for S, S_tilde, record in read_pairs(shared / "pairs.jsonl"):
        assert answer(condition, S, S_tilde, method) == record[condition], record


def test_all_conditions_on_the_reference_pairs(shared):
    for S, S_tilde, record in read_pairs(shared / "pairs.jsonl"):
        found = {name: finding.holds for name, finding in all_conditions(S, S_tilde).items()}
        assert found == {name: record[name] for name in CONDITIONS}


@st.composite
def pairs(draw):
    """Unrelated subspaces of any dimensions, or one that is a small change of the other."""
    width = draw(st.integers(1, 6))
    first = draw(rows_of(width))
    if draw(st.booleans()):
        second = draw(rows_of(width))
    else:
        changes = st.sampled_from([0, 0, 0, 0.25, -0.25, 1])
        second = [[x + draw(changes) for x in row] for row in first[draw(st.integers(0, 1)) :]]
    make = draw(st.sampled_from([Subspace.kernel, Subspace.row_space]))
    return make(first, range(width)), make(second, range(width))


@pytest.mark.parametrize("condition", CONDITIONS)
@settings(max_examples=200)
@given(pairs())
def test_methods_agree(condition, spaces):
    methods = METHODS[condition]
    if spaces[0].dim != spaces[1].dim:
        methods = [method for method in methods if method not in strategy.ON_MINORS]
    assert len({answer(condition, *spaces, method) for method in methods}) == 1


def sparse_pair(generator):
    """Two tableaux with sparse, mostly equal signs, so that searches run deep."""
    d, m = generator.randint(3, 6), generator.randint(3, 6)
    spread, overlap = generator.choice([0, 0.02, 0.4]), generator.choice([1, 1, 0.8, 0])
    order = generator.sample(range(d + m), d + m)
    W, Wt = [], []
    for i in range(d):
        row = [generator.choice([0, 0, 0, 1, 1, 2, -1]) for _ in range(m)]
        other = [
            x * (1 + spread * generator.randint(-2, 2))
            if generator.random() < overlap
            else generator.choice([0, 0, 1, -1]) * (x == 0)
            for x in row
        ]
        for matrix, entries in (W, row), (Wt, other):
            full = [int(i == k) for k in range(d)] + entries
            matrix.append([full[j] for j in order])
    return Subspace.kernel(W), Subspace.kernel(Wt)


@pytest.mark.parametrize("condition", ["closure", "uniqueness"])
def test_branching_agrees_with_all_minors_on_sparse_pairs(condition):
    generator, answers = random.Random(1), []
    for _ in range(500):
        spaces = sparse_pair(generator)
        answers.append(answer(condition, *spaces, "branching"))
        assert answers[-1] == answer(condition, *spaces, "minors")
    assert 100 < sum(answers) < 450


def test_benchmark_pairs_agree_with_the_solver(shared):
    for S, S_tilde, record in read_pairs(shared / "benchmark-pairs.jsonl"):
        if record["species"] <= 16:
            for name in CONDITIONS:
                assert answer(name, S, S_tilde) == answer(name, S, S_tilde, "solver")


def test_large_far_pairs_fail_with_evidence(shared):
    for S, S_tilde, record in read_pairs(shared / "benchmark-pairs.jsonl"):
        if record["family"] == "far" and record["species"] >= 48:
            assert [answer(name, S, S_tilde) for name in CONDITIONS] == [False, False, True, True]


def test_the_solver_takes_over_when_rays_are_too_many(shared, monkeypatch):
    monkeypatch.setattr(strategy, "_RAY_LIMIT", 0)
    methods = set()
    for S, S_tilde, record in read_pairs(shared / "pairs.jsonl")[:120]:
        for name in "face", "nondegeneracy":
            finding = getattr(pair, name)(S, S_tilde)
            assert finding.holds == record[name]
            methods.add(finding.method)
    assert methods == {"simplex", "solver", "closure"}


@pytest.mark.parametrize("method", METHODS["uniqueness"])
def test_uniqueness_needs_a_nonzero_product(method):
    S, S_tilde = Subspace.kernel([[1, 0]]), Subspace.kernel([[0, 1]])
    assert answer("uniqueness", S, S_tilde, method) is False


def test_equal_subspaces_need_no_search():
    generator = random.Random(2)
    W = [[generator.randint(-5, 5) for _ in range(60)] for _ in range(25)]
    findings = all_conditions(Subspace.kernel(W), Subspace.kernel(W[::-1]))
    assert {(finding.holds, finding.method) for finding in findings.values()} == {(True, "equal")}
    with pytest.raises(TooLargeError, match="maximal minors"):
        closure(Subspace.kernel(W), Subspace.kernel(W), "minors")


def test_scaled_coordinates_need_no_search():
    generator = random.Random(3)
    W = [[generator.randint(-5, 5) for _ in range(40)] for _ in range(15)]
    scaled = [[x * (j + 1) for j, x in enumerate(row)] for row in W]
    assert closure(Subspace.kernel(W), Subspace.kernel(scaled)).holds is True


@pytest.mark.parametrize(("condition", "method"), EVERY_METHOD)
def test_no_answer_after_the_time_limit(condition, method):
    S = Subspace.kernel([[1, 1, -1, 0, 2], [0, 1, 1, -1, 1]])
    S_tilde = Subspace.kernel([[1, 2, -1, 0, len(method)], [0, 1, 3, -1, len(condition)]])
    with deadline.limit(0), pytest.raises(deadline.OutOfTimeError):
        getattr(pair, condition)(S, S_tilde, method)


def test_a_finding_shows_its_labelled_evidence():
    S = Subspace.kernel([[1, 1]], labels=["A", "<B>"])
    finding = uniqueness(S, Subspace.kernel([[-1, 1]], labels=["<B>", "A"]))
    assert repr(finding) == "<uniqueness fails: u = (A: 1, <B>: -1), z = (A: 1, <B>: -1)>"
    assert "<th>&lt;B&gt;</th>" in finding._repr_html_()
    assert repr(closure(S, S)) == "<closure holds>"
    with pytest.raises(TypeError, match="holds"):
        bool(finding)


@pytest.mark.parametrize(
    ("other", "method", "message"),
    [
        ([[1, 1]], "auto", "Expected a Subspace"),
        (Subspace.kernel([[1, 1, 1]]), "auto", "2 coordinates and the other 3"),
        (Subspace.kernel([[1, 1]], labels="AC"), "auto", "'B' is in only one"),
        (Subspace.kernel([[1, 1]]), "algorithm_1", "no method 'algorithm_1'"),
        (Subspace.kernel([[0, 0]]), "minors", "have 1 and 2"),
    ],
)
def test_bad_input_is_explained(other, method, message):
    with pytest.raises(UsageError, match=message):
        closure(Subspace.kernel([[1, 2]], labels="AB"), other, method)

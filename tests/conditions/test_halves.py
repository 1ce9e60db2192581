import json
import random

import pytest

from sbml_signcond import conditions as pair
from sbml_signcond.conditions import branching, fronts, halves
from sbml_signcond.signs import Subspace


@pytest.fixture(params=[0, 99], ids=["merged", "apart"])
def outcomes(monkeypatch, request):
    """Send even the smallest blocks to `halves`, and list what it says."""
    seen, original = [], halves.offending_basis

    def recorded(*arguments):
        seen.append("unsuitable")
        place, basis = len(seen) - 1, original(*arguments)
        seen[place] = "passed" if basis is None else "offending"
        return basis

    monkeypatch.setattr(branching, "_SHORT_SEARCH", 0)
    monkeypatch.setattr(branching, "_HALVES_FROM", 0)
    monkeypatch.setattr(halves, "_MERGED_FROM", request.param)
    monkeypatch.setattr(halves, "offending_basis", recorded)
    return seen


def nearby_pair(generator, scale, size=3):
    """W, and `scale` times W with a few entries changed by one."""
    d, m = generator.randint(2, 6), generator.randint(3, 6)
    entries = [0] * generator.randint(0, 8) + list(range(-size, size + 1, 1 + size // 4))
    W = [[int(i == k) for k in range(d)] + generator.choices(entries, k=m) for i in range(d)]
    Wt = [[x * scale for x in row] for row in W]
    for _ in range(generator.randint(1, 4)):
        generator.choice(Wt)[d + generator.randrange(m)] += generator.choice([-1, 1])
    return Subspace.kernel(W), Subspace.kernel(Wt)


def assert_agreement(condition, spaces):
    decide = getattr(pair, condition)
    assert decide(*spaces, "branching").holds == decide(*spaces, "minors").holds


@pytest.mark.parametrize("condition", ["closure", "uniqueness"])
def test_halves_agree_with_all_minors(outcomes, condition):
    generator = random.Random(0)
    for scale in [1, 2, 5, 20] * 25:
        assert_agreement(condition, nearby_pair(generator, scale))
    assert min(outcomes.count("passed"), outcomes.count("offending")) > 10


@pytest.mark.parametrize("outcomes", [0], indirect=True)
@pytest.mark.parametrize("condition", ["closure", "uniqueness"])
def test_merging_sets_that_are_not_alike_loses_no_minor(outcomes, condition, monkeypatch):
    monkeypatch.setattr(fronts, "_ALIKE_BITS", -2)
    generator = random.Random(2)
    for scale in [1, 2, 3] * 30:
        assert_agreement(condition, nearby_pair(generator, scale, size=1))
    assert min(outcomes.count("passed"), outcomes.count("offending")) > 5


@pytest.mark.parametrize("condition", ["closure", "uniqueness"])
def test_entries_beyond_floating_point_fall_back_to_branching(outcomes, condition):
    generator = random.Random(1)
    for scale, size in [(10**200, 3), (7, 10**6 + 3), (1, 10**18 + 9)] * 8:
        assert_agreement(condition, nearby_pair(generator, scale, size))
    assert "unsuitable" in outcomes


@pytest.mark.parametrize(
    ("change", "expected"), [(1, [True, True]), (0, [False, True]), (-1, [False, False])]
)
def test_a_minor_below_the_rounding_error_is_decided_exactly(outcomes, change, expected):
    big = 10**25
    S = Subspace.kernel([[1, 0, 2, 1], [0, 1, 1, 1]])
    S_tilde = Subspace.kernel([[1, 0, big + change, big], [0, 1, 1, 1]])
    assert [f(S, S_tilde, "branching").holds for f in (pair.closure, pair.uniqueness)] == expected
    assert set(outcomes) <= {"passed", "offending"}
    assert outcomes


def test_near_pairs_agree_with_plain_branching(shared, monkeypatch):
    records = map(json.loads, (shared / "benchmark-pairs.jsonl").read_text().splitlines())
    near = [r for r in records if r["family"] == "near" and r["species"] >= 24]
    spaces = [(Subspace.kernel(r["W"]), Subspace.kernel(r["Wt"])) for r in near]
    answers = [pair.closure(*two, "branching").holds for two in spaces]
    assert answers == [True] * 6 + [False, True, True]
    monkeypatch.setattr(branching, "_SHORT_SEARCH", 10**6)
    assert [pair.closure(*two, "branching").holds for two in spaces[:3]] == answers[:3]

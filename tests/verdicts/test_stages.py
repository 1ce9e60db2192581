"""Proofs in stages against the whole formulas, and sparse ranks against dense ones."""

import runpy
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from flint import fmpq, fmpq_mat
from msgspec.structs import replace

from sbml_signcond import analyze, read_antimony, read_sbml, verify
from sbml_signcond.signs import fields
from sbml_signcond.verdicts import checker
from sbml_signcond.verdicts.balances.search import cutting, escape, level, stages
from sbml_signcond.verdicts.decision import Decision, has_steady_states
from sbml_signcond.verdicts.table import Evidence
from sbml_signcond.verdicts.work import Work

NETWORKS = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "benchmark_networks.py"))
# A module reads the species `u` of another, and others read its `x`.
MODULES = [
    [("=> {x}", "{u}"), ("{x} =>", "{x}")],
    [("=> {x}", "1/(2 + {u}^2)"), ("{x} =>", "{x}/(3 + {x})")],
    [("=> {x}", "{u}*(5 - {x})/(6 - {x})"), ("{x} =>", "{x}")],
    [("=> {x}", "exp(-{u})"), ("{x} =>", "{x}")],
    [("=> {x}", "{u}"), ("=> {x}", "{x}^2/(2 + {x}^2)"), ("{x} =>", "{x}")],
    [("{y} => {x}", "{u}*{y}"), ("{x} => {y}", "{x}")],
    [("{u} + {y} => {x}", "{u}*{y}"), ("{x} => {u} + {y}", "{x}")],
    [("{u} => {x}", "{u}"), ("{x} => {u}", "{x}")],
    [
        ("{u} + {y} => {z}", "{u}*{y}"),
        ("{z} => {u} + {x}", "{z}"),
        ("{x} => {y}", "{x}"),
    ],
]


def modular(random):
    lines, count = ["=> x0; a; x0 => ; b*x0; a = 1; b = 1; x0 = 1"], random.randint(3, 6)
    for n in range(1, count + 1):
        upstream = random.choice([n - 1, n - 1, random.randrange(n), random.randint(0, count)])
        names = {"u": f"x{upstream if upstream != n else 0}", **{s: f"{s}{n}" for s in "xyz"}}
        for j, (reaction, law) in enumerate(random.choice(MODULES)):
            lines.append(f"{reaction}; k{n}_{j}*{law}; k{n}_{j} = 1".format(**names))
        lines.append("{x} = 1; {y} = 1; {z} = 1".format(**names))
    return read_antimony("\n".join(lines))


def test_what_stages_prove_the_whole_formula_proves(monkeypatch):
    monkeypatch.setattr(cutting, "PIECE", 1)
    seen = Counter()
    for network in filter(has_steady_states, map(modular, map(Random, range(50)))):
        for name, search in (("level_test", level.search), ("escape_test", escape.search)):
            monkeypatch.setattr(stages, "FEWEST", 0)
            staged = search(Work(network))
            monkeypatch.setattr(stages, "FEWEST", 99)
            assert staged.holds == search(Work(network)).holds
            if staged.stages:
                assert [c.ok for c in checker.check(network, Evidence(**{name: staged}))] == [True]
            seen[name, staged.holds, bool(staged.stages)] += 1
            seen["borders"] += any(stage.border for stage in staged.stages)
    assert seen["borders"] >= 3
    for name in ("level_test", "escape_test"):
        assert min(seen[name, True, True], seen[name, False, False]) >= 3


@pytest.fixture(scope="module")
def cascade():
    return read_sbml(NETWORKS["sbml"](list(NETWORKS["cascade"](61))))


@pytest.fixture(scope="module")
def evidence(cascade):
    return Decision(cascade).rule_out()


def test_a_long_cascade_has_exactly_one_state(cascade):
    result = analyze(cascade, quick=True)
    assert result.verdict == "exactly_one"
    assert all(len(result.evidence[name]["stages"]) > 3 for name in ("level_test", "escape_test"))
    assert verify(result).ok
    assert max(map(len, cascade.invariants)) == 5


@pytest.mark.parametrize(
    "spoil",
    [
        lambda first, *rest: [replace(first, moving=[]), *rest],
        lambda first, *rest: [replace(first, resting=[], moving=first.moving[1:]), *rest],
        lambda first, *rest: [replace(first, covers=first.covers[1:]), *rest],
        lambda first, *rest: [replace(first, laws=[]), *rest],
        lambda first, *rest: [replace(first, laws=[*first.laws, {"P1": "1"}]), *rest],
        lambda first, *rest: [replace(first, vectors=[*first.vectors, {"R0": "1"}]), *rest],
        lambda first, *rest: [replace(first, uses=[0]), *rest],
        lambda first, *rest: [replace(first, uses=[-1]), *rest],
        lambda *found: found[:-1],
    ],
)
def test_altered_stages_are_rejected(cascade, evidence, spoil):
    for name in ("level_test", "escape_test"):
        entry = replace(evidence.get(name), stages=spoil(*evidence.get(name).stages))
        assert [c.ok for c in checker.check(cascade, Evidence(**{name: entry}))] == [False]


@pytest.mark.parametrize("lead", [0, 5, 100])
def test_sparse_rank_is_the_dense_one(lead, monkeypatch):
    monkeypatch.setattr(fields, "_DENSE_LEAD", lead)
    for random in map(Random, range(100)):
        size = random.randint(1, 12)
        rows = [[random.choice([0, 0, 0, 0, 1, -1]) for _ in range(size)] for _ in range(size)]
        found = fields.rank([dict(enumerate(map(fmpq, row))) for row in rows], fmpq_mat)
        assert found == fmpq_mat(rows).rank()

"""Witnesses of large networks against libroadrunner, and the sparse interval step against FLINT."""

import runpy
from fractions import Fraction
from pathlib import Path
from random import Random

import numpy as np
import pytest
from flint import arb, fmpq_mat
from msgspec.structs import replace

from sbml_signcond import analyze, read_antimony, read_sbml, verify
from sbml_signcond.findings.stored_states import collecting
from sbml_signcond.findings.stored_states.evidence import stored_setting
from sbml_signcond.proofs import enclosure, linear
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.system import real
from sbml_signcond.verdicts import checker
from sbml_signcond.verdicts.table import Evidence
from sbml_signcond.verdicts.witness.changes import Changes
from sbml_signcond.verdicts.witness.search.large import beside_fold
from tests.simulator import Simulator

NETWORKS = runpy.run_path(str(Path(__file__).parents[2] / "scripts" / "benchmark_networks.py"))


def text_of(family, size):
    return NETWORKS["sbml"](list(NETWORKS[family](size)))


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Too large for dense steps, and for the dense interval step."""
    path = tmp_path_factory.mktemp("large") / "sites.xml"
    path.write_text(text_of("distributive", 309))
    return path, analyze(path, quick=True)


def test_many_sites_give_two_states(large):
    path, result = large
    assert (result.verdict, result.witness_by) == ("multiple", "parameters")
    assert verify(result).ok
    witness, runner = result.evidence["witness"], Simulator(path).runner
    for name, value in witness["parameters"].items():
        runner[name] = float(Fraction(value))
    changes, enzymes = np.array(runner.getFullStoichiometryMatrix()), []
    for state in witness["states"]:
        for name, value in state["values"].items():
            runner[name] = float(Fraction(value))
        rates = runner.getReactionRates()
        assert (abs(changes @ rates) < 1e-12 * (abs(changes) @ rates)).all()
        enzymes.append(sum(runner[name] for name in state["values"] if name[0] == "E"))
    assert enzymes[0] == pytest.approx(enzymes[1], rel=1e-12)


def test_a_moved_state_of_a_large_witness_is_rejected():
    network = read_sbml(text_of("distributive", 105))
    found = beside_fold(Changes(network), True)
    first, second = found.states
    value = Fraction(first.values["S9"]) * (1 + Fraction(1, 10**29))
    moved = replace(first, values={**first.values, "S9": str(value)})
    totals = [replace(t, total=str(Fraction(t.total) + Fraction(1, 10**20))) for t in found.totals]
    entries = [found, replace(found, states=[moved, second]), replace(found, totals=totals)]
    checks = [checker.check(network, Evidence(witness=entry)) for entry in entries]
    assert [check.ok for (check,) in checks] == [True, False, False]


def test_no_fold_in_a_cascade():
    assert beside_fold(Changes(read_sbml(text_of("cascade", 16))), True) is None


def test_a_fold_with_saturating_laws_takes_factors():
    laws = "=> X; k*(0.01 + X^2/(1 + X^2)); X => Y; k*X; Y => ; k*Y; k = 1; X = 1; Y = 1"
    network = read_antimony(laws)
    found = beside_fold(Changes(network), True)
    assert found.by == "factors"
    assert [check.ok for check in checker.check(network, Evidence(witness=found))] == [True]


@pytest.mark.parametrize("lead", [0, 3, 1000])
def test_elimination_encloses_the_exact_solution(lead, monkeypatch):
    """From all sparse to all dense. Each entry is a ball whose centre is off."""
    monkeypatch.setattr(linear, "_DENSE_LEAD", lead)
    solved = 0
    for random in map(Random, range(150)):
        size = random.randint(1, 9)
        rows = [[random.choice([0, 0, 0, 1, -1, 3]) for _ in range(size)] for _ in range(size)]
        right = [random.randint(-5, 5) for _ in range(size)]
        with real.precision(128):
            balls = [{j: arb(x + 9e-13, 1e-12) for j, x in enumerate(row) if x} for row in rows]
            if fmpq_mat(rows).rank() < size:
                with pytest.raises(FaultError):
                    linear.Eliminated(balls)
                continue
            found = linear.Eliminated(balls).solve(list(map(arb, right)))
            exact = fmpq_mat(rows).solve(fmpq_mat([[x] for x in right])).entries()
            assert all(x.overlaps(arb(y)) for x, y in zip(found, exact, strict=True))
            assert max(x.rad() for x in found) < 1e-3
            solved += 1
    assert solved > 50


LINLOG = """
    J1: => X; a*(1 + e*ln(Y)); J2: X => Y; b*(1 + f*ln(X)); J3: Y + A => B; c*(1 + g*ln(Y*A))
    J4: B => A; d*(1 + h*ln(B)); a = 1; b = 1; c = 1; d = 1; e = 0.3; f = 1; g = 1; h = 1
    X = 1; Y = 1; A = 1; B = 1
"""


@pytest.mark.parametrize("kept", [(), ("a", "d")])
def test_a_fold_in_laws_that_take_no_factor(kept):
    """Two kept constants tie their reactions together."""
    network = read_antimony(LINLOG, keep=kept)
    found = beside_fold(Changes(network), False)
    assert found.by == "parameters"
    assert found.parameters.keys().isdisjoint(kept)
    assert [check.ok for check in checker.check(network, Evidence(witness=found))] == [True]


def test_the_sparse_search_keeps_the_digits_of_scarce_species(monkeypatch):
    monkeypatch.setattr(collecting, "MOST_VARIABLES", 0)
    network = read_sbml(text_of("distributive", 63))
    (collector := collecting.StateCollector(stored_setting(network), "multiple")).run()
    (state,) = collector.states
    assert state.positive
    assert min(state.point) < 1e-20 * max(state.point)


@pytest.mark.parametrize("family", ["chain", "cascade"])
def test_the_sparse_search_reaches_the_stored_state_of_the_dense_one(family, monkeypatch):
    text = text_of(family, 21)
    (dense,) = analyze(text).to_dict()["states"]
    monkeypatch.setattr(collecting, "MOST_VARIABLES", 0)
    monkeypatch.setattr(enclosure, "LARGE", 0)
    result = analyze(text)
    (found,) = result.to_dict()["states"]
    assert result.count_complete
    assert verify(result).ok
    for name, value in dense["values"].items():
        assert abs(Fraction(found["values"][name]) / Fraction(value) - 1) < 1e-29

"""Merged intermediates against the whole network."""

from collections import Counter
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.optimize import linprog

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.proofs.claims import FaultError
from sbml_signcond.verdicts import checker
from sbml_signcond.verdicts.balances.intermediates import merged
from sbml_signcond.verdicts.balances.search import escape, intermediates, level
from sbml_signcond.verdicts.decision import Decision, has_steady_states
from sbml_signcond.verdicts.table import Evidence
from sbml_signcond.verdicts.witness.search import seek
from sbml_signcond.verdicts.work import Work
from tests.verdicts.test_stages import NETWORKS


def network_of(reactions, *lines):
    """Mass action, from pairs of sides such as `A + B`."""
    laws = (
        f"{left} => {right}; k{j}*{left.replace('+', '*') or 1}; k{j} = 1"
        for j, (left, right) in enumerate(reactions)
    )
    names = {name.strip() for sides in reactions for side in sides for name in side.split("+")}
    starts = (f"{name} = 1" for name in sorted(names - {""}))
    return read_antimony("\n".join([*laws, *starts, *lines]))


def processive(sites):
    """Each enzyme changes all sites before it lets go, and binds its product too."""
    for enzyme, first, last, bound in (("E", "S", "P", "C"), ("F", "P", "S", "D")):
        chain = [
            f"{enzyme} + {first}",
            *(f"{bound}{i}" for i in range(sites)),
            f"{enzyme} + {last}",
        ]
        yield from pairwise(chain)
        yield from pairwise(reversed(chain))


def drawn(random):
    """A few complexes that pass through a tangle of intermediates."""
    open_ones, closed = ["", "A", "A + A", "A + A + A"], ["A + A", "A + B", "B + B", "C"]
    complexes = random.sample(random.choice([open_ones, closed, open_ones + closed]), 4)
    tangle = [f"Y{i}" for i in range(random.randint(3, 5))]
    reactions = {(complexes[0], tangle[0]), (tangle[-1], complexes[1])}
    reactions |= {(tangle[i], tangle[i + 1]) for i in range(len(tangle) - 1)}
    reactions |= {tuple(random.sample(group, 2)) for group in (tangle, tangle, *[complexes] * 3)}
    reactions |= {(random.choice(complexes), random.choice(tangle))}
    reactions |= {(random.choice(tangle), random.choice(complexes))}
    network = network_of(sorted(reactions))
    return network, {network.species.index(name) for name in tangle}


def test_the_merged_network_moves_the_rest_as_the_whole_does():
    for random in map(Random, range(40)):
        whole, members = drawn(random)
        small, inner = merged(whole, members), sorted(members)
        outer = [name for name in whole.species if not name.startswith("Y")]
        assert len(small.invariants) == len(whole.invariants)
        # The intermediates' balances are linear in them, so they are solved at random values.
        N = whole.stoichiometric_matrix.astype(float)
        constants = np.array([random.uniform(0.2, 5) for _ in whole.terms])
        reads = np.array([[t.rate.powers == ((i, 1),) for i in inner] for t in whole.terms])
        fixed, slopes = constants * ~reads.any(axis=1), constants[:, None] * reads
        amounts = np.linalg.solve(N.values[inner] @ slopes, -N.values[inner] @ fixed)
        change = N.loc[outer].values @ (fixed + slopes @ amounts)
        M = small.stoichiometric_matrix.astype(float)
        wanted = [dict(zip(outer, change, strict=True)).get(name, 0.0) for name in small.species]
        # All other terms keep their fluxes, and each way out has a positive one.
        given = {}
        for term, flux in zip(whole.terms, fixed, strict=True):
            key = tuple((whole.species[i], e) for i, e in term.rate.powers)
            given[key] = given.get(key, 0) + flux
        keys = [tuple((small.species[i], e) for i, e in t.rate.powers) for t in small.terms]
        sums = [key for key in dict.fromkeys(keys) if given[key]]
        rows = np.vstack([M.values, [[key == other for other in keys] for key in sums]])
        sides = [*wanted, *map(given.get, sums)]
        assert linprog([0] * len(keys), A_eq=rows, b_eq=sides, bounds=(1e-6, None)).success


def test_no_witness_contradicts_a_proof_on_the_merged_network(monkeypatch):
    seen = Counter()
    for network in filter(has_steady_states, (drawn(Random(seed))[0] for seed in range(50))):
        monkeypatch.setattr(intermediates, "FEWEST", 1)
        entries = {"level_test": level.search(Work(network))}
        entries["escape_test"] = escape.search(Work(network))
        monkeypatch.setattr(intermediates, "FEWEST", 99)
        for name, search in (("level_test", level.search), ("escape_test", escape.search)):
            assert entries[name].holds == search(Work(network)).holds
            if entries[name].intermediates:
                evidence = Evidence(**{name: entries[name]})
                assert [claim.ok for claim in checker.check(network, evidence)] == [True]
            seen[name, bool(entries[name].intermediates)] += 1
        if entries["level_test"].intermediates and seen["level_test", True] <= 6:
            assert not seek(network).holds
    assert min(seen.values()) >= 3
    assert len(seen) == 4


def test_processive_phosphorylation_has_exactly_one_state():
    # Conradi and Shiu (2015), for any number of sites.
    result = analyze(network_of(list(processive(60))), quick=True)
    assert result.verdict == "exactly_one"
    assert len(result.evidence["level_test"]["intermediates"]) == 120
    assert "The proof merges 120 intermediates first." in " ".join(result.to_html().split())
    assert verify(result).ok


@pytest.mark.parametrize("extra", ["E", "S", "nothing"])
def test_a_wrong_intermediate_is_rejected(extra):
    network = network_of(list(processive(8)))
    entry = Decision(network).rule_out().level_test
    assert entry.intermediates
    entry = replace(entry, intermediates=[*entry.intermediates, extra])
    assert [claim.ok for claim in checker.check(network, Evidence(level_test=entry))] == [False]


@pytest.mark.parametrize(
    "line",
    [
        "Y => Z + A; k*Y",
        "Y => Y + A; k*Y",
        "Y => A; k*Y*A",
        "Y => A; k*Y^2",
        "Y => A; k*A",
        "Y => A; k*Y/(1 + A)",
        "2 Y => A; k*Y",
        "A => 2 Y; k*A",
        "A => Y + Z; k*A",
        "A => ; k*A/(1 + Z)",
    ],
)
def test_what_is_no_intermediate(line):
    chain = [("", "A"), ("A", "Y"), ("Y", "Z"), ("Z", "")]
    plain, spoilt = network_of(chain), network_of(chain, f"{line}; k = 1")
    assert merged(plain, set(map(plain.species.index, "YZ"))).species == ["A", "Y"]
    with pytest.raises(FaultError, match="no intermediate"):
        merged(spoilt, set(map(spoilt.species.index, "YZ")))


def test_an_intermediate_that_never_leaves_is_refused():
    network = network_of([("", "A"), ("A", "Y"), ("Y", ""), ("Y", "Z")])
    with pytest.raises(FaultError, match="never leaves"):
        merged(network, set(map(network.species.index, "YZ")))


def test_a_cascade_with_turnover_is_cut_into_its_layers():
    reactions = list(NETWORKS["cascade"](101))
    for i in range(1, 21):
        reactions += [([], [f"S{i}"]), ([f"S{i}"], []), ([f"P{i}"], [])]
    result = analyze(NETWORKS["sbml"](reactions), quick=True)
    assert result.verdict == "exactly_one"
    assert all(len(result.evidence[name]["stages"]) > 3 for name in ("level_test", "escape_test"))
    assert verify(result).ok

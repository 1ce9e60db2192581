"""Moiety totals, against the enumeration of nonnegative cocircuits."""

from hypothesis import given, settings
from hypothesis import strategies as st

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.network import moieties as module
from sbml_signcond.results.record import digest
from sbml_signcond.signs import sparse
from sbml_signcond.signs.rays import nonnegative_rays
from sbml_signcond.signs.tableau import Tableau

SIZE = 7
COLUMNS = st.lists(st.lists(st.integers(-1, 1), min_size=SIZE, max_size=SIZE), max_size=4)


@settings(max_examples=150)
@given(COLUMNS)
def test_they_are_a_basis_with_as_many_minimal_nonnegative_laws_as_can_be(columns):
    laws = sparse.kernel(map(sparse.of, columns), SIZE)
    found = module.moieties(laws, SIZE)
    assert len(found) == sparse.rank(found) == sparse.rank([*found, *laws]) == len(laws)
    span = Tableau.spanned_by((sparse.dense(law, SIZE) for law in laws), SIZE)
    rays = [sparse.primitive(sparse.of(ray)) for ray, _ in nonnegative_rays(span)]
    nonnegative = [law for law in found if min(law.values()) > 0]
    assert all(law in rays for law in nonnegative)
    assert len(nonnegative) == sparse.rank(rays)


def test_a_search_that_is_cut_short_still_gives_a_basis(monkeypatch):
    monkeypatch.setattr(module, "_MOST_STEPS", 0)
    laws = [{0: 1, 3: -1}, {1: 1, 3: 1}, {2: 1}]
    assert sorted(module.moieties(laws, 4), key=sorted) == laws


def test_totals_are_concentrations_and_are_checked():
    text = """
        compartment cell = 4e-12, nucleus = 1e-12; species E in cell, S in cell, C in cell
        species P in cell, N in nucleus
        E + S -> C; k*E*S - k*C;  C -> E + P; k*C;  P -> N; k*P;  N -> S; k*N
        k = 1; E = 0.1; S = 2; C = 0; P = 0; N = 4
    """
    data = analyze(read_antimony(text), quick=True).to_dict()
    assert [(total["weights"], total["initial"]) for total in data["totals"]] == [
        ({"E": "1", "C": "1"}, "1/10"),
        ({"S": "1", "C": "1", "P": "1", "N": "1/4"}, "3"),
    ]
    assert verify(data).ok
    first, second = data["totals"]
    for wrong in (
        [first],
        [first | {"initial": "1"}, second],
        [first | {"weights": {"E": "1"}}, second],
    ):
        edited = data | {"totals": wrong}
        failures = verify(edited | {"digest": digest(edited)}).failures
        assert [claim.name for _, claim in failures] == ["totals"]

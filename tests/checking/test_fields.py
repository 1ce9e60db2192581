"""No key of a result passes `verify` in silence."""

import pytest

from sbml_signcond import analyze, read_antimony, verify
from sbml_signcond.results.record import Record, digest
from tests.findings.support import failed
from tests.writing import write

# These say where a result comes from, or why it has no verdict.
LABELS = {"model", "name", "path", "location", "sha256", "options", "version", "seconds", "digest"}
LABELS |= {"reactions", "reason", "message"}
TEXTS = [
    "S + I -> 2 I; b*S*I; I -> S; g*I; b = 1; g = 1; S = 2; I = 1",
    "A -> B; k*A; B -> A; l*B; k = 1; l = 1; A = 1; B = 1",
    "L -> W; d*L; -> X; a + L; X -> ; f*X; -> X; z*X; z = 0; a = 1; d = 1; f = 1; L = 1; X = 1",
]


@pytest.fixture(scope="module")
def results():
    return [analyze(read_antimony(text)).to_dict() for text in TEXTS]


def outcomes(data):
    data = data | {"path": None}
    (claims,) = verify(data | {"digest": digest(data)}).claims.values()
    return {claim.name for claim in claims if not claim.ok}


def test_a_result_without_a_network_can_take_no_finding_of_another(tmp_path, results):
    bare = analyze(write(tmp_path, "species X = 1")).to_dict()
    assert (bare["verdict"], outcomes(bare)) == ("unsupported", set())
    taken = set()
    for key in set(Record.__struct_fields__) - LABELS:
        for value in (data[key] for data in results if data[key] not in (bare[key], [])):
            assert outcomes(bare | {key: value}), key
            taken.add(key)
    assert taken >= {"persistence", "robustness", "scope", "totals", "stored", "notes", "rank"}


def test_notes_and_caveats_must_agree(results):
    data = results[2]
    assert data["notes"]
    assert "verdict" in failed(data | {"notes": []})
    assert "verdict" in failed(data | {"caveats": []})


def test_hints_are_listed_as_not_checked(results):
    data = results[0]
    assert outcomes(data | {"hints": ["--free-zeros gives two."]}) - outcomes(data) == {"hints"}

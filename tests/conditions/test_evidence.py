import json

import pytest

from sbml_signcond.conditions import all_conditions
from sbml_signcond.errors import UsageError
from sbml_signcond.proofs.sign_failures import PairFailure, check_failure
from sbml_signcond.signs import Subspace

S = Subspace.row_space([[1, 1, 0], [0, 0, 1]])
S_TILDE = Subspace.row_space([[1, -1, 0]])


def failure(u, z, *nonnegative):
    return PairFailure.from_vectors(S.labels, u, z, nonnegative)


def test_evidence_survives_json():
    for name, finding in all_conditions(S, S_TILDE).items():
        restored = PairFailure.from_dict(json.loads(json.dumps(finding.evidence.to_dict())))
        assert restored == finding.evidence
        assert check_failure(name, S, S_TILDE, restored) is None


@pytest.mark.parametrize(
    ("condition", "evidence", "fault"),
    [
        ("closure", failure([1, 1, 0], [0, 0, 0]), "z is zero"),
        ("closure", failure([1, 2, 0], [1, 1, 0]), "u is not in S"),
        ("closure", failure([1, 1, 0], [1, 2, 0]), "not orthogonal"),
        ("closure", failure([1, 1, 0], [1, 1, 1]), "at x3"),
        ("uniqueness", failure([1, 1, 1], [1, 1, 0]), "at x3"),
        ("face", failure([1, 1, -1], [1, 1, -1]), "at x3"),
        ("nondegeneracy", failure([1, 1, 1], [0, 0, -1]), "no positive entry"),
        ("nondegeneracy", failure([1, 1, 1], [1, 1, 2], [1, 1, 0]), "z = 2"),
        ("nondegeneracy", failure([1, 1, 1], [1, 1, 0], [1, 2, 0]), "vector 1"),
        ("face", PairFailure({"y": 1}, {"x3": 1}), "'y' is not a coordinate"),
    ],
)
def test_false_evidence_is_rejected(condition, evidence, fault):
    assert fault in check_failure(condition, S, S_TILDE, evidence)


@pytest.mark.parametrize("data", [[], {"u": {}}, {"u": {}, "z": {"x1": "much"}}])
def test_malformed_evidence_is_explained(data):
    with pytest.raises(UsageError):
        PairFailure.from_dict(data)

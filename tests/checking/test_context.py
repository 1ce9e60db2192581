"""What the check of a finding can ask of the model's file."""

from dataclasses import replace
from fractions import Fraction

import pytest

from sbml_signcond import analyze, verify
from sbml_signcond.checking import audit
from sbml_signcond.findings.hints.evidence import HINTS
from sbml_signcond.findings.table import FINDINGS
from sbml_signcond.verdicts.scope import Scope
from tests.checking.forgeries.cores import LIGAND
from tests.writing import write

# The file computes w from s, so s is not free while w is held.
MODEL = "-> X; k; X -> ; d*X; X -> ; w*X; k = 1; d = 1; s = 2; w = s + 1; X = 1"


def probe(record, context):
    yield context.scope_in_file("true scope", Scope(["k", "d"], {"w": "shapes the model"}))
    yield context.scope_in_file("false scope", Scope(["k", "s"], {"w": "shapes the model"}))
    yield context.values_in_file("true values", {"k": Fraction(3)})
    yield context.values_in_file("false values", {"no_such_id": Fraction(3)})


@pytest.mark.parametrize("is_at_hand", [True, False])
def test_a_finding_checks_its_own_scope_and_values_in_the_file(tmp_path, monkeypatch, is_at_hand):
    path = write(tmp_path, MODEL)
    result = analyze(path, quick=True)
    if not is_at_hand:
        path.unlink()
    finding = replace(HINTS, check=probe)
    monkeypatch.setattr(audit, "FINDINGS", (*FINDINGS, finding))
    (claims,) = verify(result).claims.values()
    outcomes = {claim.name: claim.ok for claim in claims}
    found = [
        outcomes[name] for name in ("true scope", "false scope", "true values", "false values")
    ]
    assert found == ([True, False, True, False] if is_at_hand else [None] * 4)


def test_the_scope_of_a_part_is_checked_in_the_file_too(tmp_path):
    (claims,) = verify(analyze(write(tmp_path, LIGAND))).claims.values()
    assert {"free values", "free values of core 1"} <= {claim.name for claim in claims if claim.ok}
